"""How one result compares with the reference."""

from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from verify.guard.digits import REFERENCE_NOISE, rounding
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.guard.study import Amounts

UNRESOLVED = 0.2
"""An interval is not resolved when the trapezoid rule misses the reference's mass on it by this."""


@dataclass(frozen=True, eq=False)
class Measurement:
    sample: Sample
    expected: Floats
    error: float
    """Relative, in L1. NaN where a value is not finite."""
    noise: float
    """What rounding alone can make of that error."""
    step: float
    """The spacing of x where the mass is or, in a study, the step that ranks this result."""
    covered: float
    """The share of the reference's mass that lies within the data's range."""
    resolved: float
    """The share that the data resolves."""
    length_covered: float
    """The share of the reference's length within that range."""

    def amounts(self, problem: Problem) -> Amounts:
        """The mass and the length around each point, in the form that a study compares."""
        sample, x = self.sample, self.sample.x
        if sample.cells:
            edges = np.append(sample.cells[0][0], sample.cells[1])
        else:
            edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
        weights = sample.moment_weights
        below = [0.0 if sample.on_grid else problem.cumulative(edges[:1], it)[0] for it in (0, 1)]
        blur = weights[1] @ rounding(sample.values) / (weights[1] @ abs(self.expected))
        return Amounts(
            sample.name,
            self.step,
            edges,
            weights * sample.values,
            weights * abs(self.expected),
            np.array(below),
            [self.error],
            [self.noise, self.noise + float(blur)],
            None if sample.cells else (x, sample.values),
        )

    @property
    def lost_tail(self) -> tuple[float, float, float]:
        """From where on half the length is lacking, how much that is, and its rounding."""
        lengths = self.sample.weights * self.sample.x
        found, expected, blur = (
            np.cumsum((lengths * each)[::-1])[::-1]
            for each in (self.sample.values, self.expected, rounding(self.sample.values))
        )
        lacking = np.where(found < expected / 2, expected - found, 0)
        at = int(np.flatnonzero(lacking >= 0.999 * lacking.max())[-1])
        return float(self.sample.x[at]), float(lacking[at]), float(blur[at])

    @property
    def not_finite(self) -> Floats:
        return self.sample.x[~np.isfinite(self.sample.values)]

    @property
    def negative(self) -> Floats:
        return self.sample.values[self.sample.values < 0]

    @property
    def largest_error(self) -> tuple[float, float]:
        """Its size and its place."""
        errors = abs(self.sample.values - self.expected)
        return float(errors.max()), float(self.sample.x[errors.argmax()])

    def moment(self, order: int) -> tuple[float, float]:
        """Of the values and of the reference, by the same rule over the same range."""
        weights = self.sample.weights * self.sample.x**order
        with np.errstate(all="ignore"):
            return float(weights @ self.sample.values), float(weights @ self.expected)


def measure(sample: Sample, problem: Problem) -> Measurement:
    expected, weights = sample.expected(problem), sample.weights
    masses = weights * abs(expected) + np.finfo(float).tiny
    if sample.on_grid:
        covered = resolved = masses.sum()
    elif sample.cells:  # a cell that holds much of the mass shows nothing of its shape
        covered, resolved = masses.sum(), masses[masses < problem.mass / 3].sum()
    else:
        exact = np.diff(problem.cumulative(sample.x))
        trapezoids = np.diff(sample.x) * (expected[1:] + expected[:-1]) / 2
        covered, resolved = exact.sum(), exact[abs(trapezoids - exact) <= UNRESOLVED * exact].sum()
    if sample.on_grid:
        length = masses @ sample.x
    else:
        length = np.diff(problem.cumulative(np.array(sample.extent), power=1))[0]
    return Measurement(
        sample,
        expected,
        sample.error(expected),
        noise=REFERENCE_NOISE + float(weights @ rounding(sample.values) / masses.sum()),
        step=float(masses @ weights / masses.sum()),
        covered=float(covered / problem.mass),
        resolved=float(resolved / problem.mass),
        length_covered=float(length),
    )

"""Measure the error of one result of a solver against the exact density."""

from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from verify.guard.digits import REFERENCE_NOISE, rounding
from verify.guard.equations.problem import Problem
from verify.guard.equations.sample import Sample
from verify.guard.study import Amounts

UNRESOLVED = 0.2
"""The threshold at which a solver's grid counts as too coarse between two neighbouring points: the
trapezoid rule on the exact density misses its true integral there by more than this share.
"""


@dataclass(frozen=True, eq=False)
class Measurement:
    """One result of a solver beside the exact density, with its error and how much of the density
    it covers.
    """

    sample: Sample
    expected: Floats
    error: float
    """The solver's relative L1 error against the exact density. It is not finite if any value is
    not.
    """
    noise: float
    """The relative L1 error that could come just from the limited digits of the saved values."""
    step: float
    """The mean spacing of x, weighted by the density. Once results are ranked from coarse to fine,
    it is the step that ranks this one.
    """
    covered: float
    """The share of the exact density's integral that lies within the solver's range of x."""
    resolved: float
    """The share of the exact density's integral that lies where the solver's points are close
    enough to show its shape.
    """
    length_covered: float
    """The share of the exact first moment ∫x f that lies within the solver's range of x."""

    def amounts(self, problem: Problem) -> Amounts:
        """Return a solver's gap density f and the exact one as amounts per cell: ∫f, the number of
        gaps, and ∫x f, their length. Results on different grids are compared in this form.
        """
        sample, x = self.sample, self.sample.x
        if sample.cells:
            edges = np.append(sample.cells[0][0], sample.cells[1])
        else:
            edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
        weights = sample.moment_weights
        below = [
            0.0 if sample.on_grid else problem.cumulative(edges[:1], power)[0] for power in (0, 1)
        ]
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
        """Locate the range of long gaps x in which a solver's density f has less than half of the
        exact total length ∫x f, as when its domain is too short.

        The three numbers are the x at which that tail begins, the length that is missing (0 if
        there is no such tail), and how much of it rounding could explain.
        """
        lengths = self.sample.weights * self.sample.x
        found, expected, blur = (
            np.cumsum((lengths * density)[::-1])[::-1]
            for density in (self.sample.values, self.expected, rounding(self.sample.values))
        )
        lacking = np.where(found < expected / 2, expected - found, 0)
        at = int(np.flatnonzero(lacking >= 0.999 * lacking.max())[-1])
        return float(self.sample.x[at]), float(lacking[at]), float(blur[at])

    @property
    def not_finite(self) -> Floats:
        """The x at which the solver's value is NaN or infinite."""
        return self.sample.x[~np.isfinite(self.sample.values)]

    @property
    def negative(self) -> Floats:
        return self.sample.values[self.sample.values < 0]

    @property
    def largest_error(self) -> tuple[float, float]:
        """The solver's largest absolute error, and the x at which it occurs."""
        errors = abs(self.sample.values - self.expected)
        return float(errors.max()), float(self.sample.x[errors.argmax()])

    def moment(self, order: int) -> tuple[float, float]:
        """Return ∫x^order f for the solver's values and for the exact density, both by the same
        quadrature over the solver's range.
        """
        weights = self.sample.weights * self.sample.x**order
        with np.errstate(all="ignore"):
            return float(weights @ self.sample.values), float(weights @ self.expected)


def measure(sample: Sample, problem: Problem) -> Measurement:
    expected, weights = sample.expected(problem), sample.weights
    masses = weights * abs(expected) + np.finfo(float).tiny
    if sample.on_grid:
        covered = resolved = masses.sum()
    elif sample.cells:  # a cell that holds a third of the mass hides the density's shape within it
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

"""A result beside the exact solution, as the number and the volume in each bin."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.ageing import age, pace
from verify.guard.coagulation.results import GIVEN_EDGES, Bins, Holds, Result
from verify.guard.digits import REFERENCE_NOISE, rounding

MEASURES = ("number", "volume")
MOMENTS = (*MEASURES, "second moment")
NUMBER, VOLUME = 0, 1


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Volumes are in units of V0, and numbers in units of N0."""

    result: Result
    solution: ExactSolution
    left: Floats
    right: Floats
    runs: Floats
    """By moment, replica and bin."""
    exact: Floats
    """By moment and bin."""
    unjoined: "Spectrum | None" = None
    """The comparison in the result's own bins, if these have been joined into wider ones."""

    @cached_property
    def found(self) -> Floats:
        return np.asarray(self.runs.mean(axis=1))

    @property
    def replicas(self) -> int:
        return int(self.runs.shape[1])

    @cached_property
    def errors(self) -> list[float]:
        """Relative, in L1: of the number and of the volume."""
        return distances(self.found, self.exact)

    @property
    def error(self) -> float:
        return math.inf if np.isnan(self.errors).any() else max(self.errors)

    @cached_property
    def contents(self) -> Floats:
        """The bins' exact shares of all the number and of all the volume."""
        solution = self.solution
        return np.array(
            [solution.between(self.left, self.right, it) / solution.total(it) for it in (0, 1)]
        )

    @cached_property
    def slopes(self) -> Floats:
        """The derivative of each bin's exact number and volume by the scaled time, as shares."""
        step = 1e-3 / pace(self.solution)
        now, later = (
            np.array([each.between(self.left, self.right, power) for power in (NUMBER, VOLUME)])
            for each in (self.solution, self.solution.at(self.solution.time + step))
        )
        return np.asarray((later - now) / step / now.sum(axis=1, keepdims=True))

    @property
    def covered(self) -> list[float]:
        return [float(each.sum()) for each in self.contents]

    @property
    def width(self) -> float:
        """The bins' width where the volume is: in ln v among large particles, in v among small."""
        if self.unjoined:
            return self.unjoined.width
        widths = np.log1p(self.right) - np.log1p(self.left)
        return max(1e-100, float(np.average(widths, weights=self.contents[VOLUME] + 1e-100)))

    @property
    def has_exact_bins(self) -> bool:
        """Whether each bin is one whole size, so that the bins cause no error."""
        return isinstance(self.result, Bins) and self.result.holds is Holds.WHOLE_SIZE

    @property
    def factors(self) -> list[float]:
        """The result's total number and total volume, over the exact ones in the same bins."""
        return [float(self.found[it].sum() / self.exact[it].sum()) for it in (NUMBER, VOLUME)]

    @property
    def above_the_bins(self) -> float:
        """The share of the exact volume that lies above the top bin."""
        return 1 - float(self.solution.below(self.right[-1:], VOLUME)[0])

    @cached_property
    def _totals(self) -> Floats:
        """The exact number and the exact volume in all the bins, as a column."""
        return np.asarray(self.exact[:2].sum(axis=1, keepdims=True))

    @property
    def residuals(self) -> Floats:
        """The signed error of each bin's number and volume, as shares of the exact totals."""
        return np.asarray((self.found - self.exact)[:2] / self._totals)

    @property
    def volume_excess(self) -> float:
        return float(self.found[VOLUME].sum() - self.exact[VOLUME].sum())

    @cached_property
    def rounding(self) -> float:
        """What the digits that were saved can make of an error."""
        return self._rounding(counts_short_sizes=True)

    @property
    def rounding_between_runs(self) -> float:
        """How far rounding can move an error from one run to the next on the same bins.

        Sizes that were saved with few digits are off alike in both runs, so they excuse nothing.
        """
        return self._rounding(counts_short_sizes=False)

    def _rounding(self, *, counts_short_sizes: bool) -> float:
        if self.unjoined:
            return self.unjoined._rounding(counts_short_sizes=counts_short_sizes)
        noise = REFERENCE_NOISE + 1e-15 * math.exp(age(self.solution))
        if isinstance(result := self.result, Bins):
            has_edges = result.reading.startswith(GIVEN_EDGES)
            x = result.cells[1] if result.cells and has_edges else result.x
            saved = [each[0] for each in (result.values, result.volumes) if each is not None]
            with np.errstate(all="ignore"):
                blurs = np.nan_to_num([rounding(each) / abs(each) for each in saved], posinf=0)
                shares = abs(self.runs[:2, 0]) / self._totals
                noise += float(np.fmin(blurs * shares, self.contents).sum(axis=1).max())
            if not self.has_exact_bins:
                noise += _shift_by_rounding(x[x > 0], counts_short_sizes) * (3 + 1 / self.width)
        return noise

    @cached_property
    def scatter(self) -> Floats:
        """By measure and bin: the standard deviation that the result's roughness suggests."""
        if self.solution.start.is_discrete and len(self.left) > 2:
            # From one whole size to the next the solution itself jumps, but its ratios do not.
            shares = self.exact[:2] / self._totals
            ratios = self.residuals / np.maximum(shares, 1e-6)
            least = np.minimum.reduce([shares[:, :-2], shares[:, 1:-1], shares[:, 2:]])
            inner = abs(np.diff(ratios, 2)) * least / math.sqrt(6)
            return np.pad(inner, ((0, 0), (1, 1)), "edge")
        return np.asarray(abs(np.diff(self.residuals, 2, prepend=0, append=0)) / math.sqrt(6))

    @property
    def changes(self) -> Floats:
        """The derivative of the exact number and volume of each bin by the logarithm of b."""
        return np.asarray(self.slopes * self._totals * self.solution.time)

    def scaled(self, factor: float) -> "Spectrum":
        return replace(self, runs=self.runs * factor)


def _shift_by_rounding(sizes: Floats, counts_short_sizes: bool) -> float:
    """How far the saved digits may have moved the sizes, relative to them.

    Short sizes are those with fewer than 5 digits.
    """
    if (shift := float(np.median(rounding(sizes) / sizes))) <= 1e-4:
        return shift
    # Sizes with fewer digits may be round numbers. Rounded ones show it by their uneven ratios.
    wobble = float(np.median(abs(np.diff(np.log(sizes), 3))))
    return min(shift, wobble / 2) if counts_short_sizes and shift <= 0.01 else 0


def distances(found: Floats, exact: Floats) -> list[float]:
    return [float(abs(found[it] - exact[it]).sum() / exact[it].sum()) for it in (NUMBER, VOLUME)]

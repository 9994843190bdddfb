"""Measure a solver's spectrum against the exact one, by the number and the volume in each bin."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.ageing import age, pace
from verify.guard.coagulation.results import Bins, Holds, Result
from verify.guard.digits import REFERENCE_NOISE, rounding

MEASURES = ("number", "volume")
MOMENTS = (*MEASURES, "second moment")
NUMBER, VOLUME = 0, 1


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A solver's result and the exact solution, in the same bins.

    Volumes are in units of the initial mean volume, and numbers in units of the initial number of
    particles.
    """

    result: Result
    solution: ExactSolution
    left: Floats
    right: Floats
    runs: Floats
    """The solver's amounts, indexed by moment (number, volume, second moment), random run and bin.
    """
    exact: Floats
    """The exact amounts, indexed by moment (number, volume, second moment) and bin."""
    unjoined: "Spectrum | None" = None
    """If the solver's bins were merged into wider ones for comparison with the exact solution: the
    same comparison in the solver's original bins. Otherwise None.
    """

    @cached_property
    def found(self) -> Floats:
        """The solver's amounts averaged over its random runs, indexed by moment and bin."""
        return np.asarray(self.runs.mean(axis=1))

    @property
    def replicas(self) -> int:
        return int(self.runs.shape[1])

    @cached_property
    def errors(self) -> list[float]:
        """The solver's relative L1 errors over the bins: first in the number of particles, then in
        their volume.
        """
        return distances(self.found, self.exact)

    @property
    def error(self) -> float:
        """The larger of the relative L1 errors in number and in volume, or infinity if either is
        NaN.
        """
        return math.inf if np.isnan(self.errors).any() else max(self.errors)

    @cached_property
    def contents(self) -> Floats:
        """The share of the exact solution's total number (row 0) and total volume (row 1) in each
        bin.
        """
        solution = self.solution
        return np.array(
            [
                solution.between(self.left, self.right, power) / solution.total(power)
                for power in (0, 1)
            ]
        )

    @cached_property
    def slopes(self) -> Floats:
        """The derivative of each bin's exact number and volume by the scaled time, as shares of the
        totals over all bins.
        """
        step = 1e-3 / pace(self.solution)
        now, later = (
            np.array([solution.between(self.left, self.right, power) for power in (NUMBER, VOLUME)])
            for solution in (self.solution, self.solution.at(self.solution.time + step))
        )
        return np.asarray((later - now) / step / now.sum(axis=1, keepdims=True))

    @property
    def covered(self) -> list[float]:
        """The shares of the exact number and volume of particles within the solver's bins."""
        return [float(shares.sum()) for shares in self.contents]

    @property
    def width(self) -> float:
        """The bins' mean width in ln(1 + v), weighted by the volume in them. Here v is a particle's
        volume over the initial mean.
        """
        if self.unjoined:
            return self.unjoined.width
        widths = np.log1p(self.right) - np.log1p(self.left)
        return max(1e-100, float(np.average(widths, weights=self.contents[VOLUME] + 1e-100)))

    @property
    def has_exact_bins(self) -> bool:
        """Whether each bin is one number of monomers, so that binning causes no error."""
        return isinstance(self.result, Bins) and self.result.holds is Holds.WHOLE_SIZE

    @property
    def factors(self) -> list[float]:
        """The solver's total number and total volume, each divided by the exact total in the same
        bins.
        """
        return [
            float(self.found[measure].sum() / self.exact[measure].sum())
            for measure in (NUMBER, VOLUME)
        ]

    @property
    def above_the_bins(self) -> float:
        """The share of the exact volume that lies above the top bin."""
        return 1 - float(self.solution.below(self.right[-1:], VOLUME)[0])

    @cached_property
    def _totals(self) -> Floats:
        """The exact solution's number of particles and their volume, each summed over all the
        solver's bins. The shape is (2, 1), so that it can divide arrays with a column for each bin.
        """
        return np.asarray(self.exact[:2].sum(axis=1, keepdims=True))

    @property
    def residuals(self) -> Floats:
        """The solver's signed error in each bin's number and volume, as shares of exact totals."""
        return np.asarray((self.found - self.exact)[:2] / self._totals)

    @property
    def volume_excess(self) -> float:
        """The total volume of particles in the solver's bins minus the exact solution's in the same
        bins, as a share of the exact volume of all particles. It is negative if volume was lost.
        """
        return float(self.found[VOLUME].sum() - self.exact[VOLUME].sum())

    @cached_property
    def rounding(self) -> float:
        """The relative L1 error that the limited digits in the solver's file could cause."""
        return self._rounding(counts_short_sizes=True)

    @property
    def rounding_between_runs(self) -> float:
        """How much rounding can change the relative L1 error between two runs on the same bins.

        Sizes that were saved with few digits are rounded alike in both runs, so they do not count.
        """
        return self._rounding(counts_short_sizes=False)

    def _rounding(self, *, counts_short_sizes: bool) -> float:
        if self.unjoined:
            return self.unjoined._rounding(counts_short_sizes=counts_short_sizes)
        noise = REFERENCE_NOISE + 1e-15 * math.exp(age(self.solution))
        if isinstance(result := self.result, Bins):
            x = result.x
            if result.cells and result.has_given_edges and not result.at_points:
                x = result.cells[1]
            saved = [array[0] for array in (result.values, result.volumes) if array is not None]
            with np.errstate(all="ignore"):
                blurs = np.nan_to_num([rounding(row) / abs(row) for row in saved], posinf=0)
                shares = abs(self.runs[:2, 0]) / self._totals
                noise += float(np.fmin(blurs * shares, self.contents).sum(axis=1).max())
            if not self.has_exact_bins:
                noise += _shift_by_rounding(x[x > 0], counts_short_sizes) * (3 + 1 / self.width)
        return noise

    @cached_property
    def scatter(self) -> Floats:
        """The noise in each bin's number and volume, as a standard deviation relative to the total.

        It is estimated from how much the error jumps between neighbouring bins.
        """
        if self.solution.start.is_discrete and len(self.left) > 2:
            # The exact solution jumps from one number of monomers to the next, so roughness is
            # measured on the relative errors.
            shares = self.exact[:2] / self._totals
            ratios = self.residuals / np.maximum(shares, 1e-6)
            least = np.minimum.reduce([shares[:, :-2], shares[:, 1:-1], shares[:, 2:]])
            inner = abs(np.diff(ratios, 2)) * least / math.sqrt(6)
            return np.pad(inner, ((0, 0), (1, 1)), "edge")
        return np.asarray(abs(np.diff(self.residuals, 2, prepend=0, append=0)) / math.sqrt(6))

    @property
    def changes(self) -> Floats:
        """The derivative of each bin's exact number and volume by ln b, where b is the kernel's
        coefficient.
        """
        return np.asarray(self.slopes * self._totals * self.solution.time)

    def scaled(self, factor: float) -> "Spectrum":
        """Return the same comparison, with all of the solver's values multiplied by a factor."""
        return replace(self, runs=self.runs * factor)


def _shift_by_rounding(sizes: Floats, counts_short_sizes: bool) -> float:
    """Estimate the relative error of a file's sizes from the number of digits that they were saved
    with.

    Sizes with fewer than 5 digits are taken as exact, unless ``counts_short_sizes`` is set.
    """
    if (shift := float(np.median(rounding(sizes) / sizes))) <= 1e-4:
        return shift
    # Sizes with few digits may be exact round numbers. Rounded ones have uneven ratios.
    wobble = float(np.median(abs(np.diff(np.log(sizes), 3))))
    return min(shift, wobble / 2) if counts_short_sizes and shift <= 0.01 else 0


def distances(found: Floats, exact: Floats) -> list[float]:
    """Return the relative L1 errors of binned amounts: first in number (row 0), then in volume (row
    1).
    """
    return [
        float(abs(found[measure] - exact[measure]).sum() / exact[measure].sum())
        for measure in (NUMBER, VOLUME)
    ]

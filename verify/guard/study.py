"""Compare a solver's results at several resolutions, and extrapolate their errors to step 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol, TypeVar

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.guard.convergence import Convergence, Level
from verify.guard.extrapolation import ASSUMED_ORDER, HIGHEST_ORDER, Limit, extrapolate
from verify.guard.refinement import Refined

COUNT, CONSERVED = 0, 1
"""The array indices of the two quantities in which a solver's size distribution is compared with
the exact one.

COUNT is the number of particles, or of gaps between unmatched points. CONSERVED is the sum of their
volumes or lengths.
"""
QUANTILES = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1])
"""The quantiles of the exact size distribution, by number or by volume, at which a solver's
cumulative distribution is compared with the exact one. They give all grids common points.
"""
LEAST_RATIO = 1.3
"""Two results are used for extrapolation only if one's step is at least this many times the
other's.
"""
CLEAR_RATIO = 1.8
"""An order of convergence is measured from the L1 errors of two runs of a solver only if one's step
size is at least this many times the other's. Closer runs give an unreliable order.
"""


@dataclass(frozen=True, eq=False)
class Amounts:
    """One result of a refinement study, as the count and the total size of what lies in each bin.

    Each array of amounts has one row for the count and one for the total size, such as the volume.
    """

    name: str
    step: float
    """The size of the discretisation, such as a bin width or a time step, that the study refines.
    """
    edges: Floats
    """The edges of the result's bins, in the user's unit of size."""
    found: Floats
    """The solver's amounts in each bin: the number of particles or gaps in row 0, and their total
    volume or length in row 1.
    """
    exact: Floats
    """The exact solution's amounts in each of the solver's bins: the number of particles or gaps in
    row 0, and their total volume or length in row 1.
    """
    below: Floats
    """The number of particles or gaps, and their total volume or length, that the exact solution
    has at sizes below the solver's first bin.
    """
    errors: Sequence[float]
    """The relative L1 errors of a solver's result against the exact solution: in the number of
    particles or gaps per bin and, for coagulation, in their volume per bin.
    """
    noise: Sequence[float]
    """The relative errors that could come just from the limited digits in a solver's file: in the
    number of particles or gaps, and in their total volume or length.
    """
    points: tuple[Floats, Floats] | None = None
    """The sizes and the density at each, if the result gives a density at points and not in bins.
    """

    @cached_property
    def positions(self) -> Floats:
        """The exact solution's cumulative amounts below each of a solver's bin edges: the number of
        particles or gaps in row 0, and their total volume or length in row 1.
        """
        return np.column_stack([self.below, self.exact]).cumsum(axis=1)

    def is_the_same_run_as(self, other: "Amounts") -> bool:
        """Tell whether two results are one run of the user's solver, saved on two different grids.

        They are if they share several edges or points, and agree to rounding at all of those.
        """
        if other.errors[COUNT] <= other.noise[COUNT]:  # exact results agree with each other, too
            return False
        # Two separate runs that were saved with few digits agree to rounding too. But they differ
        # by most of the coarser one's error, so the bound is capped at a quarter of that error.
        noise = min(self.noise[COUNT] + other.noise[COUNT], self.errors[COUNT] / 4)
        if self.points and other.points:
            mine, theirs = _shared(self.points[0], other.points[0])
            values = self.points[1][mine]
            difference = abs(values - other.points[1][theirs]).sum()
            return len(mine) >= 8 and bool(difference <= noise * abs(values).sum())
        mine, theirs = _shared(self.edges, other.edges)
        for measure in (COUNT, CONSERVED):  # a measure that was derived from the other may differ
            whole = self.exact[measure].sum()
            between = np.diff(self.positions[measure, mine]) / whole
            gaps = (
                _cumulative(self.found[measure])[mine] - _cumulative(other.found[measure])[theirs]
            )
            if (between > 0.01).sum() >= 4 and np.ptp(gaps) <= noise * whole:
                return True
        return False


def _cumulative(amounts: Floats) -> Floats:
    return np.append(0, amounts.cumsum())


def _shared(first: Floats, second: Floats) -> tuple[Indices, Indices]:
    """Return the indices, in each of two ascending arrays, of the numbers that are in both."""
    nearest = np.minimum(np.searchsorted(second, first * (1 - 1e-6)), len(second) - 1)
    [mine] = np.nonzero(abs(second[nearest] - first) <= 1e-6 * first)
    return mine, nearest[mine]


@dataclass(frozen=True, eq=False)
class Study:
    """A solver's results at several resolutions, and the errors that endless refinement would
    leave.
    """

    results: Sequence[Amounts]
    """The results of a refinement study, from the coarsest to the finest."""
    refined: Refined
    measures: tuple[str, str]
    """The names by which reports call the two quantities that are compared with the exact solution:
    "number" and "volume" for particles, or "mass" and "length" for gaps.
    """
    size: str
    """The word that messages use for the size that the bin edges give, such as "radius"."""
    assumed_order: float = ASSUMED_ORDER
    has_exact_grid: bool = False
    """Whether the equation has only discrete sizes, one in each bin, so the bins cause no error."""

    @cached_property
    def runs(self) -> list[Amounts]:
        """Return a study's results, except any that is only the next result saved on a coarser
        grid.
        """
        if self.has_exact_grid:  # no grid is a coarser view of another
            return list(self.results)
        pairs = pairwise(self.results)
        coarser = [coarse for coarse, fine in pairs if not coarse.is_the_same_run_as(fine)]
        return [*coarser, self.results[-1]]

    @property
    def is_one_run(self) -> bool:
        return len(self.runs) == 1

    @property
    def keeps_the_grid(self) -> bool:
        """Whether all of a solver's runs were computed on one inexact grid of sizes, so that
        extrapolating them to a step of 0 does not remove that grid's error.
        """
        return (self.refined is Refined.TIME_STEP and not self.has_exact_grid) or self.is_one_run

    @property
    def refines_every_step(self) -> bool:
        """Whether a solver's runs refine everything that causes discretisation error: the time
        step, and also the grid of sizes unless the grid causes none.
        """
        return self.refined is Refined.BOTH or (
            self.refined is Refined.TIME_STEP and self.has_exact_grid
        )

    @property
    def judged(self) -> range:
        """The indices of the quantities in which a solver's L1 error is judged: 0 for the number of
        particles or gaps and, if the results have that error too, 1 for their volume.
        """
        return range(len(self.results[-1].errors))

    @cached_property
    def extrapolated(self) -> list[Amounts]:
        """The solver's two or three finest results whose step sizes differ enough to extrapolate
        its errors to a step size of 0.
        """
        return spread(self.results if self.is_one_run else self.runs, LEAST_RATIO)[-3:]

    def convergence(self, measure: int) -> Convergence:
        """Return a solver's L1 error at each resolution, for measuring its order of convergence.
        Resolutions too close to a finer one are left out.

        ``measure`` is 0 for the number of particles or gaps, and 1 for their volume or length.
        """
        results = spread(self.results if self.is_one_run else self.runs, CLEAR_RATIO)
        levels = [Level(run.step, run.errors[measure], run.noise[measure]) for run in results]
        return Convergence(f"error in {self.measures[measure]}", levels)

    def observed_order(self, measure: int) -> float | None:
        """Return the order at which a solver's L1 error falls with finer resolution, in the number
        of particles or gaps (``measure`` 0) or in their volume or length (1).

        If all runs share a grid whose own error remains, return the order at which the differences
        between the runs fall.
        """
        limit = self.limits[measure]
        if self.keeps_the_grid and (limit.order or limit.largest > limit.uncertainty / 4):
            return limit.order
        return self.convergence(measure).observed_order

    @cached_property
    def _positions(self) -> Floats:
        """The points at which a solver's results on different grids are compared, each given by the
        exact solution's cumulative amount below it: by number in row 0, by volume or length in row
        1.

        The first column is the start of the range of sizes that the results used in extrapolation
        share, and the others are quantiles of that range.
        """
        start = np.max([result.positions[:, :1] for result in self.extrapolated], axis=0)
        end = np.min([result.positions[:, -1:] for result in self.extrapolated], axis=0)
        return np.asarray(start + np.append(0, QUANTILES) * (end - start))

    @property
    def has_a_common_range(self) -> bool:
        """Whether the ranges of sizes of a solver's results at different resolutions overlap enough
        for extrapolation: the overlap must hold over a tenth of what the exact solution has in the
        finest result's range.
        """
        common = self._positions[:, -1] - self._positions[:, 0]
        return bool((common > self.results[-1].exact.sum(axis=1) / 10).all())

    def below_quantiles(self, result: Amounts, amounts: Floats, measure: int) -> Floats:
        """Return the cumulative sums of ``amounts``, which has an entry for each bin of a solver's
        result, at fixed quantiles of the exact size distribution. This makes different grids
        comparable.

        The sums are shares of the exact total over the range of sizes that the compared results
        share.
        """
        wanted, own = self._positions[measure], result.positions[measure]
        cumulative, whole = _cumulative(amounts), wanted[-1] - wanted[0]
        sums = np.interp(wanted, own, cumulative)
        # The outermost bins hold next to nothing of the exact solution, so interpolating by its
        # cumulative amount cannot tell them apart, and would drop what the solver put there.
        if own[-1] - wanted[-1] < 1e-3 * whole:
            sums[-1] = cumulative[-1]
        if wanted[0] - own[0] < 1e-3 * whole:
            sums[0] = 0
        return np.asarray((sums[1:] - sums[0]) / whole)

    def size_at(self, quantile: int, measure: int) -> float:
        """Return the particle size or gap length at the quantile ``QUANTILES[quantile]`` of the
        exact distribution, by number (``measure`` 0) or by volume or length (1).
        """
        finest, position = self.results[-1], self._positions[measure, 1 + quantile]
        return float(np.interp(position, finest.positions[measure], finest.edges))

    @cached_property
    def signed_errors(self) -> Floats:
        """The solver's cumulative size distribution minus the exact one, as shares of the exact
        total.

        The axes are the quantity (number, or volume or length), the solver's run, and the quantile
        of the exact distribution at which the difference is taken.
        """
        return np.array(
            [
                [
                    self.below_quantiles(
                        result, result.found[measure] - result.exact[measure], measure
                    )
                    for result in self.extrapolated
                ]
                for measure in (COUNT, CONSERVED)
            ]
        )

    @cached_property
    def limits(self) -> list[Limit]:
        """The errors of a solver's cumulative size distribution at fixed quantiles, extrapolated to
        infinitely fine resolution: first by number of particles or gaps, then by volume or length.
        """
        count = self._limit(COUNT, slice(None))
        # In the tail, errors of two orders often cancel, and mimic a higher order than the count's.
        return [count, self._limit(CONSERVED, slice(None), max(count.used_order, ASSUMED_ORDER))]

    @cached_property
    def totals(self) -> list[Limit]:
        """The relative errors of a solver's total number of particles or gaps, and of their total
        volume or length, extrapolated to infinitely fine resolution.
        """
        return [self._limit(measure, slice(-1, None)) for measure in (COUNT, CONSERVED)]

    def _limit(self, measure: int, quantiles: slice, trusted_order: float = HIGHEST_ORDER) -> Limit:
        steps = [result.step for result in self.extrapolated]
        # The noise adds up the rounding errors' magnitudes, but in signed sums they mostly cancel.
        noise = sum(result.noise[measure] for result in self.extrapolated[-2:]) / 4
        errors = self.signed_errors[measure, :, quantiles]
        return extrapolate(steps, errors, noise, self.assumed_order, trusted_order)

    def hidden_bias(self, measure: int) -> float:
        """Estimate a bound on the relative L1 error that a solver would keep at infinitely fine
        resolution. For a solver that passes, it says how large an error could have gone unnoticed.
        """
        finest, limit = self.results[-1], self.limits[measure]
        # The limit is within the finest error, plus all that the finest result may still change.
        remaining = abs(np.diff(limit.alternatives, prepend=0)).sum(axis=1).max()
        return float(finest.errors[measure] + remaining + limit.noise)


class _HasStep(Protocol):
    @property
    def step(self) -> float: ...


Stepped = TypeVar("Stepped", bound=_HasStep)


def spread(results: Sequence[Stepped], least_ratio: float) -> list[Stepped]:
    """Return those of a solver's results, from coarse to fine, whose step sizes are each at least
    ``least_ratio`` times the next one's. They are picked starting from the finest.

    If only the finest would be left, return the coarsest and the finest.
    """
    kept = [results[-1]]
    for result in reversed(results[:-1]):
        if result.step >= least_ratio * kept[0].step:
            kept.insert(0, result)
    return kept if len(kept) > 1 else [results[0], results[-1]]

"""A refinement study: the signed errors of its results, and the limit that they converge to."""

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
"""The two measures: how many there are (number, mass) and their total size (volume, length)."""
QUANTILES = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1])
"""The signed error is taken below each size that has one of these shares of a measure below it."""
LEAST_RATIO = 1.3
"""Results are extrapolated from only if their steps have this ratio. Closer ones show no trend."""
CLEAR_RATIO = 1.8
"""Between steps that are closer than this, the order of an L1 error is erratic."""


@dataclass(frozen=True, eq=False)
class Amounts:
    """One result of a study, as the amount of each measure in each cell of its grid."""

    name: str
    step: float
    edges: Floats
    """The edges of the cells, in the user's unit of size."""
    found: Floats
    exact: Floats
    below: Floats
    """The exact amount of each measure that lies below the first edge."""
    errors: Sequence[float]
    """The relative L1 error of each measure whose convergence is judged."""
    noise: Sequence[float]
    """What rounding alone can make of the relative error of each measure."""
    points: tuple[Floats, Floats] | None = None
    """The places and the values, if the result is a density at points."""

    @cached_property
    def positions(self) -> Floats:
        """The exact amount of each measure below each edge."""
        return np.column_stack([self.below, self.exact]).cumsum(axis=1)

    def is_the_same_run_as(self, other: "Amounts") -> bool:
        """Whether two results share several edges or points, and agree to rounding at them all."""
        if other.errors[COUNT] <= other.noise[COUNT]:  # exact results agree with each other, too
            return False
        # With few digits, two runs agree to rounding as well. But they differ by most of the error.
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
    """The positions, in each of two ascending arrays, of the numbers that are in both."""
    nearest = np.minimum(np.searchsorted(second, first * (1 - 1e-6)), len(second) - 1)
    [mine] = np.nonzero(abs(second[nearest] - first) <= 1e-6 * first)
    return mine, nearest[mine]


@dataclass(frozen=True, eq=False)
class Study:
    results: Sequence[Amounts]
    """From the coarsest to the finest."""
    refined: Refined
    measures: tuple[str, str]
    """The names of the two measures."""
    size: str
    """The name of what the edges measure."""
    assumed_order: float = ASSUMED_ORDER
    has_exact_grid: bool = False
    """Whether the equation itself is discrete, and has the results' cells."""

    @cached_property
    def runs(self) -> list[Amounts]:
        """The results, without any that is only a coarser view of the next."""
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
        """Whether the limit still holds the error of the grid, as no finer one was run."""
        return (self.refined is Refined.TIME_STEP and not self.has_exact_grid) or self.is_one_run

    @property
    def refines_every_step(self) -> bool:
        """Whether the time step is known to shrink, and the grid either shrinks or is exact."""
        return self.refined is Refined.BOTH or (
            self.refined is Refined.TIME_STEP and self.has_exact_grid
        )

    @property
    def judged(self) -> range:
        """The measures that have an L1 error."""
        return range(len(self.results[-1].errors))

    @cached_property
    def extrapolated(self) -> list[Amounts]:
        """The two or three finest results that are far enough apart to extrapolate from."""
        return spread(self.results if self.is_one_run else self.runs, LEAST_RATIO)[-3:]

    def convergence(self, measure: int) -> Convergence:
        """The L1 errors of a measure, in the results that are far enough apart to show an order."""
        results = spread(self.results if self.is_one_run else self.runs, CLEAR_RATIO)
        levels = [Level(each.step, each.errors[measure], each.noise[measure]) for each in results]
        return Convergence(f"error in {self.measures[measure]}", levels)

    def observed_order(self, measure: int) -> float | None:
        """The order of a measure's L1 error or, if all runs share a grid, of their differences."""
        limit = self.limits[measure]
        if self.keeps_the_grid and (limit.order or limit.largest > limit.uncertainty / 4):
            return limit.order
        return self.convergence(measure).observed_order

    @cached_property
    def _positions(self) -> Floats:
        """For each measure: the start of the range that all results cover, then its quantiles."""
        start = np.max([each.positions[:, :1] for each in self.extrapolated], axis=0)
        end = np.min([each.positions[:, -1:] for each in self.extrapolated], axis=0)
        return np.asarray(start + np.append(0, QUANTILES) * (end - start))

    @property
    def has_a_common_range(self) -> bool:
        """Whether all the results cover enough of the same sizes to be compared."""
        common = self._positions[:, -1] - self._positions[:, 0]
        return bool((common > self.results[-1].exact.sum(axis=1) / 10).all())

    def below_quantiles(self, result: Amounts, amounts: Floats, measure: int) -> Floats:
        """Sum amounts in a result's cells up to each quantile, as shares of the exact total."""
        wanted, own = self._positions[measure], result.positions[measure]
        cumulative, whole = _cumulative(amounts), wanted[-1] - wanted[0]
        sums = np.interp(wanted, own, cumulative)
        # The outermost cells hold next to nothing of the exact solution, so they share a position.
        if own[-1] - wanted[-1] < 1e-3 * whole:
            sums[-1] = cumulative[-1]
        if wanted[0] - own[0] < 1e-3 * whole:
            sums[0] = 0
        return np.asarray((sums[1:] - sums[0]) / whole)

    def size_at(self, quantile: int, measure: int) -> float:
        finest, position = self.results[-1], self._positions[measure, 1 + quantile]
        return float(np.interp(position, finest.positions[measure], finest.edges))

    @cached_property
    def signed_errors(self) -> Floats:
        """By measure, extrapolated result and quantile: the error of the amount below it."""
        return np.array(
            [
                [
                    self.below_quantiles(each, each.found[measure] - each.exact[measure], measure)
                    for each in self.extrapolated
                ]
                for measure in (COUNT, CONSERVED)
            ]
        )

    @cached_property
    def limits(self) -> list[Limit]:
        """For each measure, the limit of its signed errors below the quantiles."""
        count = self._limit(COUNT, slice(None))
        # In the tail, errors of two orders often cancel, and mimic a higher order than the count's.
        return [count, self._limit(CONSERVED, slice(None), max(count.used_order, ASSUMED_ORDER))]

    @cached_property
    def totals(self) -> list[Limit]:
        """For each measure, the limit of the error in its total, extrapolated by itself."""
        return [self._limit(measure, slice(-1, None)) for measure in (COUNT, CONSERVED)]

    def _limit(self, measure: int, quantiles: slice, trusted_order: float = HIGHEST_ORDER) -> Limit:
        steps = [each.step for each in self.extrapolated]
        # The noise bounds the sum of the rounding errors' sizes. Their signed sums mostly cancel.
        noise = sum(each.noise[measure] for each in self.extrapolated[-2:]) / 4
        errors = self.signed_errors[measure, :, quantiles]
        return extrapolate(steps, errors, noise, self.assumed_order, trusted_order)

    def hidden_bias(self, measure: int) -> float:
        """A bound on the relative L1 error that any further refinement would leave."""
        finest, limit = self.results[-1], self.limits[measure]
        # The limit is within the finest error, plus all that the finest result may still change.
        remaining = abs(np.diff(limit.alternatives, prepend=0)).sum(axis=1).max()
        return float(finest.errors[measure] + remaining + limit.noise)


class _HasStep(Protocol):
    @property
    def step(self) -> float: ...


Stepped = TypeVar("Stepped", bound=_HasStep)


def spread(results: Sequence[Stepped], least_ratio: float) -> list[Stepped]:
    """The finest result and those at least this ratio apart; failing that, the outermost two."""
    kept = [results[-1]]
    for result in reversed(results[:-1]):
        if result.step >= least_ratio * kept[0].step:
            kept.insert(0, result)
    return kept if len(kept) > 1 else [results[0], results[-1]]

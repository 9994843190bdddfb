"""The laws of the numbers of vertices in intervals of whole cells, for Lemma 13 and its proof."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace

from geomatch.multiprecision import Real
from geomatch.rounding import occupied
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid, joined
from proofs_checks.evidence.randomness import RandomVariable
from proofs_checks.evidence.tails import Law, binomial, poisson, union
from proofs_checks.evidence.uncertain import Value, enclosed
from proofs_checks.proving.formulas import UnreadableError

CELLS = r"The segment is cut into $n$ equal cells, and $\tau n$ uniform vertices arrive."
ALPHA = r"\alpha = \frac{128}{\tau^2 (1-\tau)^2}"
FINE_GRID = r"k \ge \frac{2}{\tau (1-\tau)}"
CROWDED = r"\tau (1 + \frac{1 - \tau}{2})"
SAMPLED = "Exact tails at a sample of lengths, with a union bound over all intervals."

LARGE = joined(
    grid(n=by_profile([10**6], [10**8]), tau=by_profile([0.5, 0.9], [0.1])),
    grid(n=[25_000, 1], tau=[0.5]),
)
"""Below n ≈ 20,000 no interval is long enough. The paper excludes n = 1, where ln n vanishes."""


def with_grids(context: Context) -> Iterator[Case]:
    """The coarsest grid that Lemma 13 allows has the fewest vertices. Two coarser ones follow."""
    for case in LARGE(context):
        coarsest = math.ceil(2 / (case.tau * (1 - case.tau)))
        for k in (coarsest, math.ceil(coarsest / 4), 1):
            yield SimpleNamespace(**vars(case), k=k)


def with_lengths(cases: Iterable[Case]) -> Iterator[Case]:
    """Lengths from the shortest that Lemma 13 allows, and some that are too short."""
    for case in cases:
        shortest = 128 * math.log(case.n) / (case.tau * (1 - case.tau)) ** 2
        for ell in (*_fourfold(shortest, case.n), 1, 30, 1000, 3000):
            if ell <= case.n:
                yield SimpleNamespace(**vars(case), ell=ell)


def _fourfold(least: float, most: int) -> list[int]:
    first = max(1, math.ceil(least))
    return [first << doublings for doublings in range(0, 40, 2) if first << doublings <= most]


def arrivals(v: Case, ell: int) -> Law:
    return binomial(v.tau * v.n, min(1, ell / v.n))


OFFLINE: dict[str, Callable[[Case, int], Law]] = {
    "X": lambda v, ell: binomial(v.n, ell / v.n),
    "U": lambda v, ell: poisson(ell),
    "Ũ": lambda v, ell: binomial(v.k * ell, occupied(v.k)),
}


@dataclass(frozen=True)
class Enclosed(RandomVariable):
    """An event whose probability lies between two bounds."""

    low: Real
    high: Real

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation != "or" or any(each is True for each in operands):
            raise UnreadableError("of events over all intervals, only a union can be enclosed")
        events = [each for each in operands if isinstance(each, Enclosed)]
        return Enclosed(max(each.low for each in events), sum(each.high for each in events))

    def probability(self) -> Value:
        return enclosed(self.low, self.high)


@dataclass(frozen=True)
class Extreme(RandomVariable):
    """The largest or the least value of some count over many intervals."""

    beyond: Callable[[float], Enclosed]
    """The event that it reaches a threshold: from below for a maximum, from above for a minimum."""
    is_maximum: bool = True

    def operate(self, operation: str, *operands: Value) -> Value:
        weak, strict = ("ge", ">") if self.is_maximum else ("le", "<")
        if operation not in (weak, strict) or operands[0] is not self:
            raise UnreadableError("only the outer tail of an extreme over all intervals is known")
        threshold, outwards = float(operands[1]), math.inf if self.is_maximum else -math.inf
        return self.beyond(threshold if operation == weak else math.nextafter(threshold, outwards))


def _some_interval(v: Case, least: float, one: Callable[[int], Enclosed]) -> Enclosed:
    """There are at most n² intervals, by their first whole cell and their number of whole cells."""
    events = [one(ell) for ell in _fourfold(least, v.n)] or [Enclosed(0, 0)]
    return Enclosed(max(it.low for it in events), v.n**2 * max(it.high for it in events))


def fullest_cell(v: Case) -> Extreme:
    return Extreme(lambda count: Enclosed(*union(v.n, arrivals(v, 1).at_least(count))))


def densest_interval(v: Case) -> Extreme:
    """The most arrivals per cell, over the intervals of m whole cells or more."""

    def one(density: float, ell: int) -> Enclosed:
        tail = arrivals(v, ell).at_least(density * ell)
        return Enclosed(tail, tail)

    return Extreme(lambda density: _some_interval(v, v.m, lambda ell: one(density, ell)))


def largest_excess(v: Case, *, counts_ends: bool = False) -> Extreme:
    """The most arrivals beyond r for each whole cell, over the intervals of length m/n or more.

    An interval with ℓ whole cells lies within ℓ + 2. With ``counts_ends``, the two parts of cells
    at its ends are allowed their share of r as well.
    """

    def one(excess: float, ell: int) -> Enclosed:
        law, allowed = arrivals(v, ell + 2), v.r * ell + excess
        return Enclosed(law.at_least(allowed + 2 * v.r * counts_ends), law.at_least(allowed))

    return Extreme(lambda excess: _some_interval(v, v.m - 2, lambda ell: one(excess, ell)))


def least_surplus(v: Case) -> Extreme:
    """The fewest offline vertices less arrivals, over the intervals of length m/n or more."""

    def one(surplus: float, ell: int) -> Enclosed:
        # Any split of the surplus gives bounds. Halfway between the two means, they are close.
        split = round(((v.tau + v.k * occupied(v.k)) * ell - surplus) / 2)
        crowded = arrivals(v, ell + 2).at_least(split)
        sparse = sum(law(v, ell).at_most(split + surplus) for law in OFFLINE.values())
        both = crowded * OFFLINE["Ũ"](v, ell + 2).at_most(split + surplus)
        return Enclosed(both, crowded + sparse)

    return Extreme(
        lambda surplus: _some_interval(v, v.m - 2, lambda ell: one(surplus, ell)), is_maximum=False
    )

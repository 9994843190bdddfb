"""Compute tail probabilities for the numbers of arrivals and of offline vertices in intervals, to
test Lemma 13 (long intervals have spare offline vertices) and its proof. A cell here has the length
1/n.
"""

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
SAMPLED = (
    "The check computes exact tail probabilities at a sample of interval lengths, and takes "
    "a union bound over all intervals."
)

LARGE = joined(
    grid(n=by_profile([10**6], [10**8]), tau=by_profile([0.5, 0.9], [0.1])),
    grid(n=[25_000, 1], tau=[0.5]),
)
"""The values of n and τ at which Lemma 13 is tested. They are large, since below n ≈ 20,000 no
interval is long enough for the lemma. The case n = 1, where ln n is 0, lies outside its hypotheses
on purpose.
"""


def with_grids(context: Context) -> Iterator[Case]:
    """Yield each test case of Lemma 13 with three values of the grid parameter k: the least that
    the lemma allows, which leaves the fewest vertices, and two smaller ones that break its
    hypothesis.
    """
    for case in LARGE(context):
        coarsest = math.ceil(2 / (case.tau * (1 - case.tau)))
        for k in (coarsest, math.ceil(coarsest / 4), 1):
            yield SimpleNamespace(**vars(case), k=k)


def with_lengths(cases: Iterable[Case]) -> Iterator[Case]:
    """Yield each test case with several interval lengths ℓ, in cells: the shortest that Lemma 13
    allows, its multiples by powers of 4, and some lengths that are too short.
    """
    for case in cases:
        shortest = 128 * math.log(case.n) / (case.tau * (1 - case.tau)) ** 2
        for ell in (*_fourfold(shortest, case.n), 1, 30, 1000, 3000):
            if ell <= case.n:
                yield SimpleNamespace(**vars(case), ell=ell)


def _fourfold(least: float, most: int) -> list[int]:
    """Return ``least`` rounded up, and its multiples by 4, 16, 64 and so on, as far as ``most``."""
    first = max(1, math.ceil(least))
    return [first << doublings for doublings in range(0, 40, 2) if first << doublings <= most]


def arrivals(v: Case, ell: int) -> Law:
    """Return the law of the number of arrivals in an interval of the length ℓ/n."""
    return binomial(v.tau * v.n, min(1, ell / v.n))


OFFLINE: dict[str, Callable[[Case, int], Law]] = {
    "X": lambda v, ell: binomial(v.n, ell / v.n),
    "U": lambda v, ell: poisson(ell),
    "Ũ": lambda v, ell: binomial(v.k * ell, occupied(v.k)),
}
"""The law of the number of offline vertices in an interval of the length ℓ/n, for the uniform
points X, the Poisson points U, and the points Ũ that are left after rounding to the grid.
"""


@dataclass(frozen=True)
class Enclosed(RandomVariable):
    """A random event whose probability is known only to lie between a lower and an upper bound."""

    low: Real
    high: Real

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation != "or" or any(operand is True for operand in operands):
            raise UnreadableError(
                "in a probability, an event about the point counts of all intervals can be "
                "combined only with another such event, and only by “or”, because only bounds on "
                "its probability are known"
            )
        events = [operand for operand in operands if isinstance(operand, Enclosed)]
        return Enclosed(max(event.low for event in events), sum(event.high for event in events))

    def probability(self) -> Value:
        return enclosed(self.low, self.high)


@dataclass(frozen=True)
class Extreme(RandomVariable):
    """A random variable that is the maximum or the minimum of a count over many intervals. Only
    bounds on its tail probability are known.
    """

    beyond: Callable[[float], Enclosed]
    """A function that maps a threshold to bounds on this random variable's tail probability: on P(X
    ≥ threshold) if X is a maximum over intervals, and on P(X ≤ threshold) if it is a minimum.
    """
    is_maximum: bool = True

    def operate(self, operation: str, *operands: Value) -> Value:
        weak, strict = ("ge", ">") if self.is_maximum else ("le", "<")
        if operation not in (weak, strict) or operands[0] is not self:
            raise UnreadableError(
                "for a maximum M of point counts over all intervals, only P(M ≥ x) or P(M > x) "
                "can be computed, and for a minimum only P(M ≤ x) or P(M < x); write the event in "
                "that form, with M on the left"
            )
        threshold, outwards = float(operands[1]), math.inf if self.is_maximum else -math.inf
        return self.beyond(threshold if operation == weak else math.nextafter(threshold, outwards))


def _some_interval(v: Case, least: float, one: Callable[[int], Enclosed]) -> Enclosed:
    """Return bounds on the probability that an event occurs in some interval of ``least`` cells or
    more. ``one(ℓ)`` is the event for a single interval of ℓ cells, and is evaluated at a sample of
    lengths.

    The upper bound is a union bound over the at most n² choices of a first cell and a length.
    """
    events = [one(ell) for ell in _fourfold(least, v.n)] or [Enclosed(0, 0)]
    return Enclosed(
        max(event.low for event in events), v.n**2 * max(event.high for event in events)
    )


def fullest_cell(v: Case) -> Extreme:
    """Return the largest number of arrivals in any of the n cells of the segment, as a random
    variable.
    """
    return Extreme(lambda count: Enclosed(*union(v.n, arrivals(v, 1).at_least(count))))


def densest_interval(v: Case) -> Extreme:
    """Return the largest number of arrivals per cell, over all intervals of m whole cells or more,
    as a random variable.
    """

    def one(density: float, ell: int) -> Enclosed:
        tail = arrivals(v, ell).at_least(density * ell)
        return Enclosed(tail, tail)

    return Extreme(lambda density: _some_interval(v, v.m, lambda ell: one(density, ell)))


def largest_excess(v: Case, *, counts_ends: bool = False) -> Extreme:
    """Return the largest amount by which an interval's arrivals exceed r per whole cell, over all
    intervals of the length m/n or more, as a random variable.

    An interval with ℓ whole cells lies within ℓ + 2 cells. With ``counts_ends``, the two partial
    cells at its ends are allowed their share of r as well.
    """

    def one(excess: float, ell: int) -> Enclosed:
        law, allowed = arrivals(v, ell + 2), v.r * ell + excess
        for_the_ends = 2 * v.r if counts_ends else 0
        return Enclosed(law.at_least(allowed + for_the_ends), law.at_least(allowed))

    return Extreme(lambda excess: _some_interval(v, v.m - 2, lambda ell: one(excess, ell)))


def least_surplus(v: Case) -> Extreme:
    """Return the least difference between an interval's offline vertices and its arrivals, over all
    intervals of the length m/n or more, as a random variable.
    """

    def one(surplus: float, ell: int) -> Enclosed:
        # A small surplus needs at least ``split`` arrivals or at most ``split + surplus`` vertices.
        # Any split gives bounds, and one halfway between the two means gives close ones.
        split = round(((v.tau + v.k * occupied(v.k)) * ell - surplus) / 2)
        crowded = arrivals(v, ell + 2).at_least(split)
        sparse = sum(law(v, ell).at_most(split + surplus) for law in OFFLINE.values())
        both = crowded * OFFLINE["Ũ"](v, ell + 2).at_most(split + surplus)
        return Enclosed(both, crowded + sparse)

    return Extreme(
        lambda surplus: _some_interval(v, v.m - 2, lambda ell: one(surplus, ell)), is_maximum=False
    )

"""Compute the drift: the exact expected change, over one arrival, in the number of gaps of each
length between unmatched vertices.

It is computed in two independent ways, by running CLOSEST on every possible arrival and by a
formula in the gap counts, so that each checks the other.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from types import SimpleNamespace

import numpy as np
from sympy.utilities.iterables import partitions

from geomatch import grid_density
from geomatch.gaps import gap_counts, gap_lengths
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.systems.gap_process import PARTS, History, arrival

Drift = dict[int, Fraction]


def drift_of_the_process(history: History) -> Drift:
    """Return the expected change in the number of gaps of each length at the next arrival, found by
    running CLOSEST on every set of unmatched vertices that the history allows.
    """
    change: Counter[int] = Counter()
    for free, weight in history.law:
        for following, arc in arrival(free, history.cells, history.radius).items():
            for gap in gap_lengths(following, history.cells):
                change[gap] += weight * arc
            for gap in history.gaps[-1]:
                change[gap] -= weight * arc
    total = PARTS * history.cells * sum(weight for _, weight in history.law)
    return {gap: Fraction(amount, total) for gap, amount in change.items() if amount}


def loss_of_the_process(history: History) -> Drift:
    """Return, for each gap length, the expected number of such gaps that the next arrival removes
    by matching a vertex at one of their ends.
    """
    lost: Drift = defaultdict(Fraction)
    total = PARTS * history.cells * sum(weight for _, weight in history.law)
    for free, weight in history.law:
        gaps = gap_lengths(free, history.cells)
        for following, arc in arrival(free, history.cells, history.radius).items():
            for taken in (index for index, cell in enumerate(free) if cell not in following):
                for side in {taken, (taken - 1) % len(free)}:
                    lost[gaps[side]] += Fraction(weight * arc, total)
    return lost


@dataclass(frozen=True, eq=False)
class State:
    """The number of gaps of each length, in cells, between the unmatched vertices of a circle,
    together with the matching radius in cells, which is c k.
    """

    counts: Mapping[int, int]
    radius: Fraction

    @cached_property
    def cells(self) -> int:
        return sum(ell * count for ell, count in self.counts.items())

    @cached_property
    def free(self) -> int:
        return sum(self.counts.values())

    def count(self, ell: int) -> int:
        return self.counts.get(ell, 0)

    def reach(self, ell: int) -> Fraction:
        """Return the probability that the next arrival falls in one given gap of ℓ cells and is
        matched, which is min(2c, ℓ/k)/n.
        """
        return min(2 * self.radius, Fraction(ell)) / self.cells

    @cached_property
    def covered(self) -> Fraction:
        """The probability that the next arrival is matched: the share of the circle that lies
        within the radius of an unmatched vertex.
        """
        return sum((self.reach(ell) * count for ell, count in self.counts.items()), Fraction(0))

    def merges(self, ell: int) -> Fraction:
        """Return the convolution Σ_j reach(j) F(j) F(ℓ − j), where F counts the gaps of each
        length. It measures how often two gaps merge into one of ℓ cells.
        """
        terms = (self.reach(j) * count * self.count(ell - j) for j, count in self.counts.items())
        return sum(terms, Fraction(0))

    def _flow(self, before: int, after: int) -> Fraction:
        """Return the probability that the next arrival is matched to a vertex with a gap of
        ``before`` cells on its left and one of ``after`` cells on its right. Lemma 3 gives the
        expected number of such vertices.
        """
        pairs = self.count(before) * (self.count(after) - (before == after))
        return pairs * (self.reach(before) + self.reach(after)) / (2 * (self.free - 1))

    def lost(self, ell: int) -> Fraction:
        """Return the expected number of gaps of ℓ cells that the next arrival removes."""
        if self.free == 1 or ell not in self.counts:
            return self.count(ell) * self.reach(ell)
        return 2 * sum((self._flow(ell, other) for other in self.counts), Fraction(0))

    def gained(self, ell: int) -> Fraction:
        """Return the expected number of gaps of ℓ cells that the next arrival creates by merging
        two.
        """
        parts = (first for first in self.counts if self.free > 1 and ell - first in self.counts)
        return sum((self._flow(first, ell - first) for first in parts), Fraction(0))

    def drift(self, ell: int) -> Fraction:
        return self.gained(ell) - self.lost(ell)

    @cached_property
    def lengths(self) -> list[int]:
        """The gap lengths whose count the next arrival can change: those present, and the sums of
        two of them. At any other length, the true expected change and the paper's formulas for it
        are all 0.
        """
        return sorted(
            {
                *self.counts,
                *(a + b for a, b in product(self.counts, repeat=2) if a + b <= self.cells),
            }
        )

    def __str__(self) -> str:
        listed = [f"F({ell}) = {count}" for ell, count in sorted(self.counts.items())]
        return f"({', '.join([*listed[:4], '…'] if len(listed) > 4 else listed)})"


def state_of(history: History) -> State:
    return _state(history.gaps[-1], history.radius)


@cache
def _state(gaps: tuple[int, ...], radius: int) -> State:
    """Return a ``State``, which counts the gaps of each length between unmatched vertices, from the
    sorted gap lengths and the matching radius in quarters of a grid cell.

    The cache makes equal arguments give the same object, which matters because ``State`` objects
    are compared by identity.
    """
    return State(gap_counts(gaps), Fraction(radius, PARTS))


@cache
def states(cells: int, radius: Fraction) -> list[State]:
    """Return every way to cut a circle of ``cells`` cells into gaps, ignoring their order."""
    return [State(dict(counts), radius) for counts in partitions(cells)]


@cache
def typical_state(n: int, k: int, t: int) -> State:
    """Return typical gap counts after t arrivals with no limit on the radius: n times the limiting
    density, rounded down. One more gap is added to fill the circle.
    """
    lengths = np.arange(1, 100 * k)
    counts = Counter(
        dict(
            zip(
                lengths.tolist(),
                map(int, n * np.asarray(grid_density(lengths, t / n, k))),
                strict=True,
            )
        )
    )
    counts[n * k - sum(ell * count for ell, count in counts.items())] += 1
    return State(+counts, Fraction(n * k))


def most_cells(context: Context) -> int:
    return int(context.pick(6, 13, 22))


def small_multisets(most: int) -> Iterator[State]:
    """Yield test inputs that each give the number of gaps of every length between unmatched
    vertices, and one of three matching radii.

    They cover every way to cut a circle of up to ``most`` cells into gaps, and two circles with so
    many gaps that the paper's error terms are small.
    """
    radii = [Fraction(1, 2), Fraction(5, 4), Fraction(100)]
    for cells, radius in product(range(1, most + 1), radii):
        yield from states(cells, radius)
    for counts, radius in product([{1: 500, 2: 300, 7: 20}, {3: 10**6}], radii):
        yield State(counts, radius)


def small_states(context: Context, most: int | None = None) -> Iterator[Case]:
    """Yield a test case, with k = 1, for each set of gap counts on the test circles and each gap
    length ℓ whose count the next arrival can change.
    """
    for state in small_multisets(most or most_cells(context)):
        for ell in state.lengths:
            yield SimpleNamespace(n=state.cells, k=1, c=state.radius, gaps=state, ell=ell)


ONE_LARGE_STATE = grid(n=[256], k=[1], c=[1], gaps=[State({1: 128, 2: 64}, Fraction(1))], ell=[1])
"""A test case with 192 gaps between unmatched vertices, on a circle of 256 cells.

It is tried first, so that a false formula is reported with a realistic counterexample: these gaps
can occur after an arrival, and meet the hypotheses of the paper's Lemma 19.
"""


def fewer_states(context: Context) -> Iterator[Case]:
    """Return a reduced set of test cases for Lemma 4, each giving the numbers of gaps between
    unmatched vertices on a small circle.

    The circles are kept extra small, because the lemma's sums are slow to evaluate term by term.
    """
    return small_states(context, context.pick(6, 10, 20))


SMALL_STATES = "lengths in all multisets of gaps on small circles, and in two large ones"


MEANINGS: Meanings = {
    "n": lambda v: v.gaps.cells,
    "k": lambda v: 1,
    "c": lambda v: v.gaps.radius,
    "K": lambda v: max(v.ell, *v.gaps.counts),
    "n_t": lambda v: v.gaps.free,
    "F": lambda v, length: v.gaps.count(length),
    "m": lambda v, length: v.gaps.reach(length),
    "L": lambda v: v.gaps.lost(v.ell),
    r"\Delta": lambda v: v.gaps.drift(v.ell),
}
"""How to compute each symbol of Lemma 4 from a test case that holds the gap counts as ``gaps`` and
a gap length as ``ell``. A case that has its own n, k and c overrides those here.
"""


def a_few_states(context: Context) -> Iterator[Case]:
    """Yield test cases at the time 0 for all gap counts on a few very small circles, with k = 1
    and, where the number of cells is even, with k = 2.
    """
    for cells in range(1, context.pick(4, 4, 8) + 1):
        for radius, k in [(Fraction(3, 4), 1), (Fraction(cells, 2), 2 - cells % 2)]:
            for state in states(cells, radius):
                for ell in state.lengths:
                    yield SimpleNamespace(n=cells // k, k=k, c=radius / k, t=0, gaps=state, ell=ell)


ON_A_FEW_STATES = on_instances(a_few_states, {**MEANINGS, "n_0": lambda v: v.gaps.free})

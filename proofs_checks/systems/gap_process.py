"""The exact law of CLOSEST on a small rounded circle, given the whole history of the gap counts.

Probabilities are integer weights. They come from cutting the circle wherever the decision can
change and asking ``geomatch.closest`` about each arc, not from the paper's formula for them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, pairwise, permutations
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies

from geomatch import closest
from geomatch.gaps import gap_lengths
from proofs_checks.evidence.cases import Case

Free = tuple[int, ...]
"""The cells of the free vertices, ascending."""
Gaps = tuple[int, ...]
Law = frozenset[tuple[Free, int]]
"""Free sets with weights proportional to their probabilities, in lowest terms."""

PARTS = 4
"""Radii and arcs are measured in this many parts of a cell."""


@dataclass(frozen=True)
class History:
    """The multisets of gaps at times 0, …, t, and the law of the free set given them."""

    cells: int
    radius: int
    gaps: tuple[Gaps, ...]
    law: Law
    count: int = 1
    """How many histories of this length lead to this same law."""

    def successors(self) -> list["History"]:
        weights: Counter[Free] = Counter()
        for free, weight in self.law:
            for following, arc in arrival(free, self.cells, self.radius).items():
                weights[following] += weight * arc
        return _given_the_gaps(weights, self.cells, self.radius, self.gaps, self.count)

    def case(self, **more: object) -> Case:
        """Make a case of this history, in the paper's parameters with k = 1."""
        path = " → ".join(str(list(gaps)) for gaps in self.gaps)
        radius, t = Fraction(self.radius, PARTS), len(self.gaps) - 1
        return SimpleNamespace(n=self.cells, k=1, c=radius, t=t, history=path, **more)


@cache
def arrival(free: Free, cells: int, radius: int) -> Counter[Free]:
    """The free set after one uniform arrival: the total length of the arcs that lead to each."""
    length = PARTS * cells
    cuts = {0, length}
    for cell, gap in zip(free, gap_lengths(free, cells), strict=True):
        cuts |= {(PARTS * cell + step) % length for step in (-radius, radius, PARTS * gap // 2)}
    offline = np.divide(free, cells)
    outcomes: Counter[Free] = Counter()
    for start, end in pairwise(sorted(cuts)):
        # A third of the way along is never a boundary, even where an arc spans a vertex.
        place = np.array([(2 * start + end) / 3 / length])
        taken = closest(offline, place, radius / length, circle=True).partner.item()
        outcomes[tuple(cell for index, cell in enumerate(free) if index != taken)] += end - start
    return outcomes


@cache
def histories(cells: int, radius: int) -> list[History]:
    """Every history of up to ``cells`` arrivals, merged where they lead to the same law.

    At time 0 the cell 0 is occupied and the others are so independently. Given the gaps, all free
    sets have the same size, so they are equally likely whatever p_k is.
    """
    others = (chosen for size in range(cells) for chosen in combinations(range(1, cells), size))
    layer = _given_the_gaps(Counter((0, *chosen) for chosen in others), cells, radius, (), 1)
    found = list(layer)
    for _ in range(cells):
        by_law: dict[Law, list[History]] = defaultdict(list)
        for history in layer:
            for successor in history.successors():
                by_law[successor.law].append(successor)
        layer = [
            History(cells, radius, same[0].gaps, law, sum(each.count for each in same))
            for law, same in by_law.items()
        ]
        found += layer
    return found


def distinct_laws(most_cells: int) -> Iterator[History]:
    """One history for each law of the free set, at a radius below a cell and at ∞."""
    for cells in range(1, most_cells + 1):
        for radius in sorted({3, PARTS * cells // 2}):
            yield from {each.law: each for each in histories(cells, radius)}.values()


@strategies.composite
def long_histories(draw: strategies.DrawFn) -> list[History]:
    """One history on a circle of up to 45 cells, with all its beginnings."""
    gaps = draw(strategies.lists(strategies.integers(1, 9), min_size=3, max_size=5))
    radius = draw(strategies.integers(1, 5 * PARTS))
    starts = Counter({(0, *accumulate(order[:-1])) for order in permutations(gaps)})
    path = _given_the_gaps(starts, sum(gaps), radius, (), 1)
    for _ in range(len(gaps)):
        choices = path[-1].successors()
        path.append(choices[draw(strategies.integers(0, len(choices) - 1))])
    return path


def _given_the_gaps(
    weights: Counter[Free], cells: int, radius: int, past: tuple[Gaps, ...], count: int
) -> list[History]:
    groups: dict[Gaps, dict[Free, int]] = defaultdict(dict)
    for free, weight in weights.items():
        groups[tuple(sorted(gap_lengths(free, cells)))][free] = weight
    conditioned = []
    for gaps in sorted(groups, key=lambda gaps: (len(gaps), gaps)):
        divisor = math.gcd(*groups[gaps].values())
        law = frozenset((free, weight // divisor) for free, weight in groups[gaps].items())
        conditioned.append(History(cells, radius, (*past, gaps), law, count))
    return conditioned

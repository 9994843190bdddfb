"""Compute the exact law of CLOSEST's unmatched (free) vertices on a circle of a few cells, given
the lengths of the gaps between them after every arrival so far.

Probabilities are integer weights. They come from cutting the circle wherever the choice of a
partner can change, and asking ``geomatch.closest`` about each arc. So they do not depend on the
paper's formula, which they are used to test.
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
"""The cells of the circle that hold an unmatched offline vertex, in ascending order."""
Gaps = tuple[int, ...]
Law = frozenset[tuple[Free, int]]
"""A probability distribution over the sets of unmatched vertices: pairs of a set and an integer
weight in proportion to its probability, with no factor common to all weights.
"""

PARTS = 4
"""The number of length units in one grid cell, in the exact enumeration of online matching on a
small circle. In these units every radius and arc length that occurs is an integer.
"""


@dataclass(frozen=True)
class History:
    """The lengths of the gaps between unmatched vertices, sorted, at each of the times 0, …, t, and
    the conditional law of the set of unmatched vertices given those lengths.
    """

    cells: int
    radius: int
    gaps: tuple[Gaps, ...]
    law: Law
    count: int = 1
    """How many sequences of gap lengths over time have been merged into this one record. Sequences
    are merged if they have equally many arrivals, and give the unmatched vertices the same
    distribution.
    """

    def successors(self) -> list["History"]:
        """Extend this record of the gaps between unmatched vertices by one more arrival. Return one
        extended record for each multiset of gap lengths that the arrival can leave.
        """
        weights: Counter[Free] = Counter()
        for free, weight in self.law:
            for following, arc in arrival(free, self.cells, self.radius).items():
                weights[following] += weight * arc
        return _given_the_gaps(weights, self.cells, self.radius, self.gaps, self.count)

    def case(self, **more: object) -> Case:
        """Return a test case for this record of the gaps between unmatched vertices over time.

        The case has n (the circle's number of cells), k = 1, c (the radius in cells), t (the number
        of arrivals), the gaps as text, and any further values in ``more``.
        """
        path = " → ".join(str(list(gaps)) for gaps in self.gaps)
        radius, t = Fraction(self.radius, PARTS), len(self.gaps) - 1
        return SimpleNamespace(n=self.cells, k=1, c=radius, t=t, history=path, **more)


@cache
def arrival(free: Free, cells: int, radius: int) -> Counter[Free]:
    """Return each set of unmatched vertices that one more arrival can leave, with the total length
    of the arcs in which the arrival leads to it. The lengths and ``radius`` are in quarters of a
    cell.
    """
    length = PARTS * cells
    cuts = {0, length}
    for cell, gap in zip(free, gap_lengths(free, cells), strict=True):
        cuts |= {(PARTS * cell + step) % length for step in (-radius, radius, PARTS * gap // 2)}
    offline = np.divide(free, cells)
    outcomes: Counter[Free] = Counter()
    for start, end in pairwise(sorted(cuts)):
        # One arrival stands for the whole arc. A third of the way along, it is never at a tie or at
        # exactly the radius from a vertex, even where the arc spans a vertex.
        place = np.array([(2 * start + end) / 3 / length])
        taken = closest(offline, place, radius / length, circle=True).partner.item()
        outcomes[tuple(cell for index, cell in enumerate(free) if index != taken)] += end - start
    return outcomes


@cache
def histories(cells: int, radius: int) -> list[History]:
    """Enumerate every way in which the lengths of the gaps between unmatched vertices can develop,
    over up to ``cells`` arrivals on a circle of that many cells.

    Each such sequence is a ``History``. Those with equally many arrivals are merged if they give
    the unmatched vertices the same distribution. At time 0 the cell 0 holds a vertex, and each
    other cell holds one independently. All sets of vertices with the same gap lengths have the same
    size, so they are equally likely, whatever the chance that a cell is occupied.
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
            History(cells, radius, same[0].gaps, law, sum(history.count for history in same))
            for law, same in by_law.items()
        ]
        found += layer
    return found


def distinct_laws(most_cells: int) -> Iterator[History]:
    """Yield each distribution that the set of unmatched vertices can have, given the gap lengths
    seen so far, on circles of up to ``most_cells`` cells. Each comes as one ``History`` of gap
    lengths that leads to it.

    Two matching radii are used: three quarters of a cell, and half the circle, which limits
    nothing.
    """
    for cells in range(1, most_cells + 1):
        for radius in sorted({3, PARTS * cells // 2}):
            yield from {history.law: history for history in histories(cells, radius)}.values()


@strategies.composite
def long_histories(draw: strategies.DrawFn) -> list[History]:
    """Draw one random history of the gaps, from 3 to 5 vertices on a circle of up to 45 cells.
    Return it as it stands at time 0 and after each arrival.
    """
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
    """Condition a distribution over the sets of unmatched vertices on the gap lengths between them.

    Return one ``History`` for each possible multiset of lengths. It holds the earlier gap lengths
    ``past`` followed by that multiset, and the conditional distribution as integer weights.
    """
    groups: dict[Gaps, dict[Free, int]] = defaultdict(dict)
    for free, weight in weights.items():
        groups[tuple(sorted(gap_lengths(free, cells)))][free] = weight
    conditioned = []
    for gaps in sorted(groups, key=lambda gaps: (len(gaps), gaps)):
        divisor = math.gcd(*groups[gaps].values())
        law = frozenset((free, weight // divisor) for free, weight in groups[gaps].items())
        conditioned.append(History(cells, radius, (*past, gaps), law, count))
    return conditioned

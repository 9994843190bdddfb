"""The library's GRAPH-ROUNDING is the paper's, step by step, and so are its gaps."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, product
from typing import Any

import numpy as np

from geomatch.gaps import gap_counts, gap_lengths, pair_counts
from geomatch.rounding import discard, glue, graph_rounding, occupied, poissonize, round_down
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.exhaustive import by_definition
from proofs_checks.evidence.relations import Equal, relation

CELLS = 6


def point_sets() -> Iterator[tuple[Any, ...]]:
    """Sixteenths, which floats hold exactly."""
    for cells, points in product((1, 3, 4, 10), combinations(range(15, -1, -1), 2)):
        yield np.array(points) / 16, cells


def cell_lists(*, distinct: bool) -> Callable[[], Iterator[tuple[Any, ...]]]:
    def cases() -> Iterator[tuple[Any, ...]]:
        for size in range(5):
            rows = (
                combinations(range(CELLS), size) if distinct else product(range(CELLS), repeat=size)
            )
            yield from ((np.array(row, np.int64),) for row in rows)

    return cases


def cells_below(points: Any, cells: int) -> list[int]:
    return [
        max(it for it in range(cells) if Fraction(it, cells) <= point) for point in points.tolist()
    ]


def all_steps(rounding: Callable[..., Any]) -> Callable[[int, int, int], object]:
    def steps(n: int, k: int, seed: int) -> object:
        done = rounding(np.arange(n) / n + 0.01, k, np.random.default_rng(seed))
        sides = done.poissonized, done.rounded, done.discarded, done.glued
        return [done.cells, *(each.tolist() for each in sides)]

    return steps


def steps_in_turn(n: int, k: int, seed: int) -> object:
    points = poissonize(np.arange(n) / n + 0.01, np.random.default_rng(seed))
    cells = cells_below(points, n * k)
    return [n * k, points.tolist(), cells, sorted(set(cells)), sorted({0, *cells})]


def counted_gaps(lengths: Callable[..., Any], pairs: Callable[..., Any]) -> Callable[[Any], object]:
    def counts(free: Any) -> object:
        gaps = lengths(free, CELLS)
        return [list(gaps), gap_counts(gaps), pairs(gaps)]

    return counts


def gaps_by_walking(free: Any) -> object:
    def steps(start: int, direction: int) -> int:
        return next(it for it in range(1, CELLS + 1) if (start + direction * it) % CELLS in free)

    after, before = ([steps(each, way) for each in free] for way in (1, -1))
    return [after, Counter(after), Counter(zip(before, after, strict=True))]


def occupancy(chance: Callable[[int], float]) -> Equal:
    """A cell holds a Poisson number of points, with mean 1/k."""
    return Equal(
        lambda v: chance(v.k),
        lambda v: math.exp(-1 / v.k) * sum(v.k**-j / math.factorial(j) for j in range(1, 20)),
    )


CLAIM = Claim(
    id="rounding-definition",
    title="The library's GRAPH-ROUNDING follows its definition",
    statement="After Poissonization, each point moves down to a multiple of 1/(nk), each occupied "
    "cell keeps one vertex, and a vertex is added at 0. The gaps run from each free vertex to the "
    "next, around the circle.",
    parts=[
        by_definition(
            "rounding down",
            round_down,
            cells_below,
            point_sets,
            {"to the nearest cell": lambda points, cells: np.rint(points * cells)},
        ),
        by_definition(
            "discarding",
            discard,
            lambda cells: sorted(set(cells)),
            cell_lists(distinct=False),
            {"repeats are kept": np.sort},
        ),
        by_definition(
            "gluing",
            glue,
            lambda cells: sorted({0, *cells}),
            cell_lists(distinct=True),
            {"without its vertex": lambda cells: cells, "twice at 0": lambda it: np.append(0, it)},
        ),
        by_definition(
            "the four steps in turn",
            all_steps(graph_rounding),
            steps_in_turn,
            lambda: product((1, 2, 7), (1, 3), range(5)),
            {"k + 1 for k": all_steps(lambda points, k, rng: graph_rounding(points, k + 1, rng))},
        ),
        by_definition(
            "the gaps and their counts",
            counted_gaps(gap_lengths, pair_counts),
            gaps_by_walking,
            cell_lists(distinct=True),
            {"pairs reversed": counted_gaps(gap_lengths, lambda gaps: pair_counts(gaps[::-1]))},
        ),
        relation(
            "the chance that a cell is occupied",
            occupancy(occupied),
            grid(k=[1, 2, 10, 10**6]),
            {"1/(k + ½)": occupancy(lambda k: 1 / (k + 0.5))},
        ),
    ],
    expected=Verdict.SUPPORTED,
)

"""The claim that the library rounds points to a grid, and counts gaps, as the paper defines."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch.gaps import gap_counts, gap_lengths, pair_counts
from geomatch.rounding import discard, glue, graph_rounding, occupied, poissonize, round_down
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.exhaustive import distinct, entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.proving.reading import Method

CELLS = 6
Function = Callable[..., Any]


def in_the_cell(ascending: Any, cell: int) -> int:
    """Return the number of points in the grid cell ``cell``, given the sorted list of the cells to
    which the points were rounded.

    The count is by bisection on purpose: if the library fails to sort that list, the counts come
    out wrong and the check of its rounding fails.
    """
    return int(np.searchsorted(ascending, cell, "right") - np.searchsorted(ascending, cell))


MEANINGS: Meanings = {
    "N": lambda v: len(v.points),
    "x_": lambda v, index: Fraction(entry(v.points, index)),
    "R_": lambda v, index: Fraction(float(entry(v._rounded, index))),
    "A": lambda v: list(v._rounded).count(v.j),
    "D": lambda v: in_the_cell(v._discarded, v.j),
    "G": lambda v: in_the_cell(v._glued, v.j),
}


def rounding(function: Function) -> Method:
    """Return a check of a function that rounds points down to their cells."""

    def cases(context: Context) -> Iterator[Case]:
        for cells, pair in product((1, 3, 4, 10), combinations(range(15, -1, -1), 2)):
            points = np.array(pair) / 16  # floats hold sixteenths exactly
            for i in (1, 2):
                yield SimpleNamespace(K=cells, points=points, i=i, _rounded=function(points, cells))

    return on_instances(cases, MEANINGS, every="points in pairs of sixteenths")


def thinning(discarding: Function, gluing: Function) -> Method:
    """Return a check of the functions that keep one vertex in each cell and add a vertex at 0."""

    def cases(context: Context) -> Iterator[Case]:
        for row in (cells for size in range(5) for cells in product(range(CELLS), repeat=size)):
            kept = discarding(np.array(row, np.int64))
            lists = {"_rounded": row, "_discarded": kept, "_glued": gluing(kept)}
            yield from (SimpleNamespace(cells=row, j=j, **lists) for j in range(CELLS))

    def observed(v: Case) -> tuple[object, ...]:
        return v.j, v.cells.count(v.j), v._discarded.tobytes(), v._glued.tobytes()

    return on_instances(
        lambda context: distinct(cases(context), observed),
        MEANINGS,
        every="cells in short lists of vertices",
    )


def in_turn(function: Function) -> Method:
    """Return a check of a function that applies all four steps of GRAPH-ROUNDING in turn.

    The first step is random, so the check repeats it from the same seed to know its outcome.
    """

    def cases(context: Context) -> Iterator[Case]:
        for n, k, seed in product((1, 2, 7), (1, 3), range(5)):
            given = np.arange(n) / n + 0.01
            done = function(given, k, np.random.default_rng(seed))
            points = poissonize(given, np.random.default_rng(seed))
            lists = {"_rounded": done.rounded, "_discarded": done.discarded, "_glued": done.glued}
            for j in range(max(done.cells, len(points), len(done.rounded))):
                shown = {"n": n, "k": k, "K": done.cells, "points": points, "i": j + 1, "j": j}
                yield SimpleNamespace(**shown, **lists)

    return on_instances(cases, MEANINGS)


def gaps(pairs: Function) -> Method:
    """Return a check that the library measures and counts the gaps between unmatched vertices as
    the paper defines, on every set of up to four vertices on a small circle.

    ``pairs`` is the function under test that counts the vertices by the lengths of the two gaps
    beside them.
    """

    def cases(context: Context) -> Iterator[Case]:
        for free in (cells for size in range(1, 5) for cells in combinations(range(CELLS), size)):
            lengths = gap_lengths(free, CELLS)
            for a, b in product(range(1, CELLS + 1), {*lengths, CELLS}):
                yield SimpleNamespace(K=CELLS, free=free, a=a, b=b, _gaps=lengths)

    meanings: Meanings = {
        "m": lambda v: len(v.free),
        "u_": lambda v, index: entry(v.free, index),
        "g_": lambda v, index: entry(v._gaps, index),
        "F": lambda v, length: gap_counts(v._gaps)[length],
        "M": lambda v, *lengths: pairs(v._gaps)[lengths],
    }
    return on_instances(cases, meanings, every=f"pairs of lengths in free sets on {CELLS} cells")


def occupancy(chance: Callable[[int], float]) -> Method:
    return on_instances(grid(k=[1, 2, 10, 10**6]), {"p": lambda v: chance(v.k)})


CLAIM = Claim(
    id="rounding-definition",
    title="The library's GRAPH-ROUNDING follows its definition",
    statement=(
        r"The library rounds $n$ points with the parameter $k$ to a circle of $K$ cells. After "
        r"Poissonization there are $N$ points $x_i$, and it moves $x_i$ to the cell $R_i$. The "
        r"cell $j$ then holds $A$ vertices, after discarding $D$, and after gluing $G$. The "
        r"library's chance that a cell is occupied is $p$. After the $m$ free vertices in the "
        r"ascending cells $u_i$ it finds the gaps $g_i$, with the counts $F$ and $M$. Then $K = "
        r"nk$, $D = \min(A, 1)$, $G = \max(D, \mathbf 1_{j = 0})$ and $p = 1 - e^{-1/k}$. If $i "
        r"\le N$, then $R_i = \lfloor K x_i \rfloor$. If $a < m$, then $g_a = u_{a+1} - u_a$. Also "
        r"$g_m = u_1 + K - u_m$, $F(a) = \sum_{l=1}^{m} \mathbf 1_{g_l = a}$ and $M(a, b) = "
        r"\mathbf 1_{g_m = a \land g_1 = b} + \sum_{l=2}^{m} \mathbf 1_{g_{l-1} = a \land g_l = "
        r"b}$."
    ),
    parts=[
        Tested(
            "rounding down",
            rounding(round_down),
            about="R",
            model_controls={
                "to the nearest cell": rounding(lambda points, cells: np.rint(points * cells))
            },
        ),
        Tested(
            "discarding and gluing",
            thinning(discard, glue),
            about="D",
            model_controls={
                "repeats are kept": thinning(np.sort, glue),
                "no vertex is added": thinning(discard, lambda cells: cells),
                "twice at 0": thinning(discard, lambda cells: np.append(0, cells)),
            },
        ),
        Tested(
            "the four steps in turn",
            in_turn(graph_rounding),
            about=["n", "R", "D"],
            model_controls={
                "k + 1 for k": in_turn(lambda points, k, rng: graph_rounding(points, k + 1, rng))
            },
        ),
        Tested(
            "the gaps and their counts",
            gaps(pair_counts),
            about="g",
            model_controls={"pairs reversed": gaps(lambda lengths: pair_counts(lengths[::-1]))},
        ),
        Tested(
            "the chance that a cell is occupied",
            occupancy(occupied),
            about="p",
            model_controls={"1/(k + ½)": occupancy(lambda k: 1 / (k + 0.5))},
        ),
    ],
    expected=Verdict.SUPPORTED,
)

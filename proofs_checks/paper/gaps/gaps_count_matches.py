"""Check the paper's bookkeeping on the circle: that there is one gap for each unmatched vertex,
that the gaps therefore give the number of matches, and that the cost is the sum of the edges'
lengths.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, pairwise
from types import SimpleNamespace

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats, Indices
from geomatch.gaps import gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import alike, distinct, entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Batch, sequences
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough, fixed
from proofs_checks.proving.reading import Method

CELLS = 8


def free_sets(context: Context) -> Iterator[Case]:
    for size in [*range(2, CELLS + 1), 1]:
        for free in combinations(range(CELLS), size):
            places = ", ".join(str(Fraction(cell, CELLS)) for cell in free)
            yield SimpleNamespace(n=CELLS, k=1, u_t=f"({places})", _free=free)


@cache
def differences(free: tuple[int, ...], before: Fraction, after: Fraction) -> list[Fraction]:
    """Return the differences, in cells, between consecutive unmatched vertices. The coordinate
    ``before`` is put ahead of the first vertex, and ``after`` behind the last.
    """
    places = [before * CELLS, *map(Fraction, free), after * CELLS]
    return [right - left for left, right in pairwise(places)]


@cache
def neighbours(free: tuple[int, ...], before: Fraction, after: Fraction) -> Counter[object]:
    return Counter(pairwise(differences(free, before, after)))


def on_free_sets(subject: str | None = None) -> Method:
    meanings: Meanings = {
        "n_t": lambda v: len(v._free),
        "u": lambda v, index: Fraction(entry(v._free, index), CELLS),
        "F": lambda v, length: differences(v._free, v.x, v.y)[1:].count(length),
        "M": lambda v, *lengths: neighbours(v._free, v.x, v.y)[lengths],
    }
    return on_instances(free_sets, meanings, every=f"free sets on {CELLS} cells", subject=subject)


CONVENTIONS = (
    r"On the circle of $nk$ cells, the $n_t$ free vertices have the ascending coordinates $u(i)$. "
    r"By convention, $x$ stands for $u(0)$ and $y$ for $u(n_t + 1)$. The difference to the next "
    r"coordinate is $a$ cells for $F(a)$ vertices. For $M(a, b)$ vertices, that from the previous "
    r"one is $a$ cells and that to the next $b$. Let $x = u(n_t)$ and $y = u(1)$."
)
AROUND = {"x = u(n_t)": "x = u(n_t) - 1", "y = u(1)": "y = u(1) + 1"}
PRINTED = (
    rf"{CONVENTIONS} Then $\sum_{{a=1}}^{{nk}} \frac{{a}}{{nk}} F(a) = 1$ and $\sum_{{a=1}}^{{nk}} "
    r"\sum_{b=1}^{nk} M(a, b) = n_t$."
)

WRAPPING = Claim(
    id="wrapping-gap",
    title="The gap that wraps around",
    label="sec:PDE",
    line=543,
    statement=PRINTED,
    assumptions=[
        "Differences of coordinates are read as printed. If they are read modulo 1, the paper's "
        "conventions hold as long as two vertices are free."
    ],
    also_at=[546, 548, 558, 658],
    parts=[
        Tested(
            "the total length",
            on_free_sets("the total length of the gaps that F counts"),
            {"u(1) + 1": "1"},
            about="F",
            is_erratum=True,
        ),
        Tested(
            "the number of pairs",
            on_free_sets("the number of vertices that M counts"),
            {"u(n_t) - 1": "u(n_t)"},
            about="M",
            is_erratum=True,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(PRINTED, AROUND),
        "Set u_t(n_t + 1) = u_t(1) + 1 and u_t(0) = u_t(n_t) − 1, so that the gap across 0 has a "
        "positive length. Add the same 1 to that gap in the proof of Lemma 5.",
        Severity.EDGE_CASE,
        "n_t ≥ 1",
        use=enough(
            "Eq. (6) needs as many gaps as free vertices, and the proof of Lemma 4 needs the pairs "
            "that start with a gap of ℓ cells to number F(ℓ)",
            rf"{fixed(CONVENTIONS, AROUND)} Then $\sum_{{a=1}}^{{nk}} F(a) = n_t$ and "
            r"$\sum_{a=1}^{nk} |F(a) - \sum_{b=1}^{nk} M(a, b)| = 0$.",
            on_free_sets(),
            {corrected: printed for printed, corrected in AROUND.items()},
        ),
    ),
)


@cache
def runs(radius: float, context: Context) -> list[tuple[Batch, Indices, Indices, Floats]]:
    """Run CLOSEST on every small circle with a vertex at 0, against every sequence of a few
    arrivals. Return each batch of instances with its partners, sizes and costs. The radius and the
    costs are in half cells.
    """
    cells, arrivals = context.pick((4, 2), (4, 4), (8, 3))
    sides = (side for size in range(cells) for side in combinations(range(1, cells), size))
    batches = (
        Batch(2 * cells, True, radius, 2 * np.array([[0, *side]]), sequences(2 * cells, arrivals))
        for side in sides
    )
    found = ((batch, *batch.run(closest)) for batch in batches)
    return [(batch, partners[0], sizes[0], costs[0]) for batch, partners, sizes, costs in found]


def witness(batch: Batch, row: int, **more: object) -> Case:
    """Return a test case that describes one matching instance, for display in a counterexample.

    It holds the offline points of ``batch`` and the batch's sequence of arrivals number ``row``,
    both converted from grid cells to coordinates in [0, 1).
    """
    offline, online = batch.offline[0] / batch.cells, batch.online[row] / batch.cells
    return SimpleNamespace(offline=offline.tolist(), online=online.tolist(), **more)


@cache
def final_gaps(context: Context) -> list[Case]:
    def cases() -> Iterator[Case]:
        for batch, partners, sizes, _ in runs(2, context):
            cells, offline = batch.cells // 2, (batch.offline[0] // 2).tolist()
            for row, count in alike(np.column_stack([partners, sizes])):
                free = (cell for index, cell in enumerate(offline) if index not in partners[row])
                gaps = gap_lengths(free, cells)
                yield witness(batch, row, n=cells, k=1, mu=sizes[row], _gaps=gaps, _count=count)

    return distinct(cases(), lambda v: (len(v.offline), v.mu, v._gaps))


def counting(gaps: slice) -> Method:
    """Return a check of the paper's formula for the number of matches on a circle, in terms of the
    numbers of gaps between unmatched vertices.

    ``gaps`` selects which of each circle's gaps are counted. Leaving some out breaks the count on
    purpose, to show that the check can fail.
    """
    meanings: Meanings = {
        "n_0": lambda v: len(v.offline),
        "F": lambda v, ell: v._gaps[gaps].count(ell),
    }
    return on_instances(final_gaps, meanings, every="runs on a small circle")


MATCHES = Claim(
    id="gaps-count-matches",
    title="The size of the matching, from the gaps",
    label="eq:linkgapsmatch",
    line=550,
    statement=(
        r"On the glued graph with $nk$ cells and $n_0$ offline vertices, CLOSEST has made $\mu$ "
        r"matches, and its free vertices leave $F(\ell)$ gaps of $\ell$ cells. Then $\mu = n_0 - "
        r"\sum_{\ell=1}^{nk} F(\ell)$."
    ),
    assumptions=["F counts the gap that wraps around. Without it the size is off by one."],
    rests_on=["wrapping-gap"],
    parts=[
        Tested(
            "the size",
            counting(slice(None)),
            model_controls={"no wrapping gap": counting(slice(-1))},
        )
    ],
    expected=Verdict.SUPPORTED,
)


@cache
def edges(context: Context, *, on_the_circle: bool) -> list[Case]:
    def cases() -> Iterator[Case]:
        for batch, partners, _, costs in runs(math.inf, context):
            lengths = replace(batch, circle=on_the_circle).lengths(partners[None])[0]
            for row, count in alike(np.column_stack([lengths, costs])):
                exact = tuple(Fraction(int(length), batch.cells) for length in lengths[row])
                cost = Fraction(costs[row]) / batch.cells
                yield witness(batch, row, t=len(exact), kappa=cost, _lengths=exact, _count=count)

    return distinct(cases(), lambda v: (v.kappa, v._lengths))


def adding(*, on_the_circle: bool) -> Method:
    """Return a check that CLOSEST's cost on the circle is the sum of its edges' lengths. With
    ``on_the_circle=False`` the lengths are measured on the line, and the check must fail.
    """
    return on_instances(
        partial(edges, on_the_circle=on_the_circle),
        {"c_": lambda v, arrival: entry(v._lengths, arrival)},
        every="runs on a small circle",
    )


TELESCOPES = Claim(
    id="cost-telescopes",
    title="The cost is the sum of the edges' lengths",
    label="eq:breakdowncostmetric",
    line=765,
    statement=(
        r"On the glued graph, CLOSEST has the cost $\kappa$ after $t$ arrivals, and the arrival "
        r"$j$ adds edges of the length $c_j$. Then $\kappa = \sum_{j=1}^{t} c_j$."
    ),
    rests_on=["circle-distance"],
    parts=[
        Tested(
            "the sum of the edges' lengths",
            adding(on_the_circle=True),
            model_controls={"lengths on the line": adding(on_the_circle=False)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

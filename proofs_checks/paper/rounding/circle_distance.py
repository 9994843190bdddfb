"""The steps of the paper that concern the circle: its distance, and what gluing can change."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import Equal, relation
from proofs_checks.evidence.stated import stated
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

TENTHS = [Fraction(j, 10) for j in range(10)]


def shortest_arc(v: Case) -> Fraction:
    return Fraction(min((v.x - v.y) % 1, (v.y - v.x) % 1))


SHORTEST = Setting(
    r"Let $0 \le x < 1$, $0 \le y < 1$ and $d = \min(|x - y|, 1 - |x - y|)$."
).machine(
    "shortest",
    r"It is the least distance from $y$ to a whole shift of $x$: $d = \min(|x - y|, \min(|x + 1 - "
    r"y|, |x - 1 - y|))$, and $|j| \ge 2 \Rightarrow d \le |x + j - y|$.",
    by_solver(),
    {", 1 - |x - y|": ", |x + 1 - y|"},
)

DISTANCE = Claim(
    id="circle-distance",
    title="The distance on the circle",
    label="sec:graph_rounding",
    line=511,
    statement=r"The distance on the circle is $d(x, y) = \min(|x - y|, |x + 1 - y|)$.",
    parts=[
        relation(
            "d(x, y)",
            Equal(lambda v: min(abs(v.x - v.y), abs(v.x + 1 - v.y)), shortest_arc),
            grid(x=TENTHS[::-1], y=TENTHS[1:] + TENTHS[:1]),
            {"the line's distance": Equal(lambda v: abs(v.x - v.y), shortest_arc)},
            corrected=Equal(lambda v: min(abs(v.x - v.y), 1 - abs(v.x - v.y)), shortest_arc),
            every="pairs of tenths, against the shorter arc",
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"$d(x, y) = \min(|x - y|, 1 - |x - y|)$.",
        "The printed formula wraps only for x < y. Take min(|x − y|, 1 − |x − y|).",
        Severity.MISPRINT,
        "all x and y in [0, 1)",
        Verdict.PROVED,
        proof=[SHORTEST],
    ),
)


def choices(context: Context) -> Iterator[Case]:
    """Every free set on a small circle, with every arrival at a quarter of a cell."""
    cells = context.pick(4, 8, 8)
    for size in range(cells + 1):
        for free, quarter, c in product(
            combinations(range(cells), size), range(4 * cells), (0.5, 1, 1.5)
        ):
            line, place = [each / cells for each in free], quarter / (4 * cells)
            [before] = closest(line, [place], c / cells).partner
            [after] = closest(glued := sorted({0, *line}), [place], c / cells, circle=True).partner
            if (line[before] if before >= 0 else None) != (glued[after] if after >= 0 else None):
                yield SimpleNamespace(n=cells, c=c, free=free, y=place)


NEAR_AN_END = r"If gluing modifies the match of $y$, then $y < c/n \lor y > 1 - c/n$."

REACH = Claim(
    id="gluing-reach",
    title="Which matches gluing can change",
    label="sec:proofroundingproc",
    line=1199,
    statement=NEAR_AN_END,
    assumptions=[
        "It concerns one choice from the same free set, as the paper's use of Lemma 12 shows. "
        "Later matches can then differ anywhere."
    ],
    parts=[
        stated(
            "reach",
            NEAR_AN_END,
            on_instances(choices, every="modified choices on a small circle"),
            {"y < c/n": "y < 0.8c/n", "1 - c/n": "1 - 0.8c/n"},
        )
    ],
    expected=Verdict.SUPPORTED,
)

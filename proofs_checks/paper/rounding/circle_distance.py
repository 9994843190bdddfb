"""The steps of the paper that concern the circle: its distance, and what gluing can change."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

TENTHS = [Fraction(j, 10) for j in range(10)]


SHORTEST = Setting(
    r"The distance on the circle is the least distance from $y$ to a whole shift of $x$. Let "
    r"$0 \le x < 1$, $0 \le y < 1$ and $d = \min(|x - y|, 1 - |x - y|)$."
).machine(
    "shortest",
    r"$d = \min(|x - y|, |x + 1 - y|, |x - 1 - y|)$. If $j \in \mathbb Z$, then $d \le |x + j - "
    r"y|$.",
    by_solver(),
    {", 1 - |x - y|": ", |x + 1 - y|"},
)

DISTANCE = Claim(
    id="circle-distance",
    title="The distance on the circle",
    label="sec:graph_rounding",
    line=511,
    statement=(
        r"The points $x$ and $y$ have the distance $d(x, y)$ on the circle of circumference one. "
        r"Then $d(x, y) = \min(|x - y|, |x + 1 - y|)$."
    ),
    parts=[
        Tested(
            "d(x, y)",
            on_instances(
                grid(x=TENTHS[::-1], y=TENTHS[1:] + TENTHS[:1]),
                {"d": lambda v, x, y: min((x - y) % 1, (y - x) % 1)},
                every="pairs of tenths",
                subject="the shorter arc",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The printed formula wraps only for x < y. Take min(|x − y|, 1 − |x − y|).",
        Severity.MISPRINT,
        "all x and y in [0, 1)",
        Verdict.PROVED,
        proof=[SHORTEST],
    ),
)


@cache
def modified_choices(context: Context) -> list[Case]:
    """Try every free set on a small circle, with every arrival at a quarter of a cell."""
    cells = context.pick(4, 8, 8)
    found: dict[tuple[float, float], Case] = {}

    @cache
    def choice(free: tuple[int, ...], place: float, c: float, circle: bool) -> int | None:
        [partner] = closest([it / cells for it in free], [place], c / cells, circle=circle).partner
        return free[partner] if partner >= 0 else None

    for free in (it for size in range(cells + 1) for it in combinations(range(cells), size)):
        for quarter, c in product(range(4 * cells), (0.5, 1, 1.5)):
            place, glued = quarter / (4 * cells), tuple(sorted({0, *free}))
            if choice(free, place, c, False) != choice(glued, place, c, True):
                witness = SimpleNamespace(n=cells, c=c, free=free, y=place, _count=0)
                found.setdefault((c, place), witness)._count += 1
    return list(found.values())


REACH = Claim(
    id="gluing-reach",
    title="Which matches gluing can change",
    label="sec:proofroundingproc",
    line=1199,
    statement=(
        r"In the graph with the parameters $n$ and $c$, gluing modifies the match of an arrival at "
        r"$y$. Then $y < c/n \lor y > 1 - c/n$."
    ),
    assumptions=[
        "It concerns one choice from the same free set, as the paper's use of Lemma 12 shows. "
        "Later matches can then differ anywhere."
    ],
    parts=[
        Tested(
            "reach",
            on_instances(modified_choices, every="modified choices on a small circle"),
            {"y < c/n": "y < 0.8c/n", "1 - c/n": "1 - 0.8c/n"},
        )
    ],
    expected=Verdict.SUPPORTED,
)

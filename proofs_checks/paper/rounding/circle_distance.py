"""Check two steps of the paper about gluing the unit segment into a circle: the formula for the
distance, and which matches the gluing can change.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, fixed
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

TENTHS = [Fraction(j, 10) for j in range(10)]
AROUND, PRINTED_AROUND = ", 1 - |x - y|)", ", |x + 1 - y|)"

SHORTEST = Setting(
    r"The distance on the circle is the least distance from $y$ to a whole shift of $x$. Let "
    r"$0 \le x < 1$, $0 \le y < 1$ and $d = \min(|x - y|, 1 - |x - y|)$."
).machine(
    "shortest",
    r"$d = \min(|x - y|, |x + 1 - y|, |x - 1 - y|)$. If $j \in \mathbb Z$, then $d \le |x + j - "
    r"y|$.",
    by_solver(),
    {AROUND: PRINTED_AROUND},
)

DISTANCE = Claim(
    id="circle-distance",
    title="The distance on the circle",
    label="sec:graph_rounding",
    line=511,
    statement=fixed(SHORTEST.text, {AROUND: PRINTED_AROUND}),
    parts=[
        Tested(
            "d(x, y)",
            on_instances(
                grid(x=TENTHS[::-1], y=TENTHS[1:] + TENTHS[:1]),
                {"j": lambda v: 1},
                every="pairs of tenths",
                subject="the printed d(x, y)",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The printed formula goes around the circle only if x < y. Write 1 − |x − y| for "
        "|x + 1 − y|.",
        Severity.MISPRINT,
        "all x and y in [0, 1)",
        Verdict.PROVED,
        use=enough(
            "Lemma 4 takes the chance of a match from the lengths of the gaps alone. So in every "
            "gap, also the one across 0, the distance to the nearer end must be measured along the "
            "gap",
            r"A gap of the length $g$ runs from $u$ to $w$, and an arrival $z$ lies $s$ after its "
            r"start. Let $d(x, y) = \min(|x - y|, 1 - |x - y|)$, $0 \le u < 1$, $0 \le s \le g \le "
            r"1$, $w = u + g - \mathbf 1_{u + g \ge 1}$ and $z = u + s - \mathbf 1_{u + s \ge 1}$. "
            r"Then $\min(d(u, z), d(w, z)) = \min(s, g - s)$.",
            by_solver(),
            {AROUND: PRINTED_AROUND},
        ),
        proof=[SHORTEST],
    ),
)


@cache
def modified_choices(context: Context) -> list[Case]:
    """Return the arrivals whose partner changes when a short segment is glued into a circle with a
    vertex at 0, as test cases. Every set of unmatched vertices is tried, with an arrival at every
    quarter of a cell.
    """
    cells = context.pick(4, 8, 8)
    found: dict[tuple[float, float], Case] = {}

    @cache
    def choice(free: tuple[int, ...], place: float, c: float, circle: bool) -> int | None:
        [partner] = closest(
            [cell / cells for cell in free], [place], c / cells, circle=circle
        ).partner
        return free[partner] if partner >= 0 else None

    for free in (
        subset for size in range(cells + 1) for subset in combinations(range(cells), size)
    ):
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
        "The statement concerns one arrival, with the same free vertices before and after gluing, "
        "as the paper's use of Lemma 12 shows. Later matches can then differ anywhere."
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

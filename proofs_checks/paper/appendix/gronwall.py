"""State and prove the paper's Lemma 23, the discrete Grönwall inequality."""

from fractions import Fraction

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting


def just_below(v: Case, j: int) -> Fraction:
    """Return the term x_j of the sequence that meets the hypothesis of Grönwall's lemma with the
    same margin at every index: x_j = c + Σ_{i<j} (a x_i + b) − margin.
    """
    total = Fraction(v.c)
    for _ in range(j):
        total += v.a * (total - v.margin) + v.b
    return total - Fraction(v.margin)


EXTREMES = grid(
    a=[Fraction(1, 100), 1, 3],
    b=[0, 2],
    c=[0, 1],
    m=[0, 1, 5],
    margin=[Fraction(1, 10**6), 2],
)

SEQUENCE = Setting(
    r"Let $a > 0$, $b \ge 0$, $c \ge 0$, $m \in \mathbb N$ and $\forall j\colon j \in \mathbb N "
    r"\land j \le m \Rightarrow x_j < c + \sum_{i=0}^{j-1} (a x_i + b)$."
)
GROWS = r"\forall j\colon j \ge 0 \Rightarrow B(j + 1) \ge (1 + a) B(j) + b"

COMPARISON = SEQUENCE.machine(
    "comparison",
    rf"If $B(0) \ge c$ and ${GROWS}$, then $x_m < B(m)$.",
    by_induction("x B", r"j \le m \Rightarrow c + \sum_{i=0}^{j-1} (a x_i + b) \le B(j)", "m"),
    {"(1 + a)": "(1 + a/2)"},
    because="By induction on j, the right side of the recurrence is at most B(j).",
    tested_by=on_instances(
        EXTREMES, {"x_": just_below, "B": lambda v, j: (v.c + v.b * j) * (1 + v.a) ** j}
    ),
)

GROWTH = Setting("Let $a > 0$.").machine(
    "growth",
    r"$e^{a (j + 1)} \ge (1 + a) e^{aj}$. If $j \ge 0$, then $e^{aj} \ge 1$.",
    by_solver("e^a"),
    {"(1 + a)": "(1 + 2a)"},
)

ON_EXTREMES = on_instances(EXTREMES, {"x_": just_below})

BY_COUNT = SEQUENCE.machine(
    "by-count",
    r"$x_m < (c + bm) e^{am}$.",
    by_solver("e^a"),
    {"(c + bm)": "(c + bm/2)"},
    uses=[COMPARISON],
    auxiliary=r"Let $B(t) = (c + bt) e^{at}$.",
    tested_by=ON_EXTREMES,
)

BY_RATE = SEQUENCE.machine(
    "by-rate",
    r"$x_m < (c + b/a) e^{am} - b/a$.",
    by_solver("e^a"),
    {"- b/a": "- 2b/a"},
    uses=[COMPARISON],
    auxiliary=r"Let $B(t) = (c + b/a) e^{at} - b/a$.",
    tested_by=ON_EXTREMES,
)

BOUND = SEQUENCE.machine(
    "least-bound",
    r"$x_m < (c + b \min(m, 1/a))\, e^{am}$.",
    by_solver(),
    {r"\min(m, 1/a)": r"\min(m, 1/a)/2"},
    uses=[BY_COUNT, BY_RATE],
    tested_by=ON_EXTREMES,
)

CLAIM = Claim(
    id="gronwall",
    title="The discrete Grönwall lemma",
    label="gronwall",
    number="Lemma 23",
    line=1903,
    proof=[BOUND],
    expected=Verdict.PROVED,
)

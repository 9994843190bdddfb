"""Refute and correct the last two steps in the proof of Lemma 9: the probability that the gap
counts stray from the grid density g_k, and the error which that event adds to the cost.
"""

from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.reading import shown
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

LABEL = "sec:proofmetricmatchingDEM"
ROOT = r"\sqrt{\frac{\ln n}{n}}"
SIZES = Setting(r"Let $k \ge 1$, $k\eta \ge 1$ and $n \ge 2$.")
CHANCE = r"Let $B = 2^{k\eta} e^{-8 k^2 \eta^2 \ln n} + \frac{4k\eta}{n^4} + \frac4n$."
"""The sentence that defines B, our corrected bound on the probability that the gap counts stray
from the grid density g_k.
"""

UNION = Setting(r"Let $a \ge 1$ and $n \ge 2$.").machine(
    "union",
    r"$0 \le 2^a e^{-8 a^2 \ln n} \le 1/n$.",
    by_solver(r"e^{a \ln 2 - 8 a^2 \ln n}", r"e^{-\ln n}", r"\ln 2"),
    {"-8 a": "-a"},
)

FAILS_RARELY = (SIZES + CHANCE).machine(
    "fails-rarely",
    r"$B \ge 0$ and $B \le \frac{4k\eta + 5}{n}$.",
    by_solver(at=[{"a": r"k\eta"}]),
    {r"{4k\eta + 5}": "{4}"},
    uses=[UNION],
)

FAILURE = Claim(
    id="metric-failure",
    title="The chance that the gaps stray from g_k",
    label=LABEL,
    line=1612,
    also_at=[1600],
    statement=shown(
        (SIZES + r"Let $B = 2n\, e^2 e^{-8 k^2 \eta^2 \ln n} - \frac{4k\eta}{n^4}$.").text,
        rf"$B \ge 0$ and $B \le (k\eta + 1) {ROOT}$.",
    ),
    assumptions=["B is the paper's bound on a probability, so it cannot be negative."],
    parts=[
        Tested(
            "the bound on the probability",
            on_instances(grid(n=[100], k=[2], eta=[1]), subject="the paper's bound B"),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The chances of failure add, so the minus sign should be a plus. The corrected Theorem 4 "
        "puts 2^(kη) for 2ne², and the event that |Ũ_k| is close to n adds 4/n. The total is at "
        "most (4kη + 5)/n.",
        Severity.MISPRINT,
        "kη ≥ 1 and n ≥ 2",
        Verdict.PROVED,
        use=Use("Lemma 9 adds η times this chance to its error", "short-edges", True),
        proof=[FAILS_RARELY],
    ),
)

ABOVE_ONE_OVER_N = Setting(r"Let $n \ge 2$.").machine(
    "root", rf"${ROOT} \ge 1/n$.", by_solver(r"\ln 2"), {r"n \ge 2": r"n \ge 1"}
)

COVERED = SIZES.machine(
    "covered",
    rf"$\eta\, \frac{{4k\eta + 5}}{{n}} \le k \eta\, (4\eta + 5) {ROOT}$.",
    by_solver(),
    {r"(4\eta + 5)": r"(\eta + 1)"},
    uses=[ABOVE_ONE_OVER_N],
)

CONSTANT = Claim(
    id="metric-constant",
    title="The constant w₃ of Lemma 9",
    label=LABEL,
    line=1617,
    also_at=[1616],
    statement=shown(SIZES.text, rf"$2\eta\, (k\eta + 1) {ROOT} \le k\, (\eta + 1) {ROOT}$."),
    assumptions=[
        "The term 12kη³ exp(L_η) √(ln n/n) stands on both sides, and is left out. The probability "
        "is replaced by the bound that the paper has just given for it."
    ],
    rests_on=["metric-failure"],
    parts=[
        Tested(
            "the term of the failure",
            on_instances(
                grid(n=[100], k=[1], eta=[2]),
                subject="2η times the paper's bound on the chance of failure",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The line above gives 2η(kη + 1), which the term η + 1 of w₃ does not cover. With the "
        "corrected chance of failure, that term should be η(4η + 5). The patch rewrites "
        "the passage, and gives no formula for w₃.",
        Severity.FAULTY_STEP,
        "k ≥ 1, kη ≥ 1 and n ≥ 2",
        Verdict.PROVED,
        use=Use("Lemma 9 needs a constant w₃ that depends on η and τ alone", "short-edges", True),
        proof=[COVERED],
    ),
)

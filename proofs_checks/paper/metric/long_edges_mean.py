"""The proof of Lemma 8: a long edge needs an interval with many arrivals or few vertices."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum, fixed
from proofs_checks.evidence.tails import binomial
from proofs_checks.paper.metric.edges import DECAY, LONG_TOTAL, in_the_limit, total_in_the_limit
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

LABEL = "app:boundprobahighcost"
LONG = r"Let $n \tau \ge 25$, $\frac{16}{3 (1 - \tau)^2 n} \le z \le 1$"


def intervals(context: Context) -> Iterator[Case]:
    """From the shortest to the whole circle, and from the first arrival to the last.

    Each list ends in values that the hypotheses exclude.
    """
    for n, tau in [(10**4, 0.5), (50, 0.5), (2500, 0.01), (10**4, 0.9), (10, 0.1)]:
        shortest, k = math.ceil(16 / (3 * (1 - tau) ** 2)), math.ceil(1 / (1 - tau) - 1e-9)
        for cells, t in product((n // 2, shortest, n, 2), (3, 1, round(tau * n), n)):
            yield SimpleNamespace(n=n, tau=tau, k=k, z=Fraction(cells, n), t=t)


ARRIVALS = erratum(
    "long-edges-arrivals",
    "Too many arrivals in an interval",
    2217,
    printed=rf"Before the time $t$, an interval of length $z$ has $Y$ arrivals. {LONG} and "
    r"$t \le \tau n$. Then "
    r"$\mathbb P(Y \ge (1 + \frac{1 - \tau}{4}) (t - 1)\, z) \le e^{-(1 - \tau)^2 \tau n z/64}$.",
    fix={"(t - 1)": r"(\tau n - 1)"},
    change="Put τn − 1 for t − 1 in the threshold. Early arrivals are too few to concentrate.",
    severity=Severity.MISPRINT,
    holds_for="every t ≤ τn, and the paper's n and z",
    method=on_instances(intervals, {"Y": lambda v: binomial(v.t - 1, float(v.z))}),
    near_misses={"/64": "/8"},
    slack=5,
    use=Use(
        "the comparison with the offline vertices, which takes τn − 1", "long-edges-margin", True
    ),
)

SPARSE = (
    r"An interval of length $z$, less a cell at each end, has $m$ points of the grid. Each holds a "
    rf"vertex with the chance $p_k$, and $X$ of them do. {LONG}, $k \ge \frac{{1}}{{1 - \tau}}$ "
    r"and $m = nkz - 2k$. Then $\mathbb P(X \le (1 - \frac{1 - \tau}{4})\, m\, p_k) \le e^{-(1 - "
    r"\tau)^2 \tau n z/64}$."
)

VERTICES = Claim(
    id="long-edges-vertices",
    title="Too few vertices in an interval",
    label=LABEL,
    line=2224,
    statement=SPARSE,
    assumptions=["The paper's nkz − 2 is read as nkz − 2k, as in its law and its next display."],
    parts=[
        Tested(
            "the binomial tail",
            on_instances(
                intervals,
                {"p_": lambda v, k: occupied(k), "X": lambda v: binomial(v.m, occupied(v.k))},
            ),
            {"/64": "/8"},
            slack=6,
        )
    ],
    expected=Verdict.SUPPORTED,
)

MORE_VERTICES = Setting(
    r"An interval has the length $z$, and $p$ is the paper's $p_k$. Let $n > 0$, $0 \le \tau < 1$, "
    r"$z \ge \frac{16}{3 (1 - \tau)^2 n}$, $k \ge \frac{1}{1 - \tau}$ and $1 - \frac{1}{2k} \le kp "
    r"\le 1$."
).machine(
    "margin",
    r"$(1 - \frac{1 - \tau}{4}) (nkz - 2k)\, p \ge (1 + \frac{1 - \tau}{4}) (n \tau - 1)\, z$.",
    by_solver(),
    {"{16}": "{4}"},
)

MARGIN = Claim(
    id="long-edges-margin",
    title="Otherwise the vertices outnumber the arrivals",
    label=LABEL,
    line=2232,
    proof=[MORE_VERTICES],
    expected=Verdict.PROVED,
)

MEAN = erratum(
    "long-edges-mean",
    "From the tail of an edge to its mean",
    2254,
    printed=r"The edges of length $\eta/n$ or more have the expected total $T$. Over all arrivals, "
    r"the integrals of $\mathbb P(c_t \ge z)$ from $\eta/n$ on add up to $I$, and the values at "
    r"$\eta/n$ to $n P$. Then $T \le I$.",
    fix={r"\le I": r"= I + \eta P"},
    change="Add (η/n) P(c_t ≥ η/n) to the integral of the tail.",
    severity=Severity.FAULTY_STEP,
    holds_for="all η ≥ 0 and τ < 1",
    method=on_instances(
        grid(tau=[0.5, 0.01, 0.8], eta=[1, 0, 20]),
        {
            "T": total_in_the_limit,
            "I": lambda v: in_the_limit(v.tau, v.eta, lambda x: (x / 2 - v.eta) ** 2),
            "P": lambda v: in_the_limit(v.tau, v.eta, lambda x: x - 2 * v.eta),
        },
    ),
    near_misses={r"\eta P": r"0.99 \eta P"},
    use=enough(
        "Lemma 8 needs a bound C exp(−C′η), and halving C′ absorbs the new term",
        r"If $x \ge 0$, then $x\, e^{-2x} \le e^{-x}$.",
        by_solver("e^x"),
        {r"\le e^{-x}": r"\le e^{-2x}"},
    ),
    reading=[
        "The integral starts at η/n, as in the paper's next line. The sides are taken as n → ∞."
    ],
)

USED_FROM = (
    r"The bound on the tail of an edge is used from the length $z$ on. Let $\frac{16}{3 (1 - "
    r"\tau)^2 n} \le \eta \le 1$ and $z = \eta/n$. Then $z \ge \frac{16}{3 (1 - \tau)^2 n}$."
)
WIDER = fixed(USED_FROM, {r"\le \eta \le 1": r"\le \eta/n \le 1"})

RANGE = Claim(
    id="long-edges-range",
    title="The range of η in Lemma 8",
    label=LABEL,
    line=2255,
    also_at=[779, 856, 2213],
    statement=USED_FROM,
    assumptions=["The last formula is the range of lengths for which that tail bound is derived."],
    parts=[
        Tested(
            "formula",
            on_instances(grid(n=[1000], tau=[0.5], eta=[1, Fraction(64, 3), 1000, 20])),
            {r"z \ge \frac{16}": r"z \ge \frac{16.1}"},
            about="z",
            is_erratum=True,
        ),
        Tested(
            "the total of long edges in the limit",
            on_instances(
                grid(n=[10**9], tau=by_profile([0.5], [0.1, 0.8]), eta=[10, 22, 100, 200]),
                DECAY,
                our_constants=True,
            ),
            {r"-\eta C'": r"-3 \eta C'"},
            about="C",
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        rf"{LONG_TOTAL} {WIDER} Also $\mathbb E[T] \le C e^{{-\eta C'}}$.",
        "Lemma 8's range is that of η/n. With it, the proof of Theorem 3 may let η grow.",
        Severity.MISPRINT,
        "τ < 1 and 16/(3 (1 − τ)²) ≤ η ≤ n",
        use=enough(
            "the proof of Theorem 3 lets η and then n grow, and needs the bound to vanish",
            r"Let $C > 0$ and $B > 0$. Then $\lim_{\eta \to \infty} C e^{-\eta B} = 0$.",
            by_sympy(),
            {r"\infty": "1"},
        ),
    ),
)

"""The proof of Lemma 8: a long edge needs an interval with many arrivals or few vertices."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum, stated
from proofs_checks.evidence.tails import binomial
from proofs_checks.paper.metric.edges import in_the_limit
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

LABEL = "app:boundprobahighcost"
LONG = r"Let $n \tau \ge 25$ and $\frac{16}{3\, (1 - \tau)^2 n} \le z \le 1$."


def intervals(context: Context) -> Iterator[Case]:
    """From the shortest to the whole circle, and from the first arrival to the last."""
    for n, tau in [(10**4, 0.5), (50, 0.5), (2500, 0.01), (10**4, 0.9)]:
        shortest, k = math.ceil(16 / (3 * (1 - tau) ** 2)), math.ceil(1 / (1 - tau) - 1e-9)
        for cells, t in product((n // 2, shortest, n), (3, 1, round(tau * n))):
            yield SimpleNamespace(n=n, tau=tau, k=k, z=Fraction(cells, n), t=t)


ARRIVALS = erratum(
    "long-edges-arrivals",
    "Too many arrivals in an interval",
    2217,
    printed=LONG
    + r" Before a time $t \le \tau n$, an interval of length $z$ has $Y$ arrivals. Then "
    r"$\mathbb P(Y \ge (1 + \frac{1 - \tau}{4}) (t - 1)\, z) \le e^{-(1 - \tau)^2 \tau n z/64}$.",
    fix={"(t - 1)": r"(\tau n - 1)"},
    change="Put τn − 1 for t − 1 in the threshold. Early arrivals are too few to concentrate.",
    severity=Severity.MISPRINT,
    holds_for="every t ≤ τn, and the paper's n and z",
    method=on_instances(
        intervals, {r"\mathbb P(Y \ge)": lambda v, y: binomial(v.t - 1, float(v.z)).at_least(y)}
    ),
    near_misses={"/64": "/8"},
    use=Use(
        "the comparison with the offline vertices, which takes τn − 1", "long-edges-margin", True
    ),
)

SPARSE = (
    LONG
    + r" For $k\, (1 - \tau) \ge 1$, the interval less $1/n$ at each end has $X$ rounded vertices. "
    r"Then $\mathbb P(X \le (1 - \frac{1 - \tau}{4}) (nkz - 2k)\, p_k) \le e^{-(1 - \tau)^2 \tau n "
    r"z/64}$."
)

VERTICES = Claim(
    id="long-edges-vertices",
    title="Too few vertices in an interval",
    label=LABEL,
    line=2224,
    statement=SPARSE,
    assumptions=["The paper's nkz − 2 is read as nkz − 2k, as in its law and its next display."],
    parts=[
        stated(
            "the binomial tail",
            SPARSE,
            on_instances(
                intervals,
                {
                    "p_k": lambda v: occupied(v.k),
                    r"\mathbb P(X \le)": lambda v, x: binomial(
                        v.k * (v.n * v.z - 2), occupied(v.k)
                    ).at_most(x),
                },
            ),
            {"/64": "/8"},
        )
    ],
    expected=Verdict.SUPPORTED,
)

MORE_VERTICES = Setting(
    r"Write $z$ for $n$ times the length, $\varepsilon$ for $1 - \tau$, and $q$ for $k p_k$. Let "
    r"$0 < \varepsilon \le 1$, $3 \varepsilon^2 z \ge 16$ and $1 - \varepsilon/2 \le q \le 1$."
).machine(
    "margin",
    r"$(1 - \varepsilon/4) (z - 2)\, q \ge (1 + \varepsilon/4) (1 - \varepsilon)\, z$.",
    by_solver(),
    {r"\ge 16": r"\ge 4"},
)

MARGIN = Claim(
    id="long-edges-margin",
    title="Otherwise the vertices outnumber the arrivals",
    label=LABEL,
    line=2232,
    statement=f"{MORE_VERTICES.setting} Then {MORE_VERTICES.statement}",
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
            "T": lambda v: in_the_limit(v.tau, v.eta, lambda x: x**2 / 4 - v.eta**2),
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

RANGE = erratum(
    "long-edges-range",
    "The range of η in Lemma 8",
    2255,
    printed=r"Let $\frac{16}{3\, (1 - \tau)^2 n} \le \eta \le 1$. The tail bound is used from the "
    r"length $z = \eta/n$ on, and was derived for lengths that are not too short. Then $z \ge "
    r"\frac{16}{3\, (1 - \tau)^2 n}$.",
    fix={r"\le \eta \le 1": r"\le \eta/n \le 1"},
    change="Lemma 8's range is that of η/n. With it, the proof of Theorem 3 may let η grow.",
    severity=Severity.MISPRINT,
    holds_for="τ < 1 and 16/(3 (1 − τ)²) ≤ η ≤ n",
    method=on_instances(grid(n=[1000], tau=[Fraction(1, 2)], eta=[1, Fraction(64, 3), 1000])),
    near_misses={r"z \ge \frac{16}": r"z \ge \frac{16.1}"},
    use=enough(
        "the proof of Theorem 3 lets η and then n grow, and needs the bound to vanish",
        r"Let $C > 0$ and $B > 0$. Then $\lim_{\eta \to \infty} C e^{-\eta B} = 0$.",
        by_sympy(),
        {r"\infty": "1"},
    ),
    also_at=[779, 856, 2213],
)

"""Check the steps in the proof of Lemma 8, which shows that long edges are rare because each needs
an interval with unusually many arrivals or unusually few offline vertices.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.tails import binomial
from proofs_checks.paper.metric.edges import in_the_limit, total_in_the_limit
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

LABEL = "app:boundprobahighcost"
LONG = r"Let $n \tau \ge 25$, $\frac{16}{3 (1 - \tau)^2 n} \le z \le 1$"


def intervals(context: Context) -> Iterator[Case]:
    """Yield test cases with an interval length z, from the shortest that the proof of Lemma 8
    allows to the whole circle, and a time t, from the first arrival to the last.

    Each list of values ends in one that the hypotheses exclude, to show that they are needed.
    """
    for n, tau in [(10**4, 0.5), (50, 0.5), (2500, 0.01), (10**4, 0.9), (10, 0.1)]:
        shortest, k = math.ceil(16 / (3 * (1 - tau) ** 2)), math.ceil(1 / (1 - tau) - 1e-9)
        for cells, t in product((n // 2, shortest, n, 2), (3, 1, round(tau * n), n)):
            yield SimpleNamespace(n=n, tau=tau, k=k, z=Fraction(cells, n), t=t)


ARRIVALS = erratum(
    "long-edges-arrivals",
    "An interval rarely has too many arrivals",
    2217,
    printed=rf"Before the time $t$, an interval of length $z$ has $Y$ arrivals. {LONG} and "
    r"$t \le \tau n$. Then "
    r"$\mathbb P(Y \ge (1 + \frac{1 - \tau}{4}) (t - 1)\, z) \le e^{-(1 - \tau)^2 \tau n z/64}$.",
    fix={"(t - 1)": r"(\tau n - 1)"},
    change="Put τn − 1 for t − 1 in the threshold. Early arrivals are too few to concentrate.",
    severity=Severity.MISPRINT,
    holds_for="every t ≤ τn, and the paper's n and z",
    method=on_instances(
        intervals,
        {"Y": lambda v: binomial(v.t - 1, float(v.z))},
        subject="the probability of so many arrivals",
    ),
    subject="the probability",
    controls={"/64": "/8"},
    slack=5,
    use=Use(
        "the proof compares this threshold with the number of offline vertices, and uses τn − 1 "
        "there",
        "long-edges-margin",
        True,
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
    title="An interval rarely has too few vertices",
    label=LABEL,
    line=2224,
    statement=SPARSE,
    assumptions=[
        "The paper's nkz − 2 is read as nkz − 2k, as in the paper's law for this count and in its "
        "next display."
    ],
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
    title="A typical interval has more vertices than arrivals",
    label=LABEL,
    line=2232,
    proof=[MORE_VERTICES],
    expected=Verdict.PROVED,
)

MEAN = erratum(
    "long-edges-mean",
    "From the tail of an edge's length to its mean",
    2254,
    printed=r"The edges of length $\eta/n$ or more have the expected total $T$. Over all arrivals, "
    r"the integrals of $\mathbb P(c_t \ge z)$ from $\eta/n$ on add up to $I$, and the values at "
    r"$\eta/n$ to $n P$. Then $T \le I$.",
    fix={r"\le I": r"= I + \eta P"},
    change="Add (η/n) P(c_t ≥ η/n) to the integral of the tail. Halving the constant C′ of Lemma 8 "
    "absorbs the new term.",
    severity=Severity.FAULTY_STEP,
    holds_for="all η ≥ 0 and τ < 1",
    subject="the expected total",
    method=on_instances(
        grid(tau=[0.5, 0.01, 0.8], eta=[1, 0, 20]),
        {
            "T": total_in_the_limit,
            "I": lambda v: in_the_limit(v.tau, v.eta, lambda x: (x / 2 - v.eta) ** 2),
            "P": lambda v: in_the_limit(v.tau, v.eta, lambda x: x - 2 * v.eta),
        },
        subject="the expected total of the long edges",
    ),
    controls={r"\eta P": r"0.99 \eta P"},
    use=enough(
        "Lemma 8 needs a bound C exp(−C′η), from a tail of at most exp(−γx/2) at the length x/n",
        r"Let $\gamma > 0$ and $\eta \ge 0$. Then $\eta\, e^{-\gamma\eta/2} + \int_\eta^\infty "
        r"e^{-\gamma x/2}\,dx \le \frac{4}{\gamma} e^{-\gamma\eta/4}$.",
        on_instances(grid(gamma=[0.002, 0.5], eta=[0, 4, 22, 1000, 4000])),
        {r"\frac{4}{\gamma}": r"\frac{2.4}{\gamma}", r"\eta/4}": r"\eta/2}"},
    ),
    reading=[
        "The integral starts at η/n, as in the paper's next line. Both sides are evaluated in the "
        "limit n → ∞."
    ],
)

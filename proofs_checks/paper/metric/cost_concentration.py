"""State and check the paper's Lemma 7: the total length of CLOSEST's edges on the rounded circle
concentrates around its expectation.
"""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.paper.rounding.intervals import ALPHA
from proofs_checks.paper.rounding.steps import (
    METRIC_REACH,
    WITH_A_COARSE_GRID,
    After,
    cost_frequency,
    cost_rate,
    costs,
)

THRESHOLD = r"\delta + (4\alpha + 1)/n"
STATEMENT = (
    r"After $t$ arrivals, CLOSEST has the cost $\kappa$ on the glued graph with the parameters $n$ "
    r"and $k$. Let $0 < \tau < 1$, $n \ge 10$, $k \ge \frac{2}{\tau\, (1 - \tau)}$ and $t \le \tau "
    rf"n$. Let ${ALPHA}$ and $\delta = \left( \sqrt{{\frac{{8 (k + 1) \ln n}}{{n}}}} + "
    r"\frac{8 (4\alpha + 1) (k + 1)}{n^2} \right) (\alpha \ln n)^2$. Then $\mathbb P(|\kappa - "
    rf"\mathbb E[\kappa]| \ge {THRESHOLD}) \le (8\alpha + 4)/n^2$."
)

# Half of the simulated runs estimate the expected cost, and the other half are compared with that
# estimate, so that the two are independent.
MEANINGS: Meanings = {
    "t": lambda v: int(getattr(v.case, "_share", v.tau) * v.n),
    r"\kappa": lambda v: costs(After.GLUING, v, v.t)[::2],
    r"\mathbb E[\kappa]": lambda v: costs(After.GLUING, v, v.t)[1::2].mean(),
}

CLAIM = Claim(
    id="cost-concentration",
    title="CLOSEST's cost concentrates around its mean",
    label="lem:costconcentrate",
    number="Lemma 7",
    line=767,
    statement=STATEMENT,
    assumptions=[
        "The paper sums c_t over j, which is read as c_j. Taken literally, that is t times one "
        "edge's length, which does not concentrate.",
        "The paper leaves out the hypotheses on τ, n, k and t. They are those of Lemma 13, which "
        "its proof uses. Without them the vertices can run out, and the cost does not concentrate.",
        "δ is as printed. The paper's proof gives the lemma only with 64 for the first 8 in δ, "
        "which is a weaker statement.",
    ],
    reach=f"{METRIC_REACH} The expectation is estimated from separate replicas.",
    rests_on=["interval-counts", "poissonization", "cost-deviation"],
    parts=[
        cost_frequency("the spread of the cost", MEANINGS, {THRESHOLD: "1/n"}),
        cost_rate(
            "the spread of the cost",
            MEANINGS,
            {THRESHOLD: r"\delta/n^2", r"k \ge \frac{2}": r"k \ge \frac{0}"},
            joined(WITH_A_COARSE_GRID, grid(tau=[0.5, 2], _share=[1])),
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

"""Lemma 7: the cost on the glued graph concentrates around its expectation."""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.paper.rounding.intervals import ALPHA
from proofs_checks.paper.rounding.steps import (
    ALONG_THE_ROOT,
    METRIC_REACH,
    After,
    cost_frequency,
    cost_rate,
    costs,
)

THRESHOLD = r"\delta + (4\alpha + 1)/n"
STATEMENT = (
    r"After $\tau n$ arrivals, CLOSEST has the cost $\kappa$ on the glued graph with the "
    rf"parameters $n$ and $k$. Let ${ALPHA}$ and $\delta = \left( \sqrt{{\frac{{8 (k + 1) \ln "
    rf"n}}{{n}}}} + "
    r"\frac{8 (4\alpha + 1) (k + 1)}{n^2} \right) (\alpha \ln n)^2$. Then $\mathbb P(|\kappa - "
    rf"\mathbb E[\kappa]| \ge {THRESHOLD}) \le (8\alpha + 4)/n^2$."
)

# Half of the replicas estimate the expectation, and the others are compared with it.
MEANINGS: Meanings = {
    r"\kappa": lambda v: costs(After.GLUING, v, v.tau * v.n)[::2],
    r"\mathbb E[\kappa]": lambda v: costs(After.GLUING, v, v.tau * v.n)[1::2].mean(),
}

CLAIM = Claim(
    id="cost-concentration",
    title="The cost concentrates",
    label="lem:costconcentrate",
    number="Lemma 7",
    line=767,
    statement=STATEMENT,
    assumptions=[
        "The paper sums c_t over j, which is read as c_j. Taken literally, that is t times one "
        "edge's length, which does not concentrate."
    ],
    reach=f"{METRIC_REACH} The expectation is estimated from separate replicas.",
    rests_on=["interval-counts", "poissonization", "cost-deviation"],
    parts=[
        cost_frequency("the spread of the cost", MEANINGS, {THRESHOLD: "1/n"}),
        cost_rate("the spread of the cost", MEANINGS, {THRESHOLD: r"\delta/n^2"}, ALONG_THE_ROOT),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

"""Lemma 7: the cost on the glued graph concentrates around its expectation."""

from math import log, sqrt

import numpy as np

from geomatch.arguments import Floats
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.rates import Rate
from proofs_checks.paper.rounding.steps import METRIC_REACH, After, costs, metric_part

STATEMENT = (
    r"With probability $1 - (8\alpha + 4)/n^2$, the cost on the glued graph is within $\delta + "
    r"(4\alpha + 1)/n$ of its expectation, where $\delta = \left( \sqrt{\frac{8 (k + 1) \ln "
    r"n}{n}} + \frac{8 (4\alpha + 1)(k + 1)}{n^2} \right) (\alpha \ln n)^2$."
)


def printed_bound(n: float, k: float, alpha: float) -> float:
    delta = (sqrt(8 * (k + 1) * log(n) / n) + 8 * (4 * alpha + 1) * (k + 1) / n / n) * (
        alpha * log(n)
    ) ** 2
    return delta + (4 * alpha + 1) / n


def between_two_graphs(v: Case, n: int, context: Context) -> Floats:
    """This has the order of the deviation from the expectation, which need not be known."""
    one, other = costs(n, context)[:, After.GLUING].reshape(2, -1)
    return np.asarray(one - other)


SPREAD = Rate(0.5, between_two_graphs)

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
    reach=METRIC_REACH,
    rests_on=["interval-counts", "poissonization", "cost-deviation"],
    parts=[metric_part("the spread of the cost", SPREAD, printed_bound, SPREAD.faster(1.4))],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

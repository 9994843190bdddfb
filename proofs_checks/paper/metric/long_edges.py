"""Lemma 8: long edges add little to the cost."""

from dataclasses import replace
from math import exp, sqrt

from geomatch import metric_cost
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.metric.edges import in_the_limit, long_and_short


def decay(speed: float) -> AtMost:
    return AtMost(
        lambda v: in_the_limit(v.tau, v.eta, lambda x: x**2 / 4 - v.eta**2),
        lambda v: 1.25 * float(metric_cost(v.tau)) * exp(-speed * (1 - sqrt(v.tau)) ** 2 * v.eta),
    )


BOUNDED = Rate(0, lambda v, n, context: long_and_short(n, v.k, v.tau, v.eta, context)[:, 0])

LEMMA = Claim(
    id="long-edges",
    title="Long edges add little to the cost",
    label="lem:boundprobahighcost",
    number="Lemma 8",
    line=778,
    statement=(
        r"For $\frac{16}{3 (1-\tau)^2 n} \le \eta \le 1$, $k \ge \frac{1}{1 - \tau}$ and $n \ge "
        r"25/\tau$, the edges of length $\eta/n$ or more have an expected total of at most "
        r"$C_\tau e^{-\eta C'_\tau}$."
    ),
    reach=(
        "For η ≤ 1 this only says that the total is bounded in n, which is simulated. The "
        "constants are measured in the limit: C = 1.25 times the cost, and C′ = (1 − √τ)²."
    ),
    rests_on=[
        "long-edges-arrivals",
        "long-edges-vertices",
        "long-edges-margin",
        "long-edges-mean",
        "long-edges-range",
    ],
    parts=[
        rate(
            "the total of long edges",
            BOUNDED,
            "n",
            lambda context: context.pick([1000, 10_000], [1000, 30_000], [3000, 300_000]),
            grid(k=[4], tau=by_profile([0.5], [0.25]), eta=[1.0]),
            BOUNDED.faster(0.5),
        ),
        relation(
            "their total in the limit",
            replace(decay(1), our_constant=True),
            grid(tau=by_profile([0.5], [0.1, 0.8]), eta=[0.01, 1, 10, 100]),
            {"three times C′": decay(3)},
        ),
    ],
    expected=Verdict.SUPPORTED,
)

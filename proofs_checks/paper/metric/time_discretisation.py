"""The proof of Lemma 10: the error in time."""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.metric.truncated_moments import (
    PRINTED_SYSTEM,
    SETTINGS,
    of_g_k,
    riemann_sum,
    time_rule,
)


def time_error(v: Case) -> float:
    times, weights = time_rule(v.tau)
    return abs(
        float(weights @ of_g_k(v.k, v.eta, v.tau, times)) - riemann_sum(v.k, v.eta, v.tau, v.n)
    )


TIME_BOUND = AtMost(time_error, lambda v: v.eta**2 * (2 + 6 / (1 - v.tau)) / v.n)

TIME = Claim(
    id="time-discretisation",
    title="The Riemann sum in time",
    label="eq:boundriemmanmetric",
    line=2115,
    statement=(
        r"The Riemann sum of $\sum_{\ell \le k\eta} (\ell/k)^2 g_k$ over $[0, \tau]$ is within "
        r"$\frac{\eta^2}{n} \left( 2 + \frac{6}{1 - \tau} \right)$ of its integral."
    ),
    assumptions=[PRINTED_SYSTEM],
    rests_on=["metric-rate-bound"],
    parts=[
        relation(
            "the error",
            TIME_BOUND,
            grid(k=[1, 8], n=[10, 1000], **SETTINGS),
            {"1/n² for 1/n": TIME_BOUND.below(lambda v: TIME_BOUND.right(v) / v.n)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

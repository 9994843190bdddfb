"""Check the step in the proof of Lemma 10 that bounds the error from replacing an integral over
time by a sum over the arrivals.
"""

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.metric.truncated_moments import (
    DENSITIES,
    ETA_AND_TAU,
    PRINTED_SYSTEM,
    of_g_k,
    riemann_sum,
)

MOMENT = r"\sum_{\ell=1}^{k\eta} (\ell/k)^2 g_k(\ell, t)"
OVER_THE_ARRIVALS = r"\sum_{t=0}^{n\tau - 1} \sum_{\ell=1}^{k\eta} (\ell/k)^2 g_k(\ell, t/n)"

# The two sums have up to 70,000 terms, so each is computed with arrays. A statement in which one is
# edited falls back on DENSITIES, term by term.
MEANINGS = {
    **DENSITIES,
    MOMENT: lambda v: of_g_k(v.k, v.eta, v.tau, v.t),
    OVER_THE_ARRIVALS: lambda v: v.n * riemann_sum(v.k, v.eta, v.tau, v.n),
}
CASES = joined(
    grid(k=[1, 8], n=[10, 1000], **ETA_AND_TAU), grid(k=[8], n=[10], eta=[0.125], tau=[0.5])
)

TIME = Claim(
    id="time-discretisation",
    title="The Riemann sum in time",
    label="eq:boundriemmanmetric",
    line=2115,
    statement=(
        r"The gaps on the grid with the parameter $k$ have the density $g_k$. Then $\left| "
        rf"\int_0^\tau {MOMENT}\,dt - \frac1n {OVER_THE_ARRIVALS} \right| \le \frac{{\eta^2}}{{n}} "
        r"\left( 2 + \frac{6}{1 - \tau} \right)$."
    ),
    assumptions=[PRINTED_SYSTEM],
    rests_on=["metric-rate-bound"],
    parts=[
        Tested(
            "the error",
            on_instances(CASES, MEANINGS, subject="the error"),
            {r"{\eta^2}{n}": r"{\eta^2}{n^2}"},
            slack=1000,
        )
    ],
    expected=Verdict.SUPPORTED,
)

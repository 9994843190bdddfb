"""State and check the paper's Lemma 8: long edges add little to the total length of CLOSEST's
matching.
"""

import math

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.paper.metric.edges import DECAY, LONG_TOTAL, long_and_short

LEMMA = Claim(
    id="long-edges",
    title="Long edges add little to the cost",
    label="lem:boundprobahighcost",
    number="Lemma 8",
    line=778,
    statement=(
        rf"{LONG_TOTAL} Let $\frac{{16}}{{3 (1-\tau)^2 n}} \le \eta \le 1$, $k \ge \frac{{1}}{{1 - "
        r"\tau}$ and $n \ge 25/\tau$. Then $\mathbb E[T] \le C e^{-\eta C'}$."
    ),
    reach=(
        "For η ≤ 1 the lemma only says that the total length of the long edges is bounded in n, "
        "which is simulated. The constants are measured in the limit: C = 1.25 times the cost, and "
        "C′ = (1 − √τ)²."
    ),
    rests_on=[
        "long-edges-arrivals",
        "long-edges-vertices",
        "long-edges-margin",
        "long-edges-mean",
        "long-edges-range",
    ],
    parts=[
        Tested(
            "the total of long edges",
            rate(
                "the total of long edges",
                "n",
                lambda context: context.pick([300, 30_000], [300, 30_000], [3000, 300_000]),
                joined(
                    grid(k=[4], tau=by_profile([0.5], [0.25]), eta=[1.0]),
                    # This case breaks the hypothesis on k, and its offline vertices run out.
                    grid(k=[1], tau=[0.8], eta=[1.0]),
                ),
                {
                    **DECAY,
                    r"\mathbb E[T]": lambda v: long_and_short(v.n, v.k, v.tau, v.eta, v.context)[
                        :, 0
                    ],
                },
            ),
            {"C e^": "C n^{-1/2} e^"},
            slack=math.inf,
        ),
        Tested(
            "their total in the limit",
            on_instances(
                grid(
                    n=[10**9], k=[10**4], tau=by_profile([0.5], [0.1, 0.8]), eta=[0.01, 1, 10, 100]
                ),
                DECAY,
                our_constants=True,
            ),
            {"C e^": "0.75 C e^"},
            slack=math.inf,
        ),
    ],
    expected=Verdict.SUPPORTED,
)

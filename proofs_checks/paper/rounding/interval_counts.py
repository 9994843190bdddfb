"""State and check the paper's Lemma 13: with high probability, every long interval holds more
offline vertices than arrivals.
"""

from functools import partial

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.rounding.intervals import (
    ALPHA,
    CELLS,
    CROWDED,
    FINE_GRID,
    SAMPLED,
    fullest_cell,
    largest_excess,
    least_surplus,
    with_grids,
)

STATEMENT = (
    rf"{CELLS} The fullest cell holds $M$ of them. Over all intervals $I$ that are at least as "
    r"long as $m$ cells, $S$ is the least surplus of $\mathcal X$, $\mathcal U$ or "
    r"$\tilde{\mathcal U}_k$ over the arrivals, and $D$ is the largest excess of the arrivals over "
    rf"$r n |I|$. Let $n \ge 10$, ${ALPHA}$, ${FINE_GRID}$, $m = \alpha \ln n + 2$ and $r = "
    rf"{CROWDED}$. Then $\mathbb P(S < 8 \ln n + 4 \lor D > 8 \ln n + 2 \lor M > 3 \ln n + 1) \le "
    r"(4\alpha + 1)/n^2$."
)

LEMMA = Claim(
    id="interval-counts",
    title="Long intervals have spare offline vertices",
    label="lem:metricmatchingnbverticeslargeintervals",
    number="Lemma 13",
    line=946,
    former_ids=["arrivals-constant"],
    statement=STATEMENT,
    assumptions=[
        "The paper's proof bounds the arrivals in one cell by 4 ln n + 1. The exact tail "
        "probabilities show that the lemma's 3 ln n + 1 holds too."
    ],
    reach=SAMPLED,
    rests_on=[
        "arrivals-any-interval",
        "offline-uniform",
        "offline-poisson",
        "offline-rounded",
    ],
    parts=[
        Tested(
            "the chance of failure",
            on_instances(
                with_grids,
                {
                    "S": least_surplus,
                    "D": partial(largest_excess, counts_ends=True),
                    "M": fullest_cell,
                },
                subject="the chance of failure",
            ),
            {r"m = \alpha \ln n": r"m = \alpha \ln n/500", r"3 \ln n": r"\ln n/4"},
            slack=20,
        )
    ],
    expected=Verdict.SUPPORTED,
)

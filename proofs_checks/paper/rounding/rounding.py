"""State and check the paper's Proposition 2: the four steps that move the offline vertices to a
grid on a circle (GRAPH-ROUNDING) barely change the size or the cost of CLOSEST's matching.
"""

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.paper.rounding.steps import (
    COST_CHANGE,
    IF_FINE,
    METRIC_REACH,
    SIZE_CHANGE,
    After,
    cost_parts,
    setting,
    simulated_sizes,
)

STEP = After.NOTHING, After.GLUING
THRESHOLD = r"21 n/k + 6\sqrt{n \ln n} + 4c"

CLAIM = Claim(
    id="rounding",
    title="GRAPH-ROUNDING changes little",
    label="prop:roundingproc",
    number="Proposition 2",
    line=522,
    also_at=[504, 505, 510, 511, 512],
    statement=(
        rf"{setting('GRAPH-ROUNDING')} Then $\mathbb P({SIZE_CHANGE} > {THRESHOLD}) \le 8/n + "
        rf"e^{{-\sqrt n/(4c)}} + e^{{-2n/k^2}}$. {IF_FINE} $\mathbb P\left( {COST_CHANGE} > 84 "
        r"\left( \frac1k + \sqrt{\frac{\ln n}{n}} + \frac{\alpha \ln n}{n} \right) (\alpha \ln "
        r"n)^2 \right) \le (16\alpha + 4)/n^2 + 8/n + e^{-2n/k^2}$."
    ),
    reach=(
        f"{METRIC_REACH} At τ = ½ the bound on the size exceeds the number of arrivals for every n "
        "unless k ≥ 43."
    ),
    rests_on=["rounding-sum"],
    parts=[
        Tested(
            "the change in size",
            simulated_sizes(*STEP),
            {THRESHOLD: r"\sqrt n/14"},
            about=r"\mu",
            slack=500,
        ),
        *cost_parts(*STEP),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

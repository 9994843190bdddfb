"""Proposition 2: the whole of GRAPH-ROUNDING changes little."""

from itertools import count
from math import exp, log, sqrt

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.tails import spread
from proofs_checks.paper.rounding.steps import (
    METRIC_REACH,
    SIZE_CASES,
    After,
    cost_change,
    metric_part,
    size_change,
)

STATEMENT = (
    r"For $n \ge 10$, GRAPH-ROUNDING changes CLOSEST's size by at most $21 n/k + 6\sqrt{n \ln n} "
    r"+ 4c$, with probability $1 - 8/n - e^{-\sqrt n/4c} - e^{-2n/k^2}$. For $k \ge "
    r"\frac{2}{\tau(1-\tau)}$ it changes the cost by at most $84 \left( \frac1k + \sqrt{\frac{\ln "
    r"n}{n}} + \frac{\alpha \ln n}{n} \right) (\alpha \ln n)^2$, with probability $1 - (16\alpha "
    "+ 4)/n^2 - 8/n - e^{-2n/k^2}$."
)

STEP = After.NOTHING, After.GLUING
SIZE = Rarely(
    size_change(*STEP),
    lambda v: 21 * v.n / v.k + 6 * spread(v.n) + 4 * v.c,
    lambda v: 8 / v.n + exp(-sqrt(v.n) / (4 * v.c)) + exp(-2 * v.n / v.k**2),
)
COST = cost_change(*STEP, order=0.5)


def coarsest_useful_grid() -> str:
    k = next(k for k in count(1) if 21 / k < 1 / 2)
    return f"At τ = ½ the threshold exceeds the number of arrivals for every n unless k ≥ {k}"


CLAIM = Claim(
    id="rounding",
    title="GRAPH-ROUNDING changes little",
    label="prop:roundingproc",
    number="Proposition 2",
    line=522,
    also_at=[504, 505, 510, 511, 512],
    statement=STATEMENT,
    reach=METRIC_REACH,
    rests_on=["rounding-sum"],
    parts=[
        frequency(
            "the change in size",
            SIZE,
            SIZE_CASES,
            {"√n/14": SIZE.within(lambda v: sqrt(v.n) / 14)},
            note=coarsest_useful_grid,
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: (
                84 * (1 / k + sqrt(log(n) / n) + alpha * log(n) / n) * (alpha * log(n)) ** 2
            ),
            COST.faster(1.2),
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

"""Theorem 3: the cost of CLOSEST tends to ½ (1/(1 − τ) − 1)."""

from functools import cache

import numpy as np

from geomatch import closest, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.claim import Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.limits import REPLICAS, Limit, Setting, simulated

STATEMENT = (
    r"For $\tau < 1$, CLOSEST's cost after $\tau n$ arrivals tends in probability to "
    r"$\frac12 \left( \frac{1}{1 - \tau} - 1 \right)$."
)

LIMIT = Limit(lambda setting: float(metric_cost(setting["tau"])))


def settings(context: Context) -> list[Setting]:
    """The cost varies more as τ nears 1, so n grows to keep the intervals narrow."""
    sizes = context.pick(
        {0.5: 400_000},
        {0.25: 400_000, 0.5: 500_000, 0.7: 1_000_000},
        {0.1: 2_000_000, 0.25: 2_000_000, 0.5: 2_000_000, 0.75: 4_000_000, 0.85: 8_000_000},
    )
    return [{"tau": tau, "n": n} for tau, n in sizes.items()]


@cache
def costs(tau: float, n: int, context: Context) -> Floats:
    rng = context.rng("online cost", tau, n)
    sides = ((uniform_points(n, rng), uniform_points(round(tau * n), rng)) for _ in range(REPLICAS))
    return np.array([closest(*graph).cost for graph in sides])


def allowance(setting: Setting) -> float:
    return 20 * LIMIT.value(setting) / ((1 - setting["tau"]) ** 2 * setting["n"])


CLAIM = Claim(
    id="online-cost",
    title="CLOSEST costs ½ (1/(1 − τ) − 1)",
    label="thm:onlinelength",
    number="Theorem 3",
    line=474,
    statement=STATEMENT,
    assumptions=["The median at finite n is allowed a relative bias of 20/((1 − τ)² n)."],
    rests_on=[
        "rounding",
        "cost-concentration",
        "cost-telescopes",
        "long-edges",
        "long-edges-range",
        "short-edges",
        "metric-continuum",
        "cost-integral",
        "cost-quarter",
    ],
    is_main_theorem=True,
    parts=[
        Part(
            "limit",
            LIMIT,
            [
                simulated(
                    "the cost",
                    LIMIT,
                    settings,
                    lambda setting, context: costs(setting["tau"], setting["n"], context),
                    allowance,
                )
            ],
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=18,
)

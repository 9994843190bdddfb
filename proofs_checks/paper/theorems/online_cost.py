"""Theorem 3: the cost of CLOSEST tends to ½ (1/(1 − τ) − 1)."""

from functools import cache

import numpy as np

from geomatch import closest, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.beyond.proofs import cost_rate
from proofs_checks.beyond.proofs.gap_moments import BELOW_ONE
from proofs_checks.claim import Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.limits import REPLICAS, Limit, Setting, simulated
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting as Notation
from proofs_checks.systems.small_runs import sizes_and_costs

VALUE = r"\frac12 \left( \frac{1}{1 - \tau} - 1 \right)"
STATEMENT = (
    r"For $\tau < 1$, CLOSEST's cost after $\tau n$ arrivals tends in probability to "
    f"${VALUE}$."
)

BOUNDED = Notation(
    r"Let $0 \le \tau < 1$, $z = 1 - \tau$, $\rho = \frac{1 - \tau}{1 + \tau}$ and $M = (1 + "
    r"\tau)\, n$. Let $\lambda = n^{-1/4}$, and let $J$ be $4 \ln M / \rho^2$, rounded up. With "
    r"it, $\varepsilon = \frac{1 + \tau}{2n z^3} + \lambda + 16\, (4 \ln M / \rho^2 + 1)^2 \ln M / "
    r"M$ and $\delta = \frac{81}{16 n z^4 \lambda^2} + \frac{4}{\rho^2 M^3}$. Both increase with "
    r"$\tau$, apart from a bounded factor, so it does no harm that the number of arrivals is "
    r"rounded."
)
FAR_OFF = r"\mathbb P(|\kappa - \frac{\tau}{2z}| > \varepsilon)"


def how_often_far(v: Case, context: Context, distance: float) -> Interval:
    _, found = sizes_and_costs(v.n, round(v.tau * v.n), 2000, context, circle=False)
    return mean_interval(abs(found - metric_cost(v.tau)) > float(distance), 0, 1)


CHEBYSHEV = BOUNDED.cited(
    "chebyshev",
    rf"${FAR_OFF} \le \delta$.",
    on_samples(
        grid(n=[1000], tau=[0.05]), {r"\mathbb P(|\kappa - \frac{\tau}{2z}| >)": how_often_far}
    ),
    {r"> \varepsilon": "> 0"},
    uses=[cost_rate.CLAIM],
    because="Chebyshev's inequality for the cost on the circle, and the union bound with the event "
    "that the segment's cost is far from that.",
)

VANISH = BOUNDED.machine(
    "vanish",
    r"$\lim_{n \to \infty} \varepsilon = 0$ and $\lim_{n \to \infty} \delta = 0$, and the limit is "
    rf"$\frac{{\tau}}{{2z}} = {VALUE}$.",
    by_sympy({"tau": BELOW_ONE}),
    {r"\frac12": r"\frac13", "n^{-1/4}": "1"},
    uses=[CHEBYSHEV],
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
    also_at=[187, 189],
    statement=STATEMENT,
    assumptions=[
        "In the simulations, the median at finite n is allowed a relative bias of 20/((1 − τ)² n)."
    ],
    rests_on=[
        "rounding",
        "cost-concentration",
        "cost-telescopes",
        "long-edges",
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
    proof=[VANISH],
    expected=Verdict.SUPPORTED,
    effort=18,
)

"""State and check the paper's Theorem 3: the total length of CLOSEST's edges after τn arrivals
tends to ½ (1/(1 − τ) − 1).
"""

from collections.abc import Iterator
from functools import cache, partial
from types import SimpleNamespace

import numpy as np

from geomatch import closest, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.beyond.proofs import cost_rate
from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.limits import REPLICAS, one_percent_off, simulated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import sizes_and_costs

BOUNDS = (
    r"Let $0 \le \tau < 1$, $\rho = \frac{1 - \tau}{1 + \tau}$, $L(x) = \ln((1 + \tau)\, x)$, "
    r"$\varepsilon(x) = \frac{1 + \tau}{2x\, (1 - \tau)^3} + x^{-1/4} + \frac{16\, (4 L(x)/\rho^2 "
    r"+ 1)^2 L(x)}{(1 + \tau)\, x}$ and $\delta(x) = \frac{81}{16\, (1 - \tau)^4 \sqrt x} + "
    r"\frac{4}{\rho^2 (1 + \tau)^3 x^3}$."
)
SEGMENT = (
    Setting(
        "On the unit segment, with no radius, CLOSEST matches $t$ uniform arrivals to $n$ uniform "
        r"vertices by edges of the total length $\kappa$. Let $n \ge 2$, $t = \tau n$ and $\theta "
        r"= \frac12 \left( \frac{1}{1 - \tau} - 1 \right)$."
    )
    + BOUNDS
)
FAR_OFF = r"$\mathbb P(|\kappa - \theta| > \varepsilon(n)) \le \delta(n)$"
VANISHING = r"$\lim_{x \to \infty} \varepsilon(x) = 0$ and $\lim_{x \to \infty} \delta(x) = 0$"

ON_A_SEGMENT = on_instances(
    grid(n=[1000], tau=[0.05]),
    {r"\kappa": lambda v: sizes_and_costs(v.n, round(v.t), 2000, v.context, circle=False)[1]},
)

CHEBYSHEV = SEGMENT.argued(
    "chebyshev",
    f"{FAR_OFF}.",
    ON_A_SEGMENT,
    {r"> \varepsilon(n)": "> 0"},
    uses=[cost_rate.CLAIM],
    because="Take the three bounds of “cost-rate”, with J = ⌈4 ln M/ρ²⌉. The mean on the circle "
    "is within the first term of ε from θ. By Chebyshev's inequality, the cost there is within "
    "n^(−1/4) of its mean, and the segment's cost is within the third term of that. δ adds the "
    "two chances that this fails.",
)

VANISH = Setting(BOUNDS).machine("vanish", f"{VANISHING}.", by_sympy(), {"x^{-1/4}": "1"})

THEOREM = SEGMENT.machine(
    "theorem-3",
    f"{FAR_OFF}, {VANISHING}.",
    by_solver(),
    {r"\frac12": r"\frac13"},
    uses=[CHEBYSHEV, VANISH],
    tested_by=ON_A_SEGMENT,
)


def cases(context: Context) -> Iterator[Case]:
    """Return the values of τ and n at which CLOSEST's cost is simulated. The cost varies more as τ
    nears 1, so n grows with τ to keep the confidence intervals narrow.
    """
    sizes = context.pick(
        {0.5: 400_000},
        {0.25: 400_000, 0.5: 500_000, 0.7: 1_000_000},
        {0.1: 2_000_000, 0.25: 2_000_000, 0.5: 2_000_000, 0.75: 4_000_000, 0.85: 8_000_000},
    )
    return (SimpleNamespace(tau=tau, n=n) for tau, n in sizes.items())


@cache
def costs(t: int, n: int, context: Context) -> Floats:
    rng = context.rng("online cost", t / n, n)
    sides = ((uniform_points(n, rng), uniform_points(t, rng)) for _ in range(REPLICAS))
    return np.array([closest(*graph).cost for graph in sides])


def allowance(v: Case) -> float:
    """Return the tolerance for finite n in the test of Theorem 3: how far the median of the
    simulated total edge length of the online matching may lie from its limit as n → ∞.
    """
    return float(20 * metric_cost(v.tau) / ((1 - v.tau) ** 2 * v.n))


LIMIT = partial(
    simulated,
    "the cost",
    cases,
    {r"\kappa": lambda v: costs(round(v.t), v.n, v.context)},
    allowance,
)

CLAIM = Claim(
    id="online-cost",
    title="CLOSEST costs ½ (1/(1 − τ) − 1)",
    label="thm:onlinelength",
    number="Theorem 3",
    line=474,
    also_at=[187, 189],
    wording=r"The paper gives a limit in probability, as $n$ grows. Then $\kappa \to \theta$.",
    assumptions=[
        "In the simulations, the median at finite n is allowed a relative bias of 20/((1 − τ)² n).",
        "If τn is not whole and is rounded to t, the bounds hold with t/n for τ, and still tend to "
        "0.",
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
    parts=[Tested("limit", LIMIT(), model_controls=one_percent_off(LIMIT), reads=Text.WORDING)],
    proof=[THEOREM],
    expected=Verdict.SUPPORTED,
    effort=18,
)

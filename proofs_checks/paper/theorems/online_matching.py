"""State and check the paper's Theorem 2: in the limit, CLOSEST matches the fraction 1 − ∫f of the
offline vertices, where f is the density of the gaps between unmatched vertices.
"""

from collections.abc import Iterator
from functools import cache, partial
from types import SimpleNamespace

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.ode import integrate_f
from proofs_checks.beyond.proofs import size_rate
from proofs_checks.beyond.solutions import busy_period
from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.limits import REPLICAS, one_percent_off, simulated
from proofs_checks.evidence.tails import poisson
from proofs_checks.paper.theorems.maximum_matching import boundary_allowance
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

POISSON = r"The variable $Y$ is Poisson with the mean $\Lambda$."

MARKOV = Setting(POISSON).cited(
    "markov",
    r"If $k \ge 0$, then $k\, \mathbb P(Y \ge k) \le \Lambda$.",
    on_instances(grid(Lambda=[0.002, 6], k=[1, 5]), {"Y": lambda v: poisson(v.Lambda)}),
    {r"\le \Lambda": r"\le 0.995 \Lambda"},
    cites="Markov's inequality",
    because="Y is not negative.",
)

BOUNDS = (size_rate.GRAPH + size_rate.SOLUTION).machine(
    "theorem-2",
    r"$F = \Omega$. If $n \ge 4c$, then $|\mathbb E[\mu] - n\, (1 - F)| \le (\sqrt n + \sqrt t)/2 "
    r"+ 2c\tau + 8c^2 \tau$. If $n \ge 2$ and $t \le n$, then $\mathbb P(|\mu - \mathbb E[\mu]| "
    r"\ge \sqrt{n \ln n}) \le 2/n$.",
    by_solver(r"e^{-\ln n}", at=[{"k": r"\lceil n/(2c) \rceil - 1"}]),
    {"8c^2": "3c^2", "2/n": "1/n"},
    uses=[size_rate.CLAIM, MARKOV],
    auxiliary=r"Let $\lambda = \sqrt{n \ln n}$.",
    tested_by=size_rate.ON_SMALL_GRAPHS,
)

TIMES = (0.25, 0.5, 1.0)


@cache
def masses(c: float) -> list[float]:
    """Return the total mass of the gap density f at each of the times in ``TIMES``, by numerical
    integration.
    """
    return [float(f.mass) for f in integrate_f(c, TIMES, digits=8)]


def cases(context: Context) -> Iterator[Case]:
    n = context.pick(40_000, 400_000, 2_000_000)
    for c in context.pick([1, 2], [0.5, 1, 4], [0.1, 0.5, 1, 2, 4]):
        yield from (
            SimpleNamespace(c=c, tau=tau, n=n) for tau in context.pick(TIMES[1:], TIMES, TIMES)
        )


@cache
def trajectories(n: int, radius: float, context: Context) -> Floats:
    """Simulate CLOSEST with n arrivals, and return one row for each run: its number of matches
    after each thousandth of the arrivals.
    """
    rng = context.rng("online matching", n, radius)
    graphs = ((uniform_points(n, rng), uniform_points(n, rng)) for _ in range(REPLICAS))
    runs = (closest(*graph, radius).partner >= 0 for graph in graphs)
    return np.array([run.reshape(1000, -1).sum(axis=1).cumsum() for run in runs])


def size(v: Case) -> Floats:
    return trajectories(v.n, float(v.r), v.context)[:, round(1000 * v.t / v.n) - 1]


MEANINGS = {r"\mu": size, "F": lambda v: masses(v.c)[TIMES.index(v.tau)]}
LIMIT = partial(simulated, "the matched fraction", cases, MEANINGS, boundary_allowance)

CLAIM = Claim(
    id="online-matching",
    title="CLOSEST matches the fraction 1 − ∫f",
    label="thm:online0/1",
    number="Theorem 2",
    line=453,
    also_at=[165, 167, 169, 171, 450],
    wording=r"The paper gives a limit in probability, as $n$ grows. Then $\mu/n \to 1 - F$.",
    assumptions=[
        "In the simulations, the median at finite n is allowed to lie 2(1 + c)/n from the limit.",
        "The equation for f is Eq. (5), which the claim causal-equation shows in full.",
        busy_period.CLIFFORD,
    ],
    rests_on=[
        "rounding",
        "gaps-count-matches",
        "grid-limit",
        "grid-to-continuum",
        "rounded-size",
        "gap-equation",
        "triangle-probability",
    ],
    is_main_theorem=True,
    parts=[Tested("limit", LIMIT(), model_controls=one_percent_off(LIMIT), reads=Text.WORDING)],
    proof=[BOUNDS],
    expected=Verdict.SUPPORTED,
    effort=14,
)

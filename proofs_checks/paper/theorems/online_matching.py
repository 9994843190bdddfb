"""Theorem 2: CLOSEST matches the fraction 1 − ∫f."""

from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.ode import integrate_f
from proofs_checks.beyond.proofs import size_rate
from proofs_checks.beyond.proofs.fixed_counts import TAIL
from proofs_checks.claim import Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.limits import REPLICAS, Limit, Setting, simulated
from proofs_checks.evidence.tails import poisson
from proofs_checks.paper.theorems.maximum_matching import boundary_allowance
from proofs_checks.proving.smt import by_solver

STATEMENT = (
    r"After $\tau n$ arrivals, CLOSEST's size over $n$ tends in probability to "
    r"$1 - \int_0^\infty f(x, \tau)\,dx$. Here $f(x, 0) = e^{-x}$ and, with $m(x) = \min(x, 2c)$, "
    r"$\partial_\tau f = -m f - \frac{\int m f}{\int f} f + \frac{(m f) * f}{\int f}$."
)

MARKOV = size_rate.GRAPH.cited(
    "markov",
    r"$k\, \mathbb P(Y \ge k) \le 2c\tau$.",
    on_instances(
        grid(n=[1], c=[0.001, 3], tau=[1], k=[1, 5]),
        {r"\mathbb P(Y \ge)": lambda v, k: poisson(2 * v.c * v.tau).at_least(k)},
    ),
    {r"\le 2c": r"\le 1.99c"},
    because="Markov's inequality, as Y is not negative.",
)

MEAN = (size_rate.GRAPH + r"Let $n \ge 4c$.").machine(
    "mean",
    r"If $2ck < n \le 2c\, (k + 1)$, then $|\mathbb E[\mu] - n\, (1 - N)| \le (\sqrt n + \sqrt "
    r"t)/2 + 2c\tau + 8c^2 \tau$.",
    by_solver(),
    {"8c^2": "3c^2"},
    uses=[size_rate.CLAIM, MARKOV],
)

LIKELY = size_rate.GRAPH.machine(
    "likely",
    rf"If $n \ge 2$, $t \le n$ and $\lambda = \sqrt{{n \ln n}}$, then ${TAIL} \le 2/n$.",
    by_solver(r"e^{-\ln n}"),
    {"2/n": "1/n"},
    uses=[size_rate.CLAIM],
)

TIMES = (0.25, 0.5, 1.0)


@cache
def limits(c: float) -> list[float]:
    return [float(1 - f.mass) for f in integrate_f(c, TIMES, digits=8)]


LIMIT = Limit(lambda setting: limits(setting["c"])[TIMES.index(setting["tau"])])


def settings(context: Context) -> list[Setting]:
    n = context.pick(40_000, 400_000, 2_000_000)
    return [
        {"c": c, "tau": tau, "n": n}
        for c in context.pick([1, 2], [0.5, 1, 4], [0.1, 0.5, 1, 2, 4])
        for tau in context.pick(TIMES[1:], TIMES, TIMES)
    ]


@cache
def trajectories(c: float, n: int, context: Context) -> Floats:
    """For each replica, the matched fraction at each of the times."""
    rng = context.rng("online matching", c, n)
    graphs = ((uniform_points(n, rng), uniform_points(n, rng)) for _ in range(REPLICAS))
    runs = (closest(*graph, c / n).partner >= 0 for graph in graphs)
    return np.array([[np.count_nonzero(run[: round(t * n)]) / n for t in TIMES] for run in runs])


def fractions(setting: Setting, context: Context) -> Floats:
    return trajectories(setting["c"], setting["n"], context)[:, TIMES.index(setting["tau"])]


CLAIM = Claim(
    id="online-matching",
    title="CLOSEST matches the fraction 1 − ∫f",
    label="thm:online0/1",
    number="Theorem 2",
    line=453,
    also_at=[165, 167, 169, 171, 450],
    statement=STATEMENT,
    assumptions=[
        "In the simulations, the median at finite n is allowed to lie 2(1 + c)/n from the limit."
    ],
    rests_on=[
        "rounding",
        "gaps-count-matches",
        "grid-limit",
        "grid-to-continuum",
        "rounded-size",
        "gap-equation",
    ],
    is_main_theorem=True,
    parts=[
        Part(
            "limit",
            LIMIT,
            [simulated("the matched fraction", LIMIT, settings, fractions, boundary_allowance)],
        )
    ],
    proof=[MEAN, LIKELY],
    expected=Verdict.SUPPORTED,
    effort=14,
)

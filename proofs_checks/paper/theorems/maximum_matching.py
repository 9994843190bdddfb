"""Theorem 1: a maximum matching covers the fraction c/(c + ½) of the vertices."""

from functools import cache

import numpy as np

from geomatch import offline_fraction, small_first
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.beyond.proofs import offline_rate
from proofs_checks.beyond.proofs.fixed_counts import TAIL
from proofs_checks.beyond.proofs.offline_rate import GRAPH, THETA
from proofs_checks.claim import Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.limits import REPLICAS, Limit, Setting, simulated
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.proving.smt import by_solver

STATEMENT = (
    rf"$\mathbb E[\mu_*]/n \to {THETA}$, and with probability $1 - O(1/n)$, "
    rf"$\mu_* = {THETA} n + O(\sqrt{{n \ln n}})$."
)

MEAN = GRAPH.machine(
    "mean",
    r"$|\mathbb E[\mu] - \theta n| \le (2 + c/4) \sqrt n$.",
    by_solver(),
    {"2 + c/4": "1.99 + c/4"},
    uses=[offline_rate.CLAIM],
)

LIKELY = GRAPH.machine(
    "likely",
    rf"If $n \ge 2$ and $\lambda = \sqrt{{n \ln n}}$, then ${TAIL} \le 2/n$, and $|\mu - "
    r"\mathbb E[\mu]| < \lambda \Rightarrow |\mu - \theta n| \le \lambda + \sqrt n + 1 + c/4$.",
    by_solver(r"e^{-\ln n}"),
    {"2/n": "1/n"},
    uses=[offline_rate.CLAIM],
)

LIMIT = Limit(lambda setting: float(offline_fraction(setting["c"])))


def settings(context: Context) -> list[Setting]:
    n = context.pick(30_000, 300_000, 2_000_000)
    return [{"c": c, "n": n} for c in context.pick([1, 4], [0.25, 1, 4], [0.1, 0.25, 1, 4, 16])]


@cache
def fractions(c: float, n: int, context: Context) -> Floats:
    rng = context.rng("maximum matching", c, n)
    graphs = ((uniform_points(n, rng), uniform_points(n, rng)) for _ in range(REPLICAS))
    return np.array([small_first(*graph, c / n).size / n for graph in graphs])


FLUCTUATION = Rate(0.5, lambda v, n, context: fractions(v.c, n, context) - offline_fraction(v.c))


def boundary_allowance(setting: Setting) -> float:
    """The two ends of the segment affect about c vertices each, and sizes are whole numbers."""
    return 2 * (1 + setting["c"]) / setting["n"]


CLAIM = Claim(
    id="maximum-matching",
    title="A maximum matching covers c/(c + ½)",
    label="thm:sizemaxmath1D",
    number="Theorem 1",
    line=292,
    also_at=[165, 167, 169, 171],
    statement=STATEMENT,
    assumptions=[
        "In the simulations, the median at finite n is allowed to lie 2(1 + c)/n from the limit."
    ],
    rests_on=["poisson-coupling", "walk-share", "walk-count", "walk-vertices"],
    parts=[
        Part(
            "limit",
            LIMIT,
            [
                simulated(
                    "the matched fraction",
                    LIMIT,
                    settings,
                    lambda setting, context: fractions(setting["c"], setting["n"], context),
                    boundary_allowance,
                )
            ],
        ),
        rate(
            "the deviation of μ*/n",
            FLUCTUATION,
            "n",
            lambda context: context.pick([100, 6400], [400, 25_600], [1600, 409_600]),
            grid(c=by_profile([1], [0.25, 4])),
            FLUCTUATION.faster(1.5),
        ),
    ],
    proof=[MEAN, LIKELY],
    expected=Verdict.PROVED,
    is_main_theorem=True,
    effort=7,
)

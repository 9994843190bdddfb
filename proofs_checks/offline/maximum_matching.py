"""Theorem 1: a maximum matching covers the fraction c/(c + ½) of the vertices."""

from functools import cache

import numpy as np
from sympy import Rational

from geomatch import offline_fraction, small_first
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.limits import REPLICAS, Limit, Setting, simulated
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.symbolic import Expr, Proof, c
from proofs_checks.findings import Evidence
from proofs_checks.offline.stationary_density import BELOW, DENSITY, INSIDE

STATEMENT = (
    r"$\mathbb E[\mu_*]/n \to \frac{c}{c + 1/2}$, and with probability $1 - O(1/n)$, "
    r"$\mu_* = \frac{c}{c + 1/2} n + O(\sqrt{n \ln n})$."
)

CONSTANT = c / (c + Rational(1, 2))
LIMIT = Limit(lambda setting: float(offline_fraction(setting["c"])))


def derive(fraction: Expr, context: Context) -> Evidence:
    proof = Proof(assuming=["the walk's time averages converge to its stationary probabilities"])
    matches, skips = DENSITY.probability(INSIDE), DENSITY.probability(BELOW)
    proof.identity("matches per offline vertex passed", matches / (matches + skips), fraction)
    return proof.evidence("the stationary walk matches this share of the vertices, for every c")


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
    statement=STATEMENT,
    assumptions=["The median at finite n is allowed to lie 2(1 + c)/n from the limit."],
    reach=(
        "The constant, the limit of the median, and the order √n of typical deviations. The "
        "probability 1 − O(1/n) is checked on the steps that it rests on."
    ),
    rests_on=["poisson-coupling", "walk-share", "walk-count", "walk-vertices"],
    parts=[
        Part(
            "constant",
            CONSTANT,
            [Check(derive, {"c/(c + 1)": c / (c + 1), "1% high": CONSTANT * Rational(101, 100)})],
        ),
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
    expected=Verdict.SUPPORTED,
    is_main_theorem=True,
    effort=7,
)

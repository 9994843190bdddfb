"""Lemma 17: gluing the segment into a circle changes little."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import exp, floor, isqrt, log, sqrt

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import poisson_points, uniform_points
from geomatch.multiprecision import Real
from geomatch.rounding import discard, glue, occupied, round_down
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.rates import Rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import binomial, mp
from proofs_checks.paper.rounding.steps import (
    METRIC_REACH,
    METRIC_TAU,
    SIZE_CASES,
    After,
    metric_part,
    size_change,
    sizes,
)

STEP = After.DISCARDING, After.GLUING


def threshold(v: Case) -> float:
    return float(2 * sqrt(v.n) + 4 * v.c)


def against_all_arrivals(v: Case, context: Context) -> Floats:
    return sizes(v, 1.0, context)[:, After.GLUING] - sizes(v, v.tau, context)[:, After.DISCARDING]


def chance_of_more(v: Case) -> tuple[Real, Real]:
    """Encloses the chance that gluing changes the size by more than the threshold, at τ = 1."""
    near_the_ends = binomial(v.n, min(1, 2 * v.c / v.n))
    at_most = near_the_ends.at_least(floor(threshold(v)) + 1)  # only they can see the new vertex

    # One way: the first cells are full, the last are empty, and all arrive just below 1.
    cells, full, reach = v.n * v.k, floor(threshold(v)) + 1, floor(v.c * v.k)
    window = reach - full
    if window < 1 or full > v.n or 3 * reach > cells:
        return 0, at_most
    offline, worst = np.arange(full) / cells, np.full(v.n, 1 - window / cells)
    change = (
        closest(offline, worst, v.c / v.n, circle=True).size
        - closest(offline, worst, v.c / v.n).size
    )
    filled = mp.mpf(occupied(v.k))
    at_least = filled**full * (1 - filled) ** (window + reach + 1) * (mp.mpf(window) / cells) ** v.n
    return at_least * (change > threshold(v)), at_most


@cache
def cost_changes(n: int, context: Context) -> Floats:
    """Most graphs do not change at all, so each replica is the mean over several."""
    rng, k = context.rng("gluing", n), isqrt(n)

    def change() -> float:
        cells = discard(round_down(poisson_points(n, rng), n * k))
        online = uniform_points(round(METRIC_TAU * n), rng)
        glued = closest(glue(cells) / (n * k), online, circle=True)
        return abs(glued.cost - closest(cells / (n * k), online).cost)

    return np.array([np.mean([change() for _ in range(12)]) for _ in range(80)])


def failure(least_c: float) -> Callable[[Case], Real]:
    return lambda v: mp.exp(-sqrt(v.n) / (4 * max(v.c, least_c)))


LEAST_C = 1 / 20
SIZE = Rarely(size_change(*STEP), threshold, lambda v: float(failure(LEAST_C)(v)))
COST = Rate(1, lambda _, n, context: cost_changes(n, context))
CHANCE = AtMost(chance_of_more, failure(LEAST_C))

CLAIM = Claim(
    id="gluing",
    title="Gluing the ends changes little",
    label="lem:gluing",
    number="Lemma 17",
    line=1189,
    statement=(
        r"With probability $1 - e^{-\sqrt n/4c}$, CLOSEST's size after $\tau n$ arrivals on the "
        r"line and its final size on the circle differ by at most $2\sqrt n + 4c$. For $k \ge "
        r"\frac{2}{\tau(1-\tau)}$, the costs after $\tau n$ arrivals differ by at most $16 "
        r"(\alpha \ln n)^3/n$ with probability $1 - (4\alpha + 1)/n^2$."
    ),
    assumptions=[
        "One side lacks its (τn). That is refuted first; with (τn) restored, or at τ = 1, the "
        "chance of failure is still too small at an edge, for c below about 0.04."
    ],
    reach=METRIC_REACH,
    rests_on=["gluing-reach", "circle-distance", "add-vertex", "two-runs", "interval-counts"],
    parts=[
        frequency(
            "the difference in size",
            Rarely(against_all_arrivals, threshold, lambda v: exp(-sqrt(v.n) / (4 * v.c))),
            SIZE_CASES,
            {"only the probability repaired": replace(SIZE, deviations=against_all_arrivals)},
            corrected=SIZE,
        ),
        relation(
            "the chance of a larger difference at τ = 1",
            CHANCE.below(failure(0)),
            grid(n=[10, 11, 16, 100, 10**4], k=[4000], c=[1 / 200, LEAST_C, 0.1, 1, 30]),
            {"1/200 for 1/20": CHANCE.below(failure(1 / 200))},
            corrected=CHANCE,
            probability=True,
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: 16 * (alpha * log(n)) ** 3 / n,
            COST.faster(2.1),
            growth=16,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"After $\tau n$ arrivals on both, the sizes differ by at most $2\sqrt n + 4c$ with "
        r"probability $1 - e^{-\sqrt n/(4 \max(c, 1/20))}$. The metric bound stands.",
        "Restore the missing (τn). For c < 1/20, take the probability that c = 1/20 gives.",
        Severity.MISPRINT,
        "all c > 0, n ≥ 10 and τ ≤ 1",
        use=Use(
            "Proposition 2 adds this bound and this probability to the others", "rounding-sum", True
        ),
    ),
    effort=4,
    shares="rounded graphs",
)

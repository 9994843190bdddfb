"""Lemma 17: gluing the segment into a circle changes little."""

from dataclasses import replace
from functools import cache
from math import exp, floor, isqrt, log, sqrt

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import poisson_points, uniform_points
from geomatch.multiprecision import Real
from geomatch.rounding import discard, glue, occupied, round_down
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.rates import Rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import binomial, mp
from proofs_checks.rounding.steps import (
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
    at_most = near_the_ends.at_least(floor(threshold(v)))  # the change is at most 1 more than this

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


SIZE = Rarely(size_change(*STEP), threshold, lambda v: exp(-v.n / (4 * v.c + sqrt(v.n))))
COST = Rate(1, lambda _, n, context: cost_changes(n, context))
CHANCE = AtMost(chance_of_more, lambda v: mp.exp(-v.n / (4 * v.c + sqrt(v.n))))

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
        "probability is still too small when c is."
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
            CHANCE.below(lambda v: mp.exp(-sqrt(v.n) / (4 * v.c))),
            grid(n=[10, 100, 10**4], k=[4000], c=[1 / 200, 0.1, 1, 30]),
            {"exp(−n/c)": CHANCE.below(lambda v: mp.exp(-v.n / v.c))},
            corrected=CHANCE,
            probability=True,
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: 16 * (alpha * log(n)) ** 3 / n,
            COST.faster(2.25),
            growth=16,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"After $\tau n$ arrivals on both, the sizes differ by at most $2\sqrt n + 4c$ with "
        r"probability $1 - e^{-n/(4c + \sqrt n)}$. The metric bound stands.",
        "Compare both graphs after τn arrivals, and take the failure probability "
        "exp(−n/(4c + √n)).",
        Severity.FALSE_STATEMENT,
    ),
    effort=4,
    shares="rounded graphs",
)

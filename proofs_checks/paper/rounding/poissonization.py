"""Lemma 14: making the number of offline vertices Poisson changes little."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from math import log, sqrt
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.relations import AtMost, relation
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
    r"Poissonization changes CLOSEST's size by at most $2\sqrt{n \ln n}$ with probability $1 - "
    r"2/n$, and its cost by at most $8\sqrt{\ln n / n}\, (\alpha \ln n)^2$ with probability $1 - "
    r"2/n - (4\alpha + 1)/n^2$, where $\alpha = \frac{128}{(1-\tau)^2 \tau^2}$."
)

STEP = After.NOTHING, After.POISSONIZATION
SIZE = Rarely(size_change(*STEP), lambda v: 2 * spread(v.n), lambda v: 2 / v.n)
COST = cost_change(*STEP, order=0.5)


def additions(context: Context) -> Iterator[Case]:
    """A vertex added between two neighbouring vertices that stay free."""
    cells, arrivals = context.pick((5, 2), (7, 3), (8, 4))
    for count in range(arrivals + 1):
        for offline, online in product(
            combinations(range(cells), count + 2), product(range(cells), repeat=count)
        ):
            taken = closest(offline, online).partner
            low, high = (point for index, point in enumerate(offline) if index not in taken)
            for added in range(low + 1, high):
                yield SimpleNamespace(offline=offline, online=online, added=added, free=(low, high))


ONE_VERTEX = AtMost(
    lambda v: Fraction(
        abs(closest([*v.offline, v.added], v.online).cost - closest(v.offline, v.online).cost)
    ),
    lambda v: Fraction(v.free[1] - v.free[0]) * sum(v.free[0] <= y <= v.free[1] for y in v.online),
)

CLAIM = Claim(
    id="poissonization",
    title="Poissonization changes little",
    label="lem:poissonization",
    number="Lemma 14",
    line=1037,
    statement=STATEMENT,
    reach=(
        f"{METRIC_REACH} The deterministic step under it, one added vertex, is checked "
        "exhaustively."
    ),
    rests_on=["add-vertex", "two-runs", "poisson-concentration", "interval-counts", "closed-gap"],
    parts=[
        frequency(
            "the change in size", SIZE, SIZE_CASES, {"√n/14": SIZE.within(lambda v: sqrt(v.n) / 14)}
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: 8 * sqrt(log(n) / n) * (alpha * log(n)) ** 2,
            COST.faster(1.2),
        ),
        relation(
            "the cost of one added vertex",
            ONE_VERTEX,
            additions,
            {"a quarter of the bound": ONE_VERTEX.over(4)},
            every="additions on a short line, against length times arrivals of the free gap",
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)

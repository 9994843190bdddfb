"""Lemma 15: rounding the offline vertices down to the grid changes little."""

from fractions import Fraction
from functools import cache
from math import exp, log

import numpy as np

from geomatch.arguments import Floats
from geomatch.models import poisson_points, uniform_points
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.stated import enough
from proofs_checks.paper.rounding.steps import (
    METRIC_REACH,
    SIZE_CASES,
    After,
    cost_change,
    metric_part,
    size_change,
)
from proofs_checks.proving.smt import by_solver


def failure(v: Case) -> float:
    return float(exp(-2 * v.n / v.k**2) + 2 / v.n)


STEP = After.POISSONIZATION, After.ROUNDING
SIZE = Rarely(size_change(*STEP), lambda v: 20 * v.n / v.k, failure)
COST = cost_change(*STEP, order=0.5)

LEMMA = Claim(
    id="rounding-step",
    title="Rounding to the grid changes little",
    label="lem:rounding",
    number="Lemma 15",
    line=1062,
    statement=(
        "Rounding changes CLOSEST's size by at most $20n/k$ with probability $1 - e^{-2n/k^2} - "
        r"2/n$. For $k \ge \frac{2}{\tau(1-\tau)}$ it changes the cost by at most $80 (\alpha \ln "
        r"n)^2/k$, with a probability lower by $(4\alpha + 1)/n^2$."
    ),
    reach=METRIC_REACH,
    rests_on=["modified-matches", "add-vertex", "two-runs", "interval-counts"],
    parts=[
        frequency(
            "the change in size", SIZE, SIZE_CASES, {"no change at all": SIZE.within(lambda v: 0.5)}
        ),
        metric_part(
            "the change in cost",
            COST,
            lambda n, k, alpha: 80 * (alpha * log(n)) ** 2 / k,
            COST.faster(1.35),
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)


def nearest(offline: Floats, rounded: Floats, place: float, radius: float) -> tuple[int, int]:
    """The neighbour before and after rounding, or −1. Rounded ties follow the true distances."""
    if not len(offline):
        return -1, -1
    before, after = abs(offline - place), abs(rounded - place)
    true, seen = before.argmin(), np.where(after == after.min(), before, np.inf).argmin()
    return int(true) if before[true] < radius else -1, int(seen) if after[seen] < radius else -1


@cache
def modified(n: int, k: int, c: float, context: Context) -> Floats:
    """How often rounding changes the choice, along the run on the rounded graph."""
    rng = context.rng("modified matches", n, k, c)
    counts = np.zeros(context.pick(12, 100, 1000))
    for replica in range(len(counts)):
        offline = poisson_points(n, rng)
        rounded = np.floor(offline * n * k) / (n * k)
        for place in uniform_points(n, rng):
            true, seen = nearest(offline, rounded, place, c / n)
            counts[replica] += true != seen
            if seen >= 0:
                offline[seen] = rounded[seen] = np.inf
    return counts


MODIFIED_BOUND = Rarely(
    lambda v, context: modified(v.n, v.k, v.c, context), lambda v: 10 * v.n / v.k, failure
)

MODIFIED = Claim(
    id="modified-matches",
    title="Rounding modifies few choices",
    label="eq:nbmodifiedmatches",
    line=1084,
    statement=(
        r"$\mathbb P\left( \sum_i \mathbf 1_{\mathcal C_i} \ge 10n/k \right) \le e^{-2n/k^2} + "
        r"2/n$, where $\mathcal C_i$ says that rounding changes the closest neighbour of $y_i$."
    ),
    rests_on=["rounding-reach", "poisson-concentration"],
    parts=[
        frequency(
            "the number of modified choices",
            MODIFIED_BOUND,
            grid(n=[500], k=[12], c=by_profile([1.0], [np.inf])),
            {"n/4k": MODIFIED_BOUND.within(lambda v: v.n / v.k / 4)},
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=2,
)

CELL = 4
"""The grid's step, in the integer units of the cases below."""


def changes_only_within(left: int, right: int, rims: bool) -> AtMost:
    """So far to the left and right of the middle between the vertices, and perhaps of u ± c/n."""

    def changed(v: Case) -> bool:
        offline = np.array([v.left, v.right], float)
        return (
            v.left < v.right
            and len(set(nearest(offline, offline // CELL * CELL, v.y, v.radius))) > 1
        )

    def excess(v: Case) -> Fraction:
        marks = [u + side * v.radius for u in (v.left, v.right) for side in (-1, 1) if rims]
        marks.append(Fraction(v.left + v.right, 2))
        return Fraction(min(max(mark - left - v.y, v.y - mark - right) for mark in marks))

    return AtMost(excess, lambda v: 0, given=changed)


REACH = Claim(
    id="rounding-reach",
    title="Where rounding can change a choice",
    label="sec:proofroundingproc",
    line=1075,
    statement=(
        r"Rounding changes the closest neighbour of $y$ only if $y$ is within $\frac{2}{nk}$ of "
        r"the middle between two consecutive free vertices."
    ),
    parts=[
        relation(
            "the distance by which y misses that zone",
            changes_only_within(2 * CELL, 2 * CELL, rims=False),
            grid(left=range(4), right=range(20), y=range(24), radius=[3, 17]),
            {"half as wide": changes_only_within(CELL // 2, 0, rims=True)},
            corrected=changes_only_within(CELL, 0, rims=True),
            every="changed choices between two vertices, with 1/(nk) = 4",
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"Only if $y$ is at most $\frac{1}{nk}$ to the left of such a middle, or of $u \pm c/n$ "
        r"for a free vertex $u$.",
        "Rounding also makes and breaks edges, just left of u ± c/n. All three zones are 1/(nk) "
        "wide.",
        Severity.FAULTY_STEP,
        "all c, ties included",
        use=enough(
            "Eq. (22) needs each arrival to fall in such a zone with a chance of at most 8/k",
            r"If $n \ge 10$, $k > 0$ and $U \le n + 2 \sqrt{n \ln n}$, then $3U/(nk) \le 8/k$.",
            by_solver(r"\ln 10"),
            {"3U": "4.1U"},
        ),
    ),
)

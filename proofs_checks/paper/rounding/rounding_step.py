"""State and check the paper's Lemma 15: rounding the offline vertices down to the grid barely
changes the size or the cost of CLOSEST's matching.
"""

from fractions import Fraction
from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.models import poisson_points, uniform_points
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough
from proofs_checks.paper.rounding.steps import (
    COST_CHANGE,
    IF_FINE,
    METRIC_REACH,
    SIZE_CHANGE,
    After,
    cost_parts,
    setting,
    simulated_sizes,
)
from proofs_checks.proving.smt import by_solver

STEP = After.POISSONIZATION, After.ROUNDING
FAILURE = "e^{-2n/k^2} + 2/n"

LEMMA = Claim(
    id="rounding-step",
    title="Rounding to the grid changes little",
    label="lem:rounding",
    number="Lemma 15",
    line=1062,
    statement=(
        rf"{setting('the rounding step')} Then $\mathbb P({SIZE_CHANGE} > 20n/k) \le {FAILURE}$. "
        rf"{IF_FINE} $\mathbb P({COST_CHANGE} > 80 (\alpha \ln n)^2/k) \le {FAILURE} + (4\alpha + "
        r"1)/n^2$."
    ),
    reach=METRIC_REACH,
    rests_on=["modified-matches", "add-vertex", "two-runs", "interval-counts"],
    parts=[
        Tested(
            "the change in size", simulated_sizes(*STEP), {"20n/k": "0"}, about=r"\mu", slack=5000
        ),
        *cost_parts(*STEP),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)


def nearest(offline: Floats, rounded: Floats, places: Floats, radius: float) -> list[Indices]:
    """Return the index of each arrival's nearest offline vertex before rounding, and after
    rounding, or −1 if none lies within the radius. Each row of the arrays is one graph with one
    arrival.

    A tie between rounded vertices goes to the one that was nearer before rounding. A vertex that is
    already matched must be given the coordinate infinity.
    """
    before, after = abs(offline - places[:, None]), abs(rounded - places[:, None])
    least = after.min(axis=1)
    seen = np.where(after == least[:, None], before, np.inf).argmin(axis=1)
    true = np.where(before.min(axis=1) < radius, before.argmin(axis=1), -1)
    return [true, np.where(least < radius, seen, -1)]


@cache
def modified(n: int, k: int, c: float, context: Context) -> Floats:
    """Run CLOSEST on random rounded graphs. Return, for each run, the number of arrivals that would
    have chosen differently if the unmatched vertices were at their places before rounding.
    """
    rng = context.rng("modified matches", n, k, c)
    counts = np.zeros(context.pick(12, 100, 1000) if n > 100 else 200)
    graphs = [(poisson_points(n, rng), uniform_points(n, rng)) for _ in counts]
    # The last column holds no vertex, so that the choice −1 takes none.
    offline = np.full((len(counts), 1 + max(len(side) for side, _ in graphs)), np.inf)
    for row, (side, _) in zip(offline, graphs, strict=True):
        row[: len(side)] = side
    rounded, rows = np.floor(offline * n * k) / (n * k), np.arange(len(counts))
    for places in np.transpose([online for _, online in graphs]):
        true, seen = nearest(offline, rounded, places, c / n)
        counts += true != seen
        offline[rows, seen] = rounded[rows, seen] = np.inf
    return counts


MODIFIED = Claim(
    id="modified-matches",
    title="Rounding modifies few choices",
    label="eq:nbmodifiedmatches",
    line=1084,
    statement=(
        r"Rounding to the grid with the parameter $k$ changes the closest free neighbour of $M$ of "
        rf"the $n$ arrivals. Let $n \ge 10$. Then $\mathbb P(M \ge 10n/k) \le {FAILURE}$."
    ),
    rests_on=["rounding-reach", "poisson-concentration"],
    parts=[
        Tested(
            "the number of modified choices",
            on_instances(
                joined(
                    grid(n=[500], k=[12], c=by_profile([1.0], [np.inf])),
                    grid(n=[10], k=[2], c=[1.0]),
                ),
                {"M": lambda v: modified(v.n, v.k, v.c, v.context)},
            ),
            {"10n/k": "n/(4k)"},
            slack=40,
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=2,
)


@cache
def changed_choices(context: Context) -> list[Case]:
    """Return test cases in which rounding to the grid changes the partner of an arrival. Two
    offline vertices and the arrival are placed at quarters of a grid cell, over the first few
    cells.
    """
    n, k, step = 10, 2, 4
    unit = Fraction(1, n * k * step)
    cases: list[Case] = []
    for u, w, radius in product(range(step), range(20), (3, 17)):
        offline = np.array([[u, w]], float)
        true, seen = nearest(offline, offline // step * step, np.arange(24.0), radius)
        cases += [
            SimpleNamespace(n=n, k=k, c=n * radius * unit, u=u * unit, w=w * unit, y=y * unit)
            for y in np.flatnonzero(true != seen).tolist()
            if u < w
        ]
    return cases


CHANGED = (
    r"In the graph with the parameters $n$, $c$ and $k$, the free vertices are $u$ and $w$, and "
    r"rounding changes the closest neighbour of an arrival at $y$. Let $m = (u + w)/2$, $r = c/n$ "
    r"and $h = 1/(nk)$."
)

REACH = Claim(
    id="rounding-reach",
    title="Where rounding can change a choice",
    label="sec:proofroundingproc",
    line=1075,
    statement=rf"{CHANGED} Then $|y - m| \le 2h$.",
    parts=[
        Tested(
            "the zone of changed choices",
            on_instances(
                changed_choices,
                every="changed choices between two vertices",
                subject="the distance from y to the middle of the two free vertices u and w",
            ),
            {"1/(nk)": "1/(2nk)"},
            is_erratum=True,
            slack=1.5,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        rf"{CHANGED} Then $y \in [m - h, m] \lor y \in [u - r - h, u - r] \lor y \in [u + r - h, u "
        r"+ r] \lor y \in [w - r - h, w - r] \lor y \in [w + r - h, w + r]$.",
        "Rounding also makes and breaks edges. A choice can change only if y lies within 1/(nk) to "
        "the left of the middle of two consecutive free vertices, or of a point at the distance "
        "c/n from a free vertex.",
        Severity.FAULTY_STEP,
        "all c, ties included",
        use=enough(
            "Eq. (22) needs each arrival to fall where its choice can change with a chance of at "
            "most 8/k",
            r"If $n \ge 10$, $k > 0$ and $U \le n + 2 \sqrt{n \ln n}$, then $3U/(nk) \le 8/k$.",
            by_solver(r"\ln 10"),
            {"3U": "4.1U"},
        ),
    ),
)

"""Theorem B: CLOSEST's cost, with explicit bounds at every n."""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import scipy

from geomatch import closest
from proofs_checks.beyond.proofs import cost_estimates, cost_spread, end_gaps
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import graphs, replicas, sizes_and_costs

BOTH = Setting(
    r"On the same $M \ge 2$ points, CLOSEST costs $\kappa$ on the segment and $\kappa^\circ$ on "
    r"the circle. The offline points outnumber the arrivals by $\rho M$, where $0 < \rho \le 1$."
)
RUNS = BOTH + (
    r"Let $J \ge 1$ and $s > 0$. A run of consecutive points on the circle is balanced if half of "
    "them are arrivals. The spacings are those of the segment, its two ends included."
)


def random_instances(context: Context) -> Iterator[Case]:
    for n, t in [(3, 2), (6, 3), (12, 4)]:
        for offline, online in graphs(n, t, context.pick(100, 500, 10_000), context):
            points = np.concatenate([offline, online])
            signs = np.where(np.argsort(points) < n, 1, -1)
            heights = np.append(0, np.tile(signs, 2)).cumsum()
            longest = max(
                j
                for j in range(t + 1)
                if (heights[2 * j :] == heights[: len(heights) - 2 * j]).any()
            )
            yield SimpleNamespace(
                M=n + t,
                rho=Fraction(n - t, n + t),
                J=longest + 1,
                s=float(np.diff(np.sort(points), prepend=0, append=1).max()),
                kappa=closest(offline, online).cost,
                **{"kappa^circ": closest(offline, online, circle=True).cost},
            )


SHORT_GAPS = RUNS.argued(
    "short-gaps",
    r"If no balanced run has $2J$ points or more, and no spacing exceeds $s$, then $|\kappa - "
    r"\kappa^\circ| \le 4 J^2 s$.",
    on_instances(random_instances),
    {"4 J^2 s": "s/2"},
    uses=[end_gaps.SAME_PARTNER],
    because="In either process a final gap, or an end piece of the segment, holds both ends of "
    "each of its edges. So its points are a balanced run: it has fewer than J arrivals, and a "
    "length of at most 2Js, and no edge is longer. An arrival outside the end pieces and the "
    "circle's gap over the cut has one partner in both. That leaves at most 2J arrivals.",
)

BALANCED = Setting(
    r"Of $M$ points in a uniformly random order, $t$ are arrivals. Let $\rho = 1 - 2t/M$, and let "
    r"$X$ be the number of arrivals in $2j \le M$ given places."
).cited(
    "balanced",
    r"If $\rho > 0$, then $\mathbb P(X \ge j) \le e^{-j \rho^2}$.",
    on_instances(
        grid(M=[10, 10**6], t=[3, 450_000], j=[1, 4, 20_000]),
        {r"\mathbb P(X \ge)": lambda v, j: scipy.stats.hypergeom.sf(j - 1, v.M, v.t, 2 * v.j)},
    ),
    {r"-j \rho": r"-1.1 j \rho"},
    because="Hoeffding's inequality, which holds for sampling without replacement too. The mean of "
    "X is j (1 − ρ).",
)

APART = r"\mathbb P(|\kappa - \kappa^\circ| > 4 J^2 s)"


def how_often_apart(v: Case, context: Context, distance: float) -> Interval:
    n = round(v.M * (1 + v.rho) / 2)
    costs = [
        sizes_and_costs(n, v.M - n, replicas(context), context, circle=it)[1]
        for it in (False, True)
    ]
    return mean_interval(abs(costs[0] - costs[1]) > float(distance) + 1e-12, 0, 1)


UNION = RUNS.cited(
    "union",
    rf"${APART} \le \frac{{M e^{{-J \rho^2}}}}{{1 - e^{{-\rho^2}}}} + (M + 1)\, "
    r"e^{-M s}$.",
    on_samples(
        grid(M=[12], rho=[Fraction(1, 3)], J=[100], s=[1]),
        {r"\mathbb P(|\kappa - \kappa^\circ| >)": how_often_apart},
    ),
    {"4 J^2 s": "0"},
    uses=[SHORT_GAPS, BALANCED],
    because="The union bound, over the M starts and the lengths of a run, and over the spacings. "
    "Each of those exceeds s with the probability (1 − s)^M.",
)

RUN_TERM = RUNS.machine(
    "few-runs",
    r"If $J \rho^2 \ge 4 \ln M$, then $\frac{M e^{-J \rho^2}}{1 - e^{-\rho^2}} \le \frac{2}{\rho^2 "
    r"M^3}$.",
    by_solver(r"e^{-4 \ln M}", r"e^{\rho^2}"),
    {"{2}": "{1}"},
)

SPACING_TERM = RUNS.machine(
    "few-spacings",
    r"If $M s = 4 \ln M$, then $(M + 1)\, e^{-M s} \le \frac{2}{\rho^2 M^3}$.",
    by_solver(r"e^{-4 \ln M}"),
    {"{2}": "{1}"},
)

CLOSE = RUNS.machine(
    "close",
    r"If $J \rho^2 \ge 4 \ln M$ and $M s = 4 \ln M$, then "
    rf"${APART} \le \frac{{4}}{{\rho^2 M^3}}$.",
    by_solver(),
    {"{4}": "{1}"},
    uses=[UNION, RUN_TERM, SPACING_TERM],
)

CLAIM = Claim(
    id="cost-rate",
    title="Theorem B: CLOSEST's cost, with bounds at every n",
    statement=r"Let $t + 1 \le n$, $\tau = t/n$ and $z = 1 - \tau$. After $t$ arrivals on the "
    r"circle, "
    f"CLOSEST's cost has {cost_estimates.BIAS} and {cost_spread.BOUND}. {BOTH.text} "
    f"{CLOSE.statement}",
    proof=[cost_estimates.NEAR_LIMIT, cost_spread.SPREAD, CLOSE],
    expected=Verdict.SUPPORTED,
    effort=3,
)

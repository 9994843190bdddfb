"""Give a written proof of our Theorem B: explicit bounds, at every n, on the total length of
CLOSEST's edges.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import numpy as np
import scipy

from geomatch import closest
from geomatch.arguments import Floats
from proofs_checks.beyond.proofs import cost_estimates, cost_spread, end_gaps
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import graphs, replicas, sizes_and_costs

SEGMENT = r"On the same points of the segment, CLOSEST's edges have the total length $\kappa$."
BOTH = cost_estimates.COSTS + SEGMENT + r"Let $n \ge 2$ and $\rho = (n - t)/M$."
RUNS = (
    r"A run of consecutive points on the circle is balanced if half of them are arrivals, and the "
    r"longest has $2 L$ points. The largest spacing of the segment, its two ends included, is $D$."
)


def random_instances(context: Context) -> Iterator[Case]:
    """Yield small random graphs, each with CLOSEST's cost on the segment and on the circle.

    Each case also has its largest spacing, and half the length of its longest run of consecutive
    points of which exactly half are arrivals.
    """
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
            spacing = Fraction(np.diff(np.sort(points), prepend=0, append=1).max())
            costs = [closest(offline, online, circle=circle).cost for circle in (False, True)]
            yield SimpleNamespace(
                n=n, t=t, L=longest, J=longest + 1, D=spacing, s=spacing, costs=costs
            )


SHORT_GAPS = (BOTH + RUNS).argued(
    "short-gaps",
    r"If $L < J$ and $D \le s$, then $|\kappa - \kappa^\circ| \le 4 J^2 s$.",
    on_instances(
        random_instances, {r"\kappa": lambda v: v.costs[0], r"\kappa^\circ": lambda v: v.costs[1]}
    ),
    {"4 J^2 s": "s/2"},
    uses=[end_gaps.SAME_PARTNER],
    because="In either process a final gap, or an end piece of the segment, holds both ends of "
    "each of its edges. So its points are a balanced run: it has fewer than J arrivals, and a "
    "length of at most 2Js, and no edge is longer. By “same-partner”, an arrival outside the end "
    "pieces and the circle's gap over the cut has one partner in both. That leaves at most 2J "
    "arrivals.",
)

BALANCED = Setting(
    "Of $M$ points in a uniformly random order $t$ are arrivals, and $X$ of those stand in $2j$ "
    r"given places. Let $2j \le M$, $\rho = 1 - 2t/M$ and $\rho > 0$."
).cited(
    "balanced",
    r"$\mathbb P(X \ge j) \le e^{-j \rho^2}$.",
    on_instances(
        grid(M=[10, 10**6], t=[3, 450_000], j=[1, 4, 20_000]),
        {r"\mathbb P(X \ge)": lambda v, j: scipy.stats.hypergeom.sf(j - 1, v.M, v.t, 2 * v.j)},
    ),
    {r"-j \rho": r"-1.1 j \rho"},
    cites="Hoeffding's inequality for sampling without replacement",
    because="The mean of X is j (1 − ρ).",
)

APART = r"\mathbb P(|\kappa - \kappa^\circ| > 4 J^2 s)"


def costs(v: Case, *, circle: bool) -> Floats:
    """Return CLOSEST's total edge length on many random graphs, rounded to 12 decimals.

    The rounding keeps equal costs from differing by the order in which their edges were added.
    """
    return sizes_and_costs(v.n, v.t, replicas(v.context), v.context, circle=circle)[1].round(12)


ON_BOTH = {r"\kappa": partial(costs, circle=False), r"\kappa^\circ": partial(costs, circle=True)}

UNION = BOTH.argued(
    "union",
    rf"If $J \ge 1$ and $s > 0$, then ${APART} \le \frac{{M e^{{-J \rho^2}}}}{{1 - "
    r"e^{-\rho^2}} + (M + 1)\, e^{-M s}$.",
    on_instances(grid(n=[8], t=[4], J=[100], s=[1]), ON_BOTH),
    {"4 J^2 s": "0"},
    uses=[SHORT_GAPS, BALANCED],
    because="By “short-gaps”, some balanced run has 2J points or more, or some spacing exceeds s. "
    "Take the union bound over the M starts and the lengths of a run, with “balanced”, and over "
    "the spacings, each of which exceeds s with the probability (1 − s)^M.",
)

SIZES = Setting(r"Let $M \ge 2$ and $0 < \rho \le 1$.")

RUN_TERM = SIZES.machine(
    "few-runs",
    r"If $J \rho^2 \ge 4 \ln M$, then $J \ge 1$ and $\frac{M e^{-J \rho^2}}{1 - e^{-\rho^2}} \le "
    r"\frac{2}{\rho^2 M^3}$.",
    by_solver(r"e^{-4 \ln M}", r"e^{\rho^2}", r"\ln 2"),
    {"{2}": "{1}"},
)

SPACING_TERM = SIZES.machine(
    "few-spacings",
    r"If $M s = 4 \ln M$, then $s > 0$ and $(M + 1)\, e^{-M s} \le \frac{2}{\rho^2 M^3}$.",
    by_solver(r"e^{-4 \ln M}"),
    {"{2}": "{1}"},
)

CLOSE = (
    rf"If $J \rho^2 \ge 4 \ln M$ and $M s = 4 \ln M$, then ${APART} \le \frac{{4}}{{\rho^2 M^3}}$."
)

NEARLY_EQUAL = BOTH.machine(
    "close", CLOSE, by_solver(), {"{4}": "{1}"}, uses=[UNION, RUN_TERM, SPACING_TERM]
)

BOUNDS = BOTH.machine(
    "theorem-b",
    f"{cost_estimates.BIAS} and {cost_spread.BOUND}. {CLOSE}",
    by_solver(),
    {"{9}": "{8}"},
    uses=[cost_estimates.NEAR_LIMIT, cost_spread.SPREAD, NEARLY_EQUAL],
)

CLAIM = Claim(
    id="cost-rate",
    title="Theorem B: CLOSEST's cost, with bounds at every n",
    proof=[BOUNDS],
    expected=Verdict.SUPPORTED,
    effort=3,
)

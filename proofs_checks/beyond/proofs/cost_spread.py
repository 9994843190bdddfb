"""Proof steps that bound the standard deviation of CLOSEST's total edge length on the circle."""

import math

from proofs_checks.beyond.proofs import cost_estimates, expected_cost
from proofs_checks.beyond.proofs.gap_moments import exact_moment
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

DEVIATION = r"\operatorname{sd}[\kappa^\circ]"
SUMS = (
    "Over the times before $t$, the standard deviations of the sum of the gaps' squares add up to "
    "$X$, and the means of the sum of their cubes to $12 Y^2$."
)
SUMMED = cost_estimates.COSTS + SUMS


def simulated_deviation(v: Case) -> Interval:
    """Return a confidence interval for the standard deviation of CLOSEST's cost on the circle."""
    _, costs = sizes_and_costs(v.n, v.t, 2 * replicas(v.context), v.context)
    # Half the squared difference of two independent costs has their variance as its mean.
    low, high = mean_interval((costs[::2] - costs[1::2]) ** 2 / 2, 0, v.t**2 / 8)
    return estimated(math.sqrt(low), math.sqrt(high))


def deviations(v: Case) -> float:
    """Return the sum of the standard deviations of S(0), …, S(t − 1), for the test case's t.

    S(i) is the sum of the squared gaps between unmatched vertices on the circle after i arrivals.
    """
    moments = ((exact_moment(v.n, time, 2, 2), exact_moment(v.n, time, 2)) for time in range(v.t))
    return sum(math.sqrt(second - first**2) for second, first in moments)


def increments(v: Case) -> float:
    """Return √(Q/12), a term in the bound on the standard deviation of the matching's total length.

    Q is the sum over i < t of the expected sum of the cubed gaps between unmatched vertices after i
    arrivals.
    """
    return math.sqrt(sum(exact_moment(v.n, time, 3) for time in range(v.t)) / 12)


ON_A_SMALL_CIRCLE = on_instances(
    grid(n=[3], t=[2]), {DEVIATION: simulated_deviation, "X": deviations, "Y": increments}
)

MARTINGALE = SUMMED.argued(
    "martingale",
    rf"${DEVIATION} \le X/4 + Y$.",
    ON_A_SMALL_CIRCLE,
    {"+ Y": "+ Y/4"},
    uses=[expected_cost.NEXT_EDGE],
    because="By “next-edge”, the cost is the sum of S/4 over time, plus a martingale whose "
    "increments have second moments of at most Q/12. Minkowski's inequality bounds the first "
    "part, and the increments of the second are orthogonal.",
)

GROWTH = Setting(r"Let $n > 0$ and $k > 1$.").machine(
    "growth",
    r"$\frac{176 n^3}{k^6} \le 6.64^2\, n^3 \left( \frac{1}{(k - 1)^2} - \frac{1}{k^2} \right)^2$ "
    r"and $\frac{n^2}{k^4} \le 0.58^2\, n^2 \left( \frac{1}{(k - 1)^3} - \frac{1}{k^3} \right)$.",
    by_sympy(),
    {"6.64": "5", "0.58": "0.4"},
)

TOTALS = SUMMED.argued(
    "totals",
    r"$X \le \frac{6.64}{\sqrt n\, z^2}$ and $Y \le \frac{0.58}{\sqrt n\, z^2}$.",
    ON_A_SMALL_CIRCLE,
    {"6.64": "0.01", "0.58": "0.05"},
    uses=[cost_estimates.VARIANCE, cost_estimates.MOMENT_BOUNDS, GROWTH],
    because="By induction on t: both sums start empty, and each arrival lowers the number k = nz "
    "of gaps by 1. Their terms are bounded by “variance” and “moment-bounds”, and by “growth” the "
    "bounds 6.64 n^(3/2)/k² and 0.58 n/k^(3/2) grow by more than that. As z ≤ 1, they give the "
    "statement.",
)

BOUND = rf"${DEVIATION} \le \frac{{9}}{{4 \sqrt n\, z^2}}$"

SPREAD = cost_estimates.COSTS.machine(
    "deviation",
    BOUND + ".",
    by_solver(),
    {"{9}": "{1}"},
    uses=[MARTINGALE, TOTALS],
    auxiliary=SUMS,
)

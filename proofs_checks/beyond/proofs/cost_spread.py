"""The standard deviation of CLOSEST's cost on the circle."""

import math

import sympy

from proofs_checks.beyond.proofs import cost_estimates, expected_cost
from proofs_checks.beyond.proofs.gap_moments import exact_moment
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions, by_sympy
from proofs_checks.proving.notation import Said, links
from proofs_checks.proving.symbolic import Proof
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

DEVIATION = r"\operatorname{sd}[\kappa^\circ]"
SUMMED = cost_estimates.SCALED + (
    r"Over the times before $t$, the standard deviations of $S$ add up to $X$, and the means of "
    r"$Q/12$ to $Y^2$."
)


def simulated_deviation(v: Case, context: Context) -> Interval:
    _, costs = sizes_and_costs(v.n, v.t, 2 * replicas(context), context)  # used in pairs
    low, high = mean_interval((costs[::2] - costs[1::2]) ** 2 / 2, 0, v.t**2 / 8)
    return math.sqrt(low), math.sqrt(high)


def deviations(v: Case) -> float:
    moments = ((exact_moment(v.n, s, 2, 2), exact_moment(v.n, s, 2)) for s in range(v.t))
    return sum(math.sqrt(second - first**2) for second, first in moments)


def increments(v: Case) -> float:
    return math.sqrt(sum(exact_moment(v.n, s, 3) for s in range(v.t)) / 12)


MARTINGALE = SUMMED.cited(
    "martingale",
    rf"${DEVIATION} \le X/4 + Y$.",
    on_samples(
        grid(n=[3], t=[2]), {DEVIATION: simulated_deviation}, {"X": deviations, "Y": increments}
    ),
    {"+ Y": "+ Y/4"},
    uses=[expected_cost.CLAIM],
    because="The cost is the sum of S/4 over time, plus a martingale whose increments have second "
    "moments of at most Q/12. Minkowski's inequality bounds the first part, and the increments of "
    "the second are orthogonal.",
)


def add_up(said: Said, context: Context) -> Evidence:
    """Before an arrival there are k > 1 gaps. Each bound grows by more than the premise's term."""
    n, excess = sympy.symbols("n excess", positive=True)
    now, then = (Expressions(said, {"n": n, "k": k}) for k in (1 + excess, excess))
    variance, cubes = (now(list(links(it.conclusions))[-1].operands[1]) for it in said.premises)
    (x, y), (next_x, next_y) = (each.right_sides("X", "Y", relation="le") for each in (now, then))
    proof = Proof()
    for name, smaller, larger in [
        ("the bounds at the start", 0, x * y),
        ("the bound on X", 0, x),
        ("its growth", x, next_x),
        ("a term of X, squared", variance, (next_x - x) ** 2),
        ("a term of Y²", cubes / 12, next_y**2 - y**2),
    ]:
        if not proof.non_negative(name, larger - smaller):
            proof.at_most(name, smaller, larger)
    return proof.evidence("SymPy bounds each term by the growth of the bound, for all n and k")


TOTALS = SUMMED.machine(
    "totals",
    r"$X \le 6.64\, n^{3/2}/k^2$ and $Y \le 0.58\, n/k^{3/2}$.",
    add_up,
    {"6.64": "1", "0.58": "0.1"},
    uses=[cost_estimates.VARIANCE, cost_estimates.MOMENT_BOUNDS],
    because="By induction on t: both sums start empty, and each arrival lowers k by 1.",
)

ROOT, MORE = sympy.Symbol("root", positive=True), sympy.Symbol("more", nonnegative=True)
BOUND = rf"${DEVIATION} \le \frac{{9}}{{4 \sqrt n\, z^2}}$"

SPREAD = SUMMED.machine(
    "deviation",
    BOUND + ".",
    by_sympy({"n": (ROOT + MORE) ** 2, "t": (ROOT + MORE) ** 2 - ROOT**2}, premises=True),
    {"{9}": "{1}"},
    uses=[MARTINGALE, TOTALS],
)

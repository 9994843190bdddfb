"""Give a written proof of our Theorem C: explicit bounds, at every n, on the size of CLOSEST's
matching.

The proof rests on at least one step that is only argued in words and tested.
"""

from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from proofs_checks.beyond.proofs import fixed_counts, poisson_circle, stability, two_runs
from proofs_checks.beyond.proofs.fixed_counts import GAUSSIAN
from proofs_checks.beyond.solutions import busy_period, causal_equation, f_closed_form
from proofs_checks.beyond.solutions.library_solution import IN_FLOATS
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.tails import poisson
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.small_runs import graphs, replicas, sizes_and_costs

GRAPH = (
    fixed_counts.GRAPH
    + stability.CLOSEST
    + busy_period.DENSITY
    + r"Let $n \in \mathbb N$, $n \ge 1$, $t \in \mathbb N$, $t = \tau n$, $c > 0$ and $r = c/n$."
    + poisson_circle.MASS
)
SOLUTION = (
    r"The paper's equation for $f$ has exactly one solution, whose mass at the time $\tau$ is $F$."
)


def sizes(v: Case) -> Floats:
    return sizes_and_costs(v.n, v.t, 2000, v.context, float(v.n * v.r), circle=False)[0]


ON_SMALL_GRAPHS = on_instances(
    grid(n=[40], c=[0.5], tau=[0.25, 1], k=[0, 39]),
    {
        "F": lambda v: IN_FLOATS["N"](v, v.tau),
        "Y": lambda v: poisson(v.Lambda),
        r"\lambda": lambda v: v(r"\sqrt{n \ln n}"),
        r"\mu": sizes,
        r"\mathbb E[\mu]": lambda v: estimated(*mean_interval(sizes(v), 0, v.t)),
    },
)

EXISTS = (GRAPH + SOLUTION).argued(
    "exists",
    r"$F = \Omega$ and $e^{-2c\tau} \le F \le 1$.",
    on_instances(grid(n=[4], c=[0.5], tau=[0.25]), {"F": lambda v: IN_FLOATS["N"](v, v.tau)}),
    {r"e^{-2c\tau} \le": r"e^{-c\tau} \le"},
    uses=[causal_equation.CLAIM, f_closed_form.CLAIM],
    because="The right side in “causal-equation” is locally Lipschitz on L₁, so the "
    "Picard–Lindelöf theorem gives one local solution. It stays non-negative, since adding 2cp "
    "makes the right side a positive map. The excess of its mass over 1 solves a linear equation "
    "from 0, so it stays 0. Hence the solution is bounded and lasts for ever, and N′/N lies "
    "between −2c and 0. Its mass is that of “f-closed-form”.",
)


@cache
def poisson_sizes(n: int, t: int, radius: float, context: Context) -> Floats:
    drawn = graphs(n, t, replicas(context), context, poisson=True)
    return np.array([closest(*graph, radius).size for graph in drawn])


def mean_size(v: Case) -> Interval:
    return estimated(*mean_interval(poisson_sizes(v.n, v.t, float(v.r), v.context), 0, 10))


ON_THE_SEGMENT = (GRAPH + fixed_counts.POISSON).argued(
    "ends",
    r"If $k \in \mathbb N$ and $2ck < n$, then $|\mathbb E[\mu^\circ] - n\, (1 - \Omega)| \le "
    r"2c\tau + n\, \mathbb P(Y \ge k)$.",
    on_instances(
        grid(n=[3], c=[0.25], tau=[1], k=[0, 5]),
        {r"\mathbb E[\mu^\circ]": mean_size, "Y": lambda v: poisson(v.Lambda)},
    ),
    {r"(1 - \Omega)": r"(1.3 - \Omega)"},
    uses=[two_runs.CLAIM, poisson_circle.SIZE, poisson_circle.ITERATED],
    because="Scale the segment to the length n, and run CLOSEST on the same points of the circle. "
    "Only an arrival within c of an end deviates, and on average there are at most 2cτ of those. "
    "So by “two-runs” the mean sizes differ by at most 2cτ. On the circle, “mecke” and “iterated” "
    "give the mean.",
)

BOUNDS = (GRAPH + SOLUTION).machine(
    "theorem-c",
    r"$F = \Omega$. If $k \in \mathbb N$ and $2ck < n$, then $|\mathbb E[\mu] - n\, (1 - F)| \le "
    r"(\sqrt n + \sqrt t)/2 + 2c\tau + n\, \mathbb P(Y \ge k)$. If $\lambda > 0$, then "
    f"${GAUSSIAN}$.",
    by_solver(),
    {r"2c\tau + n": r"c\tau + n", "2ck < n": "ck < n"},
    uses=[EXISTS, fixed_counts.CLAIM, stability.ONLINE, ON_THE_SEGMENT],
    auxiliary=f"{stability.CHANGES} {fixed_counts.POISSON}",
    tested_by=ON_SMALL_GRAPHS,
)

CLAIM = Claim(
    id="size-rate",
    title="Theorem C: CLOSEST's size, with bounds at every n",
    assumptions=[busy_period.CLIFFORD],
    proof=[BOUNDS],
    expected=Verdict.SUPPORTED,
    effort=3,
)

"""Theorem C: the size of CLOSEST's matching, with explicit bounds at every n."""

from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from proofs_checks.beyond.proofs import fixed_counts, poisson_circle, two_runs
from proofs_checks.beyond.proofs.fixed_counts import GAUSSIAN
from proofs_checks.beyond.solutions import busy_period, causal_equation, f_closed_form
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.small_runs import graphs, replicas

EXISTS = (causal_equation.SOLUTION + r"Let $c > 0$.").argued(
    "exists",
    r"The paper's equation has exactly one solution, for all times. It has $f \ge 0$ and "
    r"$e^{-2c\tau} \le N \le 1$.",
    f_closed_form.INTEGRATED,
    {"e^{-2c": "e^{-c"},
    uses=[causal_equation.CLAIM],
    because="The right side of the causal equation is locally Lipschitz on L₁, so the "
    "Picard–Lindelöf theorem gives one local solution. It stays non-negative, since adding 2cp "
    "makes the right side a positive map. The excess of its mass over 1 solves a linear equation "
    "from 0, so it stays 0. Hence the solution is bounded and lasts for ever, and N′/N lies "
    "between −2c and 0.",
)

GRAPH = (
    busy_period.DENSITY
    + poisson_circle.MASS
    + (
        r"On the segment, with $n \ge 1$ uniform vertices, $t = \tau n$ uniform arrivals and the "
        r"radius $c/n$, where $c > 0$, CLOSEST has the size $\mu$. Scale the segment to the length "
        r"$L = n$, and let $k \in \mathbb N$."
    )
)
POISSON = GRAPH + (
    r"With Poisson numbers of vertices the size is "
    r"$\mu^\circ$, and on the same points of the circle it is $\nu$."
)

CUT = two_runs.RUNS.machine(
    "cut",
    r"Run one on the segment and one on the circle. Only an arrival within $c$ of an end deviates. "
    r"If $D_0 = 0$, then $\mu_A - \mu_B \le d$, either way round.",
    by_solver(),
    {r"\le d": r"\le d - 1"},
    uses=[two_runs.CLAIM],
)


@cache
def sizes(n: int, c: float, tau: float, context: Context) -> dict[bool, Floats]:
    drawn = list(graphs(n, tau * n, replicas(context), context, poisson=True))
    return {
        circle: np.array([closest(*each, c / n, circle=circle).size for each in drawn])
        for circle in (False, True)
    }


def on_the_segment(v: Case, context: Context) -> Interval:
    found = sizes(v.n, v.c, v.tau, context)
    return mean_interval(found[False] - found[True], -5, 5)


ENDS = POISSON.cited(
    "ends",
    r"$-2c\tau \le \mathbb E[\mu^\circ] - \mathbb E[\nu] \le 2c\tau$.",
    on_samples(
        grid(n=[3], c=[1.0], tau=[1.0], k=[0]),
        {r"\mathbb E[\mu^\circ]": on_the_segment},
        {r"\mathbb E[\nu]": lambda _: 0},  # only the difference matters, and is simulated
    ),
    {r"$-2c\tau": r"$-c\tau/20"},
    uses=[CUT],
    because="Campbell's formula: the arrivals within c of an end have a mean number of at most "
    "2cτ.",
)

BOUNDS = POISSON.machine(
    "theorem-c",
    r"$2ck < n \Rightarrow |\mathbb E[\mu] - n\, (1 - N)| \le (\sqrt n + \sqrt t)/2 + 2c\tau + n\, "
    rf"\mathbb P(Y \ge k)$, and $\lambda > 0 \Rightarrow {GAUSSIAN}$.",
    by_solver(),
    {r"2c\tau + n": r"c\tau + n", "2ck < n": "ck < n"},
    uses=[fixed_counts.CLAIM, poisson_circle.ITERATED, poisson_circle.SIZE, ENDS],
)

CLAIM = Claim(
    id="size-rate",
    title="Theorem C: CLOSEST's size, with bounds at every n",
    statement=f"{GRAPH.text} Then the paper's equation has exactly one solution, which is not "
    f"negative and has the mass $N$. Moreover {BOUNDS.statement}",
    proof=[EXISTS, BOUNDS],
    expected=Verdict.SUPPORTED,
    effort=3,
)

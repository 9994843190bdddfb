"""Simulate the size and the cost of CLOSEST's matching after each of the four steps that move the
offline vertices to a grid on a circle (GRAPH-ROUNDING), and build the tests of how much each step
changes them.
"""

import math
from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cache, partial

import numpy as np

from geomatch import Matching, closest, metric_cost
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.rounding import graph_rounding
from proofs_checks.claim import Tested
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.rates import Bound, first_informative, rate
from proofs_checks.paper.rounding.intervals import ALPHA, FINE_GRID
from proofs_checks.proving.reading import Method

METRIC_TAU = 0.5
METRIC_REACH = (
    "The bound on the cost exceeds the whole cost at every size that can be run. So simulation "
    "tests little more than the rate at which that bound falls, with k = √n."
)
SIZE_CASES = joined(
    # Here the lemmas' bounds are below the size of the matching, so they can fail, and n ≫ k² makes
    # their probabilities of failure small.
    grid(n=[65_536], k=[128], c=by_profile([1], [4], [0.5]), tau=by_profile([0.5], [1.0])),
    # On the coarsest grid, discarding loses a third of the vertices.
    grid(n=[8192], k=[1], c=[30], tau=[1]),
    # At the least n that the lemmas allow, their probabilities are large enough to estimate.
    grid(n=[10], k=[2], c=[1], tau=[1]),
)
ALONG_THE_ROOT = grid(tau=[METRIC_TAU])
"""The test case for a bound on CLOSEST's cost in which the grid gets finer as the graph grows. It
sets only τ, and the checks then take k = √n.
"""
WITH_A_COARSE_GRID = joined(ALONG_THE_ROOT, grid(tau=[0.9], k=[1]))
"""The test cases for a bound on CLOSEST's cost: one with k = √n, and one with k = 1. In the second
the offline vertices run out, which shows that the bound needs its hypothesis on k.
"""

SIZE_CHANGE = r"|\mu(\tau n) - \mu'(\tau n)|"
COST_CHANGE = r"|\kappa(\tau n) - \kappa'(\tau n)|"
IF_FINE = rf"If ${ALPHA}$ and ${FINE_GRID}$, then"
LOGARITHMS = r"(\alpha \ln n)^2"


class After(IntEnum):
    """Names a stage in the paper's four-step procedure that moves the offline vertices to a grid on
    a circle (GRAPH-ROUNDING), by the last step that has been applied.
    """

    NOTHING, POISSONIZATION, ROUNDING, DISCARDING, GLUING = range(5)


def setting(step: str) -> str:
    """Return the sentences that open a lemma about one step of GRAPH-ROUNDING. They name the size
    and the cost of CLOSEST's matching before and after ``step``.
    """
    return (
        r"The graphs have the parameters $n$, $c$ and $k$. After $t$ arrivals, CLOSEST has the "
        rf"size $\mu(t)$ and the metric cost $\kappa(t)$ on the graph before {step}, and $\mu'(t)$ "
        r"and $\kappa'(t)$ on the graph after it. Let $n \ge 10$."
    )


def _runs(
    n: int, k: int, c: float, arrivals: int, replicas: int, context: Context
) -> Iterator[list[Matching]]:
    """Yield, for each random graph, CLOSEST's matchings on it before GRAPH-ROUNDING and after each
    of its four steps. The same graphs are drawn whatever ``arrivals`` is.
    """
    rng = context.rng("rounding", n, k, c)
    for _ in range(replicas):
        offline, online = uniform_points(n, rng), uniform_points(n, rng)[:arrivals]
        steps = graph_rounding(offline, k, rng)
        on_cells = [cells / steps.cells for cells in (steps.rounded, steps.discarded, steps.glued)]
        yield [
            closest(side, online, c / n, circle=after is After.GLUING)
            for after, side in zip(After, [offline, steps.poissonized, *on_cells], strict=True)
        ]


@cache
def _sizes(n: int, k: int, c: float, times: tuple[int, ...], context: Context) -> Floats:
    """Return the simulated numbers of CLOSEST's matches, indexed by random graph, by step of
    GRAPH-ROUNDING, and by entry of ``times``, the numbers of arrivals.
    """
    replicas = context.pick(25, 40, 500) if n > 1000 else 200
    return np.array(
        [
            [[np.count_nonzero(run.partner[:t] >= 0) for t in times] for run in runs]
            for runs in _runs(n, k, c, max(times), replicas, context)
        ],
        float,
    )


@cache
def _costs(n: int, k: int, arrivals: int, context: Context) -> Floats:
    """Return the simulated total edge lengths of CLOSEST with no limit on the radius, indexed by
    random graph and by step of GRAPH-ROUNDING.
    """
    replicas = _runs(n, k, math.inf, arrivals, context.pick(200, 200, 1000), context)
    return np.array([[run.cost for run in runs] for runs in replicas])


def sizes(after: After, v: Case, t: float) -> Floats:
    usual = (v.n // 2, v.n)  # one cached simulation serves both of these times
    times = usual if round(t) in usual else (round(t),)
    return _sizes(v.n, v.k, v.c, times, v.context)[:, after, times.index(round(t))]


def costs(after: After, v: Case, t: float) -> Floats:
    return _costs(v.n, v.k, round(t), v.context)[:, after]


def simulated_sizes(before: After, after: After) -> Method:
    return on_instances(
        SIZE_CASES,
        {r"\mu": partial(sizes, before), r"\mu'": partial(sizes, after)},
        subject="the probability that the two sizes differ by more than the bound",
    )


def simulated_costs(before: After, after: After) -> Meanings:
    return {r"\kappa": partial(costs, before), r"\kappa'": partial(costs, after)}


def metric_sizes(context: Context, growth: int = 64) -> list[int]:
    """Return two graph sizes n, the second ``growth`` times the first. Simulations at both test
    whether an error in the matching's total edge length falls with n as fast as its stated bound.
    """
    least = context.pick(64, 256, 1024)
    return [least, growth * least]


def _root_of_n(v: Case) -> int:
    return math.isqrt(v.n)


def _first_informative_size(bound: Bound) -> str:
    """Return a sentence for the report that says how large n must be before one of the paper's
    error bounds is of any use.

    ``bound`` limits how much rounding the vertices changes the matching's total edge length. Below
    that n, it exceeds the total itself.
    """
    cost = float(metric_cost(METRIC_TAU))
    start = first_informative(lambda n: bound(n=n, k=n**0.125, tau=METRIC_TAU), cost)
    return (
        "At τ = ½ and the paper's k = n^(1/8), the printed bound exceeds the whole cost "
        f"until n = {start}"
    )


def cost_frequency(subject: str, meanings: Meanings, controls: Mapping[str, str]) -> Tested:
    """Return a test of a statement P(error in the cost > bound) ≤ p. It counts the simulated runs
    that exceed the bound, and compares their share with p.
    """
    cases = joined(
        grid(n=lambda context: metric_sizes(context)[-1:], tau=[METRIC_TAU]),
        grid(n=[1024], tau=[0.9]),  # the cost is most sensitive when few vertices are left
    )
    method = on_instances(cases, {**meanings, "k": _root_of_n})
    return Tested(subject, method, controls, about=r"\kappa", slack=math.inf)


def cost_rate(
    subject: str,
    meanings: Meanings,
    controls: Mapping[str, str],
    cases: Cases = WITH_A_COARSE_GRID,
    growth: int = 64,
) -> Tested:
    """Return a test that the simulated error in CLOSEST's cost falls as fast as its stated bound,
    when n grows by the factor ``growth``.
    """
    method = rate(
        subject,
        "n",
        partial(metric_sizes, growth=growth),
        cases,
        {**meanings, "k": _root_of_n},
        note=_first_informative_size,
    )
    return Tested(f"the rate of {subject}", method, controls, about=r"\kappa", slack=math.inf)


def cost_parts(before: After, after: After, cases: Cases = WITH_A_COARSE_GRID) -> list[Tested]:
    """Return the two tests of a bound on how much rounding the graph changes CLOSEST's cost: how
    often the bound is exceeded, and whether the change falls as fast as the bound.

    The bound must contain the factor (α ln n)², which the tests replace to make false variants.
    """
    meanings = simulated_costs(before, after)
    return [
        cost_frequency("the change in cost", meanings, {LOGARITHMS: "n^{-2}"}),
        cost_rate("the change in cost", meanings, {LOGARITHMS: "n^{-1}"}, cases),
    ]

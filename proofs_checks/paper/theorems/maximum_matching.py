"""State and check the paper's Theorem 1: in the limit, a maximum matching covers the fraction c/(c
+ ½) of the vertices.
"""

from collections.abc import Iterator
from functools import cache, partial
from types import SimpleNamespace

import numpy as np

from geomatch import small_first
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.beyond.proofs import offline_rate
from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.limits import REPLICAS, one_percent_off, simulated
from proofs_checks.evidence.rates import rate
from proofs_checks.proving.smt import by_solver

BOUNDS = offline_rate.GRAPH.machine(
    "theorem-1",
    r"$|\mathbb E[\mu] - \theta n| \le (2 + c/4) \sqrt n$. If $n \ge 2$, then $\mathbb P(|\mu - "
    r"\mathbb E[\mu]| \ge \sqrt{n \ln n}) \le 2/n$.",
    by_solver(r"e^{-\ln n}"),
    {"2 + c/4": "1.99 + c/4", "2/n": "1/n"},
    uses=[offline_rate.CLAIM],
    auxiliary=r"Let $\lambda = \sqrt{n \ln n}$.",
)


def cases(context: Context) -> Iterator[Case]:
    n = context.pick(30_000, 300_000, 2_000_000)
    for c in context.pick([1, 4], [0.25, 1, 4], [0.1, 0.25, 1, 4, 16]):
        yield SimpleNamespace(c=c, n=n)


@cache
def sizes(n: int, t: int, radius: float, context: Context) -> Floats:
    """Return the size of a maximum matching in each of many random graphs with n offline and t
    online vertices.
    """
    rng = context.rng("maximum matching", n, t, radius)
    graphs = ((uniform_points(n, rng), uniform_points(t, rng)) for _ in range(REPLICAS))
    return np.array([small_first(*graph, radius).size for graph in graphs])


def size(v: Case) -> Floats:
    return sizes(v.n, round(v.t), float(v.r), v.context)


def boundary_allowance(v: Case) -> float:
    """Return 2(1 + c)/n, the distance by which the median matched fraction at a finite n may miss
    its limit.

    Each end of the segment affects about c vertices, and the size of a matching is a whole number.
    """
    return float(2 * (1 + v.c) / v.n)


# The size of the matching divided by n is bounded, so its mean has the same limit as its median,
# which is what the simulation tests.
LIMIT = partial(
    simulated, "the matched fraction", cases, {r"\mathbb E[\mu]": size}, boundary_allowance
)

CLAIM = Claim(
    id="maximum-matching",
    title="A maximum matching covers c/(c + ½)",
    label="thm:sizemaxmath1D",
    number="Theorem 1",
    line=292,
    also_at=[165, 167, 169, 171],
    wording=r"The paper gives a limit as $n$ grows, and an order that holds with the probability "
    r"$1 - O(1/n)$. Then $\mathbb E[\mu]/n \to \theta$ and $\mu - \theta n = O(\sqrt{n \ln n})$.",
    assumptions=[
        "In the simulations, the median at finite n is allowed to lie 2(1 + c)/n from the limit."
    ],
    rests_on=["poisson-coupling", "walk-share", "walk-count", "walk-vertices"],
    parts=[
        Tested(
            "limit",
            LIMIT(),
            about=r"\mathbb E[\mu]",
            model_controls=one_percent_off(LIMIT),
            reads=Text.WORDING,
        ),
        Tested(
            "the deviation of the size",
            rate(
                "the deviation of the size",
                "n",
                lambda context: context.pick([100, 6400], [400, 25_600], [1600, 409_600]),
                grid(c=by_profile([1], [0.25, 4])),
                {r"\mu": size},
            ),
            {r"O(\sqrt{n \ln n})": r"O(1/\sqrt n)"},
            about=r"\theta n",
            reads=Text.WORDING,
        ),
    ],
    proof=[BOUNDS],
    expected=Verdict.PROVED,
    is_main_theorem=True,
    effort=7,
)

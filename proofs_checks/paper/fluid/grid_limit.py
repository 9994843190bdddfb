"""Refute and correct the paper's Proposition 3, which says that the gap counts of the rounded graph
follow the solution f_k of a system of differential equations.
"""

from collections.abc import Callable, Iterator
from functools import cache
from types import SimpleNamespace

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.equations import Density, Space
from geomatch.models import uniform_points
from geomatch.ode import integrate_f_k
from geomatch.rounding import graph_rounding
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.limits import simulated
from proofs_checks.evidence.stated import fixed
from proofs_checks.proving.reading import Method
from proofs_checks.systems.written_equation import with_equation

STATEMENT = (
    r"After $\tau n$ of the $n$ arrivals the rounded graph has $N$ gaps, and the limit is in "
    r"probability. The "
    r"sequence $f_k$ starts from the paper's initial values, and its derivative in $\tau$ is "
    r"$A(f_k)$. The weight $m$ is $\min(\ell/k, M)$ in the cell $\ell$, and a sum runs over all "
    r"cells. Let $M = 2c$ and $A(u) = -m u - \frac{m \sum u}{\sum u} u + \frac{(m u) \ast u}{\sum "
    r"u}$. Then $N/n \to \sum f_k$."
)

System = Callable[[Space, Density], Density]


@cache
def free_vertices(n: int, k: int, c: float, tau: float, context: Context) -> Floats:
    """Simulate CLOSEST on rounded graphs, and return the number of vertices that each run leaves
    unmatched, which is also its number of gaps.
    """
    rng = context.rng("grid limit", n, k, c, tau)

    def replica() -> int:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        online = uniform_points(round(tau * n), rng)
        matching = closest(steps.glued / steps.cells, online, c / n, circle=True)
        return len(steps.glued) - matching.size

    return np.array([replica() for _ in range(context.pick(50, 100, 100))])


def cases(context: Context) -> Iterator[Case]:
    n = context.pick(10_000, 200_000, 1_000_000)
    for k, c, tau in context.pick([(4, 1, 1)], *[[(4, 1, 1), (1, 0.7, 0.5), (10, 2, 1)]] * 2):
        yield SimpleNamespace(k=k, c=c, tau=tau, n=n)


def against_simulation(system: System) -> Method:
    """Return a check that the mass of the solution of ``system`` is the limit of the simulated
    number of gaps divided by n.
    """

    def mass(v: Case) -> float:
        return float(integrate_f_k(v.k, v.M / 2, [v.tau], digits=8, rate=system)[0].mass)

    meanings = {"N": lambda v: free_vertices(v.n, v.k, v.c, v.tau, v.context), r"\sum f_k": mass}
    return simulated("Σf_k", cases, meanings, bias=lambda v: 2 * (1 + v.c) / v.n)


def too_fast(system: System) -> Method:
    """Return the comparison of ``system`` with simulation, with its right side made 10% too large
    on purpose. That comparison must fail.
    """
    return against_simulation(lambda space, f: system(space, f) * 1.1)


CLAIM = Claim(
    id="grid-limit",
    title="The rounded graph's gaps follow f_k",
    label="lem:resinter",
    number="Proposition 3",
    line=699,
    also_at=[708],
    statement=STATEMENT,
    assumptions=[
        "In its sum over ℓ′ the paper prints the weight of ℓ, which does not depend on ℓ′ and so "
        "multiplies the whole sum.",
        "The median at finite n is allowed to lie 2(1 + c)/n from the limit.",
    ],
    rests_on=[
        "wormald",
        "trend",
        "lipschitz",
        "initial-counts",
        "domain-boundary",
        "trend-overlap",
    ],
    parts=[
        Tested(
            "the number of gaps over n",
            with_equation("A", against_simulation),
            is_erratum=True,
            model_controls={"time runs 10% fast": with_equation("A", too_fast)},
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(STATEMENT, {r"m \sum u": r"\sum m u"}),
        "In the second term, inside the sum over ℓ′, write min(ℓ′/k, 2c) for min(ℓ/k, 2c).",
        Severity.MISPRINT,
        "all c, k ≥ 1 and τ ≤ 1",
        use=Use("Lemma 6 must lead from this system to f", "grid-to-continuum", True),
    ),
    effort=7,
)

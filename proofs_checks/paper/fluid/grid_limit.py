"""Proposition 3: the gaps of the rounded graph follow f_k."""

from collections.abc import Callable
from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.equations import Density, Space, cardinality_rate
from geomatch.models import uniform_points
from geomatch.ode import integrate_f_k
from geomatch.rounding import graph_rounding
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence

SYSTEM = (
    r"$\partial_\tau f_k(\ell) = -m_\ell f_k(\ell) - \frac{{\sum_{{\ell'}} m_{{{}}} "
    r"f_k(\ell')}}{{\sum f_k}} f_k(\ell) + \frac{{((m f_k) * f_k)(\ell)}}{{\sum f_k}}$"
)

System = Callable[[Space, Density], Density]


def as_printed(space: Space, f: Density) -> Density:
    """With ℓ inside the sum over ℓ′, the second term repeats the first."""
    weighted = space.weigh(f)
    return weighted * -2 + space.convolve(weighted, f) / space.total(f)


@cache
def free_share(n: int, k: int, c: float, tau: float, context: Context) -> Floats:
    rng = context.rng("grid limit", n, k, c, tau)

    def replica() -> float:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        online = uniform_points(round(tau * n), rng)
        return (
            len(steps.glued) - closest(steps.glued / steps.cells, online, c / n, circle=True).size
        ) / n

    return np.array([replica() for _ in range(context.pick(50, 100, 100))])


def simulate(system: System, context: Context) -> Evidence:
    n = context.pick(10_000, 200_000, 1_000_000)
    return limits_hold(
        "Σf_k",
        (
            Experiment(
                {"k": k, "c": c, "tau": tau, "n": n},
                float(integrate_f_k(k, c, [tau], digits=8, rate=system)[0].mass),
                free_share(n, k, c, tau, context),
                bias=2 * (1 + c) / n,
            )
            for k, c, tau in context.pick(
                [(4, 1, 1)], *[[(4, 1, 1), (1, 0.7, 0.5), (10, 2, 1)]] * 2
            )
        ),
    )


CLAIM = Claim(
    id="grid-limit",
    title="The rounded graph's gaps follow f_k",
    label="lem:resinter",
    number="Proposition 3",
    line=699,
    statement=(
        r"$\frac1n \sum_\ell F(\ell, \tau n) \to \sum_\ell f_k(\ell, \tau)$ in probability, where "
        r"$m_\ell = \min(\ell/k, 2c)$, $f_k(\ell, 0) = k p_k^2 e^{-(\ell-1)/k}$ and "
        + SYSTEM.format(r"\ell")
        + "."
    ),
    assumptions=["The median at finite n is allowed to lie 2(1 + c)/n from the limit."],
    rests_on=["wormald", "trend", "lipschitz", "initial-counts", "domain-boundary"],
    parts=[
        Part[System](
            "limit",
            printed=as_printed,
            corrected=cardinality_rate,
            checks=[
                Check(
                    simulate,
                    {"time runs 10% fast": lambda space, f: cardinality_rate(space, f) * 1.1},
                )
            ],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "The same, with " + SYSTEM.format(r"\ell'") + ".",
        "Inside the sum over ℓ′, write min(ℓ′/k, 2c) for min(ℓ/k, 2c).",
        Severity.MISPRINT,
        "all c, k ≥ 1 and τ ≤ 1",
        use=Use("Lemma 6 must lead from this system to f", "grid-to-continuum", True),
    ),
    effort=7,
)

"""Check the steps in the proof of Lemma 10 that bound the error from replacing an integral over the
gap lengths by a sum over the grid.
"""

import math

import numpy as np

from geomatch import gap_density
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.paper.metric.truncated_moments import (
    DENSITIES,
    ETA_AND_TAU,
    GRIDS,
    PRINTED_SYSTEM,
    SOLUTIONS,
    of_g,
    of_g_k,
)
from proofs_checks.systems.float_grid import FINER, distance, g_k, refined

MOMENT = r"\int_0^\eta x^2 g(x, \tau)\,dx"
ON_THE_GRID = r"\sum_{\ell=1}^{k\eta} (\ell/k)^2 g_k(\ell, \tau)"
ERROR = rf"\left| {MOMENT} - {ON_THE_GRID} \right|"
DISTANCE = r"\int_0^\eta |g(x, \tau) - k\, g_k(\lceil kx \rceil, \tau)|\,dx"


def density_error(v: Case) -> float:
    """Return the L₁ distance between the gap density g and the step function of the grid density
    g_k, over the lengths up to η.

    It uses the midpoint rule on a finer grid, because the integrand jumps in every cell, which is
    too often for a general quadrature.
    """
    x = (np.arange(v.k * v.eta * FINER) + 0.5) / (v.k * FINER)
    on_the_grid = g_k(v.k, v.k * v.eta, v.tau or 0.5)(v.tau)  # the integration must end after 0
    return distance(np.divide(gap_density(x, v.tau), v.k * FINER), refined(on_the_grid))


# For speed, each of these whole terms is computed with arrays. A statement in which one is edited
# falls back on DENSITIES, point by point.
MEANINGS = {
    **DENSITIES,
    MOMENT: lambda v: of_g(0, v.eta, [v.tau])[0],
    ON_THE_GRID: lambda v: of_g_k(v.k, v.eta, v.tau, v.tau),
    DISTANCE: density_error,
}

SPLIT = Claim(
    id="space-split",
    title="The error in space, in two terms",
    label="eq:boundspaceintergk",
    line=2124,
    statement=(
        rf"{SOLUTIONS} Then ${ERROR} \le \frac{{\eta\, (2\eta + 1)}}{{k}} + \eta^2 {DISTANCE}$."
    ),
    assumptions=[PRINTED_SYSTEM],
    parts=[
        Tested(
            "the error",
            on_instances(GRIDS, MEANINGS, subject="the error"),
            {r"{k} + \eta^2": r"{100k} + 0.01 \eta^2"},
            slack=100,
        )
    ],
    expected=Verdict.SUPPORTED,
)

DENSITY = Claim(
    id="metric-density-error",
    title="g and g_k differ by at most 3/k",
    label="eq:boundinitggk",
    line=2129,
    statement=rf"{SOLUTIONS} Then ${DISTANCE} \le 3/k$.",
    assumptions=[
        PRINTED_SYSTEM,
        "The paper states the bound at a time τ, and argues it for τ = 0. Both are checked.",
    ],
    rests_on=["initial-discretisation", "metric-grid-system"],
    parts=[
        Tested(
            "the difference",
            on_instances(
                grid(
                    k=by_profile([1, 8, 64], [2]),
                    eta=ETA_AND_TAU["eta"],
                    tau=by_profile([0.5, 0], [0.1, 0.9]),
                ),
                MEANINGS,
                subject="the difference",
            ),
            {"3/k": "3/k^2"},
            slack=10,
        )
    ],
    expected=Verdict.SUPPORTED,
)

SPACE = Claim(
    id="space-discretisation",
    title="The second moments converge at the rate 1/k",
    label="eq:boundspacegk",
    line=2196,
    statement=(
        rf"{SOLUTIONS} The constant $w$ depends on $\eta$ and $\tau$ alone. Then ${ERROR} \le w/k$."
    ),
    assumptions=[PRINTED_SYSTEM],
    rests_on=[
        "space-split",
        "metric-density-error",
        "metric-lipschitz",
        "metric-operator-error",
        "metric-step-function",
    ],
    parts=[
        Tested(
            "the error",
            rate(
                "the error",
                "k",
                lambda _: [1, 8, 64, 128],
                grid(**ETA_AND_TAU),
                {**MEANINGS, "w": lambda v: 1},
            ),
            {"w/k": "w/k^{3/2}"},
            slack=math.inf,
        )
    ],
    expected=Verdict.SUPPORTED,
)

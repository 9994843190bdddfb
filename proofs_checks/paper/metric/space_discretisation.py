"""The proof of Lemma 10: the error in space."""

import numpy as np

from geomatch import gap_density
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.metric.truncated_moments import (
    GRIDS,
    PRINTED_SYSTEM,
    SETTINGS,
    of_g,
    of_g_k,
)
from proofs_checks.systems.float_grid import FINER, distance, g_k, refined


def space_error(k: int, eta: int, tau: float) -> float:
    return abs(float(of_g(0, eta, [tau])[0] - of_g_k(k, eta, tau, tau)))


def density_error(v: Case, tau: float) -> float:
    x = (np.arange(v.k * v.eta * FINER) + 0.5) / (v.k * FINER)
    return distance(
        np.divide(gap_density(x, tau), v.k * FINER), refined(g_k(v.k, v.k * v.eta, v.tau)(tau))
    )


SPLIT_BOUND = AtMost(
    lambda v: space_error(v.k, v.eta, v.tau),
    lambda v: v.eta * (2 * v.eta + 1) / v.k + v.eta**2 * density_error(v, v.tau),
)

SPLIT = Claim(
    id="space-split",
    title="The error in space, in two terms",
    label="eq:boundspaceintergk",
    line=2124,
    statement=(
        r"$\left| \int_0^\eta x^2 g - \sum_{\ell \le k\eta} (\ell/k)^2 g_k \right| \le \frac{\eta "
        r"(2\eta + 1)}{k} + \eta^2 \int_0^\eta |g - k g_k(\lceil kx \rceil)|$."
    ),
    assumptions=[PRINTED_SYSTEM],
    parts=[
        relation(
            "the error", SPLIT_BOUND, GRIDS, {"a hundredth of the bound": SPLIT_BOUND.over(100)}
        )
    ],
    expected=Verdict.SUPPORTED,
)

DENSITY_BOUND = AtMost(
    lambda v: max(density_error(v, 0), density_error(v, v.tau)), lambda v: 3 / v.k
)

DENSITY = Claim(
    id="metric-density-error",
    title="g and g_k differ by 3/k",
    label="eq:boundinitggk",
    line=2129,
    statement=r"$\int_0^\eta |g(x, \tau) - k g_k(\lceil kx \rceil, \tau)|\,dx \le 3/k$.",
    assumptions=[PRINTED_SYSTEM, "The paper prints τ and argues for τ = 0. Both are checked."],
    rests_on=["initial-discretisation"],
    parts=[
        relation(
            "the difference",
            DENSITY_BOUND,
            GRIDS,
            {"3/k²": DENSITY_BOUND.below(lambda v: 3 / v.k**2)},
        )
    ],
    expected=Verdict.SUPPORTED,
)


SPACE_RATE = Rate(1, lambda v, k, _: space_error(k, v.eta, v.tau))

SPACE = Claim(
    id="space-discretisation",
    title="The second moments converge at the rate 1/k",
    label="eq:boundspacegk",
    line=2196,
    statement=(
        r"$\left| \int_0^\eta x^2 g - \sum_{\ell \le k\eta} (\ell/k)^2 g_k \right| \le "
        r"w_2(\eta, \tau)/k$."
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
        rate(
            "the error",
            SPACE_RATE,
            "k",
            lambda _: [1, 8, 64, 128],
            grid(**SETTINGS),
            SPACE_RATE.faster(1.5),
        )
    ],
    expected=Verdict.SUPPORTED,
)

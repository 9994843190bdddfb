"""Lemma 6: f_k converges to f at the rate 1/k."""

from math import exp

import numpy as np

from geomatch import matched_fraction
from geomatch.cells import Cells
from geomatch.density.grid import Grid
from geomatch.equations import cardinality_rate
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, FINER, f_k, refined

MASS = Rate(1, lambda v, k, _: 1 - matched_fraction(v.c, v.tau) - Grid(v.c, k).mass(v.tau))

LEMMA = Claim(
    id="grid-to-continuum",
    title="f_k converges to f at the rate 1/k",
    label="lem:discretetocontinuous",
    number="Lemma 6",
    line=722,
    statement=(
        r"$\left| \int f(x, \tau)\,dx - \sum_\ell f_k(\ell, \tau) \right| \le \omega/k$, with "
        r"$\omega$ depending only on $c$."
    ),
    assumptions=[f"{CORRECTED_SYSTEM} With the printed one the difference does not tend to 0."],
    rests_on=[
        "initial-discretisation",
        "operator-range",
        "operator-lipschitz",
        "operator-discretisation",
        "total-length",
        "mass-bounds",
    ],
    parts=[
        rate(
            "the difference in mass",
            MASS,
            "k",
            lambda context: context.pick([8, 64, 128], *[[1, 2, 8, 64, 512, 1024]] * 2),
            grid(c=by_profile([1.0], [0.1, 10.0]), tau=by_profile([1.0], [0.0, 0.5])),
            MASS.faster(1.5),
        )
    ],
    expected=Verdict.SUPPORTED,
)


def initial_error(v: Case, sign: int) -> float:
    """On [0, 40], beyond which the true integrand is negligible."""
    x = (np.arange(40 * v.k * FINER) + 0.5) / (v.k * FINER)
    steps = (v.k * occupied(v.k)) ** 2 * np.exp(sign * (np.ceil(v.k * x) - 1) / v.k)
    return float(abs(steps - np.exp(-x)).sum() / (v.k * FINER))


INITIAL_BOUND = AtMost(lambda v: initial_error(v, -1), lambda v: 3 / v.k)

INITIAL = Claim(
    id="initial-discretisation",
    title="The initial densities differ by 3/k",
    label="eq:boundinitftofk",
    line=2023,
    statement=r"$\int_0^\infty |k^2 p_k^2 e^{(\lceil kx \rceil - 1)/k} - e^{-x}|\,dx \le 3/k$.",
    parts=[
        relation(
            "the integral up to x = 40",
            AtMost(lambda v: initial_error(v, +1), INITIAL_BOUND.right),
            grid(k=[1, 2, 10, 50]),
            {"3/k²": INITIAL_BOUND.below(lambda v: 3 / v.k**2)},
            corrected=INITIAL_BOUND,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"With $e^{-(\lceil kx \rceil - 1)/k}$.",
        "Give the first exponent a minus sign.",
        Severity.MISPRINT,
        "all k ≥ 1",
        use=Use(
            "Lemma 6 needs only the bound 3/k, which is unchanged", "initial-discretisation", True
        ),
    ),
)


def operator_error(v: Case) -> float:
    f = f_k(v.k, v.c)(v.tau)
    on_the_grid = refined(cardinality_rate(Cells(v.k, v.c), f))
    return float(abs(on_the_grid - cardinality_rate(Cells(v.k * FINER, v.c), refined(f))).sum())


OPERATOR_BOUND = AtMost(operator_error, lambda v: (2 * v.c + 3 + 4 * v.c * exp(6 * v.c)) / v.k)

OPERATOR = Claim(
    id="operator-discretisation",
    title="The grid's equation is within O(1/k) of f's",
    label="eq:bounddiffAB",
    line=2097,
    statement=(
        r"$\|B_k \tilde f_k - A \tilde f_k\|_1 \le (2c + 3 + 4c e^{6c})/k$, for the step function "
        r"$\tilde f_k = k f_k(\lceil kx \rceil)$."
    ),
    assumptions=[CORRECTED_SYSTEM, "A is evaluated on a grid 32 times finer."],
    rests_on=["variation-growth"],
    parts=[
        relation(
            "the difference",
            OPERATOR_BOUND,
            grid(k=by_profile([1, 4], [16]), c=[0.2, 1.0], tau=[0, 1]),
            {"c/10k": OPERATOR_BOUND.below(lambda v: v.c / (10 * v.k))},
        )
    ],
    expected=Verdict.SUPPORTED,
)

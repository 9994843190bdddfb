"""Give a written proof that 1/(1 − P) solves a linear ODE, for the normalised gap density's Laplace
transform P.

The library uses that equation to compute the density at gap lengths beyond 2c.

The proof rests on at least one step that is only argued in words and tested.
"""

import numpy as np

from proofs_checks.beyond.solutions import busy_period, causal_equation, f_closed_form
from proofs_checks.beyond.solutions.library_solution import mass, tabulated
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting

TRANSFORMS = Setting(
    "At the time $t$, the solution of the paper's equation for $f$, divided by its mass, has the "
    f"Laplace transform $P(t)$ at a fixed point $s$. {busy_period.DENSITY.text} Let $c > 0$, $s > "
    r"0$, $\tau > 0$, $H = \int_0^{2c} e^{-s z} (2c - z)\, b(z, \tau)\,dz$ and $Q(v) = \frac{1}{1 "
    "- P(v)}$."
)


def transform(v: Case, tau: float) -> float:
    """Return ∫ e^{−sx} f(x, τ) dx / ∫f, by quadrature, for the test case's s and c. Here f is the
    library's density of the gaps between unmatched vertices.
    """
    places, masses = tabulated(float(tau), float(v.c))
    return float(np.exp(-v.s * places) @ masses) / mass(v, tau)


ON_THE_LIBRARY = on_instances(grid(c=[0.5], s=[1, 3], tau=[0.5]), {"P": transform})

TRANSFORMED = TRANSFORMS.argued(
    "transformed",
    r"$P(\tau) < 1$ and $\partial_\tau P(\tau) = -(2c\, P(\tau) - H) (1 - P(\tau))$.",
    ON_THE_LIBRARY,
    {"- H)": "- 1.01 H)"},
    uses=[causal_equation.CLAIM, f_closed_form.CLAIM],
    because="Transform the equation in “causal-equation”, which turns its convolution into a "
    "product. The weight is 2c − (2c − x)₊, and by “f-closed-form” the normalised density is b "
    "where the second term is not 0. As that density is not negative and has the mass 1, its "
    "transform is below 1.",
)

LINEAR = TRANSFORMS.machine(
    "linear",
    r"$\partial_\tau Q(\tau) = 2c - (2c - H)\, Q(\tau)$.",
    by_sympy(),
    {"2c - H": "2c + H", "= 2c": "= c"},
    uses=[TRANSFORMED],
    tested_by=ON_THE_LIBRARY,
)

CLAIM = Claim(
    id="laplace-equation",
    title="A linear equation for f past 2c",
    assumptions=[busy_period.CLIFFORD],
    rests_on=["causal-equation", "f-closed-form"],
    proof=[LINEAR],
    expected=Verdict.SUPPORTED,
)

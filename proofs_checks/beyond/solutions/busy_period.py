"""Proof steps on b, the density of an M/M/1 queue's busy period, which the closed forms share.

Up to the gap length 2c, b solves the equation of the normalised gap density.
"""

from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.vectors import on_vectors
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.norms import FUNCTIONS, WEIGHT, by_norms
from proofs_checks.step import Setting

DENSITY = Setting(r"Let $b(y, u) = e^{-(1 + u)\, y}\, \mathrm C_1(u y^2)$.")
CLIFFORD = (
    "C₁(z) is the Bessel–Clifford function, the sum of z^j/(j! (j + 1)!) over all j ≥ 0. Unlike "
    "the form with I₁, it needs no limit at x = 0 or τ = 0."
)
WITH_BESSEL = (
    r"If $x > 0$ and $\tau > 0$, then $b(x, \tau) = e^{-(1 + \tau)\, x} \frac{\mathrm I_1(2x "
    r"\sqrt\tau)}{x \sqrt\tau}$."
)

BESSEL_FORM = DENSITY.machine("bessel-form", WITH_BESSEL, by_sympy(), {"2x": "x"})

BATEMAN = Setting().cited(
    "bateman",
    r"If $x \ge 0$ and $\tau \ge 0$, then $\int_0^x z\, \mathrm C_1(\tau z^2)\, \mathrm "
    r"C_1(\tau\, (x - z)^2)\,dz = x^2\, \mathrm C_2(\tau x^2)$.",
    on_instances(grid(x=[0, 0.5, 3], tau=[0, 0.5, 2])),
    {"= x^2": "= 1.00001 x^2"},
    cites="Bateman's convolution integral for Bessel functions",
    because="It gives I₂(ax) for the convolution of I₁(az) with I₁(az)/z. Here a = 2√τ, and "
    "C_j(τx²) is I_j(ax)/(x√τ)^j.",
)

SOLVES = DENSITY.machine(
    "busy-period",
    r"If $0 \le x \le 2c$ and $\tau \ge 0$, then $\partial_\tau b(x, \tau) = -\min(x, 2c)\, b(x, "
    r"\tau) + \int_0^x \min(z, 2c)\, b(z, \tau)\, b(x - z, \tau)\,dz$ and $b(x, 0) = e^{-x}$.",
    by_sympy(),
    {r"\le 2c$": r"\le 3c$"},
    uses=[BATEMAN],
)

LOCALLY_LIPSCHITZ = r"$\|A(a) - A(b)\|_1 \le (M + |p| + |q| M\, (\|a\|_1 + \|b\|_1))\, \|a - b\|_1$"
OPERATOR = Setting(
    rf"{FUNCTIONS} {WEIGHT} Let $M \ge 0$ and $A(v) = -m v - p v + q\, (m v) \ast v$."
)
NEEDED_BY_PICARD = f"{OPERATOR.text} Then {LOCALLY_LIPSCHITZ}."
"""The local Lipschitz bound that the Picard–Lindelöf theorem needs for uniqueness, as a statement.

It is about an operator A whose two constants can be chosen to give the right side of the equation
for the gap density g, or of that for f/∫f.
"""

LIPSCHITZ = OPERATOR.machine(
    "lipschitz",
    f"{LOCALLY_LIPSCHITZ}.",
    by_norms(),
    {r"|q| M\,": r"|q| M/9 \cdot"},
    tested_by=on_vectors(grid(M=[2], p=[0, 1], q=[-1, 5])),
)

TOTAL = DENSITY.cited(
    "mass-of-b",
    r"If $\tau \ge 0$, then $\int_0^\infty b(z, \tau)\,dz = 1/\max(1, \tau)$.",
    on_instances(grid(tau=[0, 0.25, 4])),
    {"= 1/": "= 1.001/"},
    cites="The probability that the busy period of an M/M/1 queue ends",
    because="b is the density of that period, for the arrival rate τ and the service rate 1.",
)

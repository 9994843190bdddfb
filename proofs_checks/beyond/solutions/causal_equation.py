"""Prove that the normalised gap density f/∫f solves an equation that involves no longer gaps.

Its rate of change at the length x depends only on its values up to x, which we call *causal*.
"""

from functools import cache

import numpy as np

from geomatch import gap_density
from proofs_checks.beyond.solutions.library_solution import (
    IN_FLOATS,
    ON_THE_SOLUTION,
    on_the_solution,
)
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import Interval, around
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting

SOLUTION = Setting(
    "The density $f$ is continuously differentiable in time, as a map into the integrable "
    "functions. At the time $t$ its integral is $N(t)$, and that of $m$ times it is $W(t)$. Let "
    r"$c > 0$, $m(y) = \min(y, 2c)$, $\forall x\colon x \ge 0 \Rightarrow f(x, 0) = e^{-x}$, "
    r"$\forall \tau\colon \tau \ge 0 \Rightarrow N(\tau) \ne 0$ and $\forall x\colon \forall "
    r"\tau\colon x \ge 0 \land \tau > 0 \Rightarrow \partial_\tau f(x, \tau) = -m(x)\, f(x, \tau) "
    r"- \frac{W(\tau)}{N(\tau)} f(x, \tau) + \frac{1}{N(\tau)} \int_0^x m(z)\, f(z, \tau)\, f(x - "
    r"z, \tau)\,dz$."
)
GAIN = r"The integral over $z$ in that equation has the integral $Z(t)$ over the half-line."
NORMALISED = r"Let $p(y, u) = f(y, u)/N(u)$."


@cache
def total_gain(tau: float, c: float) -> Interval:
    """Return the integral of (m f) ∗ f, the convolution in the equation for the gap density f.

    Here m(x) = min(x, 2c). The midpoint rule gives the integral to half a percent.
    """
    places = (np.arange(4000) + 0.5) / 200
    density = np.interp(places, coarse := np.arange(201) / 10, gap_density(coarse, tau, c))
    return around(np.convolve(np.minimum(places, 2 * c) * density, density).sum() / 200**2, 5e-3)


WITH_THE_GAIN = on_the_solution(
    on_instances(
        grid(c=[0.5], tau=[0.5]),
        {**IN_FLOATS, "Z": lambda v, tau: total_gain(float(tau), float(v.c))},
    )
)

CONVOLUTION = (SOLUTION + GAIN).cited(
    "convolution",
    r"If $\tau > 0$, then $Z(\tau) = W(\tau)\, N(\tau)$.",
    WITH_THE_GAIN,
    {r"= W(\tau)": r"= 1.02\, W(\tau)"},
    cites="Fubini's theorem for a convolution",
    because="The two factors are integrable, since f is and m is bounded.",
)

INTEGRATED = (SOLUTION + GAIN).cited(
    "integrated",
    r"If $\tau > 0$, then $\partial_\tau N(\tau) = -W(\tau) - \frac{W(\tau)}{N(\tau)} N(\tau) + "
    r"\frac{Z(\tau)}{N(\tau)}$. Also $N(0) = \int_0^\infty e^{-z}\,dz$.",
    WITH_THE_GAIN,
    {r"= -W(\tau)": r"= -1.02\, W(\tau)"},
    cites="The chain rule for a bounded linear map",
    because="The integral over the half-line is such a map on the integrable functions. It is "
    "applied to the equation and to the initial value.",
)

MASS = r"$\partial_\tau N(\tau) = -W(\tau)$"

MASS_RATE = SOLUTION.machine(
    "mass-rate",
    rf"If $\tau > 0$, then {MASS}. Also $N(0) = 1$.",
    by_sympy(),
    {"= -W": "= -2 W"},
    uses=[INTEGRATED, CONVOLUTION],
    auxiliary=GAIN,
    tested_by=ON_THE_SOLUTION,
)

EQUATION = (
    r"$\partial_\tau p(x, \tau) = -m(x)\, p(x, \tau) + \int_0^x m(z)\, p(z, \tau)\, p(x - z, "
    r"\tau)\,dz$"
)

CAUSAL = (SOLUTION + NORMALISED).machine(
    "causal",
    rf"If $x \ge 0$ and $\tau > 0$, then {EQUATION}. If $\tau > 0$, then {MASS}. If $x \ge 0$, "
    "then $p(x, 0) = e^{-x}$. Also $N(0) = 1$.",
    by_sympy(),
    {r"= -m(x)\, p": r"= -2\, m(x)\, p"},
    uses=[MASS_RATE],
    tested_by=ON_THE_SOLUTION,
)

CLAIM = Claim(
    id="causal-equation",
    title="The normalised gap density depends only on shorter gaps",
    assumptions=[
        "The hypotheses are the paper's equation for f. By the conclusion, the normalised density "
        "p at a gap length x depends only on p below x."
    ],
    proof=[CAUSAL],
    expected=Verdict.PROVED,
)

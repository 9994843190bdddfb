"""Φ, where CLOSEST leaves the share e^−Φ unmatched: its series, its shape, and its enclosures."""

import math
from functools import cache, partial

import scipy
from flint import arb, arb_poly, ctx, fmpq

import geomatch
from proofs_checks.beyond.solutions import busy_period, f_closed_form
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import Meanings, on_instances
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

EXPONENT = Setting(
    r"Write $R > 0$ for $2c$, and $e^{-\Phi(R)}$ for the mass of $f$ at the time $1$. By the "
    r"closed form, $\Phi$ starts at $0$ and has the derivative $p$, where $p(R)$ is the integral "
    r"of $s$ beyond $R$, and $s(x)$ is that of $b(x, t)$ over $t$ up to $1$."
)
BESSEL = r"Let $u(x) = e^{-2x} I_0(2x)$ and $q(x) = (1 + u(x))/2 - e^{-x}$."
SERIES = r"R - \sum_{m=2}^{\infty} \frac{\binom{2m}{m}/2 - 1}{m\, (m - 1)\, m!} (-R)^m"
TERMS, LARGEST = 220, 12


def _s(x: float) -> float:
    def b(t: float) -> float:
        root = math.sqrt(t)
        return float(
            math.exp(-x * (1 - root) ** 2) * scipy.special.ive(1, 2 * x * root) / (x * root)
        )

    return scipy.integrate.quad(b, 0, 1, epsabs=0, epsrel=1e-12)[0]


IN_FLOATS: Meanings = {
    r"\Phi": lambda _, x: -math.log1p(-geomatch.matched_fraction(float(x) / 2)),
    "p": lambda _, x: 1 - scipy.integrate.quad(_s, 0, float(x), epsabs=0, epsrel=1e-12)[0],
    "s": lambda _, x: _s(float(x)),
}

EXCHANGED = (
    busy_period.DENSITY
    + r"Let $x > 0$ and $\tau > 0$. "
    + BESSEL
    + r"Let $g(x, \tau) = e^{-(1 + \tau) x} (\sqrt\tau I_1(2x \sqrt\tau) - I_0(2x \sqrt\tau))$."
).machine(
    "derivatives-of-b",
    r"$\partial_x (x^2 b(x, \tau)) = \partial_\tau g(x, \tau)$ and $\partial_x q(x) = g(x, 1) - "
    r"g(x, 0)$.",
    by_sympy(),
    {"- e^{-x}": "- 2 e^{-x}"},
)

EXPLICIT = (EXPONENT + BESSEL).cited(
    "explicit",
    rf"$s(R) = q(R)/R^2$ and $\Phi(R) = {SERIES}$.",
    on_instances(grid(R=[0.5, 2.0]), IN_FLOATS),
    {"/2 - 1}": "/2 - 1.001}", "/R^2": "/R"},
    uses=[f_closed_form.CLAIM, busy_period.TOTAL, EXCHANGED],
    because="The fundamental theorem of calculus, as x² s and q both start at 0. By Kummer's "
    "formula u has the coefficients C(2m, m) (−1)^m/m!, and an entire series may be integrated "
    "term by term, from Φ(0) = 0 and p(0) = 1.",
)

SHAPE = EXPONENT.cited(
    "shape",
    r"$s$ is positive, decreasing and convex. So $p$ is positive and decreasing, $\Phi$ increases, "
    r"$1 - 3R/2 \le s(R) \le 1$ and $1 - R \le p(R) \le 1 - R + 3R^2/4$.",
    on_instances(grid(R=[0.001, 0.1, 5.0]), IN_FLOATS),
    {"3R/2": "1.49 R", "3R^2/4": "0.74 R^2"},
    uses=[EXPLICIT],
    because="Poisson's integral for I₁ makes b a positive mixture of decaying exponentials in x. A "
    "convex function lies above its tangent at 0, which the series gives.",
)

ARCSINE = Setting(r"Let $R \ge 7$. " + BESSEL).cited(
    "arcsine",
    r"$e^{-2R/3}/4 \le u(R) \le u(7)$ and $u(R) \le \frac{1}{2 \sqrt R}$.",
    on_instances(grid(R=[7, 8, 1000])),
    {"u(7)": "u(7.01)", r"2 \sqrt R": r"3.6 \sqrt R"},
    because="Bessel's integral: u(x) is the mean of exp(−4x sin²φ) for a uniform angle φ. The rate "
    "4 sin²φ is at most 2/3 with a probability above 1/4, and Jordan's inequality bounds sin φ "
    "below.",
)

AT_SEVEN = Setting(BESSEL).machine("at-seven", r"$u(7) \le 0.12$.", by_balls(), {"0.12": "0.1"})

NEAR_A_HALF = Setting(r"Let $R \ge 7$. " + BESSEL).machine(
    "near-a-half",
    r"$\frac12 \le q(R) \le 0.56$ and $q(R) - \frac12 \le \frac{1}{4 \sqrt R}$.",
    by_solver("e^{-R/3}", "e^{-7/3}"),
    {"0.56": "0.55"},
    uses=[ARCSINE, AT_SEVEN],
)


@cache
def _series(bits: int) -> list[arb_poly]:
    """Φ, p and s, up to the terms that ``_at`` bounds."""
    coefficients = [
        fmpq((2 - math.comb(2 * m, m)) * (-1) ** m, 2 * m * (m - 1) * math.factorial(m))
        for m in range(2, TERMS)
    ]
    phi = arb_poly([0, 1, *coefficients])
    return [phi, phi.derivative(), -phi.derivative().derivative()]


def _at(order: int, point: arb) -> arb:
    """In each series, the term m is at most 16 (4R)^(m−2)/(m − 2)!, and that halves from here."""
    if not 0 <= point <= LARGEST:
        raise ValueError(f"the series is summed for R up to {LARGEST}")
    tail = 32 * arb(4 * LARGEST) ** (TERMS - 2) / arb.fac_ui(TERMS - 2)
    return _series(ctx.prec)[order](point) + arb(0, tail.upper())


def _enclosed(order: int, span: arb) -> arb:
    """All three are monotone, so their values at the ends enclose them."""
    return _at(order, span.lower()).union(_at(order, span.upper()))


IN_BALLS = {name: partial(_enclosed, order) for order, name in enumerate((r"\Phi", "p", "s"))}

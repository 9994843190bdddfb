"""Proof steps on Φ(2c), minus the logarithm of the share of vertices that CLOSEST leaves free.

They give its power series, the signs of its derivatives, and rigorous numerical bounds.
"""

import math
from functools import cache, partial

import scipy
from flint import arb, arb_poly, ctx, fmpq

import geomatch
from proofs_checks.beyond.solutions import busy_period, f_closed_form
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

EXPONENT = Setting(
    r"At the time one, and with $y$ for twice $c$, the mass of $f$ is $e^{-\Phi(y)}$. The "
    r"derivative of $\Phi$ is $p(y)$, and that of $p$ is $-s(y)$."
)
BESSEL = r"Let $u(v) = e^{-2v}\, \mathrm I_0(2v)$ and $q(v) = (1 + u(v))/2 - e^{-v}$."
SERIES = r"R - \sum_{m=2}^{\infty} \frac{\binom{2m}{m}/2 - 1}{m\, (m - 1)\, m!} (-R)^m"
SLOPES = r"$\partial_R \Phi(R) = p(R)$ and $\partial_R p(R) = -s(R)$"
TERMS, LARGEST = 220, 12


@cache
def _s(x: float) -> float:
    """Return −Φ″(x), minus the second derivative of Φ, by numerical integration.

    Φ is the function for which exp(−Φ(2c)) is the limiting share of the vertices that online
    matching with the radius c/n leaves unmatched.
    """

    def b(t: float) -> float:
        root = math.sqrt(t)
        return float(
            math.exp(-x * (1 - root) ** 2) * scipy.special.ive(1, 2 * x * root) / (x * root)
        )

    return scipy.integrate.quad(b, 0, 1, epsabs=0, epsrel=1e-12)[0]


@cache
def _p(x: float) -> float:
    """Return the derivative Φ′(x), by numerical integration.

    Φ is the function for which exp(−Φ(2c)) is the limiting share of the vertices that online
    matching with the radius c/n leaves unmatched.
    """
    return 1 - scipy.integrate.quad(_s, 0, x, epsabs=0, epsrel=1e-12)[0]


IN_FLOATS: Meanings = {
    r"\Phi": lambda _, x: -math.log1p(-geomatch.matched_fraction(float(x) / 2)),
    "p": lambda _, x: _p(float(x)),
    "s": lambda _, x: _s(float(x)),
}

EXCHANGED = Setting(
    r"Let $B(y, w) = e^{-(1 + w)\, y}\, \mathrm I_1(2y \sqrt w)\, y/\sqrt w$ and $G(y, w) = "
    r"e^{-(1 + w)\, y} (\sqrt w\, \mathrm I_1(2y \sqrt w) - \mathrm I_0(2y \sqrt w))$. "
    rf"{BESSEL} Let $x > 0$ and $\tau > 0$."
).machine(
    "derivatives-of-b",
    r"$\partial_x B(x, \tau) = \partial_\tau G(x, \tau)$ and $\partial_x q(x) = G(x, 1) + e^{-x}$.",
    by_sympy(),
    {"- e^{-v}": "- 2 e^{-v}"},
)

DERIVATIVES = EXPONENT.argued(
    "slopes",
    rf"If $R > 0$, then {SLOPES}.",
    on_instances(grid(R=[0.5, 2]), IN_FLOATS),
    {"= p(R)": r"= 1.001\, p(R)"},
    uses=[f_closed_form.CLAIM],
    because="This is what p and s mean. They exist, since “f-closed-form” gives Φ as an integral "
    "of an entire function.",
)

IS_A_SERIES = rf"If $R > 0$, then $\Phi(R) = {SERIES}$."

EXPLICIT = (EXPONENT + BESSEL).argued(
    "explicit",
    rf"{IS_A_SERIES} If $R > 0$, then $s(R) = q(R)/R^2$.",
    on_instances(grid(R=[0.5, 2]), IN_FLOATS),
    {"/2 - 1}": "/2 - 1.001}", "/R^2": "/R"},
    uses=[f_closed_form.CLAIM, EXCHANGED],
    because="By “f-closed-form”, s(x) is the integral of b(x, t) over t up to 1, and Φ(0) = 0 and "
    "p(0) = 1. In “derivatives-of-b”, B is x² b, so x² s and q have one derivative, and both "
    "start at 0. By Kummer's formula u has the coefficients C(2m, m) (−1)^m/m!, and an entire "
    "series may be integrated term by term.",
)

IS_MONOTONE = r"If $R > 0$, then $p(R) > 0$ and $s(R) > 0$. If $0 < R < R'$, then $s(R') < s(R)$."

SHAPE = EXPONENT.argued(
    "shape",
    rf"{IS_MONOTONE} If $R > 0$, then $1 - 3R/2 \le s(R) \le 1$ and $1 - R \le p(R) \le 1 - R + "
    "3R^2/4$.",
    on_instances(grid(R=[0.001, 0.1, 5], **{"R'": [0.11, 6]}), IN_FLOATS),
    {"3R/2": "1.49 R", "3R^2/4": "0.74 R^2"},
    uses=[EXPLICIT, busy_period.TOTAL],
    because="Poisson's integral for I₁ makes b a positive mixture of decaying exponentials in x, "
    "so s is positive, decreasing and convex. By “mass-of-b”, p is the integral of s beyond R. A "
    "convex function lies above its tangent at 0, which the series in “explicit” gives.",
)

FAR = Setting(rf"Let $R \ge 7$. {BESSEL}")

ARCSINE = FAR.argued(
    "arcsine",
    r"$e^{-2R/3}/4 \le u(R) \le u(7)$ and $u(R) \le \frac{1}{2 \sqrt R}$.",
    on_instances(grid(R=[1, 7, 8, 1000])),
    {"u(7)": "u(7.01)", r"2 \sqrt R": r"3.6 \sqrt R"},
    because="Bessel's integral: u(x) is the mean of exp(−4x sin²φ) for a uniform angle φ. The rate "
    "4 sin²φ is at most 2/3 with a probability above 1/4, and Jordan's inequality bounds sin φ "
    "below.",
)

AT_SEVEN = Setting(BESSEL).machine("at-seven", r"$u(7) \le 0.12$.", by_balls(), {"0.12": "0.1"})

NEAR_A_HALF = FAR.machine(
    "near-a-half",
    r"$\frac12 \le q(R) \le 0.56$ and $q(R) - \frac12 \le \frac{1}{4 \sqrt R}$.",
    by_solver("e^{-R/3}", "e^{-7/3}"),
    {"0.56": "0.55"},
    uses=[ARCSINE, AT_SEVEN],
)


@cache
def _series(bits: int) -> list[arb_poly]:
    """Return the truncated Taylor series of Φ, Φ′ and −Φ″, with interval coefficients.

    Here exp(−Φ(2c)) is the share of vertices that stay free. ``bits``, the current precision, only
    keys the cache.
    """
    coefficients = [
        fmpq((2 - math.comb(2 * m, m)) * (-1) ** m, 2 * m * (m - 1) * math.factorial(m))
        for m in range(2, TERMS)
    ]
    phi = arb_poly([0, 1, *coefficients])
    return [phi, phi.derivative(), -phi.derivative().derivative()]


def _at(order: int, point: arb) -> arb:
    """Return rigorous bounds on Φ (``order`` 0), Φ′ (1) or −Φ″ (2) at a point R, by Taylor series.

    Here exp(−Φ(2c)) is the share of vertices that stay free. In each series the term m is at most
    16 (4R)^(m−2)/(m − 2)!, which at least halves with each term that is left out.
    """
    if not 0 <= point <= LARGEST:
        raise ValueError(f"the series for Φ is bounded only for 0 ≤ R ≤ {LARGEST}, got {point}")
    tail = 32 * arb(4 * LARGEST) ** (TERMS - 2) / arb.fac_ui(TERMS - 2)
    return _series(ctx.prec)[order](point) + arb(0, tail.upper())


def _enclosed(order: int, span: arb) -> arb:
    """Return rigorous bounds on Φ (``order`` 0), Φ′ (1) or −Φ″ (2) over a whole interval.

    Here exp(−Φ(2c)) is the share of vertices that stay free. All three functions are monotone, so
    their values at the interval's ends enclose them.
    """
    return _at(order, span.lower()).union(_at(order, span.upper()))


IN_BALLS = {name: partial(_enclosed, order) for order, name in enumerate((r"\Phi", "p", "s"))}

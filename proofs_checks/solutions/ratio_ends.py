"""The competitive ratio tends to 1 at both ends: quickly for small c, slowly for large."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import sympy
from sympy import EulerGamma, Integral, Rational, exp, sqrt

from geomatch.multiprecision import Real, working_precision
from geomatch.precise.continuum import competitive_ratio
from geomatch.precise.digits import established
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import Comparison, agreement
from proofs_checks.evidence.symbolic import Expr, Proof, c, tau, x
from proofs_checks.findings import Evidence

STATEMENT = (
    r"The ratio is $1 - \frac{c^2}{3} + O(c^3)$ as $c \to 0$, and $1 - \frac{e^{-(1 + "
    r"\gamma)/2}}{\sqrt{2c}} + O(1/c)$ as $c \to \infty$, with Euler's constant $\gamma$."
)

NEAR_ZERO, NEAR_INFINITY = Rational(1, 3), exp(-(1 + EulerGamma) / 2) / sqrt(2)
mp = working_precision(60)


@cache
def expansion() -> Expr:
    b = sympy.series(exp(-(1 + tau) * x) * sympy.hyper([], [2], tau * x**2), x, 0, 2).removeO()
    exponent = 2 * c - Integral((2 * c - x) * b, (x, 0, 2 * c), (tau, 0, 1)).doit()
    matched = sum(-((-exponent) ** j) / sympy.factorial(j) for j in (1, 2, 3))
    return sympy.expand(matched * (c + Rational(1, 2)) / c)


def expand(coefficient: Expr, context: Context) -> Evidence:
    proof = Proof()
    for power, claimed in enumerate([1, 0, -coefficient]):
        proof.identity(f"the coefficient of c^{power}", expansion().coeff(c, power), claimed)
    return proof.evidence("the Taylor series of the closed form begins so")


@cache
def shortfall(c: Fraction) -> Real:
    return 1 - mp.mpf(str(established(lambda: competitive_ratio(c), mp.dps)))


def extrapolated(
    name: str, scaled: Callable[[Fraction], Real]
) -> Callable[[Expr, Context], Evidence]:
    """A check that scaled(h) tends to the claimed constant as h → 0, by Richardson's method."""

    def limit(steps: list[Fraction]) -> Real:
        return mp.fsum(
            scaled(h) * mp.convert(math.prod(other / (other - h) for other in steps if other != h))
            for h in steps
        )

    def run(constant: Expr, context: Context) -> Evidence:
        steps = [Fraction(1, m) for m in range(6, context.pick(16, 20, 30))]
        point = Comparison(
            {"end": name}, mp.mpf(constant.evalf(30)), limit(steps[:-1]), limit(steps)
        )
        return agreement("the extrapolated coefficient", [point], context.pick(8, 10, 15))

    return run


def part(name: str, constant: Expr, *runs: Callable[[Expr, Context], Evidence]) -> Part[Expr]:
    controls = {"off in digit 7": constant * (1 + Rational(1, 10**6))}
    return Part(name, constant, [Check(run, controls) for run in runs])


CLAIM = Claim(
    id="ratio-ends",
    title="The competitive ratio as c → 0 and c → ∞",
    statement=STATEMENT,
    rests_on=["f-closed-form"],
    parts=[
        part(
            "c → 0",
            NEAR_ZERO,
            expand,
            extrapolated("0", lambda h: shortfall(h / 10) / mp.convert(h / 10) ** 2),
        ),
        part("c → ∞", NEAR_INFINITY, extrapolated("∞", lambda h: shortfall(h**-2) / mp.convert(h))),
    ],
    expected=Verdict.SUPPORTED,
)

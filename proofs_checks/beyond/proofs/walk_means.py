"""Means over one step of the stationary walk ψ, as exact functions of c."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import sympy
from sympy import Integral, exp, oo

from proofs_checks.proving.symbolic import Expr, evaluated

Pieces = tuple[Expr, Expr, Expr]
"""A function of y below −c, inside, and above c."""
Weight = Callable[[Expr, Expr], Expr]
"""A polynomial in the advances of the two sides, each less its conditional mean."""

c, z, spacing = sympy.symbols("c z spacing", positive=True)
start, y = sympy.symbols("start y", real=True)
BELOW, INSIDE, ABOVE = range(3)
EDGES = [-oo, -c, c, oo]
DENSITY = [exp(y + c) / (2 * c + 2), 1 / (2 * c + 2), exp(c - y) / (2 * c + 2)]
HUBER = (-c * y - c**2 / 2 + 1, y**2 / 2, c * y - c**2 / 2 + 1)


def _plain(first: Expr, second: Expr) -> Expr:
    return 1


def _step_density(region: int, upwards: bool, weight: Weight) -> Expr:
    """Of a step of size z, times the weight's mean given that step."""
    if region != INSIDE:
        advances = (z - 1, 0) if upwards else (0, z - 1)
        return weight(*advances) * exp(-z) if upwards == (region == BELOW) else sympy.S.Zero
    u, v = (spacing + z, spacing) if upwards else (spacing, spacing + z)
    return evaluated(Integral(weight(u - 1, v - 1) * exp(-u - v), (spacing, 0, oo)))


@cache
def after_a_step(function: Pieces, region: int, weight: Weight = _plain) -> Expr:
    """The mean of weight · function(ψ′), from ψ = ``start`` in the region."""
    edges, total = [*EDGES[: region + 1], start, *EDGES[region + 1 :]], sympy.S.Zero
    for index, (low, high) in enumerate(pairwise(edges)):
        upwards = index > region
        density = _step_density(region, upwards, weight).subs(
            z, y - start if upwards else start - y
        )
        if density != 0:
            total += Integral(function[index - upwards] * density, (y, low, high))
    return sympy.expand(evaluated(total))


def stationary_mean(function: Callable[[int], Expr]) -> Expr:
    """``function`` gives, for each region, an expression in ``start``."""
    bodies = (function(at).subs(start, y) * DENSITY[at] for at in (BELOW, INSIDE, ABOVE))
    return evaluated(
        sum(Integral(body, (y, *EDGES[at : at + 2])) for at, body in enumerate(bodies))
    )


@cache
def covariances() -> dict[str, Expr]:
    """By the LaTeX of each product whose mean is taken."""
    h = HUBER

    def mean(function: Pieces, weight: Weight) -> Expr:
        return stationary_mean(lambda region: after_a_step(function, region, weight))

    one = (sympy.S.One,) * 3
    # ψ′ has the law π too, and Ph(ψ) is the conditional mean of h(ψ′).
    return {
        "D^2": stationary_mean(lambda region: h[region] ** 2 - after_a_step(h, region) ** 2),
        r"X^2": mean(one, lambda xi, eta: xi**2),
        r"D X": mean(h, lambda xi, eta: xi),
        r"X Y": mean(one, lambda xi, eta: xi * eta),
    }

"""Compute means over one move of SMALL-FIRST's stationary random walk, as SymPy functions of c."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import sympy
from sympy import Integral, exp, oo

from proofs_checks.proving.symbolic import Expr, evaluated

Pieces = tuple[Expr, Expr, Expr]
"""A piecewise function of y, as three SymPy expressions: for y < −c, for |y| < c and for y > c."""
Weight = Callable[[Expr, Expr], Expr]
"""The type of a factor inside a mean over one move of the random walk of offline matching.

It is a polynomial in two arguments: the distances by which the algorithm advances along the offline
and along the online points in that move, each less its conditional mean.
"""

c, z, spacing = sympy.symbols("c z spacing", positive=True)
start, y = sympy.symbols("start y", real=True)
BELOW, INSIDE, ABOVE = range(3)
EDGES = [-oo, -c, c, oo]
DENSITY = [exp(y + c) / (2 * c + 2), 1 / (2 * c + 2), exp(c - y) / (2 * c + 2)]
HUBER = (-c * y - c**2 / 2 + 1, y**2 / 2, c * y - c**2 / 2 + 1)


def _plain(first: Expr, second: Expr) -> Expr:
    return 1


def _step_density(region: int, upwards: bool, weight: Weight) -> Expr:
    """Return the probability density that the random walk of offline matching moves up (or down) by
    z, times the conditional mean of the factor ``weight`` given that move.

    ``region`` says whether the walk starts below −c, between −c and c, or above c.
    """
    if region != INSIDE:
        advances = (z - 1, 0) if upwards else (0, z - 1)
        return weight(*advances) * exp(-z) if upwards == (region == BELOW) else sympy.S.Zero
    u, v = (spacing + z, spacing) if upwards else (spacing, spacing + z)
    return evaluated(Integral(weight(u - 1, v - 1) * exp(-u - v), (spacing, 0, oo)))


@cache
def after_a_step(function: Pieces, region: int, weight: Weight = _plain) -> Expr:
    """Return the SymPy expression for E[weight · function(ψ′)], where ψ′ is the value of the random
    walk of offline matching one move after it was at the symbol ``start``.

    ``region`` says whether ``start`` is below −c, between −c and c, or above c.
    """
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
    """Return the mean of a function of the walk's value under its stationary distribution.

    ``function`` takes one of the three regions (below −c, between, above c), and returns an
    expression in the symbol ``start``.
    """
    bodies = (function(at).subs(start, y) * DENSITY[at] for at in (BELOW, INSIDE, ABOVE))
    return evaluated(
        sum(Integral(body, (y, *EDGES[at : at + 2])) for at, body in enumerate(bodies))
    )


@cache
def covariances() -> dict[str, Expr]:
    """Return E[D²], E[X²], E[D X] and E[X Y] as SymPy expressions in c, keyed by the product's
    LaTeX, for one move of the stationary random walk ψ of offline matching.

    X and Y are the distances advanced along the offline and the online points, and D is the
    piecewise quadratic function ``HUBER`` of ψ after the move. Each is taken less its conditional
    mean.
    """
    h = HUBER

    def mean(function: Pieces, weight: Weight) -> Expr:
        return stationary_mean(lambda region: after_a_step(function, region, weight))

    one = (sympy.S.One,) * 3
    # The next value ψ′ is stationary too, so E[D²] = E[h(ψ)²] − E[(mean of h(ψ′) given ψ)²].
    return {
        "D^2": stationary_mean(lambda region: h[region] ** 2 - after_a_step(h, region) ** 2),
        r"X^2": mean(one, lambda xi, eta: xi**2),
        r"D X": mean(h, lambda xi, eta: xi),
        r"X Y": mean(one, lambda xi, eta: xi * eta),
    }

"""Means over one step of the walk ψ, by SymPy: for its Poisson equation and its covariances."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import sympy
from sympy import Integral, exp, oo

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.paper.offline.stationary_density import (
    ABOVE,
    BELOW,
    DENSITY,
    INSIDE,
    spacing,
    y,
    z,
)
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, c, closed_form, evaluated

Pieces = tuple[Expr, Expr, Expr]
"""A function of y below −c, inside, and above c."""
Weight = Callable[[Expr, Expr], Expr]
"""A polynomial in the advances of u and of v, each less its conditional mean."""

start = sympy.Symbol("start", real=True)
EDGES = [-oo, -c, c, oo]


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
    return sympy.expand(closed_form(total, evaluated(total)))


def stationary_mean(function: Callable[[int], Expr]) -> Expr:
    """``function`` gives, for each region, an expression in ``start``."""
    bodies = (function(at).subs(start, y) * DENSITY.pieces[at] for at in (BELOW, INSIDE, ABOVE))
    return sum(Integral(body, (y, *EDGES[at : at + 2])) for at, body in enumerate(bodies))


def _huber(expressions: Expressions) -> Pieces:
    inside, outside = expressions("h_0(x)"), expressions("h_1(x)")
    return outside.subs(abs(y), -y), inside, outside.subs(abs(y), y)


def poisson_equation(said: Said, context: Context) -> Evidence:
    expressions, proof = Expressions(said, {"c": c, "x": y}), Proof()
    inside, outside = expressions.right_sides("P h(x) - h(x)", "P h(x) - h(x)")
    h = _huber(expressions)
    for region, drift in enumerate([outside, inside, outside]):
        found = after_a_step(h, region) - h[region].subs(y, start)
        proof.identity(f"the drift in region {region + 1} of 3", found, drift)
    return proof.evidence("SymPy integrates over the spacings in each region, for every c")


def covariances(said: Said, context: Context) -> Evidence:
    expressions, proof = Expressions(said, {"c": c, "x": y}), Proof()
    found = _covariances(_huber(expressions))
    stated = expressions.right_sides(*(rf"\mathbb E[{name}]" for name in found))
    for (name, mean), claimed in zip(found.items(), stated, strict=True):
        proof.identity(f"the mean of {name}".replace("\\", ""), mean, claimed)
    return proof.evidence("SymPy integrates over one step and over π, for every c")


@cache
def _covariances(h: Pieces) -> dict[str, Expr]:
    def mean(function: Pieces, weight: Weight) -> Expr:
        return stationary_mean(lambda region: after_a_step(function, region, weight))

    one = (sympy.S.One,) * 3
    # ψ′ has the law π too, and Ph(ψ) is the conditional mean of h(ψ′).
    return {
        "D^2": stationary_mean(lambda region: h[region] ** 2 - after_a_step(h, region) ** 2),
        r"\xi^2": mean(one, lambda xi, eta: xi**2),
        r"D \xi": mean(h, lambda xi, eta: xi),
        r"\xi \eta": mean(one, lambda xi, eta: xi * eta),
    }

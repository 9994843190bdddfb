"""Lemma 2: the stationary density of the walk ψ."""

from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np
import sympy
from sympy import Integral, exp, oo

from geomatch.arguments import Floats
from geomatch.walk import small_first_generative
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, c, closed_form
from proofs_checks.step import Setting

STATEMENT = (
    r"The walk $\psi$ has a stationary density. It is $\pi(x) = \frac{1}{2c+2}$ on $[-c, c]$, and "
    r"$\pi(x) = \frac{e^{c-|x|}}{2c+2}$ outside."
)

y = sympy.Symbol("y", real=True)
n = sympy.Symbol("n", positive=True, integer=True)
z, spacing = sympy.symbols("z spacing", positive=True)
BELOW, INSIDE, ABOVE = range(3)


@dataclass(frozen=True)
class Stationary:
    pieces: tuple[Expr, Expr, Expr]
    """The density at y below −c, inside [−c, c], and above c."""
    scale: Expr = n
    """ψ = scale · (u − v)."""

    def probability(self, region: int) -> Expr:
        return Integral(self.pieces[region], (y, *[-oo, -c, c, oo][region : region + 2]))


def two_sided(height: Expr, decay: Expr = 1) -> Stationary:
    return Stationary((height * exp(decay * (y + c)), height, height * exp(-decay * (y - c))))


DENSITY = two_sided(1 / (2 * c + 2))
WRONG_DENSITIES = {
    "2c + 1 for 2c + 2": two_sided(1 / (2 * c + 1)),
    "tails twice as steep, renormalised": two_sided(1 / (2 * c + 1), decay=2),
}


@cache
def step_densities(scale: Expr) -> dict[tuple[int, bool], Expr]:
    """The density of a step of size z, by the region it leaves and whether it goes up."""
    one_side = (n * exp(-n * spacing)).subs(spacing, z / scale) / scale
    both_sides = closed_form(
        Integral(one_side.subs(z, spacing) * one_side.subs(z, spacing + z), (spacing, 0, oo))
    )
    # Below −c only u advances, above c only v, and after a match both.
    return {
        (BELOW, True): one_side,
        (ABOVE, False): one_side,
        (INSIDE, True): both_sides,
        (INSIDE, False): both_sides,
    }


def after_one_step(statement: Stationary, region: int, x: Expr, width: Expr) -> Expr:
    """∫ π(y) Π(y, x) dy for x in the given region and c = width, split by hand at each kink."""
    edges = [-oo, -width, width, oo]
    edges.insert(region + 1, x)
    total = sympy.S.Zero
    for index, (low, high) in enumerate(pairwise(edges)):
        upwards = index <= region
        source = index if upwards else index - 1
        if step := step_densities(statement.scale).get((source, upwards)):
            density = statement.pieces[source].subs(c, width)
            total += Integral(density * step.subs(z, x - y if upwards else y - x), (y, low, high))
    return total


def prove(said: Said, context: Context, scale: Expr = n) -> Evidence:
    inside, outside = Expressions(said, {"c": c, "x": y}).right_sides(r"\pi(x)", r"\pi(x)")
    below, above = (outside.subs(abs(y), distance) for distance in (-y, y))
    statement, proof = Stationary((below, inside, above), scale), Proof()
    proof.identity("total probability", sum(map(statement.probability, range(3))), 1)
    a, b = sympy.symbols("a b", positive=True)
    for name, region, x, width in [
        ("invariance at x = −c − a", BELOW, -c - a, c),
        ("invariance at x = a − b, c = a + b", INSIDE, a - b, a + b),
        ("invariance at x = c + a", ABOVE, c + a, c),
    ]:
        claimed = statement.pieces[region].subs({c: width}).subs(y, x)
        proof.identity(name, after_one_step(statement, region, x, width), claimed)
    return proof.evidence(
        "π has mass 1 and is invariant in all three regions, for every c and n, under the kernel "
        "derived from the exponential spacings"
    )


@cache
def occupation(context: Context, width: float, size: int) -> Floats:
    """For each replica, the share of its time that the walk spends in each region."""
    rng = context.rng("walk", width)
    walks = (small_first_generative(size, width, rng).psi for _ in range(50))
    return np.array([[np.mean(psi < -width), np.mean(abs(psi) <= width)] for psi in walks])


def simulate(statement: Stationary, context: Context) -> Evidence:
    size = context.pick(10_000, 50_000, 1_000_000)
    return limits_hold(
        "the walk's share of time",
        (
            Experiment(
                {"c": width, "n": size, "region": name},
                float(statement.probability(region).subs(c, width).evalf()),
                occupation(context, width, size)[:, region],
                bias=10 * (1 + width) / size,
            )
            for width in context.pick([1.0], [0.5, 2.0], [0.25, 1.0, 4.0])
            for name, region in [("below −c", BELOW), ("inside", INSIDE)]
        ),
    )


INVARIANT = Setting(r"Let $c > 0$.").machine(
    "invariant",
    STATEMENT,
    prove,
    {r"{1}{2c+2}": r"{1}{2c+1}"},
    faults={"steps of rate n": partial(prove, scale=1)},
)

CLAIM = Claim(
    id="stationary-density",
    title="Stationary density of the walk ψ",
    label="lem:stationnarydistrib",
    number="Lemma 2",
    line=385,
    statement=STATEMENT,
    assumptions=[
        "ψ is the walk of Algorithm 1, whose steps have rate 1. The display before the lemma gives "
        "them rate n; read that way the lemma is false, as one of the controls shows."
    ],
    rests_on=["walk-steps"],
    parts=[Part("density", DENSITY, [Check(simulate, WRONG_DENSITIES)])],
    proof=[INVARIANT],
    expected=Verdict.PROVED,
    effort=4,
)

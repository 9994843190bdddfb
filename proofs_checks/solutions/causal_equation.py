"""The normalised density p = f/∫f solves an equation in which no gap depends on longer ones."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy

from geomatch.equations import cardinality_rate
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.symbolic import Expr, Proof
from proofs_checks.findings import Evidence
from proofs_checks.systems.moments import ANALYSIS

STATEMENT = (
    r"With $m = \min(x, 2c)$, $N = \int f$ and $p = f/N$: $\partial_\tau p = -m p + (m p) * p$ and "
    r"$N'/N = -\int m p$. So $p$ at $x$ depends only on $p$ below $x$."
)

P, W, N, W_0 = sympy.symbols("P W N W_0", positive=True)
"""The transforms of p and of m p at one s, the mass of f, and ∫ m p."""


class _Normalised:
    """The transform of f = N p, about which nothing else is known."""

    def weigh(self, density: Expr) -> Expr:
        return density.subs(P, W)

    def total(self, density: Expr) -> Expr:
        return density.subs({P: 1, W: W_0})

    def convolve(self, first: Expr, second: Expr) -> Expr:
        return first * second


def derived_rates() -> tuple[Expr, Expr]:
    """∂P/∂τ and N′/N, from the paper's equation."""
    space = _Normalised()
    rate = cardinality_rate(space, N * P)
    return (rate - P * space.total(rate)) / N, space.total(rate) / N


@dataclass(frozen=True)
class Rates:
    density: Callable[[Expr, Expr], Expr]
    """The transform of ∂p/∂τ, from those of p and m p."""
    log_mass: Expr = -W_0


def prove(rates: Rates, context: Context) -> Evidence:
    proof = Proof(assuming=ANALYSIS[:2])
    density, log_mass = derived_rates()
    proof.identity("N′/N", log_mass, rates.log_mass)
    proof.identity("the transform of ∂p/∂τ", density, rates.density(P, W))
    return proof.evidence("both equations follow from the one for f, for every weight m")


CAUSAL = Rates(lambda p, weighted: -weighted + weighted * p)
CONTROLS = {
    "the non-local term kept": Rates(lambda p, weighted: -weighted - W_0 * p + weighted * p),
    "twice the loss of mass": Rates(CAUSAL.density, -2 * W_0),
}

CLAIM = Claim(
    id="causal-equation",
    title="The normalised equation is causal",
    statement=STATEMENT,
    parts=[Part("equations", CAUSAL, [Check(prove, CONTROLS)])],
    expected=Verdict.PROVED,
)

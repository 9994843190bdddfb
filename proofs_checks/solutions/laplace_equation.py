"""Past 2c, the transform of p solves a linear equation."""

from collections.abc import Callable

import sympy

from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.symbolic import Expr, Proof, c
from proofs_checks.findings import Evidence
from proofs_checks.solutions.causal_equation import P, W, derived_rates
from proofs_checks.systems.moments import ANALYSIS

STATEMENT = (
    r"With $P$ the Laplace transform of $p$, $Q = \frac{1}{1 - P}$ solves "
    r"$\partial_\tau Q = 2c - (2c - H) Q$, where $H = \int_0^{2c} (2c - x)\, b\, e^{-sx}\,dx$."
)

Rate = Callable[[Expr, Expr], Expr]
"""∂Q/∂τ, from Q and H."""


def prove(rate: Rate, context: Context) -> Evidence:
    proof = Proof(assuming=ANALYSIS[:2])
    h = sympy.Symbol("H", positive=True)
    # m = 2c − (2c − x)₊, and p = b where the second term is not 0.
    transform_rate = derived_rates()[0].subs(W, 2 * c * P - h)
    q = 1 / (1 - P)
    proof.identity("∂Q/∂τ", q.diff(P) * transform_rate, rate(q, h))
    return proof.evidence("it follows from the equation for f, for all c, s and τ")


CONTROLS: dict[str, Rate] = {
    "c for 2c": lambda q, h: c - (c - h) * q,
    "the sign of H": lambda q, h: 2 * c - (2 * c + h) * q,
}

CLAIM = Claim(
    id="laplace-equation",
    title="A linear equation for f past 2c",
    statement=STATEMENT,
    rests_on=["causal-equation", "f-closed-form"],
    parts=[Part[Rate]("equation", lambda q, h: 2 * c - (2 * c - h) * q, [Check(prove, CONTROLS)])],
    expected=Verdict.PROVED,
)

"""Past 2c, the transform of p solves a linear equation."""

import sympy

from proofs_checks.beyond.solutions import causal_equation, f_closed_form
from proofs_checks.beyond.solutions.causal_equation import P, W
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Proof, c
from proofs_checks.step import Setting

STATEMENT = (
    r"With $P$ the Laplace transform of $p$, and $H$ that of $(2c - x)_+ b$, the function $Q$ that "
    r"is $\frac{1}{1 - P}$ solves $\partial_\tau Q = 2c - (2c - H) Q$."
)


def prove(said: Said, context: Context) -> Evidence:
    proof, h, q = Proof(), sympy.Symbol("H", positive=True), 1 / (1 - P)
    [rate] = Expressions(said, {"c": c, "H": h, "Q": q}).right_sides(r"\partial_\tau Q")
    transform_rate = causal_equation.derived_rates()[0].subs(W, 2 * c * P - h)
    proof.identity("∂Q/∂τ", q.diff(P) * transform_rate, rate)
    return proof.evidence("it follows from the equation for f, for all c, s and τ")


LINEAR = Setting(r"Let $c > 0$ and $s > 0$.").machine(
    "linear",
    STATEMENT,
    prove,
    {"2c - H": "2c + H", "= 2c": "= c"},
    uses=[causal_equation.CLAIM, f_closed_form.CLAIM],
    because="The weight m is 2c − (2c − x)₊, and p = b where the second term is not 0.",
)

CLAIM = Claim(
    id="laplace-equation",
    title="A linear equation for f past 2c",
    statement=STATEMENT,
    rests_on=["causal-equation", "f-closed-form"],
    proof=[LINEAR],
    expected=Verdict.PROVED,
)

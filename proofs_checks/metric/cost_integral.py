"""Lemma 11: the second moment of g integrates to the cost."""

from functools import cache

import sympy
from sympy import Integral, Rational

from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import agreement
from proofs_checks.evidence.symbolic import Expr, Proof, tau
from proofs_checks.findings import Evidence
from proofs_checks.systems import integrated, moments
from proofs_checks.systems.moment_parts import moment_part
from proofs_checks.systems.moments import MOMENT, G, Moment

STATEMENT = (
    r"$\int_0^\tau \int_0^\infty \frac{x^2}{4} g(x, t)\,dx\,dt = \frac12 \left( \frac{1}{1 - "
    r"\tau} - 1 \right)$, since $\int x^2 g = \frac{2}{(1 - \tau)^2}$."
)

COST = (1 / (1 - tau) - 1) / 2


@cache
def second_moment() -> Expr:
    """Solved from its ODE, given the mass and the length of g."""
    unknown = sympy.Function("M")(tau)
    rate = G.rate(2).xreplace({MOMENT[0]: G.free, MOMENT[1]: 1, MOMENT[2]: unknown})
    equation = sympy.Eq(unknown.diff(tau), sympy.simplify(rate))
    return sympy.factor(sympy.dsolve(equation, ics={unknown.subs(tau, 0): G.initial[2]}).rhs)


def derive(cost: Expr, context: Context) -> Evidence:
    proof = Proof(assuming=moments.ANALYSIS)
    moments.establish(proof, Moment(G, order=2, value=second_moment()))
    t = sympy.Dummy("t")
    proof.identity("the cost", Integral(second_moment().subs(tau, t) / 4, (t, 0, tau)), cost)
    return proof.evidence("the second moment, solved from the equation, gives this cost for τ < 1")


def measure(cost: Expr, context: Context) -> Evidence:
    return agreement(
        "the cost",
        (each.compare(lambda g: g.cost, each.evaluate(cost)) for each in integrated.g(context)),
        integrated.digits(context),
    )


CLAIM = Claim(
    id="cost-integral",
    title="The second moment of g gives the cost",
    label="lem:computelength",
    number="Lemma 11",
    line=826,
    statement=STATEMENT,
    assumptions=["τ < 1."],
    rests_on=["total-length", "mass-bounds"],
    parts=[
        moment_part("second moment", Moment(G, order=2, value=2 / (1 - tau) ** 2)),
        Part(
            "cost",
            COST,
            [
                Check(derive, {"x² for x²/4": 4 * COST, "no −1": 1 / (2 * (1 - tau))}),
                Check(measure, {"off in the 26th digit": COST * (1 + Rational(1, 10**25))}),
            ],
        ),
    ],
    expected=Verdict.PROVED,
    effort=6,
    shares="integrations",
)

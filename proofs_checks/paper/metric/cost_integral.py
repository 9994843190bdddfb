"""Lemma 11: the second moment of g integrates to the cost."""

import sympy
from sympy import Rational

from proofs_checks.beyond.solutions import busy_period, g_closed_form
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.numeric import agreement
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, s, tau
from proofs_checks.step import Setting
from proofs_checks.systems import integrated
from proofs_checks.systems.moment_parts import measured
from proofs_checks.systems.moments import G, Moment

INTEGRAL = r"\frac12 \left( \frac{1}{1 - \tau} - 1 \right)"
STATEMENT = (
    rf"$\int_0^\tau \int_0^\infty \frac{{x^2}}{{4}} g(x, t)\,dx\,dt = {INTEGRAL}$, since $\int x^2 "
    rf"g = "
    r"\frac{2}{(1 - \tau)^2}$."
)

COST = (1 / (1 - tau) - 1) / 2


SECOND_MOMENT = Moment(G, order=2, value=2 / (1 - tau) ** 2)
FREE = sympy.Symbol("z", positive=True)
"""1 − τ."""


def differentiate(said: Said, context: Context) -> Evidence:
    expressions, proof = Expressions(said, {"s": s, "tau": 1 - FREE}), Proof()
    [stated] = expressions.right_sides("D")
    at_zero = expressions(r"P(s, \tau)").diff(s, 2).subs(s, 0)
    proof.identity("∂²P/∂s² at 0", at_zero.replace(lambda it: it.is_Add, sympy.expand), stated)
    return proof.evidence("SymPy differentiates the transform, for all τ < 1")


BEFORE_THE_END = busy_period.TRANSFORM + r"Let $\tau < 1$."

CURVATURE = BEFORE_THE_END.machine(
    "curvature",
    r"The second derivative of $P$ in $s$ tends at $0$ to $D = \frac{2}{(1 - \tau)^3}$.",
    differentiate,
    {"^3": "^2"},
)

MOMENT = BEFORE_THE_END.cited(
    "moment",
    r"$\int_0^\infty x^2 (1 - \tau)\, b(x, \tau)\,dx = \frac{2}{(1 - \tau)^2}$, and this is the "
    r"second moment of $g$.",
    on_instances(grid(tau=[0.1], s=[1])),
    {r"{2}{(1 - \tau)^2}": r"{2.001}{(1 - \tau)^2}"},
    uses=[g_closed_form.CLAIM, busy_period.LAPLACE, CURVATURE],
    because="Monotone convergence: as b is positive, ∂²P/∂s² is the transform of x² "
    "b, and increases "
    "to its integral as s falls to 0.",
)


def integrate(said: Said, context: Context) -> Evidence:
    """By its derivative and its value at 0, since the integrand is continuous below 1."""
    [(_, sides)], proof = said.conclusions, Proof()
    left, right = map(Expressions(said, {"tau": tau}), sides)
    proof.identity("the derivatives", left.diff(tau), right.diff(tau))
    proof.identity("the values at 0", left.subs(tau, 0).doit(), right.subs(tau, 0))
    return proof.evidence("both sides start alike and have one derivative, for all τ < 1")


TOTAL = Setting(r"Let $0 \le \tau < 1$.").machine(
    "total",
    rf"$\int_0^\tau \frac14 \cdot \frac{{2}}{{(1 - t)^2}}\,dt = {INTEGRAL}$.",
    integrate,
    {r"\frac14": r"\frac13", r"- 1 \right": r"\right"},
    uses=[MOMENT],
)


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
        Part("second moment", SECOND_MOMENT, [measured(SECOND_MOMENT)]),
        Part(
            "cost",
            COST,
            [Check(measure, {"off in the 26th digit": COST * (1 + Rational(1, 10**25))})],
        ),
    ],
    proof=[TOTAL],
    expected=Verdict.PROVED,
    effort=6,
    shares="integrations",
)

"""g is 1 − τ times the busy-period density of an M/M/1 queue at load τ."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import sympy
from sympy import exp, sqrt

from geomatch.equations import metric_rate
from geomatch.ode import Solution, integrate_g_up_to
from proofs_checks.beyond.solutions import busy_period, causal_equation
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.numeric import agreement
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, s, tau, x
from proofs_checks.step import Setting
from proofs_checks.systems import integrated
from proofs_checks.systems.moments import Transforms

STATEMENT = (
    r"$g(x, \tau) = (1 - \tau)\, b(x, \tau)$ for $\tau < 1$, where $b = e^{-(1 + \tau) x} "
    r"\frac{I_1(2 x \sqrt\tau)}{x \sqrt\tau}$."
)


@dataclass(frozen=True)
class BesselForm:
    mass: Expr
    decay: Expr
    load: Expr

    @property
    def density(self) -> Expr:
        argument = x * sqrt(self.load)
        return self.mass * exp(-self.decay * x) * sympy.besseli(1, 2 * argument) / argument


G_FORM = BesselForm(mass=1 - tau, decay=1 + tau, load=tau)


def prove(said: Said, context: Context) -> Evidence:
    """In transforms, of which nothing is known but the causal equation."""
    proof, p = Proof(), sympy.Function("P")(s, tau)
    [g] = Expressions(said, {"b": p, "tau": tau}).right_sides("g")
    change = g.diff(tau).subs(p.diff(tau), (1 - p) * p.diff(s))
    known = {p.diff(s): causal_equation.W, p: causal_equation.P}
    rate = metric_rate(Transforms(), g, 1 - tau)
    proof.identity("the transformed equation", rate.xreplace(known), change.xreplace(known))
    proof.identity("g starts as b", sympy.cancel(g / p).subs(tau, 0), 1)
    return proof.evidence("its Laplace transform solves the transformed equation, for all τ < 1")


SOLVES = Setting(r"Let $0 \le \tau < 1$.").machine(
    "solves",
    r"$g = (1 - \tau)\, b$ solves the equation for $g$.",
    prove,
    {r"(1 - \tau)\, b": "b"},
    uses=[busy_period.SOLVES],
)


@cache
def roughly() -> Solution:
    return integrate_g_up_to(1, [Fraction(1, 4)], digits=10)[0]


UNIQUE = (busy_period.DENSITY + r"Let $\tau < 1$.").cited(
    "unique",
    r"The solution is $g = (1 - \tau)\, b(x, \tau)$.",
    on_instances(
        grid(tau=[Fraction(1, 4)], x=[Fraction(1, 2), 1]),
        {"g": lambda v: float(roughly()(v.x))},
        tolerance=1e-8,
    ),
    {r"(1 - \tau)": r"(1 - 1.001 \tau)"},
    uses=[SOLVES],
    because="The Picard–Lindelöf theorem in L₁[0, X], for any X. There the equation is closed, and "
    "its right side is a bounded linear map plus a bounded bilinear one, continuous in τ < 1.",
)


def measure(form: BesselForm, context: Context) -> Evidence:
    points = (
        each.compare_at(place, each.evaluate(form.density, x=place))
        for each, place in integrated.g_at_points(context)
    )
    return agreement("the integrated g", points, integrated.digits(context))


CLAIM = Claim(
    id="g-closed-form",
    title="g in closed form, with a Bessel function",
    statement=STATEMENT,
    parts=[
        Part(
            "formula",
            G_FORM,
            [
                Check(
                    measure,
                    {"load off in the 23rd digit": replace(G_FORM, load=tau + tau / 10**22)},
                ),
            ],
        ),
    ],
    proof=[UNIQUE],
    expected=Verdict.PROVED,
    effort=10,
    shares="integrations",
)

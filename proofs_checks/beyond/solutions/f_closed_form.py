"""f on [0, 2c] and the matched fraction, in closed form."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import sympy

from geomatch.multiprecision import Exact, Precision, Real, working_precision
from geomatch.ode import Solution, integrate_f
from proofs_checks.beyond.solutions import busy_period, causal_equation
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.numeric import agreement
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof, c, tau, x
from proofs_checks.step import Setting
from proofs_checks.systems import integrated

MASS = r"N = \exp\left( -2c\tau + \int_0^\tau \int_0^{2c} (2c - x)\, b(x, t)\,dx\,dt \right)"
STATEMENT = rf"On $[0, 2c]$, $f = N\, b(x, \tau)$, where the mass of $f$ is ${MASS}$."


@dataclass(frozen=True)
class ClosedForm:
    load: Fraction = Fraction(1)
    """Multiplies τ inside the Bessel function."""


def prove(said: Said, context: Context) -> Evidence:
    """Of b, only its moments up to each point enter, and they stay unknown."""
    [stated], proof = Expressions(said, {"c": c, "tau": tau}).right_sides("N"), Proof()
    b, cap = sympy.Function("b"), 2 * c

    def moments(integrand: Expr, variable: Expr, *ends: Expr) -> Expr:
        terms = sympy.Poly(integrand / b(variable, tau), variable).terms()
        return sum(it * sympy.Symbol(f"B{power}{ends}", positive=True) for (power,), it in terms)

    rate = sympy.expand_log(sympy.log(stated), force=True).diff(tau)
    rate = rate.replace(sympy.Integral, lambda body, limits: moments(body, *limits))
    # The weight is x below 2c, where p is b, and 2c on the rest of p's mass of 1.
    below = [moments(weight * b(x, tau), x, 0, cap) for weight in (x, 1)]
    weight = below[0] + cap * (1 - below[1])
    _, log_mass = causal_equation.derived_rates()
    proof.identity("N′/N", log_mass.subs(causal_equation.W_0, weight), rate)
    proof.identity("N at τ = 0", 1, stated.subs(tau, 0).doit(deep=True))
    return proof.evidence("the formula starts at 1 and has the rate −∫ m p, for all c and τ")


@cache
def roughly() -> Solution:
    return integrate_f(Fraction(1, 2), [Fraction(1, 4)], digits=10)[0]


INTEGRATED = on_instances(
    grid(c=[Fraction(1, 2)], tau=[Fraction(1, 4)], x=[Fraction(1, 2)]),
    {"f": lambda v: float(roughly()(v.x)), "N": lambda v: float(roughly().mass)},
    tolerance=1e-8,
)
WIDTH = busy_period.DENSITY + r"Let $c > 0$."

SHORT_GAPS = WIDTH.cited(
    "short-gaps",
    r"If $0 < x \le 2c$, then $f = N\, b(x, \tau)$.",
    INTEGRATED,
    {r"N\, b": "b"},
    uses=[causal_equation.CLAIM, busy_period.SOLVES],
    because="The Picard–Lindelöf theorem in L₁[0, 2c]. There the causal equation is closed and has "
    "the weight x, and its right side is a bounded linear map plus a bounded bilinear one.",
)

MASS_RATE = Setting(r"Let $c > 0$ and $\tau \ge 0$.").machine(
    "mass",
    f"The mass starts at $1$, and its logarithm has the rate of the causal equation, exactly as in "
    f"${MASS}$.",
    prove,
    {"(2c - x)": "(c - x)", r"\int_0^{2c}": r"\int_0^{c}"},
    uses=[causal_equation.CLAIM, SHORT_GAPS],
)


@cache
def precision(digits: int) -> Precision:
    """Shared, because a context keeps its quadrature nodes."""
    return working_precision(digits + 6)


def density(form: ClosedForm, mp: Precision, x: Real, tau: Real) -> Real:
    return mp.exp(-(1 + tau) * x) * mp.hyp0f1(2, tau * x * x * mp.convert(form.load))


@cache
def mass(form: ClosedForm, mp: Precision, c: Exact, tau: Exact) -> Real:
    cap, end = mp.convert(2 * c), mp.convert(tau)
    saved = mp.quadgl(lambda x, t: (cap - x) * density(form, mp, x, t), [0, cap], [0, end])
    return mp.exp(saved - cap * end)


def measure_mass(form: ClosedForm, context: Context) -> Evidence:
    digits = integrated.digits(context)
    points = (
        each.compare(lambda f: f.mass, mass(form, precision(digits), **each.where))
        for each in integrated.f(context)
    )
    return agreement("the integrated ∫f", points, digits)


def measure_density(form: ClosedForm, context: Context) -> Evidence:
    digits = integrated.digits(context)
    mp = precision(digits)
    points = (
        each.compare_at(
            x,
            mass(form, mp, **each.where)
            * density(form, mp, mp.convert(x), mp.convert(each.where["tau"])),
        )
        for each in integrated.f(context)
        for x in (0, Fraction(2, 3) * each.where["c"], 2 * each.where["c"])
    )
    return agreement("the integrated f", points, digits)


SLIGHT = {"load off in digit 23": ClosedForm(load=1 + Fraction(1, 10**22))}

CLAIM = Claim(
    id="f-closed-form",
    title="The matched fraction, and f up to 2c, in closed form",
    statement=STATEMENT,
    rests_on=["causal-equation", "g-closed-form"],
    parts=[
        Part(
            "formula",
            ClosedForm(),
            [Check(measure_mass, SLIGHT), Check(measure_density, SLIGHT)],
        )
    ],
    proof=[SHORT_GAPS, MASS_RATE],
    expected=Verdict.PROVED,
    effort=18,
    shares="integrations",
)

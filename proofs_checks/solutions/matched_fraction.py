"""f on [0, 2c] and the matched fraction, in closed form."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import sympy

from geomatch.multiprecision import Exact, Precision, Real, working_precision
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import agreement
from proofs_checks.evidence.symbolic import Proof, c, s, tau
from proofs_checks.findings import Evidence
from proofs_checks.solutions import causal_equation
from proofs_checks.solutions.bessel_form import BUSY_PERIOD, TRANSFORM_STEPS, laplace_transform
from proofs_checks.systems import integrated

STATEMENT = (
    r"$f = b \int f$ on $[0, 2c]$, and $\int f = \exp\left( -2c\tau + \int_0^\tau \int_0^{2c} (2c "
    r"- x)\, b(x, t)\,dx\,dt \right)$."
)


@dataclass(frozen=True)
class ClosedForm:
    width: Fraction = Fraction(2)
    """The 2 of 2c."""
    load: Fraction = Fraction(1)
    """Multiplies τ inside the Bessel function."""


def prove(form: ClosedForm, context: Context) -> Evidence:
    proof = Proof(assuming=TRANSFORM_STEPS)
    density_rate, log_mass_rate = causal_equation.derived_rates()
    b = laplace_transform(proof, replace(BUSY_PERIOD, load=form.load * tau))
    proof.identity("b starts as e^−x", 1 / (1 + s), sympy.limit(b, tau, 0))
    proof.identity(
        "b solves the causal equation with m = x, so it is p wherever m = x",
        density_rate.subs({causal_equation.P: b, causal_equation.W: -b.diff(s)}).simplify(),
        b.diff(tau),
    )
    proof.identity("N′/N = −∫ m p", log_mass_rate, -causal_equation.W_0, refutes=False)
    # As ∫p = 1 and m = 2c − (2c − x)₊, that is the stated rate exactly when the caps agree.
    proof.identity("the cap of m", 2 * c, form.width * c)
    return proof.evidence(
        "b solves the causal equation below 2c, and that fixes ∫f, for all c and τ"
    )


@cache
def precision(digits: int) -> Precision:
    """Shared, because a context keeps its quadrature nodes."""
    return working_precision(digits + 6)


def busy_period(form: ClosedForm, mp: Precision, x: Real, tau: Real) -> Real:
    return mp.exp(-(1 + tau) * x) * mp.hyp0f1(2, tau * x * x * mp.convert(form.load))


@cache
def mass(form: ClosedForm, mp: Precision, c: Exact, tau: Exact) -> Real:
    cap, end = mp.convert(form.width * c), mp.convert(tau)
    saved = mp.quadgl(lambda x, t: (cap - x) * busy_period(form, mp, x, t), [0, cap], [0, end])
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
            * busy_period(form, mp, mp.convert(x), mp.convert(each.where["tau"])),
        )
        for each in integrated.f(context)
        for x in (0, Fraction(2, 3) * each.where["c"], 2 * each.where["c"])
    )
    return agreement("the integrated f", points, digits)


GROSS = {
    "c for 2c": ClosedForm(width=Fraction(1)),
    "load 1% low": ClosedForm(load=Fraction(99, 100)),
}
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
            [Check(prove, GROSS), Check(measure_mass, SLIGHT), Check(measure_density, SLIGHT)],
        )
    ],
    expected=Verdict.PROVED,
    effort=18,
    shares="integrations",
)

"""g is 1 − τ times the busy-period density of an M/M/1 queue at load τ."""

from dataclasses import dataclass, replace

import sympy
from sympy import Integral, Rational, exp, factorial, oo, sqrt

from geomatch.equations import metric_rate
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import agreement
from proofs_checks.evidence.symbolic import Expr, Proof, s, tau, x
from proofs_checks.findings import Evidence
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
BUSY_PERIOD = replace(G_FORM, mass=sympy.S.One)

TRANSFORM_STEPS = (
    "the series, whose terms are positive, may be transformed term by term",
    "the derivative in τ commutes with the Laplace transform, which is one-to-one",
    "the equation, being causal and Lipschitz on each [0, X], has one solution",
)


def laplace_transform(proof: Proof, form: BesselForm) -> Expr:
    """Term by term, from the power series of I₁."""
    j = sympy.Symbol("j", positive=True, integer=True)
    rate, load, z = sympy.symbols("rate load z", positive=True)
    series = sympy.hyper([], [2], load * x**2)
    proof.identity("I₁ as a series", sympy.hyperexpand(series), BesselForm(1, 0, load).density)
    term = load**j * x ** (2 * j) / (factorial(j) * factorial(j + 1))
    rising = sympy.rf(Rational(1, 2), j) * sympy.rf(1, j) / sympy.rf(2, j)
    proof.identity(
        "the terms' transforms form the series ₂F₁(½, 1; 2; 4 load/rate²)/rate",
        Integral(term * exp(-rate * x), (x, 0, oo)),
        rising / factorial(j) * (4 * load / rate**2) ** j / rate,
    )
    total = sympy.hyperexpand(sympy.hyper([Rational(1, 2), 1], [2], z)) / rate
    total = sympy.simplify(total.subs(z, 4 * load / rate**2))
    transform = form.mass * total.subs({rate: s + form.decay, load: form.load})
    by_quadrature = Integral(form.density * exp(-s * x), (x, 0, oo))
    proof.not_contradicted("the transform by quadrature", by_quadrature, transform)
    return transform


def prove(form: BesselForm, context: Context) -> Evidence:
    proof = Proof(assuming=TRANSFORM_STEPS)
    transform = laplace_transform(proof, form)
    start = sympy.limit(transform, tau, 0)
    proof.identity("the transform at τ = 0", Integral(exp(-x - s * x), (x, 0, oo)), start)
    rate = metric_rate(Transforms(), transform, 1 - tau)
    proof.identity("the transformed equation", rate, sympy.diff(transform, tau))
    return proof.evidence("its Laplace transform solves the transformed equation, for all τ < 1")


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
                    prove,
                    {
                        "no factor 1 − τ": BUSY_PERIOD,
                        "load 1% low": replace(G_FORM, load=tau * Rational(99, 100)),
                    },
                ),
                Check(
                    measure,
                    {"load off in the 23rd digit": replace(G_FORM, load=tau + tau / 10**22)},
                ),
            ],
        ),
    ],
    expected=Verdict.PROVED,
    effort=10,
    shares="integrations",
)

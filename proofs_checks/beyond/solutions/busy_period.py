"""The density b of an M/M/1 queue's busy period solves the causal equation with the weight x."""

import sympy
from sympy import Integral, Rational, exp, factorial, oo

from proofs_checks.beyond.solutions import causal_equation
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions, by_sympy
from proofs_checks.proving.notation import Said
from proofs_checks.proving.smt import by_solver
from proofs_checks.proving.symbolic import Proof, s, x
from proofs_checks.step import Setting

DENSITY = Setting(
    r"Let $\tau \ge 0$ and $b(x, \tau) = e^{-(1+\tau) x} \frac{I_1(2 x \sqrt\tau)}{x \sqrt\tau}$."
)
TRANSFORM = DENSITY + (
    r"Let $s > 0$ and $P(s, \tau) = \frac{2}{1 + \tau + s + \sqrt{(1 + \tau + s)^2 - 4\tau}}$."
)


def term_by_term(said: Said, context: Context) -> Evidence:
    j = sympy.Symbol("j", positive=True, integer=True)
    rate, load, z = sympy.symbols("rate load z", positive=True)
    expressions, proof = Expressions(said, {"x": x, "s": s, "tau": load}), Proof()
    [stated] = expressions.right_sides("T")
    series = sympy.hyperexpand(sympy.hyper([], [2], load * x**2)) * exp(-(1 + load) * x)
    proof.identity("b as a series", series, expressions(r"b(x, \tau)"))
    term = load**j * x ** (2 * j) / (factorial(j) * factorial(j + 1))
    rising = sympy.rf(Rational(1, 2), j) * sympy.rf(1, j) / sympy.rf(2, j)
    proof.identity(
        "the terms' transforms form the series ₂F₁(½, 1; 2; 4 load/rate²)/rate",
        Integral(term * exp(-rate * x), (x, 0, oo)),
        rising / factorial(j) * (4 * load / rate**2) ** j / rate,
    )
    total = sympy.hyperexpand(sympy.hyper([Rational(1, 2), 1], [2], z)) / rate
    total = sympy.simplify(total.subs(z, 4 * load / rate**2))
    proof.identity("their sum", total.subs(rate, 1 + load + s), stated)
    return proof.evidence("SymPy sums the series, for all s and τ")


TERMS = TRANSFORM.machine(
    "terms",
    r"Transformed term by term in $x$, the power series of $I_1$ gives $b$ the sum $T = P(s, "
    r"\tau)$.",
    term_by_term,
    {r"- 4\tau": r"- 4.04\tau"},
)

LAPLACE = TRANSFORM.cited(
    "laplace",
    r"$\int_0^\infty e^{-sx} b(x, \tau)\,dx = P(s, \tau)$.",
    on_instances(grid(tau=[0.5], s=[1])),
    {r"- 4\tau": r"- 4.001\tau"},
    uses=[TERMS],
    because="Tonelli's theorem: the terms of the series are positive.",
)

CHARACTERISTIC = TRANSFORM.machine(
    "characteristic",
    r"$\partial_\tau P(s, \tau) = (1 - P(s, \tau))\, \partial_s P(s, \tau)$ and $P(s, 0) = "
    r"\int_0^\infty e^{-sx} e^{-x}\,dx$.",
    by_sympy(),
    {"(1 - P": "(2 - P"},
)

SOLVES = DENSITY.cited(
    "busy-period",
    r"$\partial_\tau b(x, \tau) = -x\, b(x, \tau) + \int_0^x y\, b(y, \tau)\, b(x - y, \tau)\,dy$, "
    r"and $b$ starts as $e^{-x}$.",
    on_instances(grid(tau=[0.5], x=[2])),
    {r"\int_0^x y": r"\int_0^x 1.001 y"},
    uses=[LAPLACE, CHARACTERISTIC, causal_equation.CONVOLUTION],
    because="Lerch's theorem: both sides are continuous, and by the steps above have "
    "one transform. "
    "By their series, b and its derivative in τ are at most 1 + x + x² in size, so Leibniz's rule "
    "takes the derivatives in τ and s under the integral.",
)

AT_ZERO = Setting(r"Let $\tau \ge 0$.").machine(
    "at-zero",
    r"The transform's limit at $0$ is $2/(1 + \tau + \sqrt{(1 + \tau)^2 - 4\tau}) = 1/\max(1, "
    r"\tau)$.",
    by_solver(),
    {r"\max(1, \tau)": r"(1 + \tau)"},
)

TOTAL = DENSITY.cited(
    "mass-of-b",
    r"$\int_0^\infty b(x, \tau)\,dx = 1/\max(1, \tau)$.",
    on_instances(grid(tau=[0.25, 4])),
    {"= 1/": "= 1.001/"},
    uses=[LAPLACE, AT_ZERO],
    because="The monotone convergence theorem, as s falls to 0: b is positive.",
)

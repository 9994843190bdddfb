"""The normalised density p = f/∫f solves an equation in which no gap depends on longer ones."""

import math

import scipy
import sympy

from geomatch.equations import cardinality_rate
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import Expressions
from proofs_checks.proving.notation import Said
from proofs_checks.proving.symbolic import Expr, Proof
from proofs_checks.step import Setting

SOLUTION = Setting(
    r"A solution is continuously differentiable in $\tau$ as a map into $L^1$, and its mass $N$ is "
    r"never $0$. Write $p$ for $f/N$, and $m$ for $\min(x, 2c)$."
)
EQUATIONS = (
    r"$\partial_\tau p = -m p + (m p) * p$ and $N'/N = -\int_0^\infty m p\,dx$. So $p$ at $x$ "
    r"depends only on $p$ below $x$."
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


def overlap(x: float) -> float:
    return scipy.integrate.quad(lambda y: math.exp(-y - 2 * (x - y)), 0, x)[0]


CONVOLUTION = Setting(
    r"Let $s \ge 0$, and let $u$ and $v$ be integrable, with the convolution $w$."
).cited(
    "convolution",
    r"$\int_0^\infty e^{-sx} w(x)\,dx = \int_0^\infty e^{-sx} u(x)\,dx \cdot \int_0^\infty e^{-sx} "
    r"v(x)\,dx$.",
    on_instances(
        grid(s=[1]),
        {
            "u": lambda _, x: math.exp(-x),
            "v": lambda _, x: math.exp(-2 * x),
            "w": lambda _, x: overlap(float(x)),
        },
    ),
    {"e^{-sx} v(x)": "v(x)"},
    because="The convolution theorem for functions in L₁. The transform is also a bounded linear "
    "map on L₁, so it commutes with the derivative in τ, and it is one-to-one by Lerch's theorem.",
)


def prove(said: Said, context: Context) -> Evidence:
    """In transforms, where m p is W and a convolution is a product."""
    expressions, proof = Expressions(said, {"p": P, "m": W / P}), Proof()
    stated = expressions.right_sides(r"\partial_\tau p", "N'/N")
    for name, found, claimed in zip(("∂p/∂τ", "N′/N"), derived_rates(), stated, strict=True):
        totals = {it: W_0 for it in claimed.atoms(sympy.Integral) if it.function == W}
        whole_line = {
            it: total for it, total in totals.items() if it.limits[0][1:] == (0, sympy.oo)
        }
        proof.identity(name, found, claimed.xreplace(whole_line))
    return proof.evidence("both equations follow from the one for f, for every weight m")


CAUSAL = SOLUTION.machine(
    "causal", EQUATIONS, prove, {"-m p +": "-2 m p +", r"-\int": r"-2\int"}, uses=[CONVOLUTION]
)

CLAIM = Claim(
    id="causal-equation",
    title="The normalised equation is causal",
    statement=f"{SOLUTION.text} Then {EQUATIONS}",
    proof=[CAUSAL],
    expected=Verdict.PROVED,
)

"""The moments of f, f_k, g and g_k, derived from ``geomatch.equations`` by the Laplace transform.

A transform is held as its Taylor polynomial at s = 0, whose coefficients are the moments. A
convolution is then a product, on the half-line and on the grid alike.
"""

from dataclasses import dataclass
from functools import cache

import sympy
from sympy import Integral, Sum, exp, oo

from geomatch.equations import cardinality_rate, metric_rate
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.symbolic import Expr, Proof, c, closed_form, k, plain, s, tau, x

ANALYSIS = (
    "the solution is non-negative and has finite moments up to the third",
    "the derivative in τ may be taken under the integral or the sum",
    "the ODEs for the moments, whose coefficients are continuous, have one solution",
)

MOMENT = sympy.symbols("M_0:4", positive=True)
WEIGHTED = sympy.symbols("W_0:4", positive=True)
"""The moments of min(x, 2c) times the density, about which nothing need be known."""

ell = sympy.Symbol("ell", positive=True, integer=True)
p_k = 1 - exp(-1 / k)


def transform(moments: tuple[Expr, ...]) -> Expr:
    return sum(moment * (-s) ** j / sympy.factorial(j) for j, moment in enumerate(moments))


@cache
def initial_moments(on_grid: bool) -> list[Expr]:
    """From the transform of the density at τ = 0."""
    if on_grid:
        term = k * p_k**2 * exp(-(ell - 1) / k - s * ell / k)
        ratio = sympy.simplify(term.subs(ell, ell + 1) / term)
        if ratio.has(ell) or not sympy.expand_log(sympy.log(ratio)).expand().is_negative:
            raise ArithmeticError("the transform at τ = 0 is no convergent geometric series")
        start = term.subs(ell, 1) / (1 - ratio)
    else:
        start = closed_form(Integral(exp(-x - s * x), (x, 0, oo)))
    return [(-1) ** j * sympy.diff(start, s, j).subs(s, 0) for j in range(len(MOMENT))]


@dataclass(frozen=True)
class Transforms:
    """The space of Laplace transforms."""

    capped: bool = False

    def weigh(self, density: Expr) -> Expr:
        return transform(WEIGHTED) if self.capped else -sympy.diff(density, s)

    def total(self, density: Expr) -> Expr:
        return density.subs(s, 0)

    def convolve(self, first: Expr, second: Expr) -> Expr:
        return first * second


@dataclass(frozen=True)
class System:
    name: str
    on_grid: bool
    free: Expr | None = None
    """The denominator in the equation for g or g_k; None for f and f_k."""

    def rate(self, order: int) -> Expr:
        """The derivative in τ of a moment."""
        density = transform(MOMENT)
        if self.free is None:
            rate = cardinality_rate(Transforms(capped=True), density)
        else:
            rate = metric_rate(Transforms(), density, self.free)
        return sympy.expand((-1) ** order * sympy.diff(rate, s, order).subs(s, 0))

    @property
    def initial(self) -> list[Expr]:
        return initial_moments(self.on_grid)

    def initial_rate(self, order: int) -> Expr:
        values = dict(zip(MOMENT, self.initial, strict=True))
        values |= {WEIGHTED[j]: 2 * c * self.initial[j] - self._short(j) for j in range(order + 1)}
        return self.rate(order).subs(tau, 0).xreplace(values)

    def _short(self, order: int) -> Expr:
        """What the gaps below 2c lack of the weight 2c, at τ = 0."""
        if not self.on_grid:
            return Integral((2 * c - x) * x**order * exp(-x), (x, 0, 2 * c))
        term = (2 * c - ell / k) * (ell / k) ** order * k * p_k**2 * exp(-(ell - 1) / k)
        return Sum(term, (ell, 1, sympy.floor(2 * c * k)))


F = System("f", on_grid=False)
F_K = System("f_k", on_grid=True)
G = System("g", on_grid=False, free=1 - tau)
G_K_PRINTED = System("g_k", on_grid=True, free=1 - tau)
G_K = System("g_k", on_grid=True, free=k * p_k - tau)


@dataclass(frozen=True)
class Moment:
    """The statement that a moment of a system equals a function of τ."""

    system: System
    order: int
    value: Expr
    to_the_end: bool = False
    """Whether it is claimed also at the time when no vertex is left."""

    @property
    def name(self) -> str:
        quantity = ["mass", "total length", "second moment"][self.order]
        return f"the {quantity} of {self.system.name}"


def establish(proof: Proof, statement: Moment) -> None:
    """Show that the claimed function solves the moment's ODE and starts at the right value."""
    system, order, value = statement.system, statement.order, sympy.sympify(statement.value)
    proof.identity(f"{statement.name} at τ = 0", system.initial[order], value.subs(tau, 0))
    proof.not_contradicted(
        f"the slope of {statement.name} at τ = 0",
        system.initial_rate(order),
        sympy.diff(value, tau).subs(tau, 0),
    )
    solution = {order: value}
    if system.free is not None:  # the lower moments are coupled, and are established alongside
        solution = {0: system.free, 1: sympy.S.One} | solution
    known = {MOMENT[j]: each for j, each in solution.items()}
    for j, each in solution.items():
        if j != order:
            proof.identity(
                f"M_{j} starts at {plain(each)}",
                system.initial[j],
                each.subs(tau, 0),
                refutes=False,
            )
        proof.identity(
            f"M_{j} = {plain(each)} solves M_{j}′ = {plain(system.rate(j))}, whatever the "
            "other moments are",
            system.rate(j).xreplace(known),
            sympy.diff(each, tau),
            refutes=False,
        )
    if statement.to_the_end and system.free is not None:
        [end] = sympy.solve(system.free, tau)
        proof.identity(
            f"{statement.name} at τ = {end}, when no mass is left", 0, value.subs(tau, end)
        )


def prove(statement: Moment, context: Context) -> Evidence:
    proof = Proof(assuming=ANALYSIS)
    establish(proof, statement)
    return proof.evidence(
        f"{statement.name} is {plain(statement.value)} for all parameters, by the Laplace "
        "transform of its equation"
    )

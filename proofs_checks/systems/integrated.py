"""The integrations that the numeric checks share, each done twice to establish its digits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

import sympy

from geomatch import ode
from geomatch.multiprecision import Exact, Real
from geomatch.ode import Solution
from proofs_checks.context import Context
from proofs_checks.evidence.numeric import Comparison, agreement
from proofs_checks.findings import Evidence
from proofs_checks.proving.symbolic import Expr
from proofs_checks.systems import moments
from proofs_checks.systems.moments import Moment

TENTH, QUARTER, HALF = Fraction(1, 10), Fraction(1, 4), Fraction(1, 2)

DIGITS_PAST_THE_KINKS = 20


@dataclass(frozen=True)
class Refined:
    where: Mapping[str, Exact]
    coarse: Solution
    fine: Solution

    def compare(self, read: Callable[[Solution], Real], claimed: Real) -> Comparison:
        return Comparison(self.where, claimed, read(self.coarse), read(self.fine))

    def compare_at(self, x: Exact, claimed: Real) -> Comparison:
        return Comparison({**self.where, "x": x}, claimed, self.coarse(x), self.fine(x))

    def evaluate(self, formula: Expr, **more: Exact) -> Real:
        """A formula in the parameters, at the finer precision."""
        formula, mp = sympy.sympify(formula), self.fine.basis.mp
        values = {**self.where, **more}
        point = {symbol: sympy.Rational(values[str(symbol)]) for symbol in formula.free_symbols}
        return mp.mpf(formula.subs(point).evalf(mp.dps))


def digits(context: Context) -> int:
    return int(context.pick(30, 30, 45))


def _twice(
    integrate: Callable[[int], Sequence[Solution]], context: Context, **where: Exact
) -> list[Refined]:
    coarse, fine = integrate(digits(context) + 3), integrate(digits(context) + 7)
    return [Refined({**where, "tau": a.tau}, a, b) for a, b in zip(coarse, fine, strict=True)]


@cache
def f(context: Context) -> list[Refined]:
    times = context.pick([QUARTER], [QUARTER, HALF, 1], [TENTH, QUARTER, HALF, 1])
    widths = context.pick([HALF], [QUARTER, 1, 2], [TENTH, HALF, 1, 2, 4])
    return [
        each for c in widths for each in _twice(partial(ode.integrate_f, c, times), context, c=c)
    ]


@cache
def f_past_the_kinks(context: Context) -> list[Refined]:
    """On [0, 6c], to ``DIGITS_PAST_THE_KINKS``."""
    cases = context.pick(
        [(TENTH, QUARTER)], [(TENTH, 1), (HALF, HALF)], [(TENTH, 1), (HALF, HALF), (1, 1)]
    )
    return [
        Refined(
            {"c": c, "tau": tau}, *(ode.integrate_f(c, [tau], aim, pieces=3)[0] for aim in (21, 24))
        )
        for c, tau in cases
    ]


@cache
def f_k(context: Context) -> list[Refined]:
    grids = context.pick([(2, 1)], [(1, TENTH), (4, 1), (3, Fraction(7, 4))], [(1, TENTH), (16, 2)])
    return [
        each
        for k, c in grids
        for each in _twice(partial(ode.integrate_f_k, k, c, [HALF, 1]), context, k=k, c=c)
    ]


@cache
def g(context: Context) -> list[Refined]:
    """On the whole half-line."""
    times = context.pick([TENTH / 2], [TENTH, 2 * TENTH], [TENTH, QUARTER, HALF])
    return _twice(partial(ode.integrate_g, times), context)


@cache
def g_near_zero(context: Context) -> list[Refined]:
    """On [0, 1], to later times."""
    times = context.pick([QUARTER], [HALF, 3 * QUARTER], [HALF, 9 * TENTH, 99 * TENTH**2])
    return _twice(partial(ode.integrate_g_up_to, 1, times), context)


def g_at_points(context: Context) -> list[tuple[Refined, Exact]]:
    near = [(each, x) for each in g_near_zero(context) for x in (TENTH**2, HALF, 1)]
    return [*near, *((each, x) for each in g(context) for x in (1, 5))]


@cache
def g_k(as_printed: bool, context: Context) -> list[Refined]:
    def integrate(k: int, times: list[Fraction], digits: int) -> list[Solution]:
        # At these times the tail beyond x = 5 · digits is below the accuracy sought.
        return ode.integrate_g_k(k, times, digits, 5 * k * digits, as_printed=as_printed)

    times = context.pick([TENTH / 5], [TENTH / 5, TENTH / 2], [TENTH / 5, TENTH / 2])
    return [
        each
        for k in context.pick([1], [1], [1, 2, 4])
        for each in _twice(partial(integrate, k, times), context, k=k)
    ]


SOLUTIONS: dict[moments.System, Callable[[Context], list[Refined]]] = {
    moments.F: f,
    moments.F_K: f_k,
    moments.G: g,
    moments.G_K: partial(g_k, False),
    moments.G_K_PRINTED: partial(g_k, True),
}


def measure(statement: Moment, context: Context) -> Evidence:
    """Compare a claimed moment with that of the integrated solution."""

    def read(solution: Solution) -> Real:
        if statement.order == 2:
            return solution.basis.length(solution.basis.weigh(solution.density))
        return solution.length if statement.order else solution.mass

    def comparisons() -> Iterator[Comparison]:
        for each in SOLUTIONS[statement.system](context):
            yield each.compare(read, each.evaluate(statement.value))

    return agreement(statement.name, comparisons(), digits(context))

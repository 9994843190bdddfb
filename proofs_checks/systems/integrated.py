"""Integrate the paper's equations for the gap densities to many digits, for several checks to
share. Each integration is done at two precisions, and only the digits on which the two agree are
trusted.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import tee
from types import SimpleNamespace

import gmpy2

from geomatch import ode
from geomatch.equations import metric_rate
from geomatch.multiprecision import Exact, Real, working_precision
from geomatch.ode import Solution
from geomatch.ode.representations import GridCells
from geomatch.ode.stepper import guard_digits, trajectory
from proofs_checks.context import Context
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.cases import Case, Cases
from proofs_checks.evidence.uncertain import Interval, Value, refined

TENTH, QUARTER, HALF = Fraction(1, 10), Fraction(1, 4), Fraction(1, 2)

_ALL_DIGITS = 60
"""A number of decimal digits that exceeds the precision of every integration in this module."""


@dataclass(frozen=True)
class SolutionPair:
    """One solution of an equation for the gap density, computed at a lower and at a higher
    precision. ``where`` holds its parameters by name.
    """

    where: Mapping[str, Exact]
    coarse: Solution
    fine: Solution

    def value(self, read: Callable[[Solution], Real], digits: int) -> Interval:
        """Return an error interval around a quantity, such as the total mass, that the function
        ``read`` computes from a numerical solution for the gap density.

        The solution was integrated at two precisions. If the two values agree to ``digits`` digits,
        the interval has that relative width. If not, it reaches ten times their difference to each
        side.
        """
        with precision():
            return refined(read(self.coarse), read(self.fine), digits)

    def enclosure(self, read: Callable[[Solution], Real]) -> Interval:
        """Return an error interval around a quantity, such as the total mass, that the function
        ``read`` computes from a numerical solution for the gap density.

        The solution was integrated at two precisions, and the interval reaches ten times the
        difference of the two values to each side.
        """
        return self.value(read, _ALL_DIGITS)


def cases(solutions: Callable[[Context], Sequence[SolutionPair]]) -> Cases:
    """Return a source of test cases, one for each numerical solution for a gap density that
    ``solutions`` gives.

    Each case has the solution's parameters, such as c and τ, as attributes, and the solution itself
    as ``_solution``.
    """
    return lambda context: (
        SimpleNamespace(**pair.where, _solution=pair) for pair in solutions(context)
    )


def occupied(v: Case, k: int) -> Value:
    """Return p_k = 1 − exp(−1/k), the chance that a grid cell holds a vertex, at gmpy2's current
    precision, for checks that need more digits than a float has.
    """
    return -gmpy2.expm1(-gmpy2.mpfr(1) / k)


def digits(context: Context) -> int:
    """Return the number of decimal digits to which numerical solutions of the paper's equations are
    checked: 30, or 45 at the highest level of thoroughness.
    """
    return int(context.pick(30, 30, 45))


def _pairs(
    integrate: Callable[[int], Iterable[Solution]], context: Context, **where: Exact
) -> Iterator[SolutionPair]:
    """Solve an equation for the gap density at two precisions, by calling ``integrate`` twice.
    Return the two solutions at each time τ as a pair, whose difference estimates the error.
    """
    coarse, fine = integrate(digits(context) + 3), integrate(digits(context) + 7)
    return (
        SolutionPair({**where, "tau": rough.tau}, rough, precise)
        for rough, precise in zip(coarse, fine, strict=True)
    )


@cache
def f(context: Context) -> list[SolutionPair]:
    """Return the gap density f of Theorem 2, integrated at the values of c and τ that the profile
    asks for.
    """
    times = context.pick([QUARTER], [QUARTER, HALF, 1], [TENTH, QUARTER, HALF, 1])
    widths = context.pick([HALF], [QUARTER, 1, 2], [TENTH, HALF, 1, 2, 4])
    return [
        pair for c in widths for pair in _pairs(partial(ode.integrate_f, c, times), context, c=c)
    ]


@cache
def f_past_the_kinks(context: Context) -> list[SolutionPair]:
    """Return the gap density f of Theorem 2 to 20 digits on the lengths from 0 to 6c, a range that
    includes 2c and 4c, where f is not smooth.
    """
    cases = context.pick(
        [(TENTH, QUARTER)], [(TENTH, 1), (HALF, HALF)], [(TENTH, 1), (HALF, HALF), (1, 1)]
    )
    return [
        SolutionPair(
            {"c": c, "tau": tau}, *(ode.integrate_f(c, [tau], aim, pieces=3)[0] for aim in (21, 24))
        )
        for c, tau in cases
    ]


@cache
def f_k(context: Context) -> list[SolutionPair]:
    """Return the grid density f_k of Proposition 3, integrated at the values of k, c and τ that the
    profile asks for.
    """
    grids = context.pick(
        [(2, 1), (1, Fraction(12, 25))],
        [(1, TENTH), (4, 1), (3, Fraction(7, 4))],
        [(1, TENTH), (16, 2)],
    )
    return [
        pair
        for k, c in grids
        for pair in _pairs(partial(ode.integrate_f_k, k, c, [HALF, 1]), context, k=k, c=c)
    ]


@cache
def g(context: Context) -> list[SolutionPair]:
    """Return the gap density g of metric matching, integrated over all gap lengths, at a few times
    τ ≤ ½.
    """
    times = context.pick([TENTH / 2], [TENTH, 2 * TENTH], [TENTH, QUARTER, HALF])
    return list(_pairs(partial(ode.integrate_g, times), context))


@cache
def g_near_zero(context: Context) -> list[SolutionPair]:
    """Return the gap density g of metric matching on the gap lengths from 0 to 1 only, which lets
    the integration reach times τ nearer to 1.
    """
    times = context.pick([QUARTER], [HALF, 3 * QUARTER], [HALF, 9 * TENTH, 99 * TENTH**2])
    return list(_pairs(partial(ode.integrate_g_up_to, 1, times), context))


def g_at_points(context: Context) -> list[tuple[SolutionPair, Exact]]:
    """Return pairs of an integrated gap density g and a gap length x at which to evaluate it."""
    near = [(pair, x) for pair in g_near_zero(context) for x in (TENTH**2, HALF, 1)]
    return [*near, *((pair, x) for pair in g(context) for x in (1, 5))]


def uncapped_grids(context: Context) -> list[int]:
    """Return the values of k, for grids of nk cells, at which the equation for the gap density f_k
    is solved with no limit on the matching radius (c = ∞).
    """
    return list(context.pick([1], [1], [1, 2, 4]))


def _uncapped_times(context: Context) -> list[Fraction]:
    return list(context.pick([TENTH / 5], [TENTH / 5, TENTH / 2], [TENTH / 5, TENTH / 2]))


def uncapped_f_k(k: int, context: Context) -> Iterator[SolutionPair]:
    """Return the grid density f_k at c = ∞, whose mass is k p_k − τ, at a few early times τ.

    The iterator is lazy: the integration goes only as far as the last time that is asked for.
    """
    with precision():
        mass = f"{k * occupied(None, k):.{_ALL_DIGITS}f}"
    return copy(_uncapped_f_k(k, mass, context))


@cache
def _uncapped_f_k(k: int, mass: str, context: Context) -> Iterator[SolutionPair]:
    """Return a shared iterator over the grid density f_k at c = ∞, which stores the solutions it
    has computed. Each copy of the iterator starts again at the first time, without integrating
    again.
    """

    def integrate(digits: int) -> Iterator[Solution]:
        mp, times = working_precision(digits + guard_digits(digits)), _uncapped_times(context)
        # At these times the tail beyond x = 5 · digits is below the accuracy sought.
        basis, start = GridCells(mp, k, mp.inf, 5 * k * digits), mp.mpf(mass)
        states = trajectory(
            mp,
            lambda t, g: metric_rate(basis, g, start - t),
            basis.initial,
            [mp.convert(tau) for tau in times],
            digits,
            basis.scales,
        )
        return (Solution(tau, basis, g, None) for tau, g in zip(times, states, strict=True))

    return tee(_pairs(integrate, context, k=k), 1)[0]

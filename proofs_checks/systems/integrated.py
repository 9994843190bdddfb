"""The integrations that the numeric checks share, each done twice to establish its digits."""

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
"""More than any integration here has."""


@dataclass(frozen=True)
class SolutionPair:
    where: Mapping[str, Exact]
    coarse: Solution
    fine: Solution

    def value(self, read: Callable[[Solution], Real], digits: int) -> Interval:
        """What ``read`` takes from the solution, as a meaning that is needed to these digits."""
        with precision():
            return refined(read(self.coarse), read(self.fine), digits)

    def enclosure(self, read: Callable[[Solution], Real]) -> Interval:
        """As ``value``, with all the digits that refinement left unchanged."""
        return self.value(read, _ALL_DIGITS)


def cases(solutions: Callable[[Context], Sequence[SolutionPair]]) -> Cases:
    """A case for each solution, with its parameters, and itself as ``_solution``."""
    return lambda context: (SimpleNamespace(**it.where, _solution=it) for it in solutions(context))


def occupied(v: Case, k: int) -> Value:
    """The meaning of p_k in a check that needs more digits than a float has."""
    return -gmpy2.expm1(-gmpy2.mpfr(1) / k)


def digits(context: Context) -> int:
    return int(context.pick(30, 30, 45))


def _pairs(
    integrate: Callable[[int], Iterable[Solution]], context: Context, **where: Exact
) -> Iterator[SolutionPair]:
    coarse, fine = integrate(digits(context) + 3), integrate(digits(context) + 7)
    return (SolutionPair({**where, "tau": a.tau}, a, b) for a, b in zip(coarse, fine, strict=True))


@cache
def f(context: Context) -> list[SolutionPair]:
    times = context.pick([QUARTER], [QUARTER, HALF, 1], [TENTH, QUARTER, HALF, 1])
    widths = context.pick([HALF], [QUARTER, 1, 2], [TENTH, HALF, 1, 2, 4])
    return [
        each for c in widths for each in _pairs(partial(ode.integrate_f, c, times), context, c=c)
    ]


@cache
def f_past_the_kinks(context: Context) -> list[SolutionPair]:
    """On [0, 6c], to 20 digits."""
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
    grids = context.pick(
        [(2, 1), (1, Fraction(12, 25))],
        [(1, TENTH), (4, 1), (3, Fraction(7, 4))],
        [(1, TENTH), (16, 2)],
    )
    return [
        each
        for k, c in grids
        for each in _pairs(partial(ode.integrate_f_k, k, c, [HALF, 1]), context, k=k, c=c)
    ]


@cache
def g(context: Context) -> list[SolutionPair]:
    """On the whole half-line."""
    times = context.pick([TENTH / 2], [TENTH, 2 * TENTH], [TENTH, QUARTER, HALF])
    return list(_pairs(partial(ode.integrate_g, times), context))


@cache
def g_near_zero(context: Context) -> list[SolutionPair]:
    """On [0, 1], to later times."""
    times = context.pick([QUARTER], [HALF, 3 * QUARTER], [HALF, 9 * TENTH, 99 * TENTH**2])
    return list(_pairs(partial(ode.integrate_g_up_to, 1, times), context))


def g_at_points(context: Context) -> list[tuple[SolutionPair, Exact]]:
    near = [(each, x) for each in g_near_zero(context) for x in (TENTH**2, HALF, 1)]
    return [*near, *((each, x) for each in g(context) for x in (1, 5))]


def uncapped_grids(context: Context) -> list[int]:
    return list(context.pick([1], [1], [1, 2, 4]))


def _uncapped_times(context: Context) -> list[Fraction]:
    return list(context.pick([TENTH / 5], [TENTH / 5, TENTH / 2], [TENTH / 5, TENTH / 2]))


def uncapped_f_k(k: int, context: Context) -> Iterator[SolutionPair]:
    """The solution f_k at c = ∞, whose mass is k p_k − t. It is integrated as far as is read."""
    with precision():
        mass = f"{k * occupied(None, k):.{_ALL_DIGITS}f}"
    return copy(_uncapped_f_k(k, mass, context))


@cache
def _uncapped_f_k(k: int, mass: str, context: Context) -> Iterator[SolutionPair]:
    """An iterator that remembers: each copy of it starts at the first time."""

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

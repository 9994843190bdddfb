"""Represent numbers that are known only to lie in an interval, and compute with them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

Value = Any


class UndefinedError(ArithmeticError):
    """A formula has no value at the given parameters, as when it divides by 0."""


class UnsettledError(ArithmeticError):
    """A formula may have a value at these parameters, but the numerical method cannot find it."""


class ErrorSource(IntEnum):
    """Why a computed number is known only as an interval: rounding, sampling error in a simulation,
    or because only bounds on it can be computed.

    A value that is computed from several intervals takes whichever of their reasons comes last in
    that list.
    """

    ROUNDING = 0
    SIMULATION = 1
    ENCLOSURE = 2
    """Marks an interval whose ends are a lower and an upper bound on a quantity that cannot be
    computed more closely.

    A comparison of that quantity with a number between the bounds is undecided. By contrast, a
    difference within rounding or sampling error counts as agreement.
    """


@dataclass(frozen=True, slots=True)
class Interval:
    low: Value
    high: Value
    source: ErrorSource = ErrorSource.ROUNDING

    def __float__(self) -> float:
        return float(self.middle)

    @property
    def middle(self) -> Value:
        return (self.low + self.high) / 2

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low, self.source)

    def __abs__(self) -> "Interval":
        least = max(self.low, -self.high, mpq(0))
        return Interval(least, max(-self.low, self.high), self.source)


def ends(value: Value) -> tuple[Value, Value]:
    """Return the lower and upper end of an interval, or a plain number twice."""
    return (value.low, value.high) if isinstance(value, Interval) else (value, value)


def middle(value: Value) -> Value:
    return value.middle if isinstance(value, Interval) else value


def source_of(*values: Value) -> ErrorSource:
    return max(
        (value.source for value in values if isinstance(value, Interval)),
        default=ErrorSource.ROUNDING,
    )


def over_ends(function: Callable[..., Value], *values: Value) -> Interval:
    """Return the range over one or two intervals of a function that is monotone in each of them."""
    if len(values) == 1:
        found = [function(end) for end in ends(values[0])]
    else:
        found = [function(one, other) for one in ends(values[0]) for other in ends(values[1])]
    return Interval(min(found), max(found), source_of(*values))


def around(value: Value, relative: float, absolute: Value = 0) -> Interval:
    """Return the interval around a value that allows a relative and an absolute rounding error."""
    value = mpfr(value)
    margin = abs(value) * relative + absolute
    return Interval(value - margin, value + margin)


def exactly(value: Value) -> Value:
    """Convert a number of Python, NumPy or mpmath to one of gmpy2, without changing its value."""
    if isinstance(value, int | Fraction):
        return mpq(value)
    if hasattr(value, "man_exp"):
        if not value.context.isfinite(value):
            raise ArithmeticError(
                "a check has computed a value that is not finite (NaN or ∞) for a term of the "
                "statement"
            )
        sign, mantissa, exponent, bits = value._mpf_
        return gmpy2.mul_2exp(mpfr(-mantissa if sign else mantissa, max(bits, 2)), exponent)
    if not gmpy2.is_finite(number := mpfr(value)):
        raise ArithmeticError(
            "a check has computed a value that is not finite (NaN or ∞) for a term of the statement"
        )
    return number


def enclosed(low: Value, high: Value) -> Interval:
    """Return an interval for a quantity of which only a lower and an upper bound are known."""
    return Interval(exactly(low), exactly(high), ErrorSource.ENCLOSURE)


def estimated(low: float, high: float) -> Interval:
    """Return an interval that is marked as a confidence interval from simulation.

    Reports assume that it misses the true value with probability at most ``FALSE_ALARM``.
    """
    return Interval(exactly(low), exactly(high), ErrorSource.SIMULATION)


def refined(coarse: Value, fine: Value, digits: int) -> Interval:
    """Return an error interval around a quantity that was computed twice, coarsely and then more
    finely.

    If the two values agree to ``digits`` digits, the interval has that relative accuracy. Otherwise
    it extends ten times their difference to each side of the finer value, and a comparison with a
    number inside it is undecided.
    """
    coarse, fine = exactly(coarse), exactly(fine)
    if abs(coarse - fine) <= abs(fine) * 10.0**-digits:
        return around(fine, 10.0**-digits)
    return enclosed(fine - 10 * abs(coarse - fine), fine + 10 * abs(coarse - fine))

"""Numbers that are known only to lie in an interval, and arithmetic on them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

Value = Any


class UndefinedError(ArithmeticError):
    """A formula has no value here, as after a division by 0."""


class UnsettledError(ArithmeticError):
    """A formula may have a value here, but the numerical method cannot find it."""


class ErrorSource(IntEnum):
    """Why a number is uncertain. A result has the last of its operands' sources."""

    ROUNDING = 0
    SIMULATION = 1
    ENCLOSURE = 2
    """Unlike with the other two, a bound that lies inside an enclosure is left undecided."""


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
    return (value.low, value.high) if isinstance(value, Interval) else (value, value)


def middle(value: Value) -> Value:
    return value.middle if isinstance(value, Interval) else value


def source_of(*values: Value) -> ErrorSource:
    return max(
        (it.source for it in values if isinstance(it, Interval)), default=ErrorSource.ROUNDING
    )


def over_ends(function: Callable[..., Value], *values: Value) -> Interval:
    """The range of a function of one or two intervals, which is monotone in each of them."""
    if len(values) == 1:
        found = [function(end) for end in ends(values[0])]
    else:
        found = [function(one, other) for one in ends(values[0]) for other in ends(values[1])]
    return Interval(min(found), max(found), source_of(*values))


def around(value: Value, relative: float, absolute: Value = 0) -> Interval:
    value = mpfr(value)
    margin = abs(value) * relative + absolute
    return Interval(value - margin, value + margin)


def exactly(value: Value) -> Value:
    """A number of Python, NumPy or mpmath as one of gmpy2, with no change of value."""
    if isinstance(value, int | Fraction):
        return mpq(value)
    if hasattr(value, "man_exp"):
        if not value.context.isfinite(value):
            raise ArithmeticError("a check has computed a value that is not finite")
        sign, mantissa, exponent, bits = value._mpf_
        return gmpy2.mul_2exp(mpfr(-mantissa if sign else mantissa, max(bits, 2)), exponent)
    if not gmpy2.is_finite(number := mpfr(value)):
        raise ArithmeticError("a check has computed a value that is not finite")
    return number


def enclosed(low: Value, high: Value) -> Interval:
    """A quantity for which only these two bounds can be computed."""
    return Interval(exactly(low), exactly(high), ErrorSource.ENCLOSURE)


def estimated(low: float, high: float) -> Interval:
    """A confidence interval, which misses its quantity with the probability ``FALSE_ALARM``."""
    return Interval(exactly(low), exactly(high), ErrorSource.SIMULATION)


def refined(coarse: Value, fine: Value, digits: int) -> Interval:
    """A value that was computed twice, the second time more finely, and is needed to these digits.

    If the two differ in those digits, a comparison that depends on them is left undecided.
    """
    coarse, fine = exactly(coarse), exactly(fine)
    if abs(coarse - fine) <= abs(fine) * 10.0**-digits:
        return around(fine, 10.0**-digits)
    return enclosed(fine - 10 * abs(coarse - fine), fine + 10 * abs(coarse - fine))

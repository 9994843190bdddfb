"""Compute elementary operations on exact rationals, on high-precision floats and on intervals.

This code shares nothing with the translations to z3 and SymPy, since each checks the other.
"""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import gmpy2
import scipy
from gmpy2 import mpfr, mpq

from proofs_checks.evidence.uncertain import (
    ErrorSource,
    Interval,
    UndefinedError,
    UnsettledError,
    Value,
    around,
    ends,
    over_ends,
    source_of,
)

BITS = 256
ZERO, ONE = mpq(0), mpq(1)
_LOST_BITS = 64
"""How many of the last bits of a high-precision float are assumed to be spoilt by rounding."""
_MOST_EXACT_BITS = 20_000
"""The size in bits above which a power of a rational is computed in floats instead of exactly."""


def precision(bits: int = BITS) -> AbstractContextManager[Any]:
    """Return a context manager inside which gmpy2's floats have this many bits."""
    context: AbstractContextManager[Any] = gmpy2.context(precision=bits)
    return context


def is_noise(value: Value, scale: Value) -> bool:
    """Tell whether a value could be mere rounding error in a number of size ``scale``."""
    bits = gmpy2.get_context().precision - _LOST_BITS
    return bool(abs(value) <= gmpy2.div_2exp(mpfr(abs(scale)), bits))


def add(left: Value, right: Value) -> Value:
    """Add two numbers, and return 0 if floats cancel to within their rounding error."""
    total = left + right
    return mpfr(0) if type(total) is mpfr and is_noise(total, left) else total


def order(left: Value, right: Value) -> int | None:
    """Compare two numbers, either of which may be an interval, and return the sign of left − right,
    or None if rounding or sampling error hides that sign.

    Raises ``UnsettledError`` if one number is known only by rigorous lower and upper bounds, and
    those overlap the other number.
    """
    if isinstance(left, Interval) or isinstance(right, Interval):
        (left_low, left_high), (right_low, right_high) = ends(left), ends(right)
        if add(left_low, -right_high) > 0 or add(left_high, -right_low) < 0:
            return 1 if left_low > right_high else -1
        touches = left_low == left_high and right_low == right_high
        if source_of(left, right) is ErrorSource.ENCLOSURE and not touches:
            raise UnsettledError(
                "the computed lower and upper bounds on one side of a comparison are too wide to "
                "decide that comparison"
            )
        return None
    difference = add(left, -right)
    return None if type(difference) is mpfr and not difference else int(gmpy2.sign(difference))


def whole(value: Value) -> int:
    """Return the integer that a value equals up to rounding, or raise ``UndefinedError``."""
    low, high = ends(value)
    nearest = (
        int(gmpy2.floor(mpfr((low + high) / 2 + 0.5))) if type(value) is not mpq else int(value)
    )
    if order(value, mpq(nearest)):
        raise UndefinedError(
            f"the formula has the value {float(value):g} where an integer is needed"
        )
    return nearest


def is_whole(value: Value) -> bool:
    try:
        whole(value)
    except UndefinedError:
        return False
    return True


def _wave(function: Callable[[Value], Value], angle: Value) -> Value:
    """Apply sin or cos, and return 0 if the result is within the angle's rounding error."""
    if abs(angle) > 2 ** max(0, gmpy2.get_context().precision - BITS + _LOST_BITS - 8):
        raise UnsettledError("an angle is too large for its sine or cosine to be computed")
    value = function(angle)
    return mpfr(0) if type(angle) is not mpq and is_noise(value, angle) else value


def _divide(top: Value, bottom: Value) -> Value:
    if not bottom:
        raise UndefinedError("the formula divides by 0, by raising 0 to a negative power")
    return top / bottom


def _power(base: Value, exponent: Value) -> Value:
    if not base:
        if exponent < 0:
            raise UndefinedError("the formula divides by 0")
        return base if exponent else ONE
    if type(exponent) is mpq and type(base) is mpq:
        size = abs(exponent) * (base.numerator.bit_length() + base.denominator.bit_length())
        if size < _MOST_EXACT_BITS and exponent.denominator == 1:
            return base ** int(exponent)
        if size < _MOST_EXACT_BITS and base > 0 and exponent.denominator < 100:
            top, bottom = (
                gmpy2.iroot(part, exponent.denominator) for part in base.as_integer_ratio()
            )
            if top[1] and bottom[1]:
                return mpq(top[0], bottom[0]) ** int(exponent.numerator)
    if base < 0:
        if not is_whole(exponent):
            raise UndefinedError("the formula raises a negative number to a fractional power")
        exponent = whole(exponent)
    return _finite(mpfr(base) ** mpfr(exponent))


def _finite(value: Value) -> Value:
    if not value or not gmpy2.is_finite(value):
        raise UnsettledError("a value in the formula is too large or too small for floating point")
    return value


def _root(value: Value) -> Value:
    if value < 0:
        raise UndefinedError("the formula takes the square root of a negative number")
    return _power(value, mpq(1, 2)) if type(value) is mpq else gmpy2.sqrt(value)


def _logarithm(value: Value) -> Value:
    if value <= 0:
        raise UndefinedError("the formula takes the logarithm of a number that is not positive")
    return ZERO if type(value) is mpq and value == 1 else gmpy2.log(value)


def _exponential(value: Value) -> Value:
    if value < -(2**29):
        return Interval(ZERO, gmpy2.exp(mpfr(-(2**29))))  # even gmpy2's floats would underflow
    return ONE if type(value) is mpq and not value else _finite(gmpy2.exp(value))


def _floor(value: Value) -> Value:
    return mpq(whole(value) if is_whole(value) else math.floor(value))


def _natural(value: Value) -> int:
    if (number := whole(value)) < 0:
        raise UndefinedError("the formula takes the factorial of a negative number")
    if number > 10**6:
        raise UnsettledError("a factorial is too large to be computed")
    return number


def _binomial(top: Value, bottom: Value) -> Value:
    return mpq(gmpy2.comb(_natural(top), whole(bottom)) if bottom >= 0 else 0)


def _clifford(index: int, z: Value) -> Value:
    """Return the Bessel–Clifford function: the sum of z^j/(j! (j + index)!) over all j ≥ 0."""
    if z > 2500 and gmpy2.get_context().precision == BITS:
        root = math.sqrt(z)
        scaled = mpfr(float(scipy.special.ive(index, 2 * root)))
        if gmpy2.is_finite(scaled):
            return around(scaled * _exponential(2 * gmpy2.sqrt(z)) / mpfr(root) ** index, 1e-12)
    if not -2500 <= z <= 10**6:
        raise UnsettledError("the argument of a Bessel function is too large")
    term = total = mpfr(1) / math.factorial(index)
    j, smallest = 0, gmpy2.div_2exp(mpfr(1), gmpy2.get_context().precision)
    # Once each term is at most half the one before, the whole tail is below the last term.
    while j * j < 2 * abs(z) or abs(term) > smallest * abs(total):
        j += 1
        term = term * z / (j * (j + index))
        total += term
    return total


def _bessel(index: int, x: Value) -> Value:
    return operate("*", (x / 2) ** index, _clifford(index, x * x / 4))


_OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": add,
    "-": lambda left, right: add(left, -right),
    "*": lambda left, right: left * right,
    "/": _divide,
    "^": _power,
    "negative": lambda value: -value,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": _floor,
    "ceil": lambda value: -_floor(-value),
    "sqrt": _root,
    "exp": _exponential,
    "ln": _logarithm,
    "cos": partial(_wave, gmpy2.cos),
    "sin": partial(_wave, gmpy2.sin),
    "factorial": lambda value: mpq(gmpy2.fac(_natural(value))),
    "binom": _binomial,
    "pi": gmpy2.const_pi,
    "euler": gmpy2.const_euler,
    "bessel": _bessel,
    "clifford": _clifford,
}
KNOWN = frozenset(_OPERATIONS)


def operate(operation: str, *operands: Value) -> Value:
    """Apply the named elementary operation to numbers, any of which may be an interval."""
    function = _OPERATIONS[operation]
    if Interval not in map(type, operands):
        return function(*operands)
    first, last = operands[0], operands[-1]
    if operation in ("abs", "negative"):
        return function(first)
    if operation == "/" and last is not first and not order(last, ZERO):
        raise UndefinedError("the formula divides by 0")
    if operation in ("floor", "ceil", "factorial", "binom"):
        return function(
            *(
                mpq(whole(operand)) if is_whole(operand) else ends(operand)[0]
                for operand in operands
            )
        )
    if operation in ("sqrt", "^") and ends(first)[0] < 0 <= ends(first)[1]:
        is_odd = operation == "^" and is_whole(last) and whole(last) % 2
        operands = (first if is_odd else abs(first), *operands[1:])
    if operation in ("bessel", "clifford"):
        values = [end for argument in ends(last) for end in ends(function(first, argument))]
        return Interval(min(values), max(values), last.source)
    return over_ends(lambda *given: ends(function(*given))[1], *operands)

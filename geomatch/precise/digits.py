"""Round a number that is computed in interval arithmetic to decimal digits that are all correct."""

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx, fmpq

Value: TypeAlias = Fraction | arb

_RETRIES = 6


def ball(value: Value | int) -> arb:
    """Convert an exact number to a FLINT ball: an interval that contains it, at the current
    precision. A ball is returned unchanged.
    """
    return value if isinstance(value, arb) else arb(fmpq(value.numerator, value.denominator))


def established(evaluate: Callable[[], Value], digits: int) -> Decimal:
    """Return the non-negative number that ``evaluate`` computes, correctly rounded to ``digits``
    significant digits.

    ``evaluate`` returns a fraction or an interval, and is called at rising precision until the
    rounding is certain. Raise ValueError if the rounding is still uncertain after six attempts.

    >>> established(arb.pi, 5), established(lambda: Fraction(1, 8), 4)
    (Decimal('3.1416'), Decimal('0.1250'))
    """
    for retry in range(_RETRIES):
        with ctx.workprec(math.ceil(digits * math.log2(10)) + (24 << 2 * retry)):
            if (rounded := _rounded(evaluate(), digits)) is not None:
                return rounded
    raise ValueError(
        f"{digits} digits could not be established: even at the highest working precision, the "
        "error bound leaves the rounding uncertain. Ask for fewer digits"
    )


def _rounded(value: Value, digits: int) -> Decimal | None:
    """Round a fraction or an interval to ``digits`` significant digits.

    Return None for an interval whose two ends round differently, or that is neither exactly zero
    nor certainly positive.
    """
    if value == 0:
        return Decimal(0)
    decimals = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    if isinstance(value, Fraction):
        ends, exponent = [value], 0
    elif value > 0:
        exponent = int(_exactly(value.mid().log_base(10).mid()))
        scaled = value / arb(10) ** exponent
        ends = [_exactly(scaled.lower()), _exactly(scaled.upper())]
    else:
        return None
    rounded = {decimals.divide(end.numerator, end.denominator) for end in ends}
    if len(rounded) > 1:
        return None
    result = decimals.scaleb(rounded.pop(), exponent)
    return decimals.quantize(result, decimals.scaleb(1, result.adjusted() + 1 - digits))


def _exactly(point: arb) -> Fraction:
    """Convert a FLINT ball of radius zero to the fraction that it equals."""
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)

"""Parse the command-line options --c, --tau and --x as exact fractions, and check their ranges."""

import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from verify.errors import InputError

LONGEST = 200
"""The most digits that a number on the command line may have, and also the largest absolute value
of its decimal exponent.
"""


def read_c(text: str) -> Fraction | None:
    """Parse the option --c as an exact positive fraction, or return None if it says infinity."""
    if text.strip().lower().removeprefix("+") in ("inf", "infinity", "∞"):
        return None
    return _read("c", text, "(0, inf]", lambda c: c > 0)


def float_c(c: Fraction | None) -> float:
    """Convert the exact value of the option --c to a float, where None stands for infinity.

    Raise InputError if a finite c is too large or too small to compute with in floats.
    """
    if c is not None and not 1e-300 <= c <= 1e300:
        raise InputError(
            "--c must be in [1e-300, 1e300], because this command computes in floats. For no "
            "limit on the matching radius, give --c inf"
        )
    return float(c or math.inf)


def read_tau(text: str, *, below_one: bool = False) -> Fraction:
    if below_one:
        return _read("tau", text, "[0, 1) for the metric cost", lambda tau: 0 <= tau < 1)
    return _read("tau", text, "[0, 1]", lambda tau: 0 <= tau <= 1)


def read_x(text: str) -> Fraction:
    return _read("x", text, "[0, inf)", lambda x: x >= 0)


def _read(name: str, text: str, interval: str, allowed: Callable[[Fraction], bool]) -> Fraction:
    """Parse an option's text, a decimal or a fraction such as 1/3, as an exact fraction.

    Raise InputError if the text is no number, is too long, or has a value that ``allowed`` rejects.
    ``interval`` describes the allowed values in that message.
    """
    problem = InputError(f"--{name} must be a number in {interval}, got {text!r:.60}")
    try:
        sides = [Decimal(side) for side in text.split("/", 1)]
    except InvalidOperation:
        raise problem from None
    if not all(side.is_finite() for side in sides) or 0 in sides[1:]:
        raise problem
    if any(
        len(side.as_tuple().digits) > LONGEST or abs(side.adjusted()) > LONGEST for side in sides
    ):
        raise InputError(
            f"--{name} may have at most {LONGEST} digits, and an exponent up to ±{LONGEST}. "
            "Round it, or give a less extreme value"
        )
    value = Fraction(sides[0]) / Fraction(sides[1] if sides[1:] else 1)
    if not allowed(value):
        raise problem
    return value

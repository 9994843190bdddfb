"""The paper's parameters as typed on the command line, read exactly."""

import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from verify.errors import InputError

LONGEST = 200
"""The most digits in a number, and the largest size of its exponent."""


def read_c(text: str) -> Fraction | None:
    """None stands for c = ∞."""
    if text.strip().lower().removeprefix("+") in ("inf", "infinity", "∞"):
        return None
    return _read("c", text, "(0, inf]", lambda c: c > 0)


def float_c(c: Fraction | None) -> float:
    if c is not None and not 1e-300 <= c <= 1e300:
        raise InputError("--c must be in [1e-300, 1e300] here, or inf")
    return float(c or math.inf)


def read_tau(text: str, *, below_one: bool = False) -> Fraction:
    if below_one:
        return _read("tau", text, "[0, 1) for the metric cost", lambda tau: 0 <= tau < 1)
    return _read("tau", text, "[0, 1]", lambda tau: 0 <= tau <= 1)


def read_x(text: str) -> Fraction:
    return _read("x", text, "[0, inf)", lambda x: x >= 0)


def _read(name: str, text: str, interval: str, allowed: Callable[[Fraction], bool]) -> Fraction:
    """A decimal, or a fraction such as 1/3."""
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
            f"--{name} may have at most {LONGEST} digits, and an exponent up to ±{LONGEST}"
        )
    value = Fraction(sides[0]) / Fraction(sides[1] if sides[1:] else 1)
    if not allowed(value):
        raise problem
    return value

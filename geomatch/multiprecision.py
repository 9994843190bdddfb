"""Create private mpmath contexts, so that the library never changes mpmath's global precision."""

from fractions import Fraction
from typing import Any

import mpmath

Precision = Any
"""The type of an mpmath context, which holds a working precision and the functions that use it."""
Real = Any
"""The type of an arbitrary-precision real number of mpmath."""
Exact = int | Fraction | float


def working_precision(digits: int) -> Precision:
    """Return a new mpmath context that computes with this many decimal digits."""
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp

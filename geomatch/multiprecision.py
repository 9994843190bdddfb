"""Local mpmath contexts, so that nobody's global precision changes."""

from fractions import Fraction
from typing import Any

import mpmath

Precision = Any
"""An mpmath context."""
Real = Any
"""An mpmath number."""
Exact = int | Fraction | float


def working_precision(digits: int) -> Precision:
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp

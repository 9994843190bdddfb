"""CLOSEST's exact means on the circle, for n offline vertices and so many arrivals."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from geomatch import arguments

_DIGITS = 15


def expected_cost(n: int, arrivals: int) -> float:
    """The mean total length of CLOSEST's edges on the circle of length 1, for n up to 10¹⁰.

    >>> expected_cost(3, 2), round(expected_cost(100, 100), 12)
    (0.3, 4.186676985708)
    """
    from geomatch.precise import circle  # here, so that importing geomatch does not load FLINT

    n, arrivals = _counts(n, arrivals)
    return _as_float(lambda: circle.expected_cost(n, arrivals))


def expected_size(n: int, arrivals: int, c: float) -> float:
    """The mean number of CLOSEST's edges on the circle of length 1, with the radius c/n.

    Past n = 64, c must be at most 50, and n large enough for it: about 70 at c = 1, 200 at c = 2
    and 3,400 at c = 10. Anything else raises ValueError at once.

    >>> expected_size(4, 3, c=1), round(expected_size(10**6, 10**6, c=1), 5)
    (2.509375, 636754.53587)
    """
    from geomatch.precise import circle

    (n, arrivals), c = _counts(n, arrivals), arguments.positive_number("c", c)
    exact_c = None if math.isinf(c) else Fraction(c)
    return _as_float(lambda: circle.expected_size(n, arrivals, exact_c, _DIGITS))


def _counts(n: int, arrivals: int) -> tuple[int, int]:
    return arguments.whole_number("n", n), arguments.whole_number("arrivals", arrivals, least=0)


def _as_float(evaluate: Callable[[], Any]) -> float:
    from flint import ctx

    with ctx.workprec(96):
        return float(evaluate())

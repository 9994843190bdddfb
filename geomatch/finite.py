"""Compute the exact mean cost and mean size of the online matching algorithm CLOSEST, for a finite
number of random points on a circle.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from geomatch import arguments

_DIGITS = 15


def expected_cost(n: int, arrivals: int) -> float:
    """Return the mean total length of the edges when each of ``arrivals`` random points in turn is
    matched to the nearest free one of n random points (the algorithm CLOSEST).

    All points are uniform on a circle of length 1, and edges may have any length.

    >>> expected_cost(3, 2), round(expected_cost(100, 100), 12)
    (0.3, 4.186676985708)

    Raise ValueError unless n and ``arrivals`` are integers with 1 ≤ n ≤ 10¹⁰ and 0 ≤ arrivals ≤ n.
    """
    from geomatch.precise import circle  # here, so that importing geomatch does not load FLINT

    n, arrivals = _counts(n, arrivals)
    return _as_float(lambda: circle.expected_cost(n, arrivals))


def expected_size(n: int, arrivals: int, c: float) -> float:
    """Return the mean number of edges when each of ``arrivals`` random points in turn is matched to
    the nearest free one of n random points, if one lies within c/n (the algorithm CLOSEST).

    All points are uniform on a circle of length 1.

    >>> expected_size(4, 3, c=1), round(expected_size(10**6, 10**6, c=1), 5)
    (2.509375, 636754.53587)

    Raise ValueError unless n ≥ 1 and ``arrivals`` ≥ 0 are integers and c > 0. Also raise
    ValueError, at once, where the mean is too slow to compute. It is never too slow if both counts
    are at most 64, if n = 1, or if 2c ≥ n. Otherwise both counts must be at most 10¹⁵, c must lie
    in [10⁻⁹, 50], and n must be large enough for c: with n arrivals, about 70 at c = 1, 210 at c =
    2 and 3,400 at c = 10. With more arrivals than n, the range for c applies to c · arrivals/n.
    """
    from geomatch.precise import circle

    (n, arrivals), c = _counts(n, arrivals), arguments.positive_number("c", c)
    exact_c = None if math.isinf(c) else Fraction(c)
    return _as_float(lambda: circle.expected_size(n, arrivals, exact_c, _DIGITS))


def _counts(n: int, arrivals: int) -> tuple[int, int]:
    return arguments.whole_number("n", n), arguments.whole_number("arrivals", arrivals, least=0)


def _as_float(evaluate: Callable[[], Any]) -> float:
    """Run a computation in interval arithmetic at 96 bits, and return its result as a float."""
    from flint import ctx

    with ctx.workprec(96):
        return float(evaluate())

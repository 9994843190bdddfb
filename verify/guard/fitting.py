"""Tools for testing whether a known mistake, such as a wrong rate, explains a solver's error."""

from collections.abc import Callable

from scipy.optimize import brentq

EXPLAINS, FIT_EXPLAINS = 5, 12
"""A mistake is named as the cause only if allowing for it shrinks the error this many times.

The second, larger factor is for a mistake with a parameter that was fitted to the result.
"""


def root(
    function: Callable[[float], float], low: float, high: float, slack: float = 0
) -> float | None:
    """Return a zero of a function between two ends at which its signs differ.

    If the signs agree, return an end at which the function is within ``slack`` of 0, or else None.
    """
    ends = {end: function(end) for end in (low, high)}
    if ends[low] * ends[high] < 0:
        return float(brentq(function, low, high, xtol=1e-10))
    return next((end for end, value in ends.items() if abs(value) <= slack), None)

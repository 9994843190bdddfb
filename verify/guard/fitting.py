"""What both commands use to fit a known mistake to a result."""

from collections.abc import Callable

from scipy.optimize import brentq

EXPLAINS, FIT_EXPLAINS = 5, 12
"""A mistake must shrink the error this many times; more if it has a parameter to fit."""


def root(
    function: Callable[[float], float], low: float, high: float, slack: float = 0
) -> float | None:
    """An end within ``slack`` of 0 counts as a root."""
    ends = {end: function(end) for end in (low, high)}
    if ends[low] * ends[high] < 0:
        return float(brentq(function, low, high, xtol=1e-10))
    return next((end for end, value in ends.items() if abs(value) <= slack), None)

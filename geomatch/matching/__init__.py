"""The paper's two matching algorithms: CLOSEST (online) and SMALL-FIRST (offline, maximum).

Distances are float64 differences, as ``abs(x - y)`` gives them. They are exact for integers and
dyadic fractions of moderate size.
"""

import math
import sys
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType

from numpy.typing import ArrayLike

from geomatch import arguments
from geomatch.arguments import Floats, Indices

__all__ = ["Matching", "closest", "small_first"]


@dataclass(frozen=True, eq=False, slots=True)
class Matching:
    """The result of ``closest`` or ``small_first``: which points were paired, and at what cost.

    Assigning to a field raises AttributeError, and two results are equal only if they are one
    object.

    >>> closest([0, 10], [9, 4], radius=2)
    Matching(partner=array([ 1, -1]), size=1, cost=1.0)
    """

    partner: Indices
    """For each online point, the index of its offline partner, or -1 if it is unmatched.

    Both sides keep the order in which the caller gave them.
    """
    size: int
    """The number of matched pairs."""
    cost: float
    """The sum of the distances between matched points."""


def small_first(offline: ArrayLike, online: ArrayLike, radius: float) -> Matching:
    """Return a maximum matching between two sets of points on the line, in O(n log n).

    An edge needs a distance strictly below ``radius``. This is the paper's SMALL-FIRST (Proposition
    1). Raise ValueError unless both sides are flat sequences of finite numbers and ``radius`` is at
    least 0.

    >>> matching = small_first([5, 0, 2], [1, 3, 7], radius=2)
    >>> matching.partner.tolist(), matching.size, matching.cost
    ([1, 2, -1], 2, 2.0)
    """
    radius, sort = _radius(radius), _kernel("ordering").sort
    sides = *sort(_side("offline", offline)), *sort(_side("online", online))
    return Matching(*_kernel("sweep").match_in_order(*sides, radius))


def closest(
    offline: ArrayLike, online: ArrayLike, radius: float = math.inf, *, circle: bool = False
) -> Matching:
    """Match each online point in turn to its nearest free offline point, in O(n log n) in all.

    An edge needs a distance strictly below ``radius``. With ``circle``, the points lie on a circle
    of circumference 1. Ties go to the left (on the circle, towards smaller coordinates, wrapping at
    0). Of several free points at one place, the first given is taken.

    Raise ValueError unless both sides are flat sequences of finite numbers, which on the circle
    must lie in [0, 1), and ``radius`` is at least 0.

    >>> closest([0, 2], [1, 0]).partner.tolist()
    [0, 1]
    >>> closest([0, 2], [1, 0], radius=2).partner.tolist()
    [0, -1]
    >>> closest([0.5, 0.875], [0.125], circle=True).cost
    0.25
    """
    radius, circle = _radius(radius), bool(circle)
    offline, online = _side("offline", offline, circle), _side("online", online, circle)
    ordering = _kernel("ordering").sort_and_rank(offline, online)
    return Matching(*_kernel("nearest").match_arrivals(*ordering, online, radius, circle))


def _radius(radius: float) -> float:
    if type(radius) is float and radius >= 0:
        return radius
    values = arguments.non_negative("radius", radius)
    if values.ndim:
        raise ValueError(f"radius must be one number, got shape {values.shape}")
    return float(values)


def _side(name: str, value: ArrayLike, circle: bool = False) -> Floats:
    """Validate one side's points, and return them as a contiguous float64 array."""
    points = arguments.points(name, value)
    if not points.flags.carray:  # with one memory layout, Numba compiles each function only once
        points = points.copy()
    bounds = (0.0, 1.0) if circle else (-sys.float_info.max, math.inf)
    if (index := _kernel("ordering").first_outside(points, *bounds)) >= 0:
        expected = "in [0, 1) on the circle" if circle else "finite"
        raise ValueError(f"{name} must be {expected}, got {points[index]} at index {index}")
    return points


@cache
def _kernel(name: str) -> ModuleType:
    """Import a compiled module on first use, so that ``import geomatch`` does not load Numba."""
    return import_module(f"{__name__}.{name}")

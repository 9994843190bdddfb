"""The paper's two algorithms.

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
    """The edges that an algorithm chose."""

    partner: Indices
    """For each online vertex in the order given, an index into ``offline`` as given, or -1."""
    size: int
    """The number of edges."""
    cost: float
    """The total length of the edges."""


def small_first(offline: ArrayLike, online: ArrayLike, radius: float) -> Matching:
    """A maximum matching on the line, in O(n log n) (the paper's Proposition 1).

    An edge needs a distance strictly below ``radius``.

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
    """Match each arrival to its nearest free offline vertex, in O(n log n).

    An edge needs a distance strictly below ``radius``. Ties go to the left (on the circle of
    circumference 1, towards smaller coordinates, wrapping at 0). Of several free vertices at one
    place, the first given is taken.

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
    points = arguments.points(name, value)
    if not points.flags.carray:  # one memory layout, so that the kernels are compiled once
        points = points.copy()
    bounds = (0.0, 1.0) if circle else (-sys.float_info.max, math.inf)
    if (index := _kernel("ordering").first_outside(points, *bounds)) >= 0:
        expected = "in [0, 1) on the circle" if circle else "finite"
        raise ValueError(f"{name} must be {expected}, got {points[index]} at index {index}")
    return points


@cache
def _kernel(name: str) -> ModuleType:
    """Imported on first use, so that ``import geomatch`` does not load Numba."""
    return import_module(f"{__name__}.{name}")

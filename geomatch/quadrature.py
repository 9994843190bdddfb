"""Build composite Gauss–Legendre rules of quadrature, on panels that can narrow towards a point."""

import math
from functools import cache

import numpy as np

from geomatch.arguments import Floats

_rule = cache(np.polynomial.legendre.leggauss)


def gauss_panels(edges: Floats, order: int = 16) -> tuple[Floats, Floats]:
    """Return the nodes and weights of Gauss's ``order``-point rule on each interval between
    ``edges``.
    """
    nodes, weights = _rule(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def graded_edges(end: float, focus: float, finest: float) -> Floats:
    """Return the edges of intervals in [0, end] that double in width away from the point ``focus``.

    The intervals beside ``focus`` have the width ``finest``.

    >>> graded_edges(1, focus=0.25, finest=0.25).tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    doublings = max(0, math.ceil(math.log2(max(end, focus) / finest)))
    offsets = [0, *(finest * 2.0**power for power in range(doublings + 1))]
    edges = {min(max(focus + side * offset, 0), end) for side in (-1, 1) for offset in offsets}
    return np.array(sorted(edges), float)

"""The compiled loop of SMALL-FIRST, which finds a maximum matching of points on the line."""

import math

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled


@compiled
def match_in_order(
    offline: Floats, offline_order: Indices, online: Floats, online_order: Indices, radius: float
) -> tuple[Indices, int, float]:
    """Find a maximum matching of two sorted arrays, and return its partners, size and cost.

    The first unread point of each side is taken. The two are matched if they are closer than the
    radius; if not, the smaller is dropped. The two orders hold each point's original index.
    """
    partner = np.full(len(online), -1, np.int64)
    size, cost = 0, 0.0
    i = j = 0
    while i < len(offline) and j < len(online):
        distance = abs(offline[i] - online[j])
        # An infinite radius is tested apart, since the distance between finite points can overflow.
        if distance < radius or radius == math.inf:
            partner[online_order[j]] = offline_order[i]
            size += 1
            cost += distance
            i += 1
            j += 1
        elif offline[i] < online[j]:
            i += 1
        else:
            j += 1
    return partner, size, float(cost)  # with the JIT off, cost is a NumPy scalar

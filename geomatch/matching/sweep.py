"""The compiled core of SMALL-FIRST."""

import math

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled


@compiled
def match_in_order(
    offline: Floats, offline_order: Indices, online: Floats, online_order: Indices, radius: float
) -> tuple[Indices, int, float]:
    """Match the two smallest points if they are neighbours, otherwise drop the smaller."""
    partner = np.full(len(online), -1, np.int64)
    size, cost = 0, 0.0
    i = j = 0
    while i < len(offline) and j < len(online):
        distance = abs(offline[i] - online[j])
        # The distance between finite points can overflow.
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
    return partner, size, float(cost)  # a NumPy scalar otherwise, when the JIT is off

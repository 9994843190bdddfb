"""One random graph, matched online by CLOSEST and offline at its best."""

import math

import numpy as np

from geomatch.matching import closest
from geomatch.matching.least_cost import least_cost
from geomatch.models import uniform_points

BYTES_PER_VERTEX = 48
"""The most memory that a replica needs, for each unit of n."""


def replica(
    n: int, arrivals: int, c: float, seed: int, index: int, circle: bool = False
) -> tuple[float, float]:
    """CLOSEST's result and the optimum on the same graph: sizes over n, or costs for c = ∞.

    The offline algorithms are for the line, so on the circle the optimum is NaN.
    """
    # These load Numba, which a process that only hands out replicas does not need.
    from geomatch.matching.ordering import sort
    from geomatch.matching.sweep import match_in_order

    rng = np.random.default_rng([index, seed])
    offline, online = uniform_points(n, rng), uniform_points(arrivals, rng)
    matching = closest(offline, online, c / n, circle=circle)
    size, cost = matching.size, matching.cost
    if circle:
        return cost if math.isinf(c) else size / n, math.nan
    # Each array is let go as soon as it is sorted, which is what holds the memory down.
    del matching
    offline, offline_order = sort(offline)
    online, online_order = sort(online)
    if math.isinf(c):
        del offline_order, online_order
        return cost, least_cost(offline, online)
    return size / n, match_in_order(offline, offline_order, online, online_order, c / n)[1] / n

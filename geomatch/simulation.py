"""Draw one random graph, and match it both online by CLOSEST and optimally offline."""

import math

import numpy as np

from geomatch.matching import closest
from geomatch.matching.least_cost import least_cost
from geomatch.models import uniform_points

BYTES_PER_VERTEX = 48
"""The most memory that simulating one random graph needs, in bytes per offline vertex."""


def replica(
    n: int, arrivals: int, c: float, seed: int, index: int, circle: bool = False
) -> tuple[float, float]:
    """Simulate one random graph, and return CLOSEST's result and the offline optimum.

    For finite c both are sizes of matchings, over n. For c = ∞ both are total lengths of edges.
    ``seed`` and ``index`` together fix the graph. The offline algorithms are for the line, so on
    the circle the optimum is NaN.
    """
    # These imports load Numba, which a process that only hands out the work does not need.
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

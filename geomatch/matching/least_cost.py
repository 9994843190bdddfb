"""Find the least total length at which every arrival can be matched on the line, in linear time.

Walk along the line, going up one level at each offline point and down one at each arrival. Some
optimal matching pairs only neighbouring crossings of the same level. A level that the walk ends
above has one offline point too many, and the cheapest one to leave out is found on the way.
"""

import math

import numpy as np

from geomatch.arguments import Floats
from geomatch.jit import deferred


@deferred
def least_cost(offline: Floats, online: Floats) -> float:
    """Return the least total distance of a matching that gives every online point an offline one.

    Both arrays must be sorted, and ``offline`` must be at least as long as ``online``.
    """
    excess = len(offline) - len(online)
    # For each level with a spare offline point, the signed sum of its crossings so far: with none
    # left out (``before``), and with the best one left out (``after``).
    before, after = np.zeros(excess), np.full(excess, math.inf)
    cost, last = 0.0, 0.0
    i = j = 0
    while i < len(offline) or j < len(online):
        going_up = j == len(online) or (i < len(offline) and offline[i] < online[j])
        place, height = offline[i] if going_up else online[j], i - j
        cost += max(0, -height, height - excess) * (place - last)
        last = place
        if going_up:
            i += 1
            if 0 <= height < excess:
                after[height] = min(after[height] + place, before[height])
                before[height] -= place
        else:
            j += 1
            if 0 < height <= excess:
                before[height - 1] += place
                after[height - 1] -= place
    return cost + float(after.sum())

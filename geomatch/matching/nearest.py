"""The compiled core of CLOSEST.

The free vertices are a tree of bit sets over their ranks: a bit of one level says that a word of
the level below is not empty. Finding a free neighbour takes O(log n) however few are left.
"""

import math

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled, leaf
from geomatch.matching.processor import highest_bit, lowest_bit, prefetch

# Words hold 32 bits in an int64, which keeps every shift clear of the sign bit.
SHIFT = 5
MASK = (1 << SHIFT) - 1
MOST_LEVELS = 13
NONE = -1
LOOKAHEAD = 16


@leaf
def _free_all(words: Indices, starts: Indices, count: int) -> int:
    """Fill the tree and return its height. Each level has room for one bit too many."""
    level = end = 0
    while True:
        starts[level] = end
        for _ in range(count >> SHIFT):
            words[end] = (2 << MASK) - 1
            end += 1
        words[end] = (1 << (count & MASK)) - 1
        level, end = level + 1, end + 1
        if count <= MASK:
            return level
        count = (count + MASK) >> SHIFT


@leaf
def _first_free_from(words: Indices, starts: Indices, rank: int) -> int:
    for level in range(len(starts)):
        above = words[starts[level] + (rank >> SHIFT)] >> (rank & MASK)
        if above:
            rank += lowest_bit(above)
            for lower in range(level - 1, -1, -1):
                rank = (rank << SHIFT) + lowest_bit(words[starts[lower] + rank])
            return rank
        rank = (rank >> SHIFT) + 1
        if level + 1 < len(starts) and starts[level] + rank == starts[level + 1]:
            break  # that was the level's last word
    return NONE


@leaf
def _last_free_before(words: Indices, starts: Indices, rank: int) -> int:
    for level in range(len(starts)):
        below = words[starts[level] + (rank >> SHIFT)] & ((1 << (rank & MASK)) - 1)
        if below:
            rank = (rank & ~MASK) + highest_bit(below)
            for lower in range(level - 1, -1, -1):
                rank = (rank << SHIFT) + highest_bit(words[starts[lower] + rank])
            return rank
        rank >>= SHIFT
    return NONE


@leaf
def _take(words: Indices, starts: Indices, rank: int) -> None:
    for level in range(len(starts)):
        word = starts[level] + (rank >> SHIFT)
        words[word] &= ~(1 << (rank & MASK))
        if words[word]:
            return
        rank >>= SHIFT


@leaf
def _first_repeat(offline: Floats, rank: int) -> int:
    low = 0
    while low < rank:
        middle = (low + rank) >> 1
        low, rank = (middle + 1, rank) if offline[middle] < offline[rank] else (low, middle)
    return rank


@compiled
def match_arrivals(
    offline: Floats, order: Indices, ranks: Indices, online: Floats, radius: float, circle: bool
) -> tuple[Indices, int, float]:
    """Run CLOSEST on sorted offline points. The partners overwrite ``ranks``."""
    words = np.empty(len(offline) // MASK + 2 * MOST_LEVELS, np.int64)
    starts = np.empty(MOST_LEVELS, np.int64)
    starts = starts[: _free_all(words, starts, len(offline))]
    partner = ranks
    size, cost = 0, 0.0
    for arrival in range(len(online)):
        if size == len(offline):
            partner[arrival] = NONE
            continue
        # On large inputs the time goes into waiting for memory.
        soon = ranks[min(arrival + LOOKAHEAD, len(online) - 1)]
        prefetch(words, soon >> SHIFT)
        for nearby in (soon - 3, soon + 2):
            prefetch(offline, nearby)
            prefetch(order, nearby)
        place = online[arrival]
        left = _last_free_before(words, starts, ranks[arrival])
        right = _first_free_from(words, starts, ranks[arrival])
        to_left = math.inf if left == NONE else place - offline[left]
        to_right = math.inf if right == NONE else offline[right] - place
        if circle and left == NONE:
            left = _last_free_before(words, starts, len(offline))
            to_left = 1 - (offline[left] - place)
        if circle and right == NONE:
            right = _first_free_from(words, starts, 0)
            to_right = 1 - (place - offline[right])

        chosen = left if to_left <= to_right and left != NONE else right
        distance = min(to_left, to_right)
        # The distance between finite points can overflow.
        if not (distance < radius or radius == math.inf):
            partner[arrival] = NONE
            continue
        if chosen > 0 and offline[chosen - 1] == offline[chosen]:
            chosen = _first_free_from(words, starts, _first_repeat(offline, chosen))
        _take(words, starts, chosen)
        partner[arrival] = order[chosen]
        size += 1
        cost += distance
    return partner, size, float(cost)  # a NumPy scalar otherwise, when the JIT is off

"""The compiled loop of CLOSEST, which matches each arrival to its nearest free offline vertex.

A vertex's *rank* is its index in sorted order. The free ranks are kept in a tree of bit sets: a bit
of one level says that a word of the level below is not empty. Finding a free neighbour takes O(log
n) however few are left.
"""

import math

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled, leaf
from geomatch.matching.processor import highest_bit, lowest_bit, prefetch, unsigned

# Words hold 32 bits in an int64, which keeps every shift clear of the sign bit.
SHIFT = 5
MASK = (1 << SHIFT) - 1
HALF = 1 << (SHIFT - 1)
LOW = (1 << MASK) - 1
MOST_LEVELS = 13
NONE = -1
LOOKAHEAD = 16
"""How many arrivals ahead the loop prefetches memory."""


@leaf
def _free_all(words: Indices, starts: Indices, count: int) -> int:
    """Initialise the tree of bit sets that tracks the unmatched vertices, with all ``count``
    vertices unmatched, and return the number of its levels.

    The levels lie one after another in the array ``words``, and ``starts`` receives the index at
    which each begins. Each level has room for one more bit than it needs.
    """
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
    """Return the position of the first unmatched vertex at or after the position ``rank``, or −1 if
    there is none. Positions count the offline vertices from left to right.
    """
    for level in range(len(starts)):
        above = words[starts[level] + (rank >> SHIFT)] >> (rank & MASK)
        if above:
            rank += lowest_bit(above)
            for lower in range(level - 1, -1, -1):
                rank = (rank << SHIFT) + lowest_bit(words[starts[lower] + rank])
            return rank
        rank = (rank >> SHIFT) + 1
        if level + 1 < len(starts) and starts[level] + rank == starts[level + 1]:
            break  # the level has no further word
    return NONE


@leaf
def _last_free_before(words: Indices, starts: Indices, rank: int) -> int:
    """Return the position of the last unmatched vertex before the position ``rank``, or −1 if there
    is none. Positions count the offline vertices from left to right.
    """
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
def _drop_word(words: Indices, starts: Indices, rank: int) -> None:
    """Update the tree of bit sets that tracks the unmatched vertices, after the bottom-level word
    with the bit of the vertex ``rank`` has become 0.

    That word's bit is cleared in its parent, and so on upwards while the parent becomes 0 too.
    """
    for level in range(1, len(starts)):
        rank >>= SHIFT
        word = starts[level] + (rank >> SHIFT)
        words[word] &= ~(1 << (rank & MASK))
        if words[word]:
            return


@leaf
def _first_repeat(offline: Floats, rank: int) -> int:
    """Return the first index at which the sorted array ``offline`` has the value it has at
    ``rank``.
    """
    low = 0
    while low < rank:
        middle = (low + rank) >> 1
        low, rank = (middle + 1, rank) if offline[middle] < offline[rank] else (low, middle)
    return rank


@compiled
def match_arrivals(
    offline: Floats, order: Indices, ranks: Indices, online: Floats, radius: float, circle: bool
) -> tuple[Indices, int, float]:
    """Match each arrival to its nearest free offline point, and return the partners, size and cost.

    ``offline`` is sorted, and ``order`` holds each point's original index. ``ranks`` holds the
    number of offline points below each arrival, and is overwritten with the partners.
    """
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
        soon = ranks[unsigned(min(arrival + LOOKAHEAD, len(online) - 1))]
        prefetch(words, soon >> SHIFT)
        prefetch(offline, soon - 4)
        prefetch(offline, soon + 3)
        place, rank = online[arrival], ranks[arrival]
        # Two words that have the rank near their middle nearly always hold both neighbours.
        word = max(0, rank - HALF) >> SHIFT
        pair = words[unsigned(word)] | (words[unsigned(word + 1)] & LOW) << (1 << SHIFT)
        bit = rank - (word << SHIFT)
        below, above = pair & ((1 << bit) - 1), pair >> bit
        if below and above and word < len(offline) >> SHIFT:
            left, right = (word << SHIFT) + highest_bit(below), rank + lowest_bit(above)
        else:
            left = _last_free_before(words, starts, rank)
            right = _first_free_from(words, starts, rank)
        to_left = math.inf if left == NONE else place - offline[unsigned(left)]
        to_right = math.inf if right == NONE else offline[unsigned(right)] - place
        if circle and left == NONE:
            left = _last_free_before(words, starts, len(offline))
            to_left = 1 - (offline[left] - place)
        if circle and right == NONE:
            right = _first_free_from(words, starts, 0)
            to_right = 1 - (place - offline[right])

        # Which side is nearer, and whether it is in range, cannot be predicted: avoid branches.
        chosen = right + (left - right) * int((to_left <= to_right) & (left != NONE))
        distance = to_left if to_left <= to_right else to_right
        # An infinite radius is tested apart, since the distance between finite points can overflow.
        matched = int((distance < radius) | (radius == math.inf))
        if chosen > 0 and offline[unsigned(chosen - 1)] == offline[unsigned(chosen)]:
            chosen = _first_free_from(words, starts, _first_repeat(offline, chosen))
        words[unsigned(chosen >> SHIFT)] &= ~(matched << (chosen & MASK))
        if not words[unsigned(chosen >> SHIFT)]:
            _drop_word(words, starts, chosen)
        partner[arrival] = chosen | (matched - 1)
        size += matched
        cost += (distance if distance < radius else radius) * matched
    for arrival in range(len(online) if size else 0):
        prefetch(order, partner[unsigned(min(arrival + 4 * LOOKAHEAD, len(online) - 1))])
        chosen = partner[arrival]
        partner[arrival] = order[unsigned(max(chosen, 0))] | (chosen >> 63)
    return partner, size, float(cost)  # with the JIT off, cost is a NumPy scalar

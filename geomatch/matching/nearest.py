"""The compiled core of CLOSEST.

The free vertices are a tree of bit sets over their ranks: a bit of one level says that a word of
the level below is not empty. Finding a free neighbour takes O(log n) however few are left.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import overload

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled

# Words hold 32 bits in an int64, which keeps every shift clear of the sign bit.
SHIFT = 5
MASK = (1 << SHIFT) - 1
NONE = -1


def _lowest_bit(word: int) -> int:
    return int(word & -word).bit_length() - 1


def _highest_bit(word: int) -> int:
    return int(word).bit_length() - 1


# Compiled code uses one processor instruction for each; the functions above serve without JIT.
def _compiled_lowest_bit(word):  # type: ignore[no-untyped-def]
    return lambda word: trailing_zeros(word)


def _compiled_highest_bit(word):  # type: ignore[no-untyped-def]
    return lambda word: 63 - leading_zeros(word)


overload(_lowest_bit)(_compiled_lowest_bit)
overload(_highest_bit)(_compiled_highest_bit)


@compiled
def _all_free(count: int) -> tuple[Indices, Indices]:
    """The tree's words, and where each level starts. Each level has room for one bit too many."""
    bits = [count]
    while bits[-1] > MASK:
        bits.append((bits[-1] + MASK) >> SHIFT)
    starts = np.zeros(len(bits) + 1, np.int64)
    for level in range(len(bits)):
        starts[level + 1] = starts[level] + (bits[level] >> SHIFT) + 1
    words = np.empty(starts[-1], np.int64)
    for level in range(len(bits)):
        words[starts[level] : starts[level + 1]] = (2 << MASK) - 1
        words[starts[level + 1] - 1] = (1 << (bits[level] & MASK)) - 1
    return words, starts[:-1]


@compiled
def _first_free_from(words: Indices, starts: Indices, rank: int) -> int:
    for level in range(len(starts)):
        above = words[starts[level] + (rank >> SHIFT)] >> (rank & MASK)
        if above:
            rank += _lowest_bit(above)
            for lower in range(level - 1, -1, -1):
                rank = (rank << SHIFT) + _lowest_bit(words[starts[lower] + rank])
            return rank
        rank = (rank >> SHIFT) + 1
        if level + 1 < len(starts) and starts[level] + rank == starts[level + 1]:
            break
    return NONE


@compiled
def _last_free_before(words: Indices, starts: Indices, rank: int) -> int:
    for level in range(len(starts)):
        below = words[starts[level] + (rank >> SHIFT)] & ((1 << (rank & MASK)) - 1)
        if below:
            rank = (rank & ~MASK) + _highest_bit(below)
            for lower in range(level - 1, -1, -1):
                rank = (rank << SHIFT) + _highest_bit(words[starts[lower] + rank])
            return rank
        rank >>= SHIFT
    return NONE


@compiled
def _take(words: Indices, starts: Indices, rank: int) -> None:
    for level in range(len(starts)):
        word = starts[level] + (rank >> SHIFT)
        words[word] &= ~(1 << (rank & MASK))
        if words[word]:
            return
        rank >>= SHIFT


@compiled
def rank_among(offline: Floats, online: Floats, online_order: Indices) -> Indices:
    """For each arrival, the number of offline points below it. Both sides come sorted."""
    ranks = np.empty(len(online), np.int64)
    rank = 0
    for index in range(len(online)):
        while rank < len(offline) and offline[rank] < online[index]:
            rank += 1
        ranks[online_order[index]] = rank
    return ranks


@compiled
def match_arrivals(
    offline: Floats, order: Indices, online: Floats, ranks: Indices, radius: float, circle: bool
) -> tuple[Indices, int, float]:
    """Run CLOSEST on sorted offline points. The partners overwrite ``ranks``."""
    words, starts = _all_free(len(offline))
    partner = ranks
    size, cost = 0, 0.0
    for arrival in range(len(online)):
        if size == len(offline):
            partner[arrival:] = NONE
            break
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
            first_repeat = int(np.searchsorted(offline, offline[chosen]))
            chosen = _first_free_from(words, starts, first_repeat)
        _take(words, starts, chosen)
        partner[arrival] = order[chosen]
        size += 1
        cost += distance
    return partner, size, cost

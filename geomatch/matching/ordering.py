"""Sort floats, and rank other floats among them, with a compiled bucket sort.

A float's bits, read as an integer *key*, keep its order. The range of the keys is cut into coarse
*cells*, and each cell into about one *bucket* for each point that it holds. So most buckets are
tiny even for skewed points. Crowded ones fall back on heapsort and bisection, which keeps the worst
case O(n log n). The points are dealt into their cells first, so that the rest of the sorting stays
in the CPU cache.
"""

from typing import Any

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled, leaf
from geomatch.matching.processor import prefetch, unsigned

MOST_CELLS = 4096
CROWDED = 48
"""A bucket with more points than this is sorted by heapsort, and not by insertion."""
EXCHANGE_ROUNDS = 2
GLANCE = 4
"""A bucket with at most this many points is searched by counting, and not by bisection."""
LOOKAHEAD = 16
MAGNITUDE = (1 << 63) - 1

Layout = tuple[int, int, Indices]
"""How a bucket sort divides its integer keys into coarse cells, and those into buckets.

It holds the least key, the number of low bits that vary within a cell, and the index of each cell's
first bucket.
"""


@leaf
def _key(bits: int) -> int:
    """Turn a float's bits into an integer sort key that never falls as the float rises.

    0.0 and −0.0 get the same key. Keys are halved, so that their differences fit in 64 bits.
    """
    half = (bits & MAGNITUDE) >> 1
    return -half if bits < 0 else half


@compiled
def _layout(bits: Indices) -> Layout:
    """Plan a bucket sort of some floats, which are given as their bit patterns.

    Their range is cut into equal coarse intervals, and each interval gets one bucket for each float
    in it, plus one. Return that division as a ``Layout``.
    """
    least = most = _key(bits[0]) if len(bits) else 0
    for index in range(len(bits)):
        least, most = min(least, _key(bits[index])), max(most, _key(bits[index]))
    shift = 0
    while (most - least) >> shift > min(MOST_CELLS, 1 + len(bits) // 64):
        shift += 1
    first_bucket = np.zeros(((most - least) >> shift) + 2, np.int64)
    for point_bits in bits:
        first_bucket[unsigned(((_key(point_bits) - least) >> shift) + 1)] += 1
    for cell in range(1, len(first_bucket)):
        first_bucket[cell] = first_bucket[cell - 1] + 1 + first_bucket[cell]
    return least, shift, first_bucket


@leaf
def _bucket(offset: int, shift: int, width: int) -> int:
    """Return which of a cell's ``width`` buckets holds the sort key ``offset`` above the least key.

    A cell is a range of 2 ** ``shift`` keys, divided evenly among its buckets.
    """
    dropped = max(0, shift - 24)  # keeps the product within 63 bits
    return (((offset & ((1 << shift) - 1)) >> dropped) * width) >> (shift - dropped)


@leaf
def _precedes(points: Floats, origins: Indices, one: int, other: int) -> bool:
    if points[one] == points[other]:
        return bool(origins[one] < origins[other])
    return bool(points[one] < points[other])


@leaf
def _swap(points: Floats, origins: Indices, one: int, other: int) -> None:
    points[one], points[other] = points[other], points[one]
    origins[one], origins[other] = origins[other], origins[one]


@leaf
def _heapsort(points: Floats, origins: Indices) -> None:
    """Sort the points in place together with their original indices, which break ties."""
    count = len(points)
    for turn in range(count + count // 2 - 1, 0, -1):  # first build the heap, then empty it
        parent, size = max(0, turn - count), min(turn, count)
        if turn < count:
            _swap(points, origins, parent, size)
        while 2 * parent + 1 < size:
            child = 2 * parent + 1
            if child + 1 < size and _precedes(points, origins, child, child + 1):
                child += 1
            if _precedes(points, origins, child, parent):
                break
            _swap(points, origins, parent, child)
            parent = child


@leaf
def _exchange(points: Floats, origins: Indices) -> None:
    """Put the entries 0 and 1, 2 and 3, … in order, without branching.

    This prepares an insertion sort, which alone would spend its time on mispredicted branches.
    """
    for pair in range(len(points) // 2):
        one, other = points[2 * pair], points[2 * pair + 1]
        first, second = origins[2 * pair], origins[2 * pair + 1]
        swapped = (first ^ second) & -np.int64(one > other)
        points[2 * pair] = other if one > other else one
        points[2 * pair + 1] = one if one > other else other
        origins[2 * pair], origins[2 * pair + 1] = first ^ swapped, second ^ swapped


@leaf
def _sort_buckets(points: Floats, origins: Indices) -> None:
    """Finish sorting points that are already grouped into buckets, by a stable insertion sort.

    That is fast because no point has to leave its bucket, and the unsorted buckets are small.
    """
    for _ in range(EXCHANGE_ROUNDS):
        _exchange(points, origins)
        _exchange(points[1:], origins[1:])
    for place in range(1, len(points)):
        hole = place
        while hole > 0 and points[unsigned(hole - 1)] > points[unsigned(hole)]:
            _swap(points, origins, hole - 1, hole)
            hole -= 1


@leaf
def _sort_cell(
    points: Floats, origins: Indices, layout: Layout, starts: Indices, spare: Indices
) -> None:
    """Bucket-sort the points of one coarse range of keys in place, with their original indices.

    ``starts`` receives the index at which each bucket starts, and then that at which the last ends.
    """
    least, shift, _ = layout
    count, bits = len(points), points.view(np.int64)
    old_bits, old_origins, buckets = spare[0], spare[1], spare[2]
    for index in range(count):
        old_bits[index], old_origins[index] = bits[index], origins[index]
        buckets[index] = _bucket(_key(bits[index]) - least, shift, count + 1)
    starts[:] = 0
    for index in range(count):
        starts[unsigned(buckets[index])] += 1
    end = fullest = 0
    for bucket in range(len(starts)):
        end, fullest = end + starts[bucket], max(fullest, starts[bucket])
        starts[bucket] = end
    for back in range(count):
        index = unsigned(count - 1 - back)
        place = starts[unsigned(buckets[index])] - 1
        starts[unsigned(buckets[index])] = place
        bits[unsigned(place)], origins[unsigned(place)] = old_bits[index], old_origins[index]
    for bucket in range(count + 1 if fullest > CROWDED else 0):
        start, end = starts[bucket], starts[bucket + 1]
        if end - start > CROWDED:
            _heapsort(points[start:end], origins[start:end])
    _sort_buckets(points, origins)


@compiled
def _sort(points: Floats, ascending: Floats, order: Indices, table: Indices) -> Layout:
    """Sort ``points`` into ``ascending``, write their original indices to ``order``, and return the
    layout.

    Unless ``table`` is empty, it receives the index at which each bucket of the sort starts.
    """
    bits = points.view(np.int64)
    layout = least, shift, first_bucket = _layout(bits)
    ends, largest = np.empty(len(first_bucket) - 1, np.int64), 0
    for cell in range(len(ends)):
        ends[cell] = first_bucket[cell] - cell
        largest = max(largest, first_bucket[cell + 1] - first_bucket[cell])
    for index in range(len(points)):
        home = unsigned((_key(bits[index]) - least) >> shift)
        place = ends[home]
        prefetch(ascending, place + 8)
        prefetch(order, place + 8)
        ascending[unsigned(place)], order[unsigned(place)] = points[index], index
        ends[home] = place + 1
    spare = np.empty((4, largest + 1), np.int64)
    for cell in range(len(ends)):
        start, end = first_bucket[cell] - cell, ends[cell]
        starts = spare[3][: end - start + 2]
        _sort_cell(ascending[start:end], order[start:end], layout, starts, spare)
        for bucket in range(len(starts) if len(table) else 0):
            table[unsigned(first_bucket[cell] + bucket)] = start + starts[bucket]
    return layout


@leaf
def _rank(
    ascending: Floats, layout: Layout, table: Indices, queries: Floats, ranks: Indices
) -> None:
    """Write to ``ranks`` the number of sorted points that lie strictly below each query."""
    least, shift, first_bucket = layout
    bits, last = queries.view(np.int64), len(queries) - 1
    farthest = ((len(first_bucket) - 2) << shift) + ((1 << shift) - 1)
    for index in range(len(queries)):
        offset = min(max(0, _key(bits[index]) - least), farthest)
        first = first_bucket[unsigned(offset >> shift)]
        width = first_bucket[unsigned((offset >> shift) + 1)] - first
        ranks[index] = first + _bucket(offset, shift, width)
    for index in range(len(queries)):
        prefetch(table, ranks[unsigned(min(index + 2 * LOOKAHEAD, last))])
        soon = table[unsigned(ranks[unsigned(min(index + LOOKAHEAD, last))])]
        prefetch(ascending, soon)
        prefetch(ascending, soon + GLANCE - 1)
        low, high = table[unsigned(ranks[index])], table[unsigned(ranks[index] + 1)]
        if high - low <= GLANCE and low + GLANCE <= len(ascending):  # counting needs no branch
            below = 0
            for ahead in range(GLANCE):
                below += int(ascending[unsigned(low + ahead)] < queries[index])
            low = high = low + below
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if ascending[middle] < queries[index] else (low, middle)
        ranks[index] = low


@compiled
def _sort_and_rank(
    points: Floats,
    queries: Floats,
    ascending: Floats,
    order: Indices,
    table: Indices,
    ranks: Indices,
) -> None:
    _rank(ascending, _sort(points, ascending, order, table), table, queries, ranks)


def sort_and_rank(points: Floats, queries: Floats) -> tuple[Floats, Indices, Indices]:
    """Return the sorted points, their original indices, and the number of points below each query.

    Equal points keep the order in which they were given.
    """
    # NumPy, unlike Numba, asks for huge pages, which make scattered reads of a large array faster.
    count = len(points)
    ascending, order = np.empty(count), np.empty(count, np.int64)
    narrowest = np.int32 if count < 2**31 else np.int64  # more of the table fits the cache
    table: Any = np.empty(count + min(MOST_CELLS, count) + 4 if len(queries) else 0, narrowest)
    ranks = np.empty(len(queries), np.int64)
    _sort_and_rank(points, queries, ascending, order, table, ranks)
    return ascending, order, ranks


def sort(points: Floats) -> tuple[Floats, Indices]:
    """Return the sorted points and their original indices. Equal points keep their order."""
    return sort_and_rank(points, points[:0])[:2]


@compiled
def first_outside(points: Floats, low: float, high: float) -> int:
    """Return the index of the first point that is not in [low, high), or −1 if there is none."""
    inside = 0
    for index in range(len(points)):  # with no early exit, the compiler can vectorise the loop
        inside += (low <= points[index]) & (points[index] < high)
    for index in range(len(points) if inside < len(points) else 0):
        if not low <= points[index] < high:
            return index
    return -1

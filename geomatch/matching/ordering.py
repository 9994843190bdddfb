"""Compiled sorting and ranking through a table of buckets.

A float's bits, read as an integer, keep its order. Their range is cut into coarse cells, and each
cell into one bucket for each point that it holds. So most buckets are tiny even for skewed
points. Crowded ones fall back on heapsort and bisection, which keeps the worst case O(n log n).
"""

from typing import Any

import numpy as np

from geomatch.arguments import Floats, Indices
from geomatch.jit import compiled, leaf
from geomatch.matching.processor import prefetch

MOST_CELLS = 4096
CROWDED = 48
BUBBLE_PASSES = 3
LOOKAHEAD = 16
MAGNITUDE = (1 << 63) - 1

Layout = tuple[int, int, Indices]
"""The least key, the bits of a key that vary within a cell, and each cell's first bucket."""


@leaf
def _key(bits: int) -> int:
    """Ascends with the float, and is the same for 0.0 and −0.0. Halved so that differences fit."""
    half = (bits & MAGNITUDE) >> 1
    return -half if bits < 0 else half


@compiled
def _layout(bits: Indices) -> Layout:
    least = most = _key(bits[0]) if len(bits) else 0
    for each in bits:
        least, most = min(least, _key(each)), max(most, _key(each))
    shift = 0
    while (most - least) >> shift > min(MOST_CELLS, 1 + len(bits) // 8):
        shift += 1
    first_bucket = np.zeros(((most - least) >> shift) + 2, np.int64)
    for each in bits:
        first_bucket[((_key(each) - least) >> shift) + 1] += 1
    for cell in range(1, len(first_bucket)):
        first_bucket[cell] = first_bucket[cell - 1] + 1 + first_bucket[cell]
    return least, shift, first_bucket


@leaf
def _find_buckets(bits: Indices, layout: Layout, buckets: Indices) -> None:
    least, shift, first_bucket = layout
    dropped = max(0, shift - 24)  # keeps the product below within 63 bits
    for index in range(len(bits)):
        offset = max(0, _key(bits[index]) - least)
        cell = offset >> shift
        if cell >= len(first_bucket) - 1:
            buckets[index] = first_bucket[-1] - 1
        else:
            within = (offset - (cell << shift)) >> dropped
            width = first_bucket[cell + 1] - first_bucket[cell]
            buckets[index] = first_bucket[cell] + ((within * width) >> (shift - dropped))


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
    """Sort both arrays in place, by point and then by origin."""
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
def _bubble(points: Floats, origins: Indices) -> None:
    """One pass without a branch. Insertion sort alone would spend its time on wrong guesses."""
    if len(points):
        point, origin = points[0], origins[0]
        for place in range(1, len(points)):
            other, its_origin = points[place], origins[place]
            swapped = (origin ^ its_origin) & -np.int64(point > other)
            points[place - 1], origins[place - 1] = min(point, other), origin ^ swapped
            point, origin = max(point, other), its_origin ^ swapped
        points[-1], origins[-1] = point, origin


@leaf
def _sort(
    points: Floats, buckets: Indices, ascending: Floats, order: Indices, starts: Indices
) -> None:
    """Fill in the points in order, where each came from, and where each bucket starts."""
    last = len(points) - 1
    for index in range(len(points)):
        prefetch(starts, buckets[min(index + LOOKAHEAD, last)] + 2)
        starts[buckets[index] + 2] += 1
    for bucket in range(2, len(starts)):
        starts[bucket] += starts[bucket - 1]
    for index in range(len(points)):  # each bucket number becomes a place in the order
        prefetch(starts, buckets[min(index + LOOKAHEAD, last)] + 1)
        bucket = buckets[index] + 1
        buckets[index] = starts[bucket]
        starts[bucket] += 1
    for index in range(len(points)):
        prefetch(order, buckets[min(index + LOOKAHEAD, last)])
        order[buckets[index]] = index
    for place in range(len(points)):
        prefetch(points, order[min(place + LOOKAHEAD, last)])
        ascending[place] = points[order[place]]

    for bucket in range(len(starts) - 2):
        start, end = starts[bucket], starts[bucket + 1]
        if end - start > CROWDED:
            _heapsort(ascending[start:end], order[start:end])
    for _ in range(BUBBLE_PASSES):
        _bubble(ascending, order)
    for place in range(1, len(points)):  # insertion sort: nothing moves out of its small bucket
        point, origin, hole = ascending[place], order[place], place
        while hole > 0 and ascending[hole - 1] > point:
            ascending[hole], order[hole] = ascending[hole - 1], order[hole - 1]
            hole -= 1
        ascending[hole], order[hole] = point, origin


@compiled
def _sort_and_rank(
    points: Floats,
    queries: Floats,
    ascending: Floats,
    order: Indices,
    starts: Indices,
    ranks: Indices,
) -> None:
    layout = _layout(points.view(np.int64))
    buckets = ascending.view(np.int64)  # they are done with before it is filled
    _find_buckets(points.view(np.int64), layout, buckets)
    _sort(points, buckets, ascending, order, starts[: layout[2][-1] + 2])
    _find_buckets(queries.view(np.int64), layout, ranks)
    last = len(queries) - 1
    for index in range(len(queries)):
        prefetch(starts, ranks[min(index + 2 * LOOKAHEAD, last)])
        soon = ranks[min(index + LOOKAHEAD, last)]
        prefetch(ascending, starts[soon])
        prefetch(ascending, starts[soon + 1] - 1)
        low, high = starts[ranks[index]], starts[ranks[index] + 1]
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if ascending[middle] < queries[index] else (low, middle)
        ranks[index] = low


def sort_and_rank(points: Floats, queries: Floats) -> tuple[Floats, Indices, Indices]:
    """The points in order, where each came from, and for each query the number of points below it.

    Repeats keep the order given.
    """
    # NumPy, unlike Numba, asks for huge pages, which make scattered reads of a large array faster.
    count = len(points)
    ascending, order, ranks = (
        np.empty(count),
        np.empty(count, np.int64),
        np.empty(len(queries), np.int64),
    )
    narrowest = np.int32 if count < 2**31 else np.int64  # more of the table fits the cache
    starts: Any = np.zeros(count + min(MOST_CELLS, count) + 4, narrowest)
    _sort_and_rank(points, queries, ascending, order, starts, ranks)
    return ascending, order, ranks


def sort(points: Floats) -> tuple[Floats, Indices]:
    return sort_and_rank(points, points[:0])[:2]


@compiled
def first_outside(points: Floats, low: float, high: float) -> int:
    """The index of the first point that is not in [low, high), or −1."""
    for index in range(len(points)):
        if not low <= points[index] < high:
            return index
    return -1

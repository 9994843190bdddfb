"""Measure and count the gaps between free vertices on a circle of cells (Section 3.2.1)."""

from collections import Counter
from collections.abc import Iterable, Sequence


def gap_lengths(free: Iterable[int], cells: int) -> tuple[int, ...]:
    """Return the distance, in cells, from each free vertex to the next around a circle.

    The gaps start from the lowest free cell, and the last one wraps around. Raise ValueError unless
    the free cells are distinct and lie in [0, cells).

    >>> gap_lengths([1, 2, 5], cells=8)
    (1, 3, 4)
    """
    ascending = sorted(map(int, free))
    if not ascending:
        return ()
    if ascending[0] < 0 or ascending[-1] >= cells or len(set(ascending)) < len(ascending):
        raise ValueError(
            "free must list the grid cells of the unmatched vertices as distinct integers in [0, "
            f"{cells})"
        )
    following = [*ascending[1:], ascending[0] + cells]
    return tuple(after - before for before, after in zip(ascending, following, strict=True))


def gap_counts(gaps: Sequence[int]) -> Counter[int]:
    """Return how many gaps have each length, which the paper calls F."""
    return Counter(gaps)


def pair_counts(gaps: Sequence[int]) -> Counter[tuple[int, int]]:
    """Return how many free vertices have each pair of gap lengths (before, after): the paper's M.

    >>> sorted(pair_counts((1, 1, 2)).items())
    [((1, 1), 1), ((1, 2), 1), ((2, 1), 1)]
    """
    return Counter((gaps[index - 1], gaps[index]) for index in range(len(gaps)))

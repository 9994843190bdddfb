"""Help to test every small instance, by merging those that a statement cannot tell apart."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.uncertain import UndefinedError


def distinct(cases: Iterable[Case], observed: Callable[[Case], Hashable]) -> list[Case]:
    """Drop the test cases that a statement cannot tell apart, keeping the first case for each value
    of ``observed(case)``.

    The attribute ``_count`` of a kept case is set to the number of instances that it stands for, so
    that reports still count them all.
    """
    found: dict[Hashable, Case] = {}
    for case in cases:
        count, key = getattr(case, "_count", 1), observed(case)
        if key not in found:
            found[key], case._count = case, 0
        found[key]._count += count
    return list(found.values())


def alike(rows: NDArray[Any]) -> list[tuple[int, int]]:
    """Group the equal rows of an array, and return each group's first row index and its size.

    >>> alike(np.array([[5, 1], [0, 2], [5, 1]]))
    [(0, 2), (1, 1)]
    """
    if not len(rows):
        return []
    order = np.lexsort(rows.T)  # many times faster than np.unique along an axis
    starts = np.flatnonzero(np.append(True, np.diff(rows[order], axis=0).any(axis=1)))
    counts = np.diff(starts, append=len(rows))
    return sorted(zip(order[starts].tolist(), counts.tolist(), strict=True))


def entry(sequence: Sequence[Any], index: Any, first: int = 1) -> Any:
    """Return an entry of a sequence numbered from ``first``, or raise ``UndefinedError``."""
    if index not in range(first, first + len(sequence)):
        raise UndefinedError(
            f"the formula asks for entry {index} of a sequence, which has no entry with that index"
        )
    return sequence[int(index) - first]

"""Exhaustive evidence: every instance up to a size, smallest first."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.uncertain import UndefinedError


def distinct(cases: Iterable[Case], observed: Callable[[Case], Hashable]) -> list[Case]:
    """Keep the first of the cases in which the same is observed. Its ``_count`` is that of all."""
    found: dict[Hashable, Case] = {}
    for case in cases:
        count, key = getattr(case, "_count", 1), observed(case)
        if key not in found:
            found[key], case._count = case, 0
        found[key]._count += count
    return list(found.values())


def alike(rows: NDArray[Any]) -> list[tuple[int, int]]:
    """Give the first row of each group of equal ones, in order, with the size of its group.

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
    """An entry of a sequence that a text numbers from ``first``. Any other index is undefined."""
    if index not in range(first, first + len(sequence)):
        raise UndefinedError(f"a sequence has no entry {index}")
    return sequence[int(index) - first]

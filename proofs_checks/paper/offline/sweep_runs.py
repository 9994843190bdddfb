"""Run the library's SMALL-FIRST on small instances, and give each symbol in Proposition 1 (that the
algorithm is optimal) and in its proof a value from those runs.
"""

import math
from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch import small_first
from geomatch.matching import _kernel
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import alike, entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Batch, Matcher, Universe
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.oracles import maximum_sizes


def results(algorithm: Matcher, batch: Batch) -> Iterator[Case]:
    """Run a matching algorithm on a batch of instances, and yield test cases: one instance for each
    kind of outcome, once for each of its matches e, with f as the match before e.

    Two outcomes are of one kind if they agree in their size, in the maximum possible size, in how
    many vertices they use and in their longest edge. So an invalid or too small matching is never
    hidden behind a correct one.
    """
    partners, sizes, _ = batch.run(algorithm)
    best, used = maximum_sizes(batch), partners[..., None] == np.arange(batch.offline.shape[1])
    kinds = [sizes, best, (partners != -1).sum(axis=2), used.any(axis=2).sum(axis=2)]
    kinds.append(batch.lengths(partners).max(axis=2, initial=0))
    for row, count in alike(np.stack(kinds, axis=2).reshape(batch.count, -1)):
        at = divmod(row, len(batch.online))
        run = _in_sorted_order(batch.case(*at, s=sizes[at], K=best[at]), partners[at].tolist())
        for e in range(max(sizes[at], len(run._p), 1)):
            # The matches are sorted by their offline vertex, so two that share one are adjacent,
            # and it is enough to compare each with the one before.
            yield SimpleNamespace(**vars(run), e=e, f=max(e - 1, 0), _count=0 if e else count)


def _in_sorted_order(run: Case, partners: list[int]) -> Case:
    """Add to a test case of offline matching the arrays that the proof of its optimality uses, and
    return the case.

    Those are the partners, the permutations that sort the offline and the online points, and the
    positions in those sorted orders of the two points of each match.
    """
    run._P = partners
    run._sigma, run._pi = (
        np.argsort(side, kind="stable").tolist() for side in (run.offline, run.online)
    )
    rank = {index: place for place, index in enumerate(run._sigma)}
    matches = sorted(
        (rank.get(partners[index], -1), place)
        for place, index in enumerate(run._pi)
        if partners[index] != -1
    )
    run._p, run._q = [match[0] for match in matches], [match[1] for match in matches]
    return run


def _setter(v: Case, index: int) -> Any:
    """Return the position, in the test case's list of matched pairs from left to right, of the pair
    that contains the online point number ``index``.
    """
    return entry([e for e, place in enumerate(v._q) if v._pi[place] == index], 0, first=0)


MEANINGS: Meanings = {
    "n": lambda v: len(v.offline),
    "m": lambda v: len(v.online),
    "l": lambda v: len(v._P),
    "x": lambda v, place: v.offline[entry(v._sigma, place, first=0)],
    "y": lambda v, place: v.online[entry(v._pi, place, first=0)],
    r"\sim": lambda v, one, other: abs(one - other) < v.radius,
    r"\sigma": lambda v, place: entry(v._sigma, place, first=0),
    r"\pi": lambda v, place: entry(v._pi, place, first=0),
    "P": lambda v, index: entry(v._P, index, first=0),
    "p_": lambda v, match: entry(v._p, match, first=0),
    "q_": lambda v, match: entry(v._q, match, first=0),
    "q": lambda v, match: entry(v._q, match, first=0),
    "w_": _setter,
}

A_FEW = Universe(3, 3, 3, radii=(1, 2, math.inf), every_order=False)


def _entries(context: Context) -> Iterator[Case]:
    for batch in A_FEW.batches():
        for run, k in product(results(small_first, batch), range(3)):
            yield SimpleNamespace(**vars(run), k=k)


ON_MATCHES = on_instances(_entries, MEANINGS)


class _Watched(list[Any]):
    """A list that records each index at which it is read, and raises ``IndexError`` for a negative
    index too.
    """

    def __init__(self, entries: Any) -> None:
        super().__init__(entries)
        self.read: list[int] = []

    def __getitem__(self, index: Any) -> Any:
        self.read.append(index)
        if index not in range(len(self)):
            raise IndexError(index)
        return super().__getitem__(index)


def _rounds(context: Context) -> Iterator[Case]:
    """Run the Python source of SMALL-FIRST's loop on small instances. Yield a test case for each,
    which says how many rounds ran and whether all indices were valid.

    Each round reads a new pair of points, so the distinct pairs that were read count the rounds.
    """
    compiled = _kernel("sweep").match_in_order
    loop = getattr(compiled, "py_func", compiled)
    for batch in Universe(3, 2, 2, radii=(1, math.inf), every_order=False).batches():
        for offline, online in product(batch.offline.tolist(), batch.online.tolist()):
            x, y, n, m = (
                _Watched(sorted(offline)),
                _Watched(sorted(online)),
                len(offline),
                len(online),
            )
            try:
                loop(x, _Watched(range(n)), y, _Watched(range(m)), batch.radius)
                valid = range(n + m + 1)
            except IndexError:
                valid = range(0)
            running = range(len(set(zip(x.read, y.read, strict=False))))
            shown = {"offline": offline, "online": online, "radius": batch.radius}
            yield SimpleNamespace(**shown, n=n, m=m, t=n + m, _running=running, _valid=valid)


ON_ROUNDS = on_instances(_rounds, {"R": lambda v: v._running, "V": lambda v: v._valid})

"""Run CLOSEST with and without one more offline vertex, to make test cases for Lemma 12 (the size
of the matching changes by at most one) and for its proof.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies

from geomatch import closest
from geomatch.arguments import Indices
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.generated import on_generated
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import GENERATED, Batch, Universe, multisets, single_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.oracles import closest_by_scanning
from proofs_checks.findings import Evidence
from proofs_checks.proving.formulas import free_names
from proofs_checks.proving.reading import Method, Said

Algorithm = Callable[[Batch], Indices]

MEANINGS: Meanings = {
    r"\mu": lambda v: v.size,
    r"\mu^+": lambda v: v.size_with_it,
    # The vertices are renumbered by where they are unmatched: 0 stands for all those unmatched in
    # both runs, 1, 2, … are unmatched only in the run with the added vertex, and −1, −2, … only in
    # the run without it. Any other number is a vertex that both runs have matched.
    "A": lambda v: range(v.free_only_with_it + 1),
    "B": lambda v: range(-v.free_only_without, 1),
    "z": lambda v: 1,
}


def library(batch: Batch) -> Indices:
    """Return the partner that the library's CLOSEST gives to each arrival of each instance in the
    batch.
    """
    return batch.run(closest)[0]


def ties_to_the_fuller_side(batch: Batch) -> Indices:
    """Return each arrival's partner under a deliberately wrong variant of the nearest-vertex
    algorithm CLOSEST, which a check must reject.

    If two unmatched vertices are equally near, the variant takes the one on the side that has more
    unmatched vertices.
    """
    return closest_by_scanning(
        batch,
        lambda left, free: (
            left == ((left & free).sum(-1, keepdims=True) >= (~left & free).sum(-1, keepdims=True))
        ),
    )


def universes(circle: bool, context: Context) -> list[Universe]:
    if circle:
        sizes = context.pick([(4, 2, 3)], [(4, 3, 3), (8, 2, 2)], [(4, 5, 6), (8, 3, 3)])
        return [
            Universe(cells, offline, online, (*range(1, cells // 2 + 1), math.inf), circle=True)
            for cells, offline, online in sizes
        ]
    cells, offline, online = context.pick((5, 2, 3), (5, 3, 3), (6, 4, 4))
    return [Universe(cells, offline, online, context.pick((2,), *[(1, 2, 3, 4, math.inf)] * 2))]


def free_counts(batch: Batch, partners: Indices) -> Indices:
    """Return the number of unmatched vertices in each cell, before the first arrival and after each
    one. The axes are the offline side, the online side, the time and the cell.
    """
    cells = np.arange(batch.cells)
    taken = batch.places(partners)[..., None] == cells
    initial = (batch.offline[..., None] == cells).sum(axis=1, dtype=np.int8)
    gone = np.pad(taken.cumsum(axis=2, dtype=np.int8), [(0, 0), (0, 0), (1, 0), (0, 0)])
    return np.asarray(initial[:, None, None, :] - gone)


def observed(batch: Batch, added: int, without: Indices, with_it: Indices) -> Iterator[Case]:
    """Compare the runs of CLOSEST without and with an added vertex, after each arrival. Yield one
    test case for each distinct combination of the two sizes and the numbers of vertices unmatched
    in only one run, with an instance that shows it.
    """
    offline, difference = batch.offline.shape[1], with_it - without
    columns = {
        "size": offline - without.sum(axis=-1),
        "size_with_it": offline + 1 - with_it.sum(axis=-1),
        "free_only_with_it": difference.clip(min=0).sum(axis=-1),
        "free_only_without": (-difference).clip(min=0).sum(axis=-1),
    }
    codes = np.ravel_multi_index(tuple(columns.values()), [offline + 2] * len(columns))
    for code, first in zip(*np.unique(codes, return_index=True), strict=True):
        at = np.unravel_index(first, codes.shape)
        yield SimpleNamespace(
            space=f"a circle of {batch.cells} cells" if batch.circle else "the line",
            offline=batch.offline[at[0]].tolist(),
            online=batch.online[at[1]].tolist(),
            radius=batch.radius,
            added=added,
            t=int(at[2]),
            **{name: int(column[at]) for name, column in columns.items()},
            _code=tuple(int(column[at]) for column in columns.values()),
            # Only the state after the last arrival is counted, so that each instance counts once.
            _count=int(np.count_nonzero(codes[..., -1] == code)),
        )


@cache
def all_comparisons(universe: Universe, algorithm: Algorithm = library) -> list[Case]:
    """Add one offline vertex, in each cell in turn, to every instance of ``universe``. Return one
    test case for each way in which the runs with and without that vertex can differ.
    """
    found: dict[tuple[int, ...], Case] = {}
    sides = [multisets(universe.cells, size) for size in range(universe.offline + 2)]
    row_of = {
        tuple(sorted(cells)): row for side in sides for row, cells in enumerate(side.tolist())
    }
    for arrivals in replace(universe, offline=0).batches():
        # Each offline side is run once, and serves both as a side without the added vertex and as
        # a smaller side with it.
        batches = [replace(arrivals, offline=side) for side in sides]
        counts = [free_counts(batch, algorithm(batch)) for batch in batches]
        for batch, without, with_any in zip(batches, counts, counts[1:], strict=False):
            for added in range(universe.cells):
                rows = [row_of[tuple(sorted([*cells, added]))] for cells in batch.offline.tolist()]
                for case in observed(batch, added, without, with_any[rows]):
                    if case._code in found:
                        found[case._code]._count += case._count
                    else:
                        found[case._code] = case
    return list(found.values())


def _at_each_vertex(cases: Iterable[Case], said: Said) -> Iterable[Case]:
    """Expand the test cases for a statement about a vertex v, when two runs of online matching,
    with and without an added vertex, are compared.

    Each case is repeated with v as each vertex that is unmatched in only one run, and as two on
    which the runs agree. If the statement has no variable v, return the cases unchanged.
    """
    if not any("v" in free_names(formula) for formula in said.formulas):
        return cases
    return [
        SimpleNamespace(**vars(case) | {"v": vertex, "_count": case._count if vertex == 0 else 0})
        for case in cases
        for vertex in range(-case.free_only_without, case.free_only_with_it + 2)
    ]


def exhaustively(circle: bool, algorithm: Algorithm = library) -> Method:
    def run(said: Said, context: Context) -> Evidence:
        spaces = universes(circle, context)
        cases = [case for universe in spaces for case in all_comparisons(universe, algorithm)]
        every = f"instances on {' and on '.join(map(str, spaces))}, after every arrival"
        return on_instances(lambda _: _at_each_vertex(cases, said), MEANINGS, every=every)(
            said, context
        )

    return run


@cache
def _compared(
    space: tuple[int, bool, float], offline: tuple[int, ...], online: tuple[int, ...], added: int
) -> list[Case]:
    """Return the test cases from running CLOSEST on one instance, with and without a vertex in the
    cell ``added``. They are cached because Lemma 12 and its proof draw the same random instances.
    """
    batch, larger = (
        Batch(*space, np.array([side], np.int64), np.array([online], np.int64))
        for side in (offline, (*offline, added))
    )
    cases = observed(batch, added, *(free_counts(run, library(run)) for run in (batch, larger)))
    # To keep the search fast, cases are merged if the two runs differ by as many matches and by as
    # many unmatched vertices.
    return list({(case.size_with_it - case.size, *case._code[2:]): case for case in cases}.values())


def on_larger_instances(circle: bool) -> Method:
    examples = strategies.tuples(single_instances(circle), strategies.integers(0, 63))

    def run(said: Said, context: Context) -> Evidence:
        def cases(example: tuple[Batch, int]) -> Iterable[Case]:
            batch, added = example
            offline, online = (tuple(side[0].tolist()) for side in (batch.offline, batch.online))
            space = batch.cells, circle, batch.radius
            return _at_each_vertex(_compared(space, offline, online, added % batch.cells), said)

        return on_generated(GENERATED, examples, cases, (50, 150, 10_000), MEANINGS)(said, context)

    return run

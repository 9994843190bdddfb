"""Lemma 12: one more offline vertex changes CLOSEST's score by at most one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain

import numpy as np
from hypothesis import strategies
from numpy.typing import NDArray

from geomatch import closest
from geomatch.arguments import Indices
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.generated import search
from proofs_checks.evidence.matchings import (
    GENERATED,
    Batch,
    Universe,
    first_true,
    multisets,
    single_instances,
)
from proofs_checks.evidence.oracles import closest_by_scanning
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.paper.rounding import add_vertex_proof

STATEMENT = (
    r"After every arrival, $|\mu(\mathcal X \cup x_0) - \mu(\mathcal X)| \le 1$ for the size "
    r"$\mu$ of CLOSEST's matching. Indeed either (P1) the sizes agree and the run with $x_0$ has "
    "one more free vertex, or (P2) it leads by one and the free sets agree."
)


def library(batch: Batch) -> Indices:
    return batch.run(closest)[0]


@dataclass(frozen=True)
class Comparison:
    holds: Callable[[Indices, Indices], NDArray[np.bool_]]
    """Of the lead of the run with x₀, and the number of vertices free in only one of the runs."""
    algorithm: Callable[[Batch], Indices] = library


def ties_to_the_fuller_side(batch: Batch) -> Indices:
    return closest_by_scanning(
        batch,
        lambda left, free: (
            left == ((left & free).sum(-1, keepdims=True) >= (~left & free).sum(-1, keepdims=True))
        ),
    )


BOUND = Comparison(lambda lead, apart: abs(lead) <= 1)
INVARIANT = Comparison(lambda lead, apart: (lead == 0) & (apart == 1) | (lead == 1) & (apart == 0))
BOUND_CONTROLS = {"< for ≤": Comparison(lambda lead, apart: abs(lead) < 1)}
INVARIANT_CONTROLS = {"P1 alone": Comparison(lambda lead, apart: (lead == 0) & (apart == 1))}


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
    """How many free vertices each cell holds, before the first arrival and after each."""
    cells = np.arange(batch.cells)
    taken = batch.places(partners)[..., None] == cells
    initial = (batch.offline[..., None] == cells).sum(axis=1, dtype=np.int8)
    gone = np.pad(taken.cumsum(axis=2, dtype=np.int8), [(0, 0), (0, 0), (1, 0), (0, 0)])
    return np.asarray(initial[:, None, None, :] - gone)


def violation(
    statement: Comparison, batch: Batch, added: int, without: Indices, with_it: Indices
) -> Counterexample | None:
    difference = with_it - without
    lead, apart = 1 - difference.sum(axis=-1), abs(difference).sum(axis=-1)
    if at := first_true(~statement.holds(lead, apart)):
        finding = (
            f"after {at[2]} arrivals, adding {added} changes the size by {lead[at]}, "
            f"and the free sets differ in {apart[at]} vertices"
        )
        return batch.only(*at[:2]).counterexample(finding, added=added)
    return None


@cache
def all_free_counts(
    algorithm: Callable[[Batch], Indices], universe: Universe, size: int, index: int
) -> Indices:
    """One run serves every way of seeing its offline side as X or as X ∪ x₀."""
    batch = replace(batches(universe)[index], offline=multisets(universe.cells, size))
    return free_counts(batch, algorithm(batch))


@cache
def batches(universe: Universe) -> list[Batch]:
    """One for each length of the online side and each radius."""
    return list(replace(universe, offline=0).batches())


def compare_all(statement: Comparison, universe: Universe) -> Iterator[int | Counterexample]:
    for size in range(universe.offline + 1):
        smaller = multisets(universe.cells, size)
        larger = multisets(universe.cells, size + 1).tolist()
        row_of = {tuple(sorted(points)): row for row, points in enumerate(larger)}
        for index, arrivals in enumerate(batches(universe)):
            batch = replace(arrivals, offline=smaller)
            without = all_free_counts(statement.algorithm, universe, size, index)
            with_any = all_free_counts(statement.algorithm, universe, size + 1, index)
            for added in range(universe.cells):
                rows = [row_of[tuple(sorted([*points, added]))] for points in smaller.tolist()]
                yield violation(statement, batch, added, without, with_any[rows]) or batch.count


def exhaustively(circle: bool, statement: Comparison, context: Context) -> Evidence:
    spaces = universes(circle, context)
    return exhaust(
        f"instances on {' and on '.join(map(str, spaces))}, after every arrival",
        chain.from_iterable(compare_all(statement, universe) for universe in spaces),
    )


def beyond(circle: bool, statement: Comparison, context: Context) -> Evidence:
    def compare(example: tuple[Batch, int]) -> Counterexample | None:
        batch, added = example[0], example[1] % example[0].cells
        larger = replace(batch, offline=np.append(batch.offline, [[added]], axis=1))
        without, with_it = (free_counts(run, statement.algorithm(run)) for run in (batch, larger))
        return violation(statement, batch, added, without, with_it)

    examples = strategies.tuples(single_instances(circle), strategies.integers(0, 63))
    return search(GENERATED, examples, compare, context, count=context.pick(50, 150, 10_000))


def part(
    name: str, circle: bool, statement: Comparison, controls: dict[str, Comparison]
) -> Part[Comparison]:
    # Too rare for a random search to be sure of finding it.
    rare = {"ties to the fuller side": replace(statement, algorithm=ties_to_the_fuller_side)}
    return Part(
        f"{name}, {'circle' if circle else 'line'}",
        statement,
        [
            Check(partial(exhaustively, circle), controls if circle else controls | rare),
            Check(partial(beyond, circle), controls),
        ],
    )


CLAIM = Claim(
    id="add-vertex",
    title="One more vertex changes CLOSEST's score by at most 1",
    label="lem:addvertex",
    number="Lemma 12",
    line=918,
    statement=STATEMENT,
    assumptions=[
        "The paper gives no rule for ties. They go to the left here; any rule that ignores the "
        "other free vertices will do. One that sends a tie to the fuller side would not, as a "
        "control shows. Ties have the probability 0.",
        "The paper states the lemma on the line and also uses it on the circle.",
        "The proof is of CLOSEST's definition. The library's fast version is only tested.",
    ],
    former_ids=["tie-rule"],
    rests_on=["closest-definition"],
    parts=[
        part(name, circle, statement, controls)
        for name, statement, controls in [
            ("bound", BOUND, BOUND_CONTROLS),
            ("P1 or P2", INVARIANT, INVARIANT_CONTROLS),
        ]
        for circle in (False, True)
    ],
    proof=[add_vertex_proof.INVARIANT, add_vertex_proof.BOUND],
    expected=Verdict.PROVED,
    effort=4,
)

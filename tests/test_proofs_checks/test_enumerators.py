"""The exhaustive tests list each small instance once, and their reference answers are right."""

import math
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from sympy.functions.combinatorial.numbers import partition

from geomatch import closest, small_first
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.matchings import Batch, Universe
from proofs_checks.evidence.oracles import invalid_matching, maximum_sizes, nearest_free
from proofs_checks.paper.gaps.drift import drift_of_the_process, loss_of_the_process, state_of
from proofs_checks.paper.offline import small_first_optimal, sweep_runs
from proofs_checks.paper.rounding import add_vertex_runs
from proofs_checks.systems.gap_process import PARTS, arrival, distinct_laws, histories

DEEP = Context(Profile.DEEP, 0)


def instance_count(universe):
    """Count by a closed formula the matching instances that an enumeration should contain."""
    cells, offline, online = universe.cells, universe.offline, universe.online
    sequences = (cells ** (online + 1) - 1) // (cells - 1)
    arrivals = sequences if universe.every_order else comb(cells + online, online)
    return comb(cells + offline, offline) * arrivals * len(universe.radii)


@pytest.mark.parametrize("every_order", [True, False])
def test_a_universe_holds_each_instance_once(every_order):
    universe = Universe(4, 3, 2, (1, math.inf), every_order=every_order)
    instances = [
        (tuple(sorted(offline)), tuple(online if every_order else sorted(online)), batch.radius)
        for batch in universe.batches()
        for offline in batch.offline
        for online in batch.online
    ]
    assert len(instances) == len(set(instances)) == instance_count(universe)


def test_add_vertex_tries_every_cell_on_every_instance():
    universe = Universe(4, 2, 2, (1, 2), circle=True)
    cases = add_vertex_runs.all_comparisons(universe)
    assert sum(case._count for case in cases) == 4 * instance_count(universe)


def test_the_deep_profile_reaches_a_million_instances():
    assert instance_count(small_first_optimal.universe(DEEP)) > 10**6
    for circle in (False, True):
        universes = add_vertex_runs.universes(circle, DEEP)
        assert sum(universe.cells * instance_count(universe) for universe in universes) > 10**6


@pytest.mark.parametrize("cells", range(1, 8))
def test_the_initial_gaps_are_the_partitions_and_their_orders_the_compositions(cells):
    initial = [history for history in histories(cells, 1) if len(history.gaps) == 1]
    assert len(initial) == partition(cells)
    assert sum(len(history.law) for history in initial) == 2 ** (cells - 1)


def test_the_number_of_histories_on_three_cells():
    # The gaps go 111 → 12 → 3 → none, and at this radius any arrival may also miss.
    for t in range(4):
        paths = sum(comb(t, matches) for free in (1, 2, 3) for matches in range(free + 1))
        assert (
            sum(history.count for history in histories(3, 1) if len(history.gaps) == t + 1) == paths
        )


def test_a_vertex_is_matched_from_half_of_each_gap_up_to_the_radius():
    law = arrival((0, 1, 4), cells=9, radius=2 * PARTS)
    cells = {free: Fraction(arc, PARTS) for free, arc in law.items()}
    assert cells == {(1, 4): 2.5, (0, 4): 2, (0, 1): 3.5, (0, 1, 4): 1}


@pytest.mark.parametrize(
    ("partner", "size", "cost", "mistake"),
    [
        ([0, 2], 1, 0, "does not exist"),
        ([0, 0], 2, 1, "twice"),
        ([1, -1], 1, 3, "no edge"),
        ([0, -1], 2, 0, "size"),
        ([0, -1], 1, 1, "cost"),
    ],
)
def test_invalid_matchings_are_named(partner, size, cost, mistake):
    batch = Batch(4, False, 2.0, np.array([[0, 3]]), np.array([[0, 1]]))
    found = invalid_matching(batch, np.array([[partner]]), np.array([[size]]), np.array([[cost]]))
    assert mistake in found.summary


def test_the_maximum_beats_greedy_where_it_should():
    batch = Batch(4, False, 2.0, np.array([[0, 2]]), np.array([[1, 0], [0, 0]]))
    assert maximum_sizes(batch).tolist() == [[2, 1]]
    assert batch.run(closest)[1].tolist() == [[1, 1]]


def test_the_drift_and_loss_that_larger_circles_use_are_those_of_the_process():
    for history in (law for law in distinct_laws(6) if law.gaps[-1]):
        state, lengths = state_of(history), range(1, history.cells + 1)
        drift, lost = drift_of_the_process(history), loss_of_the_process(history)
        assert [state.drift(ell) for ell in lengths] == [drift.get(ell, 0) for ell in lengths]
        assert [state.lost(ell) for ell in lengths] == [lost[ell] for ell in lengths]


def test_the_nearest_free_vertex_follows_the_choices_that_were_made():
    batch = Batch(8, False, math.inf, np.array([[4, 0]]), np.array([[2, 3, 3]]))
    nearest, distance = nearest_free(batch, np.array([[[0, 1, -1]]]))
    assert nearest.tolist() == [[[1, 1, -1]]]
    assert distance[0, 0, :2].tolist() == [2, 3]


def test_the_cases_of_proposition_1_stand_for_each_instance_once():
    universe = Universe(4, 3, 2, (1, math.inf), every_order=False)
    cases = (
        result for batch in universe.batches() for result in sweep_runs.results(small_first, batch)
    )
    assert sum(case._count for case in cases) == instance_count(universe)

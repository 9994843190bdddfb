"""The fast tally of matching costs by gap length agrees with a plain simulation."""

import numpy as np
import pytest

from proofs_checks.paper.metric.short_gaps import by_gap

CIRCLE, LONGEST = 40, 6


def one_arrival_at_a_time(cells, online):
    """Match each arrival on a circle to its nearest free vertex, and tally by gap length.

    Row 0 holds the cost of the edges made in gaps of each length, and row 1 the number of such
    gaps, summed over the arrivals.
    """
    free, totals = list(cells), np.zeros((2, CIRCLE + 1))
    for y in CIRCLE * online:
        np.add.at(totals[1], np.diff(free, append=free[0] + CIRCLE), 1)
        left = min(free, key=lambda cell: (y - cell) % CIRCLE)
        right = min(free, key=lambda cell: (cell - y) % CIRCLE)
        edge, partner = min(((y - left) % CIRCLE, left), ((right - y) % CIRCLE, right))
        totals[0, (right - left) % CIRCLE] += edge / CIRCLE
        free.remove(partner)
    return totals[:, : LONGEST + 1]


@pytest.mark.parametrize(("vertices", "arrivals"), [(2, 1), (20, 10), (20, 19), (40, 39)])
def test_the_costs_and_counts_by_gap_are_those_of_the_process(vertices, arrivals):
    rng = np.random.default_rng(0)
    for _ in range(20):
        cells, online = np.sort(rng.choice(CIRCLE, vertices, replace=False)), rng.random(arrivals)
        expected = one_arrival_at_a_time(cells, online)
        assert by_gap(cells, CIRCLE, online, LONGEST) == pytest.approx(expected)


def test_a_run_that_leaves_no_vertex_is_refused():
    with pytest.raises(ValueError, match="more offline vertices than arrivals"):
        by_gap(np.array([0, 3]), CIRCLE, np.array([0.1, 0.2]), LONGEST)

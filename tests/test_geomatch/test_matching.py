"""Test the fast matching algorithms against plain implementations and against SciPy."""

import math
import sys
from bisect import bisect_left
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from geomatch import closest, small_first
from geomatch.matching import ordering
from geomatch.matching.least_cost import least_cost

RNG = np.random.default_rng(0)
SHAPES = {
    "uniform": lambda n: RNG.random(n),
    "skewed": lambda n: RNG.random(n) ** 8,
    "few values": lambda n: RNG.integers(-3, 4, n) * 1.0,
    "one value": lambda n: np.zeros(n),
    "tight cluster and outliers": lambda n: np.where(
        RNG.random(n) < 0.01, RNG.normal(size=n) * 1e30, 1 + RNG.integers(0, 500, n) * 2.0**-52
    ),
    "descending": lambda n: -np.arange(n) * 1.0,
    "both signs and zeros": lambda n: RNG.choice([0.0, -0.0, 5e-324, -5e-324, 1, -1e308, 1e308], n),
}
# These lie around the sizes at which a word or a level of CLOSEST's tree of bit sets is just full.
SIZES = [0, 1, 31, 32, 33, 31 * 32, 1023, 1024, 1025, 63 * 32, 33 * 1024]
points = st.lists(st.integers(-40, 40).map(lambda value: value / 4), max_size=60)


@pytest.fixture(autouse=True)
def _same_draws_in_any_order_of_tests():
    RNG.bit_generator.state = np.random.default_rng(0).bit_generator.state


def closest_in_a_list(offline, online, radius):
    """Return the partners that CLOSEST should choose, computed plainly with a sorted list."""
    free = sorted((point, index) for index, point in enumerate(offline))
    partner = []
    for place in online:
        at = bisect_left(free, (place, -1))
        nearby = [point for point, _ in free[max(0, at - 1) : at + 1]]
        best = min(nearby, key=lambda point: abs(point - place), default=None)
        matched = best is not None and (abs(best - place) < radius or radius == math.inf)
        partner.append(free.pop(bisect_left(free, (best, -1)))[1] if matched else -1)
    return partner


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", SIZES)
def test_closest_until_no_vertex_is_left(shape, n):
    offline, online = SHAPES[shape](n), SHAPES[shape](n + 3)
    expected = closest_in_a_list(offline.tolist(), online.tolist(), math.inf)
    matching = closest(offline, online)
    assert matching.partner.tolist() == expected
    assert matching.size == n


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("queries", ["uniform", "both signs and zeros", "few values"])
def test_ordering_agrees_with_numpy(shape, queries):
    values, asked = SHAPES[shape](5000), SHAPES[queries](300)
    ascending, order, ranks = ordering.sort_and_rank(values, asked)
    assert order.tolist() == np.argsort(values, kind="stable").tolist()
    assert ranks.tolist() == np.searchsorted(ascending, asked).tolist()


@pytest.mark.parametrize("shape", ["uniform", "skewed", "descending"])
def test_smooth_inputs_crowd_no_bucket(shape):
    values = SHAPES[shape](20_000)
    order, starts = np.empty(20_000, np.int64), np.zeros(25_000, np.int32)
    ordering._sort_and_rank(values, values[:0], np.empty(20_000), order, starts, order[:0])
    assert starts.max() == 20_000
    assert np.diff(starts).max() < ordering.CROWDED / 2


@given(points, points, st.sampled_from([0, 0.25, 1, 2.5, math.inf]))
def test_closest_with_a_radius(offline, online, radius):
    matching = closest(offline, online, radius)
    assert matching.partner.tolist() == closest_in_a_list(offline, online, radius)
    edges = [abs(offline[i] - y) for i, y in zip(matching.partner, online, strict=True) if i >= 0]
    assert (matching.size, matching.cost) == (len(edges), sum(edges))


@pytest.mark.parametrize("n", [1, 32, 1100])
def test_closest_on_a_large_circle(n):
    offline, online = RNG.random(n), RNG.random(n + 1) ** 3
    free, expected = np.ones(n, bool), []
    for place in online[:n]:
        apart = abs(offline - place)
        expected.append(np.where(free, np.minimum(apart, 1 - apart), 1).argmin())
        free[expected[-1]] = False
    assert closest(offline, online, circle=True).partner.tolist() == [*expected, -1]


@pytest.mark.parametrize("radius", [2, 5])
def test_closest_on_a_small_circle(radius):
    for offline, online in product(product(range(8), repeat=2), repeat=2):
        free, expected, cost = dict(enumerate(offline)), [], 0
        for y in online:
            ways = [((side * (y - x)) % 8, -side, i) for i, x in free.items() for side in (1, -1)]
            distance, _, index = min((way for way in ways if way[0] < radius), default=(0, 0, -1))
            free.pop(index, None)
            expected.append(index)
            cost += distance / 8
        matching = closest(np.divide(offline, 8), np.divide(online, 8), radius / 8, circle=True)
        assert (matching.partner.tolist(), matching.cost) == (expected, cost)


@pytest.mark.parametrize("n", [*SIZES[1:], 63 * 1024])
def test_arrivals_beyond_both_ends(n):
    assert closest(np.arange(n), [n]).partner.tolist() == [n - 1]
    assert closest(np.arange(n), [n - 1, n - 1]).partner.tolist() == [n - 1, n - 2]
    assert closest(np.arange(n), [-1]).partner.tolist() == [0]


def test_ties_on_the_circle_go_left_across_zero():
    assert closest([0.25, 0.75], [0], circle=True).partner.tolist() == [1]


@pytest.mark.parametrize("c", [0.3, 1, 5])
def test_small_first_is_maximum_on_random_floats(c):
    offline, online = RNG.random(700), RNG.random(800)
    edges = abs(online[:, None] - offline) < c / 700
    matching = small_first(offline, online, c / 700)
    matched = np.flatnonzero(matching.partner >= 0)
    assert matching.size == (maximum_bipartite_matching(csr_array(edges)) >= 0).sum()
    assert edges[matched, matching.partner[matched]].all()
    assert len(set(matching.partner[matched])) == matching.size


@given(points, points, st.sampled_from([0, 0.25, 1, 2.5]))
def test_small_first_with_ties_at_the_radius(offline, online, radius):
    distances = abs(np.subtract.outer(online, offline))
    matching = small_first(offline, online, radius)
    edges = [distances[j, i] for j, i in enumerate(matching.partner) if i != -1]
    assert matching.size == (maximum_bipartite_matching(csr_array(distances < radius)) >= 0).sum()
    assert (matching.size, matching.cost) == (len(edges), sum(edges))


@pytest.mark.parametrize("matcher", [closest, small_first])
class TestBothMatchers:
    def test_an_overflowing_distance_is_below_an_infinite_radius(self, matcher):
        assert matcher([1e308], [-1e308], math.inf).size == 1
        assert matcher([-1e308], [1e308], 1e308).size == 0

    def test_the_largest_floats_are_points(self, matcher):
        ends = [-sys.float_info.max, sys.float_info.max]
        assert matcher(ends, ends[::-1], 1).partner.tolist() == [1, 0]

    def test_the_result_cannot_be_changed_and_compares_by_identity(self, matcher):
        one, other = matcher([0, 1], [0, 1], 1), matcher([0, 1], [0, 1], 1)
        assert one != other
        with pytest.raises(AttributeError):
            one.size = 0

    def test_any_array_will_do_and_is_left_alone(self, matcher):
        offline = np.array([9.0, 0, 5, 0, 1, 0])[::2]
        online = np.array([1, 9], np.int8)
        offline.flags.writeable = False
        assert matcher(offline, online, 1).partner.tolist() == [2, 0]
        assert offline.tolist() == [9, 5, 1]

    @pytest.mark.parametrize(
        "bad", [[math.nan], [0, math.inf], [-math.inf], [[0.0]], 1.0, ["1"], [1j], None, [None]]
    )
    def test_bad_points(self, matcher, bad):
        with pytest.raises(ValueError, match="offline"):
            matcher(bad, [0], 1)
        with pytest.raises(ValueError, match="online"):
            matcher([0], bad, 1)

    @pytest.mark.parametrize("bad", [-1, -0.5, math.nan, "1", None, [1, 2]])
    def test_bad_radius(self, matcher, bad):
        with pytest.raises(ValueError, match="radius"):
            matcher([0], [0], bad)


@pytest.mark.parametrize("bad", [1.0, -0.1])
@pytest.mark.parametrize("index", [0, 2])
def test_points_must_lie_on_the_circle(bad, index):
    with pytest.raises(ValueError, match=rf"online must be in \[0, 1\).* {bad} at index {index}"):
        closest([0], [*[0.5] * index, bad], circle=True)


@given(points, points)
def test_least_cost_against_an_assignment_solver(one, other):
    online, offline = (np.sort(np.array(side, float)) for side in sorted([one, other], key=len))
    distances = abs(online[:, None] - offline)
    assert least_cost(offline, online) == distances[linear_sum_assignment(distances)].sum()

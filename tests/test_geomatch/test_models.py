"""Test the random point sets, the walk and the rounding against their probability laws.

Each statistical assertion would fail by chance for about one seed in a million.
"""

import math

import numpy as np
import pytest
from scipy import stats

from geomatch import small_first
from geomatch.gaps import gap_counts, gap_lengths, pair_counts
from geomatch.models import poisson_points, resize, uniform_points
from geomatch.rounding import graph_rounding
from geomatch.walk import small_first_generative

RARE = 1e-6


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_poisson_points_have_a_poisson_count_and_uniform_places(rng):
    samples = [poisson_points(4, rng) for _ in range(5000)]
    counts = np.bincount([min(len(sample), 9) for sample in samples])
    expected = 5000 * np.append(stats.poisson.pmf(range(9), 4), stats.poisson.sf(8, 4))
    assert stats.chisquare(counts, expected).pvalue > RARE
    assert stats.kstest(np.concatenate(samples), "uniform").pvalue > RARE


def test_resize_deletes_at_random_or_adds(rng):
    points = np.sort(uniform_points(4000, rng))
    fewer, more = resize(points, 2000, rng), resize(points, 4010, rng)
    assert len(set(fewer) & set(points)) == 2000
    assert stats.kstest(fewer, "uniform").pvalue > RARE
    assert len(set(more) - set(points)) == 10


@pytest.mark.parametrize("c", [0.2, 1, 5])
def test_the_walk_builds_the_matching_of_small_first(rng, c):
    walk = small_first_generative(2000, c, rng)
    assert walk.size == small_first(walk.offline, walk.online, c / 2000).size
    assert walk.size == (abs(walk.psi) < c).sum()


def test_the_steps_of_the_walk_have_rate_one(rng):
    psi = small_first_generative(20_000, 1, rng).psi
    before, steps = psi[:-1], np.diff(psi)
    assert stats.kstest(steps[before < -1], "expon").pvalue > RARE
    assert stats.kstest(-steps[before > 1], "expon").pvalue > RARE
    assert stats.kstest(steps[abs(before) < 1], "laplace").pvalue > RARE


def test_each_step_of_rounding(rng):
    steps = graph_rounding(uniform_points(500, rng), 3, rng)
    lost = steps.poissonized - steps.rounded / 1500
    assert steps.cells == 1500
    assert 0 <= lost.min() <= lost.max() < 1 / 1500
    assert steps.discarded.tolist() == sorted(set(steps.rounded))
    assert steps.glued.tolist() == sorted({0, *steps.rounded})


def test_rounding_fills_cells_independently_with_probability_p_k(rng):
    runs = [graph_rounding(uniform_points(2, rng), 2, rng) for _ in range(4000)]
    sizes = np.bincount([len(run.glued) - 1 for run in runs])
    expected = 4000 * stats.binom.pmf(range(4), 3, 1 - math.exp(-1 / 2))
    assert stats.chisquare(sizes, expected).pvalue > RARE


def test_gap_counts():
    gaps = gap_lengths([7, 1, 3, 4], cells=9)
    assert gaps == (2, 1, 3, 3)
    assert gap_counts(gaps) == {1: 1, 2: 1, 3: 2}
    assert pair_counts(gaps) == {(3, 2): 1, (2, 1): 1, (1, 3): 1, (3, 3): 1}
    assert (gap_lengths([4], cells=9), gap_lengths([], cells=9)) == ((9,), ())


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda rng: uniform_points(-1, rng), "n"),
        (lambda rng: poisson_points(0.5, rng), "n"),
        (lambda rng: small_first_generative(5, 0, rng), "c"),
        (lambda rng: graph_rounding([1.0], 1, rng), "offline"),
        (lambda rng: graph_rounding([1.5], 1, rng), "offline"),
        (lambda rng: graph_rounding([0.5], 0, rng), "k"),
        (lambda rng: gap_lengths([1, 1], 3), "free"),
        (lambda rng: gap_lengths([3], 3), "free"),
    ],
)
def test_bad_arguments(rng, call, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        call(rng)

"""Test the limits of the three main theorems at known values, at extremes and on bad arguments."""

import math

import numpy as np
import pytest

from geomatch import competitive_ratio, matched_fraction, metric_cost, offline_fraction
from geomatch.limits import mass_exponent


def exactly(value):
    return pytest.approx(value, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("c", "tau", "expected"),
    [(1, 1, 0.6367541424605984), (0.5, 1, 0.48759929430872642), (1, 0.5, 0.3756791897087642)],
)
def test_known_matched_fractions(c, tau, expected):
    assert matched_fraction(c, tau) == exactly(expected)


def test_least_ratio():
    assert competitive_ratio(4.086360618) == exactly(0.931780207377346)


def test_extremes():
    assert matched_fraction(1, 0) == 0
    assert matched_fraction(1, 1e-200) == exactly(1e-200 * (1 - math.exp(-2)))
    assert matched_fraction([1e-19, 1e-21, 1e-300], 0.5) == exactly([1e-19, 1e-21, 1e-300])
    assert matched_fraction([1e30, 1e41, math.inf], 0.5) == exactly([0.5] * 3)
    assert competitive_ratio([5e-324, 1e-19, 1e39, math.inf]) == exactly([1] * 4)
    assert offline_fraction([5e-324, 1, math.inf]).tolist() == [1e-323, 2 / 3, 1]
    assert metric_cost([0, 1e-20, 0.5]).tolist() == [0, 5e-21, 0.5]


def test_the_smallest_c_does_not_underflow():
    assert matched_fraction([5e-324, 1e-315], 1).tolist() == [1e-323, 2 * 1e-315]


@pytest.mark.parametrize("c", [1e39, 1e41, 1e308])
def test_the_mass_at_the_largest_c(c):
    assert np.exp(-mass_exponent(c, [0, 0.25, 0.9])) == exactly([1, 0.75, 0.1])
    assert np.exp(-mass_exponent(c, 1)) < 1e-15


def test_rounding_never_passes_the_bounds():
    c = np.geomspace(1e-25, 1e45, 300)
    assert (matched_fraction(c, 0.3) <= 0.3).all()
    assert (competitive_ratio(c) <= 1).all()


def test_broadcasting():
    table = matched_fraction(np.array([[0.5], [1]]), [0.5, 1])
    assert table.shape == (2, 2)
    assert table[1, 0] == matched_fraction(1, 0.5)
    assert type(matched_fraction(1)) is float
    assert matched_fraction([]).shape == (0,)
    with pytest.raises(ValueError, match=r"c \(2,\), tau \(3,\)"):
        matched_fraction([1, 2], [0, 0.5, 1])


@pytest.mark.parametrize("function", [offline_fraction, matched_fraction, competitive_ratio])
@pytest.mark.parametrize("c", [0, -1, math.nan, [1, 0], "1", None, 10**400])
def test_bad_c(function, c):
    with pytest.raises(ValueError, match=r"^c must be"):
        function(c)


@pytest.mark.parametrize("tau", [-0.1, 1.1, math.nan])
def test_bad_tau(tau):
    with pytest.raises(ValueError, match=r"tau must be in \[0, 1\]"):
        matched_fraction(1, tau)


def test_the_cost_diverges_at_one():
    with pytest.raises(ValueError, match=r"tau must be in \[0, 1\), got 1"):
        metric_cost(1)

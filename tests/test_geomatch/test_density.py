"""Test the floating-point gap densities against high-precision series and integrations."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from geomatch import gap_density, grid_density, matched_fraction, ode
from geomatch.density.fourier import TERMS, FourierSeries
from geomatch.density.grid import Grid
from geomatch.multiprecision import working_precision
from geomatch.precise import values
from geomatch.precise.digits import established
from geomatch.quadrature import gauss_panels

INF = math.inf


def precise(x, tau, c, k=None):
    """Return the gap density as a float, from the arbitrary-precision code that serves as
    reference.
    """
    exact_c = None if c == INF else Fraction(c)
    return float(
        established(partial(values.gap_density, Fraction(x), Fraction(tau), exact_c, k), 17)
    )


def test_known_values():
    known = [0.078195677575128, 0.026524587818022, 0.004931591187060]
    assert gap_density([1, 3, 10], 1, 1) == pytest.approx(known, abs=1e-15)
    assert Grid(1, 4).mass(1) == pytest.approx(0.27736295491224238, abs=1e-15)
    assert 128 * (1 - matched_fraction(1) - Grid(1, 128).mass(1)) == pytest.approx(
        0.38833, abs=1e-5
    )


@pytest.mark.parametrize(
    ("c", "tau", "places"),
    [
        (0.01, 1, [0.02, 0.020001, 0.05, 0.159, 0.161, 1]),
        (1, 0.3, [2 + 1e-12, 2.001, 4, 4.1, 15.9, 16.1]),
        (7, 1, [14.5, 29]),
    ],
)
def test_past_the_kinks_against_the_series(c, tau, places):
    expected = [precise(x, tau, c) for x in places]
    assert gap_density(places, tau, c) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(("delay", "is_interpolated"), [(0, True), (0.5, False)])
def test_a_transform_is_interpolated_unless_it_oscillates(delay, is_interpolated):
    def transforms(s):
        sampled.append(len(s))
        return np.array([np.exp(-delay * s) / (s + 1) ** 3])

    sampled, series, x = [], FourierSeries(4, None), np.linspace(2.5, 4, 7)
    [transform] = series.sample(transforms)
    expected = (x - delay) ** 2 / 2 * np.exp(delay - x)
    assert series.invert(transform, x) == pytest.approx(expected, abs=1e-14)
    assert (max(sampled) < TERMS) == is_interpolated


@pytest.mark.parametrize(("c", "tau"), [(0.01, 1), (2, 0.5), (60, 1), (1000, 0.98), (1000, 1)])
def test_the_whole_density_has_the_right_mass_and_length(c, tau):
    edges = np.add.outer(2 * c * np.arange(8), np.append(0, 2.0 ** np.arange(-1, 20)))
    x, weights = gauss_panels(np.unique(edges))
    f = gap_density(x, tau, c)
    assert weights @ f == pytest.approx(1 - matched_fraction(c, tau), abs=1e-12)
    assert weights @ (x * f) == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize(
    ("x", "tau"), [(0, 0.5), (700, 0), (3, 1e-17), (1e9, 1 - 1e-4), (1e9, 1 - 1e-12), (5000, 0.5)]
)
def test_g_keeps_its_relative_accuracy(x, tau):
    assert gap_density(x, tau) == pytest.approx(precise(x, tau, INF), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "density", [gap_density, lambda x, *rest: grid_density(np.ceil(x), rest[0], 3, rest[1])]
)
@pytest.mark.parametrize("c", [5e-324, 1e-9, 1e8, 1e12, 1e300, INF])
def test_extremes_are_finite_and_quiet(density, c):
    table = density(np.array([5e-324, 1, 3e8, 1e308, INF])[:, None], [0, 5e-324, 1e-17, 1], c)
    assert ((table >= 0) & (table <= 1)).all()
    assert table[-2:].max() == 0
    assert table[1, 2] == pytest.approx(table[1, 0], rel=1e-13)


@pytest.mark.parametrize(
    ("k", "c", "tau", "cells"),
    [(1, 0.3, 1, 30), (4, 1, 1, 90), (3, 1.25, 0.5, 70), (1, 6, 1, 130), (32, 0.1, 1, 200)],
)
def test_the_grid_against_its_ode(k, c, tau, cells):
    [f] = ode.integrate_f_k(k, c, [tau], digits=15, cells=cells)
    expected = [float(f(ell)) for ell in range(1, cells + 1)]
    assert grid_density(range(1, cells + 1), tau, k, c) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("k", "c", "tau", "cells"), [(1, 3.3, 1, 4000), (2, 1000, 0.75, 60_000), (50, 5.123, 1, 60_000)]
)
def test_the_whole_grid_has_length_one(k, c, tau, cells):
    ell = np.arange(1, cells)
    assert ell @ grid_density(ell, tau, k, c) / k == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(
    ("ell", "tau", "k"),
    [(1, 0, 1), (7, 1e-17, 2), (2000, 0.3, 1), (60_000, 0.87, 4), (9000, 0.5, 900)],
)
def test_g_k_keeps_its_relative_accuracy(ell, tau, k):
    expected = precise(Fraction(ell, k), tau, INF, k)
    assert grid_density(ell, tau, k) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("c", [1e24, 1e26])
def test_the_grid_at_the_largest_c_is_metric(c):
    for tau in (0.3, 0.9):
        assert grid_density(2, tau, 2, c) == pytest.approx(grid_density(2, tau, 2), abs=1e-12)


def test_g_k_ends_when_no_vertex_is_left():
    assert grid_density(1, 0.64, k=1) == 0 < grid_density(1, 0.63, k=1)


def test_broadcasting_over_c_and_tau():
    table = gap_density(np.array([[1], [3]]), [0.5, 1, 0.5], [1, 1, INF])
    alone = [[gap_density(x, *rest) for rest in [(0.5, 1), (1, 1), (0.5, INF)]] for x in (1, 3)]
    assert table == pytest.approx(np.array(alone), abs=1e-15)
    assert gap_density([], 1, 1).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gap_density(-1, 0.5), r"x must be in \[0, inf\]"),
        (lambda: gap_density(math.nan, 0.5), "x must be"),
        (lambda: gap_density(1, 1.5), r"tau must be in \[0, 1\]"),
        (lambda: gap_density(1, 0.5, 0), r"c must be in \(0, inf\]"),
        (lambda: grid_density(0, 0.5, 1), "ell must be an integer"),
        (lambda: grid_density(1.5, 0.5, 1), "ell must be an integer"),
        (lambda: grid_density(1, 0.5, 0), "k must be an integer"),
        (lambda: grid_density(1, 0.5, 10**7), "k must be an integer"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_integration_past_the_kinks_has_twenty_digits():
    c, mp = Fraction(1, 4), working_precision(30)
    [f] = ode.integrate_f(c, [1], digits=21, pieces=3)
    for x in (Fraction(51, 100), Fraction(1), Fraction(3, 2)):
        series = established(partial(values.gap_density, x, Fraction(1), c), 25)
        assert abs(mp.mpf(f(x)) / mp.mpf(str(series)) - 1) < 1e-20

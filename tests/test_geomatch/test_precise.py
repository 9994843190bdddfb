import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from flint import arb, ctx

import geomatch
from geomatch.density.continuum import Continuum
from geomatch.density.grid import Grid
from geomatch.precise import continuum, values
from geomatch.precise.digits import established


@pytest.mark.parametrize("c", [1e-6, 1e-3, 0.3, 4, 70, 1500])
@pytest.mark.parametrize("tau", [1e-17, 1e-3, 0.5, 0.99, 1 - 1e-9, 1])
def test_floats_have_thirteen_digits(c, tau):
    exact = established(partial(values.matched_fraction, Fraction(c), Fraction(tau)), 20)
    assert geomatch.matched_fraction(c, tau) == pytest.approx(float(exact), rel=1e-14, abs=0)


def test_the_float_ratio_at_the_largest_c():
    # The expected value is from `geomatch value matched-fraction --c 10000`, which is slow.
    assert geomatch.matched_fraction(1e4) == pytest.approx(0.99678208550071998, rel=1e-14)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (lambda: Fraction(999_999, 10**6), 3, "1.00"),
        (lambda: Fraction(1, 8), 2, "0.12"),
        (lambda: Fraction(0), 5, "0"),
        (lambda: 1 - arb(10) ** -30, 5, "1.0000"),
        (lambda: arb(1) / 8 + arb(10) ** -60, 2, "0.13"),
        (lambda: arb(-(10**9)).exp(), 4, "1.250E-434294482"),
    ],
)
def test_correct_rounding(value, digits, text):
    assert str(established(value, digits)) == text


def test_digits_that_never_settle_are_refused():
    with pytest.raises(ValueError, match="could not be established"):
        established(lambda: arb(1, 1e-3), 10)


@pytest.mark.parametrize("bits", [10, 30, 80])
def test_the_enclosure_holds_at_low_precision(bits):
    with ctx.workprec(bits):
        enclosure = continuum.matched_fraction(Fraction(1), Fraction(1))
    with ctx.workprec(150):
        assert enclosure.contains(arb("0.63675414246059840541543785242281595"))


def test_flint_is_left_as_found():
    before = ctx.prec, ctx.cap
    established(partial(values.gap_density, Fraction(3), Fraction(1), Fraction(1)), 10)
    assert (ctx.prec, ctx.cap) == before


@pytest.mark.parametrize("c", [Fraction(3, 10), Fraction(7, 3), None])
def test_the_rational_limits_and_the_ratio(c):
    width = math.inf if c is None else float(c)
    assert float(continuum.offline_fraction(c)) == pytest.approx(geomatch.offline_fraction(width))
    ratio = established(partial(continuum.competitive_ratio, c), 17)
    assert float(ratio) == pytest.approx(geomatch.competitive_ratio(width), rel=1e-14)


@pytest.mark.parametrize(
    ("tau", "cost"), [(0, 0), (Fraction(2, 5), Fraction(1, 3)), (Fraction(9, 10), 4.5)]
)
def test_the_cost_is_exact(tau, cost):
    assert continuum.metric_cost(Fraction(tau)) == cost


@pytest.mark.parametrize("tau", [0, Fraction(3, 10), 1])
@pytest.mark.parametrize("c", [Fraction(1, 20), Fraction(13, 10), None])
@pytest.mark.parametrize("k", [None, 1, 3])
def test_precise_values_agree_with_the_floats(k, c, tau):
    width, tau = math.inf if c is None else float(c), Fraction(tau)
    model = Grid(width, k) if k else Continuum(width)
    matched = established(partial(values.matched_fraction, c, tau, k), 17)
    assert float(matched) == pytest.approx(model.mass(0) - model.mass(float(tau)), abs=1e-14)
    for x in (1, 2) if k else (0, 2):
        density = established(partial(values.gap_density, Fraction(x), tau, c, k), 15)
        expected = (
            geomatch.grid_density(k * x, tau, k, width)
            if k
            else geomatch.gap_density(x, tau, width)
        )
        assert float(density) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    "value",
    [
        partial(values.gap_density, Fraction(0), Fraction(17, 20), None),
        partial(values.matched_fraction, None, Fraction(3, 20), 2),
    ],
)
def test_a_rational_value_halfway_between_two_roundings(value):
    assert str(established(value, 1)) == "0.2"


@pytest.mark.parametrize("k", [None, 2])
def test_the_first_arrivals_keep_their_digits(k):
    """Test that the matched fraction keeps its relative accuracy at a tiny time τ.

    The matched fraction is then τ ∫ min(x, 2c) f(x, 0) dx, where f(x, 0) is the initial density of
    the gaps between vertices.
    """
    tau = Fraction(1, 10**60)
    rate = float(established(partial(values.matched_fraction, Fraction(1), tau, k), 15)) / tau
    ell = np.arange(1, 200)
    start = 2 * (1 - math.exp(-1 / 2)) ** 2 * np.exp(-(ell - 1) / 2)
    expected = np.minimum(ell / 2, 2) @ start if k else 1 - math.exp(-2)
    assert rate == pytest.approx(expected, rel=1e-13)


def test_the_variance_agrees_with_the_floats():
    exact = continuum.offline_variance(Fraction(3, 4))
    assert float(exact) == pytest.approx(geomatch.offline_variance(0.75), rel=1e-14)

import math
from fractions import Fraction

import pytest
from flint import ctx

from geomatch import expected_cost, expected_size, matched_fraction, offline_variance
from geomatch.precise import circle, jumps, survival
from geomatch.precise.digits import ball


@pytest.mark.parametrize(
    ("n", "arrivals", "cost"),
    [(1, 0, 0), (1, 1, 1 / 4), (2, 2, 5 / 12), (5, 3, 37 / 112), (10, 5, 647 / 2002)],
)
def test_small_costs(n, arrivals, cost):
    assert expected_cost(n, arrivals) == pytest.approx(cost, rel=1e-15)


def test_the_cost_at_large_n():
    n = 10**8
    assert expected_cost(n, n) == pytest.approx(
        (math.sqrt(math.pi * n) * (1 + 1 / (8 * n)) - 1) / 4, rel=1e-14
    )
    assert expected_cost(n, n // 2) == pytest.approx(0.5 - 4 / n, rel=1e-13)


@pytest.mark.parametrize(
    ("n", "arrivals", "c", "size"),
    [
        (2, 2, Fraction(1, 2), Fraction(31, 24)),
        (3, 3, Fraction(1, 2), Fraction(469, 270)),
        (5, 5, Fraction(1), Fraction(2167735823, 590625000)),
        (1, 2, Fraction(1, 4), Fraction(3, 4)),
        (7, 9, None, 7),
        (7, 3, Fraction(7, 2), 3),
        (7, 0, Fraction(1), 0),
    ],
)
def test_small_sizes(n, arrivals, c, size):
    assert circle.expected_size(n, arrivals, c, 15) == size


@pytest.mark.parametrize(
    ("n", "arrivals", "c"),
    [(25, 25, "1/8"), (28, 5, "1"), (12, 30, "1/10"), (20, 20, "2"), (2, 3, "1/10")],
)
@pytest.mark.parametrize("bits", [10, 90])
def test_the_enclosure_contains_the_exact_value_however_wide_it_is(n, arrivals, c, bits):
    length = n / (2 * Fraction(c))
    exact = survival.table(n, arrivals, length).free_probability(n, arrivals, length)
    with ctx.workprec(bits):
        enclosure = jumps.free_probability(n, arrivals, length)
    with ctx.workprec(2000):
        assert enclosure.contains(ball(exact))


def test_the_bias_of_the_size_stays_bounded():
    for n in (10**4, 10**9):
        assert expected_size(n, n, 1) - n * matched_fraction(1) == pytest.approx(0.39341, abs=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: expected_cost(3, 4), "at most n = 3"),
        (lambda: expected_cost(0, 0), "n must"),
        (lambda: expected_cost(2.5, 1), "n must"),
        (lambda: expected_cost(10**11, 1), "at most 1e"),
        (lambda: expected_size(3, -1, 1), "arrivals must"),
        (lambda: expected_size(3, 1, 0), "c must"),
        (lambda: expected_size(100, 100, 4), "need n of about"),
        (lambda: expected_size(10**6, 10**6, 60), "must lie in"),
        (lambda: expected_size(10**16, 10**16, 1), "at most 1e"),
        (lambda: offline_variance(-1), "c must"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_variance():
    assert offline_variance([0.25, 1, 1e300, math.inf]) == pytest.approx([1 / 6, 14 / 81, 1 / 6, 0])

"""Test the arbitrary-precision integration of the gap equations, and its ODE stepper."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geomatch import ode
from geomatch.multiprecision import working_precision
from geomatch.ode.stepper import trajectory
from geomatch.ode.vectors import cauchy_product, vector

HALF = Fraction(1, 2)
mp = working_precision(60)


def error(value, text):
    return abs(mp.mpf(value) - mp.mpf(text))


def test_f_has_the_known_mass():
    half, whole = ode.integrate_f(1, [HALF, 1], digits=35)
    assert error(1 - half.mass, "0.37567918970876419931704807207886332") < 1e-34
    assert error(1 - whole.mass, "0.63675414246059840541543785242281595") < 1e-34


def test_too_few_terms_show():
    [f] = ode.integrate_f(1, [1], digits=20, terms=20)
    assert 1e-12 < error(1 - f.mass, "0.63675414246059840541543785242281595") < 1e-3


def test_f_k_has_the_known_mass_however_many_cells_are_kept():
    for cells in (1, 20):
        [f] = ode.integrate_f_k(4, 1, [1], digits=30, cells=cells)
        assert error(f.mass, "0.27736295491224238389334217496") < 1e-28


def test_g_by_both_bases():
    known = "0.141879929235720929265146569611"
    assert error(ode.integrate_g_up_to(1, [HALF], digits=30)[0](1), known) < 1e-29
    assert error(ode.integrate_g([HALF], digits=6)[0](1), known) < 1e-6


def test_g_k_as_printed_is_not_f_k_but_the_correction_is():
    [f] = ode.integrate_f_k(1, 100, [HALF / 4], digits=10)
    [corrected] = ode.integrate_g_k(1, [HALF / 4], digits=10, cells=3)
    assert error(f(3), corrected(3)) < 1e-9
    [printed] = ode.integrate_g_k(1, [HALF], digits=10, cells=150, as_printed=True)
    assert error(printed(1), "0.121178") < 1e-6
    assert error(printed.length, "0.392832") < 1e-6


def test_time_zero_is_the_initial_density():
    assert error(ode.integrate_f(1, [0], digits=20)[0](2), mp.exp(-2)) < 1e-20


def test_global_precision_is_untouched():
    before = mpmath.mp.prec
    ode.integrate_f_k(1, 1, [1], digits=40)
    assert mpmath.mp.prec == before


def test_stepper_agrees_with_odefun():
    def rate(t, y):
        return [y[1], t - y[0] ** 3]

    start, scales = vector([mp.one, mp.zero]), vector([1, 1])
    [end] = trajectory(mp, lambda t, y: vector(rate(t, y)), start, [mp.mpf(2)], 30, scales)
    reference = working_precision(35).odefun(rate, 0, [1, 0])(2)
    assert error(end[0], reference[0]) < 1e-29


def test_stepper_stops_at_a_singularity():
    with pytest.raises(ArithmeticError, match="stalls at tau = 1"):
        list(trajectory(mp, lambda t, y: y * y, vector([mp.one]), [mp.mpf(2)], 10, vector([1])))


@given(st.lists(st.tuples(st.integers(-(10**9), 10**9), st.integers(-9, 9)), min_size=1))
def test_cauchy_product(pairs):
    first, second = zip(*pairs, strict=True)
    expected = [sum(first[i] * second[j - i] for i in range(j + 1)) for j in range(len(pairs))]
    product = cauchy_product(mp, vector(map(mp.mpf, first)), vector(map(mp.mpf, second)))
    assert list(product) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ode.integrate_f(0, [1], 10), "c must be"),
        (lambda: ode.integrate_f(1, [2], 10), "tau must be"),
        (lambda: ode.integrate_f(1, [], 10), "times must not be empty"),
        (lambda: ode.integrate_f(1, [1, HALF], 10), "times must ascend"),
        (lambda: ode.integrate_f(1, [1], 0), "digits must be"),
        (lambda: ode.integrate_f(1, [0], 5)[0](3), "x must be"),
        (lambda: ode.integrate_f_k(1.5, 1, [1], 10), "k must be"),
        (lambda: ode.integrate_f_k(1, 1, [0], 5)[0](0), "gap length in cells must be"),
        (lambda: ode.integrate_g([1], 10), "tau must be below 1"),
        (lambda: ode.integrate_g_k(1, [0.7], 10, 5), "tau must be below 0.632"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_whole_length_is_conserved_in_every_basis():
    [f], [g] = ode.integrate_f(1, [HALF], digits=12), ode.integrate_g([HALF / 2], digits=6)
    assert error(f.length, 1) < 1e-11
    assert max(error(g.length, 1), error(g.mass, 0.75)) < 1e-6

"""Test the exact coagulation solutions against independent computations and at extremes."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from geomatch import gap_density
from geomatch.coagulation.solution import SUMMED, ExactSolution, kernels, starts
from geomatch.coagulation.terms import log_poisson
from geomatch.multiprecision import working_precision

KERNELS = {name: kernel() for name, kernel in kernels().items()}
MONODISPERSE, EXPONENTIAL = starts()["monodisperse"](), starts()["exponential"]()
Gamma = starts()["gamma"]
each_kernel = pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)


def closely(expected, relative):
    """Return a ``pytest.approx`` with only a relative tolerance: an absolute one hides tails."""
    return pytest.approx(expected, rel=relative, abs=0)


@pytest.mark.parametrize("tau", [0.01, 0.5, 0.99])
def test_the_additive_kernel_from_an_exponential_start_is_the_gap_density(tau):
    x = np.append(1e-9, np.geomspace(0.01, 400 / (1 - math.sqrt(tau)) ** 2, 30))
    solution = ExactSolution(KERNELS["additive"], EXPONENTIAL, -math.log1p(-tau))
    assert solution.density(x) == closely(gap_density(x, tau), 1e-10)


@each_kernel
def test_a_discrete_solution_agrees_with_an_integration_of_the_discrete_equation(kernel):
    sizes = np.arange(1.0, 121)
    rates = kernel.rate(sizes[:, None], sizes)
    merged = np.add.outer(sizes, sizes).astype(int).ravel()

    def change(_, numbers):
        merges = rates * np.outer(numbers, numbers)
        return np.bincount(merged, merges.ravel())[1 : len(sizes) + 1] / 2 - merges.sum(axis=1)

    integrated = integrate.solve_ivp(
        change, (0, 0.3), 1.0 * (sizes == 1), method="DOP853", rtol=1e-12, atol=1e-18
    )
    exact = ExactSolution(kernel, MONODISPERSE, 0.3).density(sizes)
    assert exact == pytest.approx(integrated.y[:, -1], rel=1e-9, abs=1e-15)


@each_kernel
def test_at_time_0_the_density_is_the_start_even_far_in_the_tail(kernel):
    x = np.array([1.0, 2, 3, 4])
    assert ExactSolution(kernel, MONODISPERSE, 0).density(x).tolist() == [1, 0, 0, 0]
    narrow = stats.gamma(600, scale=1 / 600)
    assert ExactSolution(kernel, Gamma(600), 0).density(x[:3]) == closely(narrow.pdf(x[:3]), 1e-10)


@each_kernel
def test_dimers_form_in_proportion_to_a_very_short_time(kernel):
    dimers = ExactSolution(kernel, MONODISPERSE, 1e-200).density(np.array([2.0]))
    assert dimers == closely(1e-200 * kernel.rate(np.ones(1), np.ones(1)) / 2, 1e-12)


def test_a_poisson_weight_far_from_a_large_mean_keeps_its_digits():
    mp, counts, mean = working_precision(40), np.arange(24_500.0, 24_600), 20_000.0
    exact = [
        float(count * mp.ln(mean) - mean - mp.loggamma(count + 1)) for count in counts.tolist()
    ]
    found = log_poisson(counts, np.full(len(counts), mean), counts - mean)
    assert found == pytest.approx(exact, rel=0, abs=3e-12)


@pytest.mark.parametrize(
    ("name", "time"), [("constant", 900), ("additive", 4), ("multiplicative", 0.99)]
)
@pytest.mark.parametrize("power", [0, 1, 2])
def test_past_the_summed_sizes_the_integral_is_still_the_sum(name, time, power):
    solution, sizes = ExactSolution(KERNELS[name], MONODISPERSE, time), np.arange(1.0, 20_000)
    terms = sizes**power * solution.density(sizes)
    volumes = np.array([SUMMED, SUMMED + 1, SUMMED + 1.5, SUMMED + 2, 20_000])
    sums = [math.fsum(terms[sizes < volume]) for volume in volumes]
    assert solution.below(volumes, power) == closely(sums, 1e-13)


@each_kernel
@pytest.mark.parametrize("start", [MONODISPERSE, EXPONENTIAL, Gamma(0.1), Gamma(100)], ids=repr)
def test_the_bins_add_up_to_each_moment(kernel, start):
    solution = ExactSolution(kernel, start, min(3, 0.99 * kernel.gelation(start)))
    edges = np.array([0, 0.5, 1, 2.5, 100, 5000, np.inf])
    for power in range(3):
        bins = solution.between(edges[:-1], edges[1:], power)
        assert bins.sum() == closely(solution.total(power), 1e-12)


def test_a_bin_holds_its_left_edge_but_not_its_right_one():
    solution = ExactSolution(KERNELS["constant"], MONODISPERSE, 2)
    found = solution.between(np.array([1, 1.5, 2]), np.array([2, 2, 3.5]), 0)
    assert found == closely([1 / 4, 0, 1 / 8 + 1 / 16], 1e-14)


def test_ripples_that_look_smooth_on_a_wide_panel_are_still_resolved():
    solution = ExactSolution(
        KERNELS["multiplicative"], Gamma(84.55978507084846), 0.7177223221008109
    )
    for power in range(3):
        assert solution.below(np.array([np.inf]), power) == closely(solution.total(power), 1e-13)

"""Richardson extrapolation finds a solver's order, and the error that refinement would leave."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from verify.guard.extrapolation import extrapolate

SHAPE, BIAS = np.array([1, -0.5, 0.2]), np.array([0.01, 0.03, -0.02])
RATIOS = st.floats(1.3, 4)


def errors(steps, bias=0, **terms):
    """Return a row of made-up errors for each step size: a constant, plus powers of the step.

    The keywords ``first``, ``second`` and ``fourth`` give the coefficient of that power.
    """
    orders = {"first": 1, "second": 2, "fourth": 4}
    sizes = sum(size * np.array(steps) ** orders[name] for name, size in terms.items())
    return np.outer(sizes, SHAPE) + bias


@given(st.floats(0.8, 2.2), RATIOS, RATIOS)
def test_the_order_and_the_limit_are_found_from_uneven_steps(order, coarse, fine):
    steps = np.array([coarse * fine, fine, 1]) / 10
    limit = extrapolate(steps, np.outer(steps**order, SHAPE) + BIAS, noise=0)
    assert limit.order == pytest.approx(order)
    assert limit.errors == pytest.approx(BIAS)


@given(st.floats(-3, 3), RATIOS, RATIOS)
def test_errors_of_two_orders_that_cancel_are_no_bias(first, coarse, fine):
    steps = [coarse * fine, fine, 1]
    limit = extrapolate(steps, errors(steps, first=3 * first, second=1), noise=1e-12)
    assert limit.largest <= limit.uncertainty


@pytest.mark.parametrize("steps", [(2, 1), (4, 2, 1), (1.3, 1)])
@pytest.mark.parametrize("order", ["first", "second", "fourth"])
def test_a_bias_shows_only_once_the_grid_no_longer_hides_it(steps, order):
    def is_biased(size):
        limit = extrapolate(steps, errors(steps, BIAS, **{order: size}), noise=0)
        return limit.largest > limit.uncertainty

    assert (is_biased(1e-4), is_biased(1)) == (True, False)


def test_differences_within_the_noise_show_no_order():
    limit = extrapolate([4, 2, 1], errors([4, 2, 1], second=1e-9), noise=1e-7)
    assert (limit.order, limit.uncertainty > 1e-7) == (None, True)

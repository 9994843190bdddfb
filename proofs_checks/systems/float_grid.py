"""Integrate the paper's equations for the gap densities on a grid, f_k and g_k, in floating point.
This serves the checks that need many cells but few digits.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
import scipy

from geomatch.arguments import Floats
from geomatch.cells import Cells
from geomatch.equations import cardinality_rate, metric_rate
from geomatch.rounding import occupied

CORRECTED_SYSTEM = "f_k solves the system of Proposition 3 as corrected, with ℓ′ inside the sum."

FINER = 32
"""The number of equal parts into which each grid cell is cut, where a finer grid stands in for the
continuum.
"""
TAIL = 60
"""The gap length, in units of 1/n, at which the computed grid density f_k is cut off. For c ≤ 1 the
mass beyond that length is under 1e-7.
"""


def distance(one: Floats, other: Floats) -> float:
    """Return the L₁ distance between two densities, each given as an array of the masses of its
    cells.
    """
    return float(abs(one - other).sum())


def refined(masses: Floats) -> Floats:
    """Return a gap density, given as the mass in each grid cell, on a grid that is ``FINER`` times
    finer. Each cell's mass is split equally, so the density stays the same step function.
    """
    return np.repeat(masses / FINER, FINER)


def _solve(
    k: int, cells: int, end: float, rate: Callable[[float, Floats], Floats]
) -> Callable[..., Floats]:
    """Integrate d(masses)/dτ = ``rate``(τ, masses) up to τ = ``end``, from the paper's initial gap
    density on the grid, and return the solution as a function of τ.
    """
    start = k * occupied(k) ** 2 * np.exp(-np.arange(cells) / k)
    solution = scipy.integrate.solve_ivp(
        rate, (0, end), start, method="DOP853", rtol=1e-10, atol=1e-14, dense_output=True
    )
    if solution.sol is None or not solution.success:
        raise ArithmeticError(solution.message)
    return solution.sol


@cache
def f_k(k: int, c: float) -> Callable[..., Floats]:
    """Return the grid density f_k of the gaps as a function that maps a time τ ≤ 1 to the masses of
    the cells. It solves the system of Proposition 3, with that system's misprint corrected.
    """
    return _solve(k, TAIL * k, 1, lambda _, f: cardinality_rate(Cells(k, c), f))


@cache
def g_k(k: int, cells: int, end: float) -> Callable[..., Floats]:
    """Return the grid density g_k of the gaps as a function that maps a time τ ≤ ``end`` to the
    masses of the first ``cells`` cells. It solves the equation of Lemma 9 as printed.
    """
    return _solve(k, cells, end, lambda t, g: metric_rate(Cells(k), g, 1 - t))

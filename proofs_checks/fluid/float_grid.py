"""The grid systems integrated in floating point, for checks that need many cells but few digits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import convolve

from geomatch.arguments import Floats
from geomatch.equations import cardinality_rate, metric_rate
from proofs_checks.rounding.steps import occupied

TAIL = 60
"""f_k is cut at this x. For c ≤ 1 the mass beyond is under 1e-7."""


@dataclass(frozen=True)
class Cells:
    """The space of values at ℓ = 1, 2, …, as far as the array goes."""

    k: int
    c: float = np.inf

    def lengths(self, density: Floats) -> Floats:
        return np.arange(1.0, len(density) + 1) / self.k

    def weigh(self, density: Floats) -> Floats:
        return np.asarray(np.minimum(self.lengths(density), 2 * self.c) * density)

    def total(self, density: Floats) -> float:
        return float(density.sum())

    def convolve(self, first: Floats, second: Floats) -> Floats:
        return np.append(0, convolve(first, second)[: len(first) - 1])


def _solve(
    k: int, cells: int, end: float, rate: Callable[[float, Floats], Floats]
) -> Callable[..., Floats]:
    start = k * occupied(k) ** 2 * np.exp(-np.arange(cells) / k)
    solution = solve_ivp(
        rate, (0, end), start, method="DOP853", rtol=1e-10, atol=1e-14, dense_output=True
    )
    if solution.sol is None or not solution.success:
        raise ArithmeticError(solution.message)
    return solution.sol


@cache
def f_k(k: int, c: float) -> Callable[..., Floats]:
    """A function of τ, for the corrected system."""
    return _solve(k, TAIL * k, 1, lambda _, f: cardinality_rate(Cells(k, c), f))


@cache
def g_k(k: int, cells: int, end: float, as_printed: bool = True) -> Callable[..., Floats]:
    """A function of τ ≤ end."""
    share = 1 if as_printed else k * occupied(k)
    return _solve(k, cells, end, lambda t, g: metric_rate(Cells(k), g, share - t))

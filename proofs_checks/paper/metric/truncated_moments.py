"""Compute the second moments of the gap density g and of the grid density g_k, over the gap lengths
up to η, for the checks of Lemma 10 and its proof.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from geomatch import gap_density
from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.systems.float_grid import g_k

PRINTED_SYSTEM = "g_k solves the equation of Lemma 9 as printed, and kη is whole."

ETA_AND_TAU = {"eta": by_profile([1], [3, 10]), "tau": by_profile([0.5], [0.1, 0.9])}
GRIDS = grid(k=by_profile([1, 8, 64], [2]), **ETA_AND_TAU)

SOLUTIONS = (
    r"The gaps have the density $g$ in the limit, and $g_k$ on the grid with the parameter $k$."
)


@cache
def _cells_at(k: int, cells: int, end: float, time: float) -> Floats:
    return g_k(k, cells, end)(time)


def _in_cell(v: Case, k: int, ell: int, time: float) -> float:
    """Return the grid density g_k in the cell ℓ at the given time, or 0 for ℓ = 0. The equation is
    solved beyond the cell kη only if ℓ lies there.
    """
    cells = max(round(k * v.eta), ell)
    return float(_cells_at(k, cells, v.tau, float(time))[ell - 1]) if ell > 0 else 0


DENSITIES: Meanings = {"g": lambda v, x, time: gap_density(float(x), float(time)), "g_": _in_cell}


def of_g(start: float, eta: float, times: ArrayLike) -> Floats:
    """Return the integral of x² g(x, t) over the gap lengths x from ``start`` to η, at each of the
    times t.
    """
    x, weights = gauss_panels(np.linspace(start, eta, 9))
    return np.asarray((weights * x**2) @ np.asarray(gap_density(x[:, None], times)))


def of_g_k(k: int, eta: float, end: float, times: ArrayLike) -> Floats:
    """Return the sum of (ℓ/k)² g_k(ℓ, t) over the cells ℓ ≤ kη, at each of the times t, which must
    not exceed ``end``.
    """
    cells = round(k * eta)
    return np.asarray((np.arange(1, cells + 1) / k) ** 2 @ g_k(k, cells, end)(times))


def time_rule(tau: float) -> tuple[Floats, Floats]:
    """Return the nodes and weights of a Gauss quadrature over the times from 0 to τ."""
    return gauss_panels(np.array([0, tau / 2, tau]))


@cache
def riemann_sum(k: int, eta: float, tau: float, n: int) -> float:
    """Return 1/n times the sum of (ℓ/k)² g_k(ℓ, t/n) over the cells ℓ ≤ kη and the whole numbers t
    < τn.
    """
    return float(of_g_k(k, eta, tau, np.arange(round(tau * n)) / n).sum() / n)

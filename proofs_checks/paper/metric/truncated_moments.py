"""The truncated second moments of g and of the printed g_k, for Lemma 10 and its proof."""

import numpy as np
from numpy.typing import ArrayLike

from geomatch import gap_density
from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.systems.float_grid import g_k

PRINTED_SYSTEM = (
    "g_k solves the printed system, which is within O(1/k) of the corrected one. kη is whole."
)

SETTINGS = {"eta": by_profile([1], [3, 10]), "tau": by_profile([0.5], [0.1, 0.9])}
GRIDS = grid(k=by_profile([1, 8, 64], [2]), **SETTINGS)


def of_g(start: float, eta: float, times: ArrayLike) -> Floats:
    x, weights = gauss_panels(np.linspace(start, eta, 9))
    return np.asarray((weights * x**2) @ np.asarray(gap_density(x[:, None], times)))


def of_g_k(k: int, eta: int, end: float, times: ArrayLike) -> Floats:
    return np.asarray((np.arange(1, k * eta + 1) / k) ** 2 @ g_k(k, k * eta, end)(times))


def time_rule(tau: float) -> tuple[Floats, Floats]:
    return gauss_panels(np.array([0, tau / 2, tau]))


def riemann_sum(k: int, eta: int, tau: float, n: int) -> float:
    return float(of_g_k(k, eta, tau, np.arange(round(tau * n)) / n).sum() / n)

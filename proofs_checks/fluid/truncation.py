"""The system cut off at x = n^{1/8} that Section 4.4 hands to Wormald's theorem."""

from functools import cache

import numpy as np

from geomatch.arguments import Floats
from geomatch.cells import Cells
from proofs_checks.systems.float_grid import f_k


@cache
def tails(k: int, c: float, tau: float, cut: int) -> tuple[float, float]:
    """r and r̃: the mass and the weight of f_k from ℓ = k · cut on."""
    f = f_k(k, c)(tau)
    return float(f[k * cut - 1 :].sum()), float(Cells(k, c).weigh(f)[k * cut - 1 :].sum())


def phi(y: Floats, k: int, c: float, tail_mass: float = 0, tail_weight: float = 0) -> Floats:
    """Φ, as the paper prints it."""
    weighted = np.minimum(np.arange(1, len(y) + 1) / k, 2 * c) * y
    merges = np.append(0, np.convolve(weighted, y)[: len(y) - 1])
    return np.asarray(
        (merges - (weighted.sum() + tail_weight) * y) / (y.sum() + tail_mass) - weighted
    )

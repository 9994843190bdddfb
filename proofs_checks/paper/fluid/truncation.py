"""The system cut off at x = n^{1/8} that Section 4.4 hands to Wormald's theorem."""

from functools import cache

from geomatch.cells import Cells
from geomatch.equations import Density, Scalar, Space
from proofs_checks.systems.float_grid import f_k


@cache
def tails(k: int, c: float, tau: float, cut: int) -> tuple[float, float]:
    """r and r̃: the mass and the weight of f_k from ℓ = k · cut on."""
    f = f_k(k, c)(tau)
    return float(f[k * cut - 1 :].sum()), float(Cells(k, c).weigh(f)[k * cut - 1 :].sum())


def phi(space: Space, y: Density, tail_mass: Scalar, tail_weight: Scalar) -> Density:
    """Φ, as the paper prints it."""
    weighted = space.weigh(y)
    change = space.convolve(weighted, y) - (space.total(weighted) + tail_weight) * y
    return change / (space.total(y) + tail_mass) - weighted

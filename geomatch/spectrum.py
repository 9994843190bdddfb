"""Write the time integral of an M/M/1 queue's busy-period density b as a mixture of exponentials.

    ∫₀^τ b(x, t) dt = ∫ e^{−λx} R(λ, τ) dλ

The weight R is elementary and positive, so integrals of b over both x and t become one sum without
cancellation. docs/mathematics.md gives R.
"""

from functools import lru_cache

import numpy as np

from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels

# The panels halve towards the slowest rate, which tends to 0 as τ → 1. R has a kink at π/2.
_ANGLES, _WEIGHTS = gauss_panels(np.pi * np.append(0, 2.0 ** np.arange(-28, 1)))
_SINE, _COSINE, _VERSINE = np.sin(_ANGLES), np.cos(_ANGLES), 2 * np.sin(_ANGLES / 2) ** 2


@lru_cache(maxsize=64)
def integrated_spectrum(tau: float) -> tuple[Floats, Floats]:
    """Return rates λ and weights w such that Σ w e^{−λx} approximates ∫₀^τ b(x, t) dt.

    Here b(x, t) is the density of the busy period of an M/M/1 queue at the load t.
    """
    root = np.sqrt(tau)
    offset = root * _COSINE  # 1 − √λ
    side = (1 - tau) / (1 + root) + root * _VERSINE  # √λ
    # The triangle with sides 1, √λ and √τ has this angle opposite √τ.
    half_sine = root * _SINE / (2 * np.sqrt(side))
    angle = 2 * np.arcsin(half_sine)
    height = side * np.sin(angle)
    shorter = np.minimum(side, 1)
    facing_shorter = np.arctan2(shorter * np.sin(angle), abs(offset) + 2 * shorter * half_sine**2)
    density = (height + shorter**2 * angle - abs(offset) * (1 + side) * facing_shorter) / np.pi
    return side**2, density * 2 * side * root * _SINE * _WEIGHTS

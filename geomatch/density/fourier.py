"""A density from its Laplace transform, by a damped Fourier series under a smooth window."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from geomatch.arguments import Floats

Complexes = NDArray[np.complex128]

PERIODS, DAMPING = 8, 4.0
"""Up to x = Y the period is 8Y and Re s = 4/Y: aliasing is e^{−32}, rounding grows by e^4."""
TERMS, WINDOW_WIDTH = 340, 29
FIRST_TERMS, NODES = 32, 40
INTERPOLATION_ERROR = 2e-16
"""The most that interpolation may be estimated to change a value of the density."""
BLOCK, CHUNK = 16, 2048


class FourierSeries:
    """Recovers a density at places in (reach/2, reach], which are cells if there is a k."""

    def __init__(self, reach: float, k: int | None) -> None:
        from scipy.special import erfc

        period = PERIODS * reach
        if k and period / 2 < TERMS:  # so few cells that every frequency can be taken
            window = np.append(np.ones(int(period) // 2), 0.5)
        else:
            window = erfc((np.arange(TERMS) - TERMS / 2) / WINDOW_WIDTH) / 2
        window[0] /= 2
        self._damping, self._frequency, self._k = DAMPING / reach, 2 * np.pi / period, k or 1
        self._weights = 2 * window / period

    def sample(self, transforms: Callable[[Complexes], Complexes]) -> Complexes:
        """The transforms at every frequency, a row for each.

        Past the first terms they mostly vary slowly with ln s, and are then interpolated.
        """
        if len(self._weights) == TERMS:
            nodes, to_series, to_terms = _interpolation()
            first, rest = np.hsplit(transforms(self._s(nodes)), [FIRST_TERMS])
            series = rest @ to_series
            unresolved = abs(series[:, -3:]).max() * self._weights.sum() * np.exp(DAMPING)
            if unresolved <= INTERPOLATION_ERROR:
                return np.hstack([first, series @ to_terms])
        return transforms(self._s(np.arange(float(len(self._weights)))))

    def invert(self, transform: Complexes, places: Floats) -> Floats:
        # In blocks of terms, so that a matrix product does most of Horner's work.
        terms = self._weights * transform
        blocks = np.append(terms, np.zeros(-len(terms) % BLOCK)).reshape(-1, BLOCK)
        total = np.empty(len(places))
        for start in range(0, len(places), CHUNK):
            phases = 1j * self._frequency * places[start : start + CHUNK]
            sums = blocks @ np.vander(np.exp(phases), BLOCK, increasing=True).T
            total[start : start + CHUNK] = polynomial.polyval(
                np.exp(BLOCK * phases), sums, False
            ).real
        return np.asarray(np.exp(self._damping * places) * total)

    def _s(self, orders: Floats) -> Complexes:
        return np.asarray((self._damping + 1j * self._frequency * orders) * self._k)


@cache
def _interpolation() -> tuple[Floats, Floats, Floats]:
    """The orders to sample, and the matrices to and from a Chebyshev series in their logarithm."""
    nodes, later = chebyshev.chebpts1(NODES), np.log(np.arange(FIRST_TERMS, TERMS))
    middle, half = (later[-1] + later[0]) / 2, (later[-1] - later[0]) / 2
    return (
        np.append(np.arange(FIRST_TERMS), np.exp(middle + half * nodes)),
        np.asarray(np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1)).T, float),
        chebyshev.chebvander((later - middle) / half, NODES - 1).T,
    )

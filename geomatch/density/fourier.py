"""Recover a density from its Laplace transform, by a damped and windowed Fourier series."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from geomatch.arguments import Floats

Complexes = NDArray[np.complex128]

PERIODS, DAMPING = 8, 4.0
"""The Fourier series' period, as a multiple of the largest x wanted, and its damping Re s · x.

With 8 and 4, the aliasing error is e^{−32}, and rounding errors grow by e^4.
"""
TERMS, WINDOW_WIDTH = 340, 29
"""The number of terms of the Fourier series, and the number over which its window falls off."""
FIRST_TERMS, NODES = 32, 40
"""How many of the lowest frequencies are computed directly, and from how many nodes the transform
is interpolated at all higher ones.
"""
INTERPOLATION_ERROR = 2e-16
"""A Laplace transform is interpolated only if that changes the density by at most this estimate."""
BLOCK, CHUNK = 16, 2048
"""How many Fourier terms, and how many evaluation points, go into one block of a matrix product."""


class FourierSeries:
    """Inverts a Laplace transform at gap lengths in (reach/2, reach].

    If k is given, the lengths are counted in cells of the length 1/k.
    """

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
        """Return the values of some Laplace transforms, one row each, at all the series'
        frequencies.

        Past the lowest frequencies a transform mostly varies slowly with ln s. It is then
        interpolated from a few values, to save work.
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
        """Return the density at ``places``, from one Laplace transform as ``sample`` gives it."""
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
        """Return the Laplace variable s at these multiples of the series' basic frequency."""
        return np.asarray((self._damping + 1j * self._frequency * orders) * self._k)


@cache
def _interpolation() -> tuple[Floats, Floats, Floats]:
    """Return what is needed to interpolate a Laplace transform in the logarithm of the frequency.

    That is the frequencies to sample, as multiples of the basic one; the matrix from the samples to
    Chebyshev coefficients; and the matrix from those to the values at the higher frequencies.
    """
    nodes, later = chebyshev.chebpts1(NODES), np.log(np.arange(FIRST_TERMS, TERMS))
    middle, half = (later[-1] + later[0]) / 2, (later[-1] - later[0]) / 2
    return (
        np.append(np.arange(FIRST_TERMS), np.exp(middle + half * nodes)),
        np.asarray(np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1)).T, float),
        chebyshev.chebvander((later - middle) / half, NODES - 1).T,
    )

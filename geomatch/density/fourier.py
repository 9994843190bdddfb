"""Recover a density from its Laplace transform, by a damped and windowed Fourier series."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from geomatch.arguments import Floats

Complexes = NDArray[np.complex128]

PERIODS, DAMPING = 8, 4.0
"""Two parameters of the Fourier series that inverts a Laplace transform at lengths up to x: its
period divided by x, and the real part of the Laplace variable s times x.

With 8 and 4, the aliasing error is e^{−32}, and rounding errors grow by e^4.
"""
TERMS, WINDOW_WIDTH = 340, 29
"""The number of terms in the Fourier series that inverts a Laplace transform, and the width, in
terms, of the smooth taper that takes their weights from 1 to 0.
"""
FIRST_TERMS, NODES = 32, 40
"""Two counts for sampling a Laplace transform before its inversion by a Fourier series: how many of
the lowest frequencies are evaluated directly, and from how many Chebyshev nodes the values at all
higher frequencies are interpolated.
"""
INTERPOLATION_ERROR = 2e-16
"""The largest estimated error in the gap density that is accepted from interpolating its Laplace
transform between frequencies. Above it, the transform is evaluated at every frequency.
"""
BLOCK, CHUNK = 16, 2048
"""The block sizes for summing a Fourier series by matrix products: the number of terms in a block,
and the number of points at which the series is evaluated at once.
"""


class FourierSeries:
    """A Fourier series that recovers the gap density from its Laplace transform, accurate for gap
    lengths between ``reach``/2 and ``reach``.

    If k is given, the vertices lie on a grid, and gap lengths are counted in cells of the length
    1/k.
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
        """Evaluate Laplace transforms at every frequency that their inversion by this Fourier
        series needs, and return one row of values for each transform.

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
        """Invert a Laplace transform numerically, and return the inverse at the gap lengths
        ``places``.

        ``transform`` holds the transform's values at this Fourier series' frequencies, as one row
        of the result of ``sample``.
        """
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
        """Return the complex points s = damping + iω at which a Laplace transform is sampled for
        its inversion by a Fourier series. ω is ``orders`` times the series' fundamental frequency.
        """
        return np.asarray((self._damping + 1j * self._frequency * orders) * self._k)


@cache
def _interpolation() -> tuple[Floats, Floats, Floats]:
    """Return three arrays for Chebyshev interpolation of a Laplace transform in ln(frequency),
    which saves evaluations when the transform is inverted by a Fourier series.

    The first holds the frequencies to sample, as multiples of the fundamental one. The second is
    the matrix from the samples to Chebyshev coefficients, and the third is the matrix from those
    coefficients to the values at the higher frequencies.
    """
    nodes, later = chebyshev.chebpts1(NODES), np.log(np.arange(FIRST_TERMS, TERMS))
    middle, half = (later[-1] + later[0]) / 2, (later[-1] - later[0]) / 2
    return (
        np.append(np.arange(FIRST_TERMS), np.exp(middle + half * nodes)),
        np.asarray(np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1)).T, float),
        chebyshev.chebvander((later - middle) / half, NODES - 1).T,
    )

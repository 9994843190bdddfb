"""Float arithmetic for a gap density on a grid, for ``geomatch.equations`` to compute with."""

from dataclasses import dataclass

import numpy as np
import scipy

from geomatch.arguments import Floats

LONGEST_SUMMED = 500
"""Arrays up to this length are convolved by direct sums, and longer ones by FFT."""


def convolution(first: Floats, second: Floats) -> Floats:
    """Return the first ``len(first)`` terms of the convolution of two arrays of equal length.

    This avoids ``scipy.signal``, which takes a second to import.
    """
    if len(first) <= LONGEST_SUMMED:
        return np.convolve(first, second)[: len(first)]
    size = scipy.fft.next_fast_len(2 * len(first), real=True)
    product = scipy.fft.rfft([first, second], size).prod(axis=0)
    return np.asarray(scipy.fft.irfft(product, size)[: len(first)])


@dataclass(frozen=True)
class Cells:
    """Operations on a density that is stored as its values at the gap lengths of 1, 2, … cells.

    A cell has the length 1/k. Gaps that are longer than the array holds are dropped.
    """

    k: int
    c: float = np.inf

    def lengths(self, density: Floats) -> Floats:
        """Return the gap length x that each entry of the density stands for: 1/k, 2/k, …"""
        return np.arange(1.0, len(density) + 1) / self.k

    def weigh(self, density: Floats) -> Floats:
        """Return the density times min(x, 2c), where x is the gap length."""
        return np.asarray(np.minimum(self.lengths(density), 2 * self.c) * density)

    def total(self, density: Floats) -> float:
        return float(density.sum())

    def convolve(self, first: Floats, second: Floats) -> Floats:
        return np.append(0, convolution(first, second)[:-1])

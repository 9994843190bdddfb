"""A density on the grid as an array of floats, for ``geomatch.equations`` to act on."""

from dataclasses import dataclass

import numpy as np
import scipy

from geomatch.arguments import Floats

LONGEST_SUMMED = 500


def convolution(first: Floats, second: Floats) -> Floats:
    """Its first terms, for two arrays of one length. ``scipy.signal`` takes a second to load."""
    if len(first) <= LONGEST_SUMMED:
        return np.convolve(first, second)[: len(first)]
    size = scipy.fft.next_fast_len(2 * len(first), real=True)
    product = scipy.fft.rfft([first, second], size).prod(axis=0)
    return np.asarray(scipy.fft.irfft(product, size)[: len(first)])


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
        return np.append(0, convolution(first, second)[:-1])

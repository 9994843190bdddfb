"""A density on the grid as an array of floats, for ``geomatch.equations`` to act on."""

from dataclasses import dataclass

import numpy as np
import scipy

from geomatch.arguments import Floats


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
        return np.append(0, scipy.signal.convolve(first, second)[: len(first) - 1])

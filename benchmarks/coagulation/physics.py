"""The kernels and initial distributions that the benchmark's coagulation solvers share.

They are written independently of the library, which is what the benchmark measures.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincc

KERNELS = {
    "additive": np.add,
    "constant": lambda x, y: 1 + 0 * x * y,
    "multiplicative": np.multiply,
}


@dataclass(frozen=True)
class Physics:
    """The coagulation problem that a benchmark solver solves, with switches that plant mistakes in
    it.
    """

    kernel: str = "additive"
    shape: float = 1
    """The shape of the gamma distribution of the initial volumes. Infinity makes them all equal."""
    b: float = 1
    constant: float = 0
    """A planted mistake unless it is 0: a number that is added to every pair's merging rate."""
    kernel_ends_at: float = math.inf
    """A planted mistake unless it is infinite: particles of this volume or more never merge."""
    largest_ratio: float = math.inf
    """A planted mistake unless it is infinite: pairs with this ratio of volumes or more never
    merge.
    """
    diagonal: float = 1
    """A planted mistake unless it is 1: a factor on the merging rate of pairs within one size bin.
    """
    initial_mean: float = 1

    @property
    def options(self):
        """The options that name this problem's kernel and initial distribution to ``geomatch``."""
        if self.shape in (1, math.inf):
            start = "exponential" if self.shape == 1 else "monodisperse"
            return {"kernel": self.kernel, "start": start, "shape": None}
        return {"kernel": self.kernel, "start": "gamma", "shape": self.shape}

    def rates(self, x):
        """Return the matrix of merging rates between the volumes x, with any planted mistakes."""
        larger, smaller = np.maximum.outer(x, x), np.minimum.outer(x, x)
        rates = self.b * (KERNELS[self.kernel](larger, smaller) + self.constant)
        rates *= (larger < self.kernel_ends_at) & (larger < self.largest_ratio * smaller)
        rates[np.diag_indices(len(x))] *= self.diagonal
        return rates

    def far_enough(self, time):
        """Return a volume that hardly any particle has reached by ``time``, as the end of a size
        grid.
        """
        spread = 1 + 1 / self.shape
        if self.kernel == "multiplicative":
            return 50 * spread / (1 - spread * time) ** 2
        return 50 * (spread * math.exp(2 * time) if self.kernel == "additive" else spread + time)

    def at_the_start(self, edges, power):
        """Return the particles' number (``power`` 0) or volume (1) in each size bin at time 0."""
        if self.shape == math.inf:
            return np.diff((edges > self.initial_mean) * self.initial_mean**power).astype(float)
        arguments = self.shape + power, self.shape * edges / self.initial_mean
        # Each difference is taken where the function is small, so that it keeps its digits.
        low, high = np.diff(gammainc(*arguments)), -np.diff(gammaincc(*arguments))
        return np.where(edges[1:] < 1, low, high) * self.initial_mean**power


def stepped(rate, state, time, steps, method):
    """Integrate an ODE in equal steps by Euler's or Heun's method, and yield the start and each
    state.
    """
    yield state
    for _ in range(steps):
        slope = rate(state)
        if method == "heun":
            slope = (slope + rate(state + time / steps * slope)) / 2
        yield (state := state + time / steps * slope)

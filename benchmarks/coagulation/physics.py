"""What a scheme of the benchmark solves. None of this comes from the code that is measured."""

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
    kernel: str = "additive"
    shape: float = 1
    """The shape of the gamma start. An infinite one is the monodisperse start."""
    b: float = 1
    constant: float = 0
    """A number that is added to the kernel."""
    kernel_ends_at: float = math.inf
    """Particles above this volume never merge."""
    largest_ratio: float = math.inf
    """Pairs whose volumes differ by more than this factor never merge."""
    diagonal: float = 1
    """A factor on the rate of the pairs within one bin."""
    initial_mean: float = 1

    @property
    def options(self):
        """The kernel and the start, as a user gives them."""
        if self.shape in (1, math.inf):
            start = "exponential" if self.shape == 1 else "monodisperse"
            return {"kernel": self.kernel, "start": start, "shape": None}
        return {"kernel": self.kernel, "start": "gamma", "shape": self.shape}

    def rates(self, x):
        """The kernel for each pair of these volumes, with its bugs."""
        larger, smaller = np.maximum.outer(x, x), np.minimum.outer(x, x)
        rates = self.b * (KERNELS[self.kernel](larger, smaller) + self.constant)
        rates *= (larger < self.kernel_ends_at) & (larger < self.largest_ratio * smaller)
        rates[np.diag_indices(len(x))] *= self.diagonal
        return rates

    def far_enough(self, time):
        """A volume that hardly any particle has reached."""
        spread = 1 + 1 / self.shape
        if self.kernel == "multiplicative":
            return 50 * spread / (1 - spread * time) ** 2
        return 50 * (spread * math.exp(2 * time) if self.kernel == "additive" else spread + time)

    def at_the_start(self, edges, power):
        """The number (0) or the volume (1) in each bin."""
        if self.shape == math.inf:
            return np.diff((edges > self.initial_mean) * self.initial_mean**power).astype(float)
        arguments = self.shape + power, self.shape * edges / self.initial_mean
        # Each difference is taken where the function is small, so that it keeps its digits.
        low, high = np.diff(gammainc(*arguments)), -np.diff(gammaincc(*arguments))
        return np.where(edges[1:] < 1, low, high) * self.initial_mean**power


def stepped(rate, state, time, steps, method):
    """Take fixed steps by "euler" or by "heun", and yield each state, from the first."""
    yield state
    for _ in range(steps):
        slope = rate(state)
        if method == "heun":
            slope = (slope + rate(state + time / steps * slope)) / 2
        yield (state := state + time / steps * slope)

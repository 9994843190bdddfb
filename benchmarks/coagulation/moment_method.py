"""A benchmark coagulation solver by the quadrature method of moments.

It tracks four moments, and lets two weighted volumes stand for the whole size distribution.
"""

import math
from dataclasses import dataclass

import numpy as np

from benchmarks.coagulation.physics import Physics, stepped


@dataclass(frozen=True)
class Quadrature(Physics):
    method: str = "euler"
    gain: float = 1
    cross_terms: float = 1
    """A planted mistake unless it is 1: a factor on the growth of the second and third moments."""
    written: str = "M0 M1 M2"

    values = "moments"

    def columns(self, time, _, steps):
        """Solve up to ``time``, and return columns with the time and the moments at every step."""
        start = np.cumprod([1, *((1 + at / self.shape) * self.initial_mean for at in range(3))])
        moments = np.array([*stepped(self.rate, start, time, steps or 2000, self.method)])
        columns = {name: moments[:, int(name[1])] for name in self.written.split()}
        return columns | {"time": np.linspace(0, time, len(moments))}

    def rate(self, moments):
        x, weights = _two_points(moments)
        pairs, powers = self.rates(x) * np.outer(weights, weights) / 2, np.arange(4)[:, None, None]
        before = x[:, None] ** powers + x**powers
        change = (pairs * (self.gain * np.add.outer(x, x) ** powers - before)).sum(axis=(1, 2))
        return change * [1, 1, self.cross_terms, self.cross_terms]


def _two_points(moments):
    """Return two volumes and their weights that have the given moments of order 0 to 3."""
    mean, square, cube = moments[1:] / moments[0]
    spread = math.sqrt(max(square - mean**2, 1e-12 * mean**2))
    skew = (cube - 3 * mean * square + 2 * mean**3) / spread**3 if spread > 1e-5 * mean else 0
    offsets = skew / 2 + np.array([-1, 1]) * math.hypot(1, skew / 2)
    weights = moments[0] * np.array([offsets[1], -offsets[0]]) / (offsets[1] - offsets[0])
    return np.maximum(mean + spread * offsets, 1e-9 * mean), weights

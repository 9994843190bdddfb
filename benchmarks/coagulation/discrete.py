"""A benchmark solver for the discrete coagulation equation, with one unknown per size."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.coagulation.physics import Physics, stepped


@dataclass(frozen=True)
class Discrete(Physics):
    shape: float = math.inf
    method: str = "euler"
    largest: int | None = None
    """The largest particle size that is tracked, or None for one that hardly any particle reaches.
    """
    gain: float = 1
    dimers: float = 1
    """A planted mistake unless it is 1: a factor on the rate at which two particles of size 1
    merge.
    """

    values = "dN"

    def columns(self, time, _, steps):
        """Solve up to ``time``, and return the sizes and the number of particles of each, as
        columns.

        Without ``steps``, the time step is adaptive.
        """
        sizes = np.arange(1, 1 + (self.largest or math.ceil(self.far_enough(time) / 2)))
        kernel, sums = self.rates(sizes.astype(float)), np.add.outer(sizes, sizes).ravel() - 1
        kernel[0, 0] *= self.dimers

        def rate(numbers):
            births = np.bincount(sums, (kernel * np.outer(numbers, numbers)).ravel())
            return self.gain * births[: len(sizes)] / 2 - numbers * (kernel @ numbers)

        start = 1.0 * (sizes == 1)
        if steps:
            *_, last = stepped(rate, start, time, steps, self.method)
        else:
            solved = solve_ivp(lambda _, now: rate(now), (0, time), start, rtol=1e-8, atol=1e-13)
            last = solved.y[:, -1]
        return {"size": sizes, "value": last}

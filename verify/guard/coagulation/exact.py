"""Golovin's solution, with volumes in units of V0 and numbers in units of N0."""

import math
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from verify.guard.equations.problem import Problem


@dataclass(frozen=True)
class Exact:
    time: float
    """b·N0·V0·t."""

    @property
    def problem(self) -> Problem:
        return Problem(math.inf, -math.expm1(-self.time))

    @property
    def end(self) -> float:
        """The density has fallen by more than e⁻¹⁰⁰ there."""
        return 500 * math.exp(2 * self.time)

    def density(self, volumes: Floats) -> Floats:
        return self.problem.exactly(volumes)

    def below(self, volumes: Floats, power: int) -> Floats:
        """The number (0), volume (1) or second moment (2) below each of the ascending volumes."""
        places = np.append(np.minimum(volumes, self.end), self.end)
        return self.problem.cumulative(places, power)[:-1]

    def between(self, left: Floats, right: Floats, power: int) -> Floats:
        return np.maximum(self.below(right, power) - self.below(left, power), 0)

    def total(self, power: int) -> float:
        return (math.exp(-self.time), 1, 2 * math.exp(2 * self.time))[power]

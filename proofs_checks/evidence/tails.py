"""Compute binomial and Poisson tail probabilities, as mpmath numbers so that none underflows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from geomatch.multiprecision import Real, working_precision
from proofs_checks.evidence.uncertain import UndefinedError

mp = working_precision(20)

_UNDERFLOW = 1e-250


@dataclass(frozen=True)
class Law:
    """A SciPy distribution on the integers with its parameters, whose tails never underflow."""

    family: Any
    parameters: tuple[float, ...]

    def at_least(self, value: float) -> Real:
        first = int(math.ceil(value))  # noqa: RUF046 (SciPy 1.14 refuses gmpy2's integers)
        return self._tail(self.family.sf(first - 1, *self.parameters), first, 1)

    def at_most(self, value: float) -> Real:
        first = int(math.floor(value))  # noqa: RUF046 (SciPy 1.14 refuses gmpy2's integers)
        return self._tail(self.family.cdf(first, *self.parameters), first, -1)

    def away(self, centre: float, distance: float) -> Real:
        """Return P(|X − centre| ≥ distance) for a variable X with this law, and a positive
        distance.
        """
        return self.at_least(centre + distance) + self.at_most(centre - distance)

    def _tail(self, direct: float, first: int, direction: int) -> Real:
        """Return SciPy's tail probability or, if that is near underflow, sum the tail in
        logarithms.
        """
        if math.isnan(direct):
            raise UndefinedError("a probability distribution has parameters outside their range")
        if direct > _UNDERFLOW:
            return mp.mpf(direct)
        count = 64
        while True:  # this far out, the terms fall geometrically
            logs = self.family.logpmf(first + direction * np.arange(count), *self.parameters)
            if logs[0] == -math.inf:
                return mp.zero
            if logs[-1] < logs[0] - 40:
                return mp.exp(scipy.special.logsumexp(logs))
            count *= 8


def binomial(trials: float, chance: float) -> Law:
    return Law(scipy.stats.binom, (round(trials), chance))


def poisson(mean: float) -> Law:
    return Law(scipy.stats.poisson, (float(mean),))


def union(count: float, tail: Real) -> tuple[Real, Real]:
    """Return lower and upper bounds on the chance that one of ``count`` events occurs.

    Each event has the probability ``tail``, and they need not be independent.
    """
    return tail, count * tail

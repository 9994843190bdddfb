"""Golovin's additive coagulation kernel: volumes x and y merge at the rate b (x + y)."""

import math
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.kernel import Kernel
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms, log_poisson


@dataclass(frozen=True)
class Additive(Kernel):
    name = "additive"
    degree = 1
    latest = 20

    def rate(self, x: Floats, y: Floats) -> Floats:
        return x + y

    def log_term(self, start: Start, time: float, terms: Terms) -> Floats:
        """Return the logarithm of the term j of the additive kernel's series, at the volume x.

        The term is exp(−T − τx) (τx)ʲ⁻¹ / j! times the density of a sum of j initial volumes, where
        T is the scaled time and τ = 1 − exp(−T).
        """
        weight = log_borel(terms, -math.expm1(-time), math.exp(-time))
        return weight - time + start.log_of_sums(terms)

    def number(self, time: float) -> float:
        return math.exp(-time)

    def second_moment(self, start: Start, time: float) -> float:
        return start.second_moment * math.exp(2 * time)


def log_borel(terms: Terms, tau: float, rest: float) -> Floats:
    """Return the logarithm of exp(−τx) (τx)ʲ⁻¹ / j!, which at x = j is Borel's distribution.

    ``rest`` is 1 − τ, passed separately so that it keeps its digits when τ is close to 1.
    """
    mean = tau * terms.x
    return log_poisson(terms.j, mean, terms.surplus + rest * terms.x) - np.log(mean)

"""The additive kernel b (x + y), which Golovin solved."""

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
        """The weight is 1 − τ times Borel's, with τ = 1 − exp(−T)."""
        weight = log_borel(terms, -math.expm1(-time), math.exp(-time))
        return weight - time + start.log_of_sums(terms)

    def number(self, time: float) -> float:
        return math.exp(-time)

    def second_moment(self, start: Start, time: float) -> float:
        return start.second_moment * math.exp(2 * time)


def log_borel(terms: Terms, tau: float, rest: float) -> Floats:
    """The logarithm of exp(−τx) (τx)ʲ⁻¹ / j!. ``rest`` is 1 − τ, with all its digits."""
    mean = tau * terms.x
    return log_poisson(terms.j, mean, terms.surplus + rest * terms.x) - np.log(mean)

"""The constant coagulation kernel: any two particles merge at the same rate b."""

import math
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.kernel import Kernel
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms


@dataclass(frozen=True)
class Constant(Kernel):
    name = "constant"
    degree = 0
    latest = 1e12

    def rate(self, x: Floats, y: Floats) -> Floats:
        return np.ones_like(x + y)

    def log_term(self, start: Start, time: float, terms: Terms) -> Floats:
        """Return the logarithm of the term j of the constant kernel's series, at the volume x.

        The term is (1 − q)² qʲ⁻¹ times the density of a sum of j initial volumes, where T is the
        scaled time and q = T / (2 + T).
        """
        log_q = -math.log1p(2 / time)
        return 2 * math.log(self.number(time)) + (terms.j - 1) * log_q + start.log_of_sums(terms)

    def number(self, time: float) -> float:
        return 2 / (2 + time)

    def second_moment(self, start: Start, time: float) -> float:
        return start.second_moment + time

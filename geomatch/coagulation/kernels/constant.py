"""The constant kernel b, which Smoluchowski solved."""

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
        """The weight is (1 − q)² qʲ⁻¹, with q = T / (2 + T)."""
        log_q = -math.log1p(2 / time)
        return 2 * math.log(self.number(time)) + (terms.j - 1) * log_q + start.log_of_sums(terms)

    def number(self, time: float) -> float:
        return 2 / (2 + time)

    def second_moment(self, start: Start, time: float) -> float:
        return start.second_moment + time

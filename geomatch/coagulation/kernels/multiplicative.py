"""The multiplicative coagulation kernel: volumes x and y merge at the rate b x y.

Under it a gel, a particle of infinite volume, forms in a finite time.
"""

from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.kernel import Kernel
from geomatch.coagulation.kernels.additive import log_borel
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms


@dataclass(frozen=True)
class Multiplicative(Kernel):
    name = "multiplicative"
    degree = 2

    def rate(self, x: Floats, y: Floats) -> Floats:
        return x * y

    def log_term(self, start: Start, time: float, terms: Terms) -> Floats:
        """Return the logarithm of the term j of the multiplicative kernel's series, at the volume
        x.

        The density weighted by volume, x n(x), has the additive kernel's series, from the initial
        distribution weighted by volume. With m the initial second moment and T the scaled time,
        that series has Borel weights of the parameter m T, and volumes in units of m.
        """
        mean = start.second_moment
        weight = log_borel(terms, mean * time, 1 - mean * time)
        return weight + start.by_volume().log_of_sums(terms) - np.log(terms.x * mean**2)

    def unit(self, start: Start) -> float:
        return start.second_moment

    def number(self, time: float) -> float:
        return 1 - time / 2

    def second_moment(self, start: Start, time: float) -> float:
        return start.second_moment / (1 - start.second_moment * time)

    def tail(self, start: Start, time: float) -> float:
        return self.second_moment(start, time) ** 2 / start.second_moment

    def gelation(self, start: Start) -> float:
        return 1 / start.second_moment

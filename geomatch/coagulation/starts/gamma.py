"""Gamma-distributed initial volumes for the coagulation equation. The shape 1 is exponential."""

from dataclasses import dataclass, field

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms, log_poisson


@dataclass(frozen=True)
class Gamma(Start):
    name = "gamma"
    shape: float

    @property
    def second_moment(self) -> float:
        return 1 + 1 / self.shape

    def log_of_sums(self, terms: Terms) -> Floats:
        """Return the log density at x of a sum of j gamma-distributed volumes.

        The sum is gamma-distributed too, with j times the shape and the same rate.
        """
        count, mean = self.shape * terms.j, self.shape * terms.x
        return (
            log_poisson(count, mean, self.shape * terms.surplus) + np.log(count) - np.log(terms.x)
        )

    def by_volume(self) -> Start:
        return Gamma(self.shape + 1)


@dataclass(frozen=True)
class Exponential(Gamma):
    name = "exponential"
    shape: float = field(default=1, init=False)

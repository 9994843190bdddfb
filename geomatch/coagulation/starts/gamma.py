"""Gamma-distributed volumes, of which exponential ones are the case of shape 1."""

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
        """A sum of j volumes has a gamma density too, with j times the shape and the same rate."""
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

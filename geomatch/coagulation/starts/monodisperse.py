"""Particles that all have the same volume."""

from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms


@dataclass(frozen=True)
class Monodisperse(Start):
    name = "monodisperse"
    is_discrete = True

    @property
    def second_moment(self) -> float:
        return 1

    def log_of_sums(self, terms: Terms) -> Floats:
        """A sum of j volumes is j for certain."""
        return np.where(terms.surplus == 0, 0, -np.inf)

    def by_volume(self) -> Start:
        return self

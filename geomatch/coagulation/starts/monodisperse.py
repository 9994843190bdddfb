"""The monodisperse start of the coagulation equation: every particle has the volume 1 at time 0."""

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
        """Return the log probability that j initial particles have the total volume x.

        Every initial particle has the volume 1, so the result is 0 if x = j, and −∞ if not.
        """
        return np.where(terms.surplus == 0, 0, -np.inf)

    def by_volume(self) -> Start:
        return self

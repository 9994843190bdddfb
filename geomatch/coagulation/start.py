"""What a start is: the distribution of the particles' volumes at time 0."""

from abc import ABC, abstractmethod
from typing import ClassVar

from geomatch.arguments import Floats
from geomatch.coagulation.terms import Terms


class Start(ABC):
    """A distribution with mass 1 and mean 1. A subclass is a frozen dataclass.

    If it has a field named ``shape``, the option ``--shape`` sets it.
    """

    name: ClassVar[str]
    is_discrete: ClassVar[bool] = False
    """Whether every particle starts with the volume 1, so that all later volumes are whole."""

    @property
    @abstractmethod
    def second_moment(self) -> float:
        """The mean of the squared volume."""

    @abstractmethod
    def log_of_sums(self, terms: Terms) -> Floats:
        """The logarithm of the density at x of the sum of j volumes; j need not be whole."""

    def by_volume(self) -> "Start":
        """The distribution of the particle that a random piece of volume is in, scaled to mean 1.

        Only the multiplicative kernel needs it.
        """
        raise NotImplementedError(f"the {self.name} start has no solution for this kernel")

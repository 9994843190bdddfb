"""The base class of starts: the distributions of the particles' volumes at time 0."""

from abc import ABC, abstractmethod
from typing import ClassVar

from geomatch.arguments import Floats
from geomatch.coagulation.terms import Terms


class Start(ABC):
    """An initial distribution of particle volumes, whose integral and mean are both 1.

    A subclass is a frozen dataclass. If it has a field named ``shape``, the option ``--shape`` sets
    that field.
    """

    name: ClassVar[str]
    is_discrete: ClassVar[bool] = False
    """Whether every particle starts with the volume 1, so that all later volumes are integers."""

    @property
    @abstractmethod
    def second_moment(self) -> float:
        """The mean of the squared volume of a particle at time 0."""

    @abstractmethod
    def log_of_sums(self, terms: Terms) -> Floats:
        """Return the log density, at ``terms.x``, of a sum of ``terms.j`` independent initial
        volumes.

        The count j need not be an integer.
        """

    def by_volume(self) -> "Start":
        """Return the initial distribution weighted by volume, x n(x), and rescaled to the mean 1.

        Only the multiplicative kernel needs it. Raise NotImplementedError unless a subclass defines
        it.
        """
        raise NotImplementedError(
            f"the class of the initial distribution “{self.name}” must define the method by_volume "
            "to be used with the multiplicative coagulation kernel"
        )

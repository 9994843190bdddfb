"""What a kernel is: the rate at which two particles merge, with the solution that it leads to."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

from geomatch.arguments import Floats
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms


class Kernel(ABC):
    """A kernel with b = 1. A subclass is a frozen dataclass, and its times are scaled times."""

    name: ClassVar[str]
    degree: ClassVar[int]
    """The kernel's power of the volumes. The scaled time is b · N0 · V0 ** degree · t."""
    latest: ClassVar[float] = math.inf
    """The latest scaled time up to which the solution is known to be accurate in floating point."""

    @abstractmethod
    def rate(self, x: Floats, y: Floats) -> Floats:
        """The kernel at each pair of volumes."""

    @abstractmethod
    def log_term(self, start: Start, time: float, terms: Terms) -> Floats:
        """The logarithm of the density at x of the particles that are made of j initial ones."""

    @abstractmethod
    def number(self, time: float) -> float:
        """The moment of order 0."""

    @abstractmethod
    def second_moment(self, start: Start, time: float) -> float:
        """The moment of order 2. That of order 1 is always 1."""

    def unit(self, start: Start) -> float:
        """The unit in which ``log_term`` is handed its volumes. In it, j is close to a large x."""
        return 1

    def tail(self, start: Start, time: float) -> float:
        """A volume over which the density falls by at least a factor of e^(1/4), far out."""
        return self.second_moment(start, time)

    def gelation(self, start: Start) -> float:
        """The time at which the second moment becomes infinite."""
        return math.inf

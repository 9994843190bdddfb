"""The base class of coagulation kernels, which give the rate at which two particles merge."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

from geomatch.arguments import Floats
from geomatch.coagulation.start import Start
from geomatch.coagulation.terms import Terms


class Kernel(ABC):
    """A coagulation kernel: the rate at which two particles merge, and the resulting solution.

    The kernel's constant factor b is 1, since it is absorbed into the scaled time that every method
    takes. A subclass is a frozen dataclass.
    """

    name: ClassVar[str]
    degree: ClassVar[int]
    """The kernel's degree of homogeneity in the two volumes: 1 for x + y, and 2 for x y.

    The scaled time is b · N0 · V0 ** degree · t, for the kernel's constant b, the initial number of
    particles N0 and their mean volume V0.
    """
    latest: ClassVar[float] = math.inf
    """The latest scaled time at which this kernel's solution is known to be accurate in floats."""

    @abstractmethod
    def rate(self, x: Floats, y: Floats) -> Floats:
        """Return the rate at which a particle of the volume x merges with one of the volume y."""

    @abstractmethod
    def log_term(self, start: Start, time: float, terms: Terms) -> Floats:
        """Return the log density, at the volume ``terms.x``, of particles made of ``terms.j``
        initial ones.
        """

    @abstractmethod
    def number(self, time: float) -> float:
        """Return the number of particles at a scaled time, as a share of the initial number."""

    @abstractmethod
    def second_moment(self, start: Start, time: float) -> float:
        """Return the integral of the squared volume times the number density, at a scaled time."""

    def unit(self, start: Start) -> float:
        """Return the unit of volume in which ``log_term`` expects its volumes.

        In that unit, a large particle of the volume x is made of about x initial particles.
        """
        return 1

    def tail(self, start: Start, time: float) -> float:
        """Return the scale on which the density's tail decays, as a volume.

        Far out, adding that volume lowers the density by a factor of at least e^(1/4).
        """
        return self.second_moment(start, time)

    def gelation(self, start: Start) -> float:
        """Return the scaled time at which a gel forms (the second moment diverges), or infinity."""
        return math.inf

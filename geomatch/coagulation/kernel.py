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
        """Return the logarithm of one term in the series for the exact coagulation solution.

        The term is the number density, at the volume ``terms.x``, of those particles that have
        formed by the merging of ``terms.j`` initial particles.
        """

    @abstractmethod
    def number(self, time: float) -> float:
        """Return the number of particles at a scaled time, as a share of the initial number."""

    @abstractmethod
    def second_moment(self, start: Start, time: float) -> float:
        """Return the second moment ∫ x² n(x) dx of the exact coagulation solution n, where x is the
        particle volume. ``time`` is scaled so that the kernel has no constant factor.
        """

    def unit(self, start: Start) -> float:
        """Return the factor by which particle volumes are divided before the series of the exact
        coagulation solution is summed with ``log_term``.

        After that division, a large particle of the volume x is made of about x initial particles.
        """
        return 1

    def tail(self, start: Start, time: float) -> float:
        """Return the decay length, as a volume, of the coagulation solution at large volumes.

        Far out in the tail, adding this much to the particle volume lowers the number density by a
        factor of at least e^(1/4).
        """
        return self.second_moment(start, time)

    def gelation(self, start: Start) -> float:
        """Return the scaled time at which a gel forms (the second moment diverges), or infinity."""
        return math.inf

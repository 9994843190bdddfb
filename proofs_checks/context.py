"""Tell a check how hard to work, and give it reproducible random numbers."""

import zlib
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np


class Profile(StrEnum):
    """How much work the checks do: a deeper profile tries more cases and larger sizes.

    Each member is also a string. A string that names no profile raises ``ValueError``.

    >>> Profile("deep") is Profile.DEEP
    True
    >>> Context(Profile.QUICK, seed=0).pick(10, 100, 1000)
    10
    """

    QUICK = "quick"
    STANDARD = "standard"
    DEEP = "deep"


@dataclass(frozen=True)
class Context:
    """What every check is told about a run: the profile, which sets the effort, and the seed.

    Nothing is validated when a context is made. ``pick`` raises ``KeyError`` for an unknown
    profile, and ``rng`` raises ``ValueError`` for a negative seed.

    >>> context = Context(Profile.STANDARD, seed=0)
    >>> context.pick(quick=10, standard=100, deep=1000)
    100
    >>> context.rng("gaps").random() == context.rng("gaps").random()
    True
    """

    profile: Profile
    seed: int
    shrinks: bool = field(default=True, compare=False)
    """Whether a check spends time on making a counterexample small and on confirming it.

    That work is skipped for controls, the deliberately false variants of a statement.
    """

    def pick(self, quick: object, standard: object, deep: object) -> Any:
        """Return the argument ``quick``, ``standard`` or ``deep``, whichever is named by this run's
        profile, the option that sets how much work the checks do.
        """
        return {Profile.QUICK: quick, Profile.STANDARD: standard, Profile.DEEP: deep}[self.profile]

    def rng(self, *purpose: object) -> np.random.Generator:
        """Return a random generator that depends only on the seed and on the given purpose.

        So the numbers that a check draws do not depend on which checks ran before it.
        """
        return np.random.default_rng([zlib.crc32(repr(purpose).encode()), self.seed])

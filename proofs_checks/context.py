"""What a check knows of the run: how hard to work, and where randomness comes from."""

import zlib
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np


class Profile(StrEnum):
    QUICK = "quick"
    STANDARD = "standard"
    DEEP = "deep"


@dataclass(frozen=True)
class Context:
    profile: Profile
    seed: int
    shrinks: bool = field(default=True, compare=False)
    """Whether a counterexample is made small and confirmed. It is off for controls."""

    def pick(self, quick: object, standard: object, deep: object) -> Any:
        return {Profile.QUICK: quick, Profile.STANDARD: standard, Profile.DEEP: deep}[self.profile]

    def rng(self, *purpose: object) -> np.random.Generator:
        """A stream that depends on the seed and the purpose alone, not on what ran before."""
        return np.random.default_rng([zlib.crc32(repr(purpose).encode()), self.seed])

"""What was solved, and how the result is written."""

import math
from dataclasses import dataclass
from numbers import Real

from verify.errors import InputError

POWERS = {"volume": 1, "radius": 3, "diameter": 3}
"""A particle's volume is this power of its size, times a constant."""
SPECTRA = [f"d{what}{per}" for what in "NV" for per in ("", "/dx", "/dlnx", "/dlog10x")]
LATEST = 20
"""Of b·N0·V0·t. There 1 − τ still has seven digits."""


@dataclass(frozen=True)
class Setup:
    b: float = 1
    n0: float = 1
    v0: float = 1
    time: float = 0
    size: str = "volume"
    values: str = "dN"
    density: float | None = None
    weight: float | None = None
    has_r0: bool = False
    """V0 was given as a radius."""

    @property
    def scaled_time(self) -> float:
        return self.b * self.n0 * self.v0 * self.time

    @property
    def r0(self) -> float:
        return math.cbrt(self.v0 * 3 / (4 * math.pi))

    @property
    def mean_size(self) -> float:
        """That of a particle of volume V0."""
        return {"volume": self.v0, "radius": self.r0, "diameter": 2 * self.r0}[self.size]

    @property
    def of_particles(self) -> bool:
        return self.values == "particles"

    @property
    def of_volume(self) -> bool:
        return self.values.startswith("dV")

    @property
    def per(self) -> str:
        """What the values are a density in; empty for the contents of bins."""
        return self.values.partition("/")[2]

    def require_in_reach(self) -> None:
        if not 0 <= self.time < math.inf:
            raise InputError(f"time must be in [0, inf), got {self.time:g}")
        if not self.scaled_time <= LATEST:
            raise InputError(
                f"b·N0·V0·t = {self.scaled_time:.4g} is past the limit of {LATEST}; give b, n0, "
                "v0 or r0, and the time in one system of units"
            )


def checked_setup(
    *,
    b: float,
    n0: float,
    v0: float | None,
    r0: float | None,
    time: float | None,
    size: str,
    values: str,
    density: float | None,
    weight: float | None,
    two_moments: bool = False,
) -> Setup:
    """Check the options of a user. The time is 0 if none is given."""
    numbers = {"b": b, "n0": n0, "v0": v0, "r0": r0, "density": density, "weight": weight}
    for name, number in numbers.items():
        is_optional = number is None and name not in ("b", "n0")
        if not (is_optional or (isinstance(number, Real) and 1e-90 <= float(number) <= 1e90)):
            raise InputError(f"{name} must be in [1e-90, 1e90], got {number!r:.60}")
    if time is not None and not isinstance(time, Real):
        raise InputError(f"time must be in [0, inf), got {time!r:.60}")
    if v0 is not None and r0 is not None:
        raise InputError("give v0 or r0, not both")
    setup = Setup(
        float(b),
        float(n0),
        4 / 3 * math.pi * float(r0) ** 3 if r0 else float(v0 or 1),
        float(time or 0),
        _one_of("size", size, list(POWERS)),
        _one_of("values", values, [*SPECTRA, "particles"]),
        density and float(density),
        weight and float(weight),
        has_r0=r0 is not None,
    )
    if density and not (setup.of_volume or two_moments):
        raise InputError(f"a density turns dV values into masses, and these are {setup.values}")
    if weight and not setup.of_particles:
        raise InputError(f"a weight is for particles, and these values are {setup.values}")
    setup.require_in_reach()
    return setup


def _one_of(name: str, given: str, known: list[str]) -> str:
    for each in known:
        if str(given).casefold() == each.casefold():
            return each
    raise InputError(f"{name} must be one of {', '.join(known)}, got {given!r:.60}")

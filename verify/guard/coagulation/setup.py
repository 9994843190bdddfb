"""Hold and check the options that say which coagulation problem was solved, and what its files
contain.
"""

import math
from dataclasses import dataclass, field, fields
from numbers import Real

from geomatch.coagulation.kernel import Kernel
from geomatch.coagulation.solution import ExactSolution, kernels, starts
from geomatch.coagulation.start import Start
from verify.errors import InputError
from verify.guard.rows import checked_x_at

POWERS = {"volume": 1, "radius": 3, "diameter": 3}
"""For each kind of size, the power of it to which a particle's volume is proportional."""
SPECTRA = [f"d{what}{per}" for what in "NV" for per in ("", "/dx", "/dlnx", "/dlog10x")]
"""The choices of --values for a number (dN) or volume (dV) in each bin, or its density in the size
x.
"""
BY_RADIUS = [f"d{what}/{per}" for what in "NV" for per in ("dr", "dlnr", "dlog10r")]
"""The choices of --values for a density per radius, even if the file's sizes are volumes or
diameters.
"""
SHAPES = 0.1, 100
"""The range of the initial gamma distribution's shape over which the exact solutions are checked.
"""
GOLOVIN = {"kernel": "additive", "start": "exponential", "shape": None}
NEAR_GELATION = 1e-9
"""A time within this relative distance of the time of gelation is refused too, as only rounding may
separate the two.
"""


@dataclass(frozen=True)
class Setup:
    """The coagulation problem that a solver was run on, and the conventions of its files.

    Most fields are the options of ``geomatch coagulation`` that have the same names.
    """

    b: float = 1
    n0: float = 1
    v0: float = 1
    time: float = 0
    size: str = "volume"
    values: str = "dN"
    density: float | None = None
    weight: float | None = None
    has_r0: bool = False
    """Whether the user gave the initial mean volume by its radius, with --r0."""
    kernel: Kernel = field(default_factory=lambda: kernels()["additive"]())
    start: Start = field(default_factory=lambda: starts()["exponential"]())
    x_at: str | None = None

    @property
    def shape(self) -> float | None:
        """The shape parameter of the initial distribution, or None if it takes none."""
        return vars(self.start)["shape"] if has_shape(type(self.start)) else None

    @property
    def case(self) -> dict[str, object]:
        """The values of the options --kernel, --start and --shape."""
        return {"kernel": self.kernel.name, "start": self.start.name, "shape": self.shape}

    @property
    def rate(self) -> float:
        """The factor that turns the user's time into dimensionless time, such as b·N0·V0 for the
        additive kernel.
        """
        return math.prod([self.b, self.n0, *[self.v0] * self.kernel.degree])

    @property
    def scaled_time(self) -> float:
        return self.rate * self.time if self.time else 0

    @property
    def scaled_time_in_words(self) -> str:
        volume = {0: "", 1: "·V0", 2: "·V0²"}.get(self.kernel.degree, f"·V0^{self.kernel.degree}")
        return f"b·N0{volume}·t = {self.scaled_time:.4g}"

    @property
    def solution(self) -> ExactSolution:
        return ExactSolution(self.kernel, self.start, self.scaled_time)

    @property
    def latest(self) -> float:
        """The latest dimensionless time at which a solver can be judged, which lies before any
        gelation.
        """
        return min(self.kernel.latest, (1 - NEAR_GELATION) * self.kernel.gelation(self.start))

    @property
    def r0(self) -> float:
        return math.cbrt(self.v0 * 3 / (4 * math.pi))

    @property
    def mean_size(self) -> float:
        """The size, as a volume, radius or diameter, of a particle of the initial mean volume."""
        return {"volume": self.v0, "radius": self.r0, "diameter": 2 * self.r0}[self.size]

    @property
    def of_particles(self) -> bool:
        return self.values == "particles"

    @property
    def of_volume(self) -> bool:
        return self.values.startswith("dV")

    @property
    def per(self) -> str:
        """The denominator of --values, such as "dlnx" for dN/dlnx; empty if the values are no
        density.
        """
        return self.values.partition("/")[2]

    def require_in_reach(self) -> None:
        """Raise InputError if the time is negative, or too late for the exact solution."""
        if not 0 <= self.time < math.inf:
            raise InputError(f"time must be in [0, inf), got {self.time:g}")
        if self.scaled_time <= self.latest:
            return
        units = "--b, --n0, --v0 or --r0, and --time in one system of units"
        if (gelation := self.kernel.gelation(self.start)) < math.inf:
            raise InputError(
                f"the scaled time {self.scaled_time_in_words} is at or past gelation. With the "
                f"{self.kernel.name} kernel and this initial distribution, the second moment "
                f"becomes infinite at the scaled time {gelation:.6g}, which is t = "
                f"{gelation / self.rate:.6g}. From then on volume leaves for a gel, and the "
                "solution depends on how a solver treats the gel. Choose an earlier --time, or "
                f"check that you gave {units}"
            )
        raise InputError(
            f"the scaled time {self.scaled_time_in_words} is past the limit of {self.latest:g} for "
            f"the {self.kernel.name} kernel; check --kernel, and give {units}"
        )


def has_shape(start: type[Start]) -> bool:
    """Return whether this kind of initial distribution takes a shape parameter."""
    return any(entry.name == "shape" and entry.init for entry in fields(start))  # type: ignore[arg-type]


def checked_setup(
    *,
    kernel: str = "additive",
    start: str = "exponential",
    shape: float | None = None,
    b: float = 1,
    n0: float = 1,
    v0: float | None = None,
    r0: float | None = None,
    time: float | None = None,
    size: str = "volume",
    values: str = "dN",
    density: float | None = None,
    weight: float | None = None,
    x_at: str | None = None,
    two_moments: bool = False,
) -> Setup:
    """Return the coagulation problem that the user's options describe, at time 0 if they give no
    time.

    Raise InputError if an option is out of range, or contradicts another.
    """
    numbers = {"b": b, "n0": n0, "v0": v0, "r0": r0, "density": density, "weight": weight}
    for name, number in numbers.items():
        is_optional = number is None and name not in ("b", "n0")
        if not (is_optional or (isinstance(number, Real) and 1e-90 <= float(number) <= 1e90)):
            raise InputError(f"{name} must be in [1e-90, 1e90], got {number!r:.60}")
    if time is not None and not isinstance(time, Real):
        raise InputError(f"time must be in [0, inf), got {time!r:.60}")
    if v0 is not None and r0 is not None:
        raise InputError("give the initial mean volume by --v0 or by its radius --r0, not both")
    setup = Setup(
        float(b),
        float(n0),
        4 / 3 * math.pi * float(r0) ** 3 if r0 else float(v0 or 1),
        float(time or 0),
        _one_of("size", size, list(POWERS)),
        _one_of("values", values, [*SPECTRA, *BY_RADIUS, "particles", "moments"]),
        density and float(density),
        weight and float(weight),
        has_r0=r0 is not None,
        kernel=kernels()[_one_of("kernel", kernel, sorted(kernels()))](),
        start=_checked_start(start, shape),
        x_at=checked_x_at(x_at),
    )
    of_moments = setup.values == "moments"
    if density and not (setup.of_volume or two_moments or of_moments):
        raise InputError(
            f"--density says that saved volumes are masses, but --values {setup.values} holds no "
            "volumes; leave --density out, or correct --values"
        )
    if weight and not setup.of_particles:
        raise InputError(f"--weight needs --values particles, and not --values {setup.values}")
    if setup.x_at and (of_moments or setup.of_particles):
        raise InputError(
            f"--x-at places a size in its bin, so it does not go with --values {setup.values}"
        )
    if of_moments and setup.size != "volume":
        raise InputError(
            f"only moments of the volume or mass can be judged, not of the {size}; save those, "
            "and leave --size out"
        )
    setup.require_in_reach()
    return setup


def _checked_start(name: str, shape: float | None) -> Start:
    start = starts()[_one_of("start", name, sorted(starts()))]
    if not has_shape(start):
        if shape is not None:
            raise InputError(
                f"the {start.name} distribution has no shape parameter; --shape needs --start gamma"
            )
        return start()
    if shape is None:
        raise InputError(
            f"--start {start.name} needs --shape NU, where 1/NU is the variance of the initial "
            "volumes over the square of their mean"
        )
    if not (isinstance(shape, Real) and SHAPES[0] <= float(shape) <= SHAPES[1]):
        raise InputError(f"shape must be in [{SHAPES[0]}, {SHAPES[1]}], got {shape!r:.60}")
    return with_shape(start, float(shape))


def with_shape(start: type[Start], shape: float) -> Start:
    return start(shape=shape)  # type: ignore[call-arg]


def _one_of(name: str, given: str, known: list[str]) -> str:
    for choice in known:
        if str(given).casefold() == choice.casefold():
            return choice
    raise InputError(f"{name} must be one of {', '.join(known)}, got {given!r:.60}")

"""What the two claims about one kernel and one start share: the solution's formula, as text."""

from collections.abc import Mapping
from dataclasses import dataclass

GAMMA_DENSITY = r"$p(a, x) = \frac{\nu^a x^{a - 1} e^{-\nu x}}{\Gamma(a)}$"


@dataclass(frozen=True, kw_only=True)
class CoagulationProblem:
    """Each formula is LaTeX in the volume x and the time T. A gamma start adds ν, m and p(a, x)."""

    kernel: str
    """The kernel's name in the library."""
    rate: str
    """The kernel at the volumes x and y."""
    density: str
    controls: Mapping[str, str]
    """A piece of the density's formula, with a replacement that is slightly false."""
    number: str
    second_moment: str
    exponential: str | None = None
    """For a gamma start, the density at ν = 1. A monodisperse start has none."""
    before_gelation: str | None = None
    """The share of the time of gelation that has passed at T, if a gel forms."""

    @property
    def is_discrete(self) -> bool:
        return self.exponential is None

    @property
    def id(self) -> str:
        return f"coagulation-{self.kernel}-{'monodisperse' if self.is_discrete else 'gamma'}"

    @property
    def name(self) -> str:
        start = "monodisperse" if self.is_discrete else "exponential or gamma"
        return f"{self.kernel} kernel, {start} start"

    @property
    def description(self) -> str:
        """The sentences that say what the names stand for."""
        kernel = f"Two particles of the volumes $x$ and $y$ merge at the rate ${self.rate}$."
        if self.is_discrete:
            return f"{kernel} All start with the volume 1, and $n$ is their number at each volume."
        return (
            rf"{kernel} Their number density $n$ starts as the gamma density with the mean 1 and "
            r"the shape $\nu$, which is the exponential density at the shape 1. The function "
            r"$\Gamma$ is Euler's."
        )

    @property
    def definitions(self) -> list[str]:
        """The formulas that define the solution n."""
        start = [] if self.is_discrete else [r"$m = 1 + 1/\nu$", GAMMA_DENSITY]
        return [*start, f"$n(x, T) = {self.density}$"]


def listed(*formulas: str) -> str:
    """
    >>> listed("a"), listed("a", "b", "c")
    ('a', 'a, b and c')
    """
    *others, last = formulas
    return f"{', '.join(others)} and {last}" if others else last

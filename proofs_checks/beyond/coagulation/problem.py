"""Describe one exact coagulation solution in LaTeX, for the two claims that are built from it."""

from collections.abc import Mapping
from dataclasses import dataclass

GAMMA_DENSITY = r"$p(a, x) = \frac{\nu^a x^{a - 1} e^{-\nu x}}{\Gamma(a)}$"


@dataclass(frozen=True, kw_only=True)
class CoagulationProblem:
    """The exact coagulation solution for one kernel and one initial distribution, in LaTeX.

    The formulas use the volume x and the time T. For gamma-distributed initial volumes they may
    also use the shape ν, the initial second moment m, and the gamma density p(a, x) of shape a and
    rate ν.
    """

    kernel: str
    """The name of the coagulation kernel in the library, such as "additive"."""
    rate: str
    """The rate at which particles of the volumes x and y merge, as LaTeX."""
    density: str
    controls: Mapping[str, str]
    """Text replacements {old LaTeX: new LaTeX} that each make the formula of the coagulation
    solution slightly wrong. The check must reject each altered formula, which shows that it can
    fail.
    """
    number: str
    second_moment: str
    exponential: str | None = None
    """The simpler LaTeX formula that the coagulation solution has when the initial particle volumes
    are exponentially distributed. It is None for a solution whose initial volumes are all equal.
    """
    before_gelation: str | None = None
    """The time T over the time at which a gel forms, as LaTeX, or None if no gel ever forms."""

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
        """The opening sentences of a claim, which describe the kernel and the initial volumes."""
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
        """The LaTeX equations that define the number density n(x, T) and the symbols in it."""
        start = [] if self.is_discrete else [r"$m = 1 + 1/\nu$", GAMMA_DENSITY]
        return [*start, f"$n(x, T) = {self.density}$"]


def listed(*formulas: str) -> str:
    """Join phrases into an English list, with commas and a final "and".

    >>> listed("a"), listed("a", "b", "c")
    ('a', 'a, b and c')
    """
    *others, last = formulas
    return f"{', '.join(others)} and {last}" if others else last

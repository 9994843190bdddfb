"""The values that ``geomatch.coagulation`` gives in a case, and the volumes at which to ask."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from geomatch.coagulation.solution import SUMMED, ExactSolution, kernels
from geomatch.coagulation.starts.gamma import Exponential, Gamma
from geomatch.coagulation.starts.monodisperse import Monodisperse
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.uncertain import Value, exactly


def solution_of(kernel: str, shape: float | None, time: float) -> ExactSolution:
    """With no shape, the start is monodisperse. At the shape 1 it is the library's exponential."""
    start = Monodisperse() if shape is None else Exponential() if shape == 1 else Gamma(shape)
    return ExactSolution(kernels()[kernel](), start, time)


def latest(kernel: str) -> float:
    return kernels()[kernel].latest


@dataclass(frozen=True)
class Library:
    """The library's solutions for one kernel, perhaps with a planted fault."""

    kernel: str
    flushed: float = 0
    """A density below this is given as 0."""
    skips_a_size: bool = False
    """Whether a sum leaves out the first size that is integrated and not added."""

    @property
    def meanings(self) -> Meanings:
        return {"F": self._density, "B_": self._below, "M_": self._total}

    def _solution(self, v: Case) -> ExactSolution:
        return solution_of(self.kernel, getattr(v.case, "nu", None), float(v.T))

    def _density(self, v: Case) -> Value:
        found = _density_at(self._solution(v), float(v.x))
        return exactly(0 if found < self.flushed else found)

    def _total(self, v: Case, power: int) -> Value:
        return exactly(self._solution(v).total(power))

    def _below(self, v: Case, power: int) -> Value:
        solution, size = self._solution(v), SUMMED + 1.0
        found = solution.below(np.array([float(v.x)]), power)[0]
        if self.skips_a_size and v.x > size:
            found -= size**power * _density_at(solution, size)
        return exactly(found)


@cache
def _density_at(solution: ExactSolution, volume: float) -> float:
    return float(solution.density(np.array([volume]))[0])


@cache
def far_out(solution: ExactSolution) -> list[float]:
    """Whole volumes at which the density has fallen to about 1e-110, to about 1e-280, and to 0.

    The library only says where to look. A density that ends too soon is caught at the last place.
    """
    volumes = np.array([float(f"{it:.3g}") for it in np.geomspace(1, 100 * solution.end, 400)])
    densities = solution.density(volumes := np.ceil(volumes))
    return [float(volumes[np.argmax(densities <= level)]) for level in (1e-110, 1e-280, 0)]

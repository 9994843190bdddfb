"""Fetch the values of ``geomatch.coagulation`` that the claims about its accuracy test."""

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
    """Return the library's exact coagulation solution for a kernel, an initial shape and a time.

    The initial volumes are all equal if ``shape`` is None, exponential if it is 1, and otherwise
    gamma-distributed.
    """
    start = Monodisperse() if shape is None else Exponential() if shape == 1 else Gamma(shape)
    return ExactSolution(kernels()[kernel](), start, time)


def latest(kernel: str) -> float:
    """Return the latest scaled time up to which the library supports the named kernel."""
    return kernels()[kernel].latest


@dataclass(frozen=True)
class Library:
    """The library's coagulation solutions for one kernel, optionally broken on purpose.

    A broken one serves as a control: the check of the library's accuracy must reject it.
    """

    kernel: str
    flushed: float = 0
    """A deliberate bug that a check must catch: any density below this value is reported as 0."""
    skips_a_size: bool = False
    """Whether to add a deliberate bug that a check must catch: the moments of the coagulation
    solution omit the particles of the volume 2049.

    An off-by-one error would strike there, since the library sums over the volumes up to 2048, and
    integrates over the larger ones.
    """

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
    """Return three integer particle volumes in the far tail of a coagulation solution, as test
    points: those at which its density has fallen to about 1e-110, 1e-280 and 0.

    They are located with the library that is under test. That hides no bug: if the library's
    density drops to 0 too soon, it differs from the reference value at the last point.
    """
    volumes = np.array(
        [float(f"{volume:.3g}") for volume in np.geomspace(1, 100 * solution.end, 400)]
    )
    densities = solution.density(volumes := np.ceil(volumes))
    return [float(volumes[np.argmax(densities <= level)]) for level in (1e-110, 1e-280, 0)]

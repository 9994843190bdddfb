"""Which equation a solver claims to solve, and its reference solution."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geomatch import gap_density, grid_density
from geomatch.arguments import Floats
from geomatch.density.continuum import Continuum
from geomatch.density.grid import Grid
from geomatch.panels import Panels, nodes, to_series
from verify.errors import InputError

_NARROW = 1e-3


@dataclass(frozen=True)
class Problem:
    c: float
    tau: float
    k: int | None = None

    def __str__(self) -> str:
        name = ("g" if math.isinf(self.c) else "f") + ("_k" if self.k else "")
        return f"{name} at c = {self.c:g}, τ = {self.tau:g}" + (f", k = {self.k}" if self.k else "")

    @property
    def mass(self) -> float:
        return (Grid(self.c, self.k) if self.k else Continuum(self.c)).mass(self.tau)

    def require_gaps(self) -> None:
        if self.mass < 1e-9:
            raise InputError(f"{self} is 0, as no vertex is left; give a smaller tau")

    def exactly(self, x: Floats) -> Floats:
        if self.k:
            return np.asarray(grid_density(np.rint(x * self.k), self.tau, self.k, self.c))
        return np.asarray(gap_density(x, self.tau, self.c))

    def values(self, x: Floats) -> Floats:
        """At ascending places. On the half-line this interpolates, so many places cost little."""
        return self.exactly(x) if self.k else self._interpolant(x[-1])(x)

    def cumulative(self, x: Floats, power: int = 0) -> Floats:
        """The moment of this order below each of the ascending places: by default, the mass."""
        return self._interpolant(x[-1], power).integral(x)

    def averages(self, left: Floats, right: Floats) -> Floats:
        width, middle = right - left, (left + right) / 2
        wide = (self.cumulative(right) - self.cumulative(left)) / width
        # The difference cancels on a narrow cell, where two Gauss points are exact enough.
        narrow = sum(self.values(middle + side * width / 12**0.5) for side in (-1, 1)) / 2
        return np.where(width < _NARROW, narrow, wide)

    def _interpolant(self, end: float, power: int = 0) -> Panels:
        return _panels(self, math.ceil(math.log2(max(end, 64))), power)


@lru_cache(maxsize=64)
def _panels(problem: Problem, doublings: int, power: int) -> Panels:
    edges, places, values = _at_nodes(problem, doublings)
    return Panels(edges, to_series(values * places**power))


@lru_cache(maxsize=64)
def _at_nodes(problem: Problem, doublings: int) -> tuple[Floats, Floats, Floats]:
    """The panels start anew at each of the first kinks, and double in width from there."""
    offsets, kink = np.append(0, 2.0 ** np.arange(-1, doublings + 1)), 2 * problem.c
    edges = offsets
    if kink < offsets[-1]:
        near = np.add.outer(kink * np.arange(8), offsets[offsets < kink])
        edges = np.append(near, 8 * kink + offsets)
    places = nodes(edges[:-1], edges[1:])
    return edges, places, problem.exactly(places)

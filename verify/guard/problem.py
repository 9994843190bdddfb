"""Which equation a solver claims to solve, and its reference solution."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from geomatch import gap_density, grid_density
from geomatch.arguments import Floats
from geomatch.density.continuum import Continuum
from geomatch.density.grid import Grid
from verify.errors import InputError

_NODES = chebyshev.chebpts1(20)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_NARROW = 1e-3
_CHUNK = 4096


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

    def _interpolant(self, end: float, power: int = 0) -> "_Panels":
        return _panels(self, math.ceil(math.log2(max(end, 64))), power)


@dataclass(frozen=True, eq=False)
class _Panels:
    edges: Floats
    series: Floats
    """Chebyshev coefficients, one row for each panel."""

    def __call__(self, x: Floats) -> Floats:
        values = np.empty(len(x))
        for start in range(0, len(x), _CHUNK):
            places = x[start : start + _CHUNK]
            panel = np.searchsorted(self.edges[1:-1], places, side="right")
            low, high = self.edges[panel], self.edges[panel + 1]
            scaled, series = (2 * places - low - high) / (high - low), self.series.T.take(panel, 1)
            values[start : start + _CHUNK] = chebyshev.chebval(scaled, series, tensor=False)
        return values

    @cached_property
    def integral(self) -> "_Panels":
        series = chebyshev.chebint(self.series, lbnd=-1, axis=1) * np.diff(self.edges)[:, None] / 2
        series[1:, 0] += series.sum(axis=1).cumsum()[:-1]
        return _Panels(self.edges, series)


@lru_cache(maxsize=64)
def _panels(problem: Problem, doublings: int, power: int) -> _Panels:
    edges, places, values = _at_nodes(problem, doublings)
    return _Panels(edges, (values * places**power) @ _TO_SERIES.T)


@lru_cache(maxsize=64)
def _at_nodes(problem: Problem, doublings: int) -> tuple[Floats, Floats, Floats]:
    """The panels start anew at each of the first kinks, and double in width from there."""
    offsets, kink = np.append(0, 2.0 ** np.arange(-1, doublings + 1)), 2 * problem.c
    edges = offsets
    if kink < offsets[-1]:
        near = np.add.outer(kink * np.arange(8), offsets[offsets < kink])
        edges = np.append(near, 8 * kink + offsets)
    places = edges[:-1, None] + np.diff(edges)[:, None] * (1 + _NODES) / 2
    return edges, places, problem.exactly(places)

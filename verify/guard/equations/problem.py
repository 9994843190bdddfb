"""Describe which of the paper's gap-density equations a solver is meant to solve, and evaluate its
exact solution.
"""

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
"""For a grid cell narrower than this, the exact density's average over it is computed from two
point values, because a difference of cumulative integrals would lose digits.
"""


@dataclass(frozen=True)
class Problem:
    """One of the paper's equations for the density of gaps between unmatched points, at the time τ.

    c is the matching radius times the number of points, and may be infinite. If k is given, the
    equation is the discrete one, whose gap lengths are multiples of 1/k.
    """

    c: float
    tau: float
    k: int | None = None

    def __str__(self) -> str:
        name = ("g" if math.isinf(self.c) else "f") + ("_k" if self.k else "")
        return f"{name} at c = {self.c:g}, τ = {self.tau:g}" + (f", k = {self.k}" if self.k else "")

    @property
    def mass(self) -> float:
        """The integral of the exact density of gaps between unmatched points, which equals the
        share of the points that are still unmatched.
        """
        return (Grid(self.c, self.k) if self.k else Continuum(self.c)).mass(self.tau)

    def require_gaps(self) -> None:
        """Raise InputError if the exact density is 0 everywhere, so that no relative error can be
        measured.
        """
        if self.mass < 1e-9:
            raise InputError(
                f"the exact solution {self} is 0, as every point has been matched, so no relative "
                "error can be measured; give a smaller --tau"
            )

    def exactly(self, x: Floats) -> Floats:
        """Return the exact density at each x, without interpolation."""
        if self.k:
            return np.asarray(grid_density(np.rint(x * self.k), self.tau, self.k, self.c))
        return np.asarray(gap_density(x, self.tau, self.c))

    def values(self, x: Floats) -> Floats:
        """Return the exact density at each x, which must be ascending.

        A continuous density is interpolated, so that many points cost little.
        """
        return self.exactly(x) if self.k else self._interpolant(x[-1])(x)

    def cumulative(self, x: Floats, power: int = 0) -> Floats:
        """Return the integral of t^power f(t) from 0 to each x, where f is the exact density. x
        must be ascending.
        """
        return self._interpolant(x[-1], power).integral(x)

    def averages(self, left: Floats, right: Floats) -> Floats:
        """Return the exact density's average over each cell from ``left`` to ``right``."""
        width, middle = right - left, (left + right) / 2
        wide = (self.cumulative(right) - self.cumulative(left)) / width
        # On a narrow cell the difference of integrals loses digits, and two Gauss points suffice.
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
    """Sample the exact gap density for piecewise polynomial interpolation up to x = 2^doublings or
    beyond. Return the edges of the pieces, the nodes within them, and the density at the nodes.

    The density is not smooth at multiples of 2c. So the pieces start anew at each of the first
    eight, and double in width from there.
    """
    offsets, kink = np.append(0, 2.0 ** np.arange(-1, doublings + 1)), 2 * problem.c
    edges = offsets
    if kink < offsets[-1]:
        near = np.add.outer(kink * np.arange(8), offsets[offsets < kink])
        edges = np.append(near, 8 * kink + offsets)
    places = nodes(edges[:-1], edges[1:])
    return edges, places, problem.exactly(places)

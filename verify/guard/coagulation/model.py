"""A small coagulation solver in which a mistake in the kernel can be made on purpose.

The effect of the mistake is then compared with the error of the user's solver.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.integrate import solve_ivp

from geomatch.arguments import Floats
from geomatch.coagulation.solution import ExactSolution
from verify.guard.coagulation.ageing import age
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum

PER_OCTAVE = 6
"""The number of bins for each doubling of the volume, in the solver that imitates mistakes."""
OLDEST = 8
"""Our small solver that makes mistakes on purpose, to diagnose the user's, runs only up to this age
of the particle population. The age grows by at least 1 each time that the number of particles falls
by a factor e.

Later, adding the smallest volumes to the largest changes nothing in floating point.
"""
WIDEST = 30
"""With the multiplicative kernel, our small solver that makes mistakes on purpose, to diagnose the
user's, runs only if the size spectrum's tail decays within this many initial mean volumes. A longer
tail needs too many time steps.
"""


@dataclass(frozen=True, eq=False)
class PivotModel:
    """A fixed-pivot coagulation solver, which keeps the particles of each bin at one volume, the
    pivot.

    If all particles begin as equal monomers, each small number of monomers has a bin of its own.
    """

    solution: ExactSolution
    bottom: float
    """The lower edge of the first bin, in units of the initial mean volume."""

    @cached_property
    def edges(self) -> Floats:
        edges = 2 ** np.arange(
            math.log2(self.bottom), math.log2(self.solution.end / 8), 1 / PER_OCTAVE
        )
        if self.solution.start.is_discrete:
            return np.asarray(np.unique(np.floor(edges)) + 0.5)
        return edges

    @cached_property
    def pivots(self) -> Floats:
        left, right = self.edges[:-1], self.edges[1:]
        return (left + right) / 2 if self.solution.start.is_discrete else np.sqrt(left * right)

    @cached_property
    def correct(self) -> Floats:
        """The final number of particles in each bin of our own small coagulation solver when it
        makes no deliberate mistake. A mistake's effect is measured against these numbers.
        """
        return self._solve(np.ones((1, 1)))

    def effect(self, factors: Floats, spectrum: Spectrum) -> Floats:
        """Return how a mistake in the coagulation kernel would change the number and the volume of
        particles in each of the user's bins, by running our own small solver with and without it.

        ``factors[i, j]`` multiplies the rate at which particles of the small solver's bins i and j
        merge.
        """
        change = self._solve(factors) - self.correct
        places = np.log(np.append(max(spectrum.left[0], 1e-300), spectrum.right))
        sums = [np.append(0, np.cumsum(change * self.pivots**power)) for power in (NUMBER, VOLUME)]
        return np.diff([np.interp(places, np.log(self.edges), cumulative) for cumulative in sums])

    def _solve(self, factors: Floats) -> Floats:
        pivots, count = self.pivots, len(self.pivots)
        kernel = self.solution.kernel.rate(pivots[:, None], pivots) * factors
        place = np.interp(np.add.outer(pivots, pivots).ravel(), pivots, np.arange(count))
        below = np.minimum(place.astype(int), count - 2)

        def rate(_: float, numbers: Floats) -> Floats:
            pairs = (kernel * np.outer(numbers, numbers)).ravel() / 2
            upper = pairs * (place - below)
            births = np.bincount(below, pairs - upper, count) + np.bincount(below + 1, upper, count)
            return np.asarray(births - numbers * (kernel @ numbers))

        start = self.solution.at(0).between(self.edges[:-1], self.edges[1:], NUMBER)
        times, scale = (0, self.solution.time), 1e-10 / np.maximum(1, pivots)
        return np.asarray(solve_ivp(rate, times, start, rtol=1e-7, atol=scale).y[:, -1])


def model_for(spectrum: Spectrum) -> PivotModel | None:
    """Return our own small coagulation solver, set up for the user's problem, in which mistakes can
    be made on purpose to see whether they reproduce the user's error.

    Return None at time 0, and where that solver would be too slow or too inexact.
    """
    solution = spectrum.solution
    bottom = 0.5 if solution.start.is_discrete else min(max(spectrum.left[0], 2**-12), 2**-8)
    is_stiff = solution.kernel.degree > 1 and solution.end > 250 * WIDEST
    return PivotModel(solution, bottom) if 0 < age(solution) <= OLDEST and not is_stiff else None

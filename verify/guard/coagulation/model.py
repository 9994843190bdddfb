"""A small solver of our own, in which a mistake in the kernel can be made on purpose."""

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
OLDEST = 8
"""Past this age, the solver's largest volumes swallow its smallest in floating point."""
WIDEST = 30
"""With a multiplicative kernel, a longer tail makes the solver's steps too many."""


@dataclass(frozen=True, eq=False)
class PivotModel:
    """Fixed pivots. From a discrete start, each small whole size has a pivot of its own."""

    solution: ExactSolution
    bottom: float
    """The smallest volume of the grid."""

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
        return self._solve(np.ones((1, 1)))

    def effect(self, factors: Floats, spectrum: Spectrum) -> Floats:
        """The change in each bin's number and volume, if each pair's rate has such a factor."""
        change = self._solve(factors) - self.correct
        places = np.log(np.append(max(spectrum.left[0], 1e-300), spectrum.right))
        sums = [np.append(0, np.cumsum(change * self.pivots**it)) for it in (NUMBER, VOLUME)]
        return np.diff([np.interp(places, np.log(self.edges), each) for each in sums])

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
    """None where our solver would be too slow or too inexact to show a mistake's effect."""
    solution = spectrum.solution
    bottom = 0.5 if solution.start.is_discrete else min(max(spectrum.left[0], 2**-12), 2**-8)
    is_stiff = solution.kernel.degree > 1 and solution.end > 250 * WIDEST
    return PivotModel(solution, bottom) if 0 < age(solution) <= OLDEST and not is_stiff else None

"""Compute the normalised gap density p = f/∫f beyond x = 2c, by inverting its Laplace transform.

p has a kink (a jump in a derivative) at each multiple of 2c, and below the first it equals a closed
form b. With P the transform of p, Q = 1/(1 − P) solves a linear ODE in τ whose coefficients are
known from b. The inversion is a damped Fourier series, which is accurate only where p is smooth. So
near the first kinks, P is expanded in powers of the delay e^{−2cs}. Each term of that expansion, a
*layer*, starts at its own kink and is smooth after it.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from geomatch.arguments import Floats
from geomatch.density.fourier import Complexes, FourierSeries
from geomatch.quadrature import graded_edges

Transforms = tuple[Complexes, Complexes, Complexes]

LAYERS = 7
"""How many of the gap density's kinks, at x = 2c, 4c, …, are treated one by one.

The i-th adds a term that starts like (x − 2ci)^{2i−1}, so later ones are too weak to disturb a
Fourier series.
"""
STAGES = 14
"""The number of nodes of Radau collocation in each time step."""
STIFF = 16
"""The largest decay rate times step length at which an ODE step uses an integrating factor.

A stiffer step is solved by collocation.
"""
NEGLIGIBLE = 1e-17
"""A contribution to the normalised gap density is left out if it is below this."""
LONGEST_TAIL = 100
"""The gap density is given as 0 beyond this multiple of (2c + the mean gap length)."""

_SHALLOWEST = np.array(
    [(NEGLIGIBLE * math.factorial(j)) ** (1 / j) for j in range(1, 2 * LAYERS, 2)]
)
"""For each kink of the gap density, the distance past it within which its effect is negligible."""


class GapDomain(Protocol):
    """The formulas for a gap density, with gap lengths either real or on a grid.

    A *place* is a real length x, or on the grid a number of cells ℓ = kx. The Laplace variable s is
    conjugate to x in both cases.
    """

    @property
    def c(self) -> float: ...

    @property
    def k(self) -> int | None:
        """The number of grid cells per unit of gap length, or None if lengths are real."""

    @property
    def kink(self) -> float:
        """The longest gap for which the density has a closed form: 2c, or ⌊2ck⌋ cells on a grid."""

    @property
    def critical_time(self) -> float:
        """The time τ at which no vertex would be left if every arrival were matched."""

    def mass(self, tau: float) -> float:
        """Return the number of free vertices at the time τ, over n: the gap density's total."""

    def busy_period(self, places: Floats, tau: Floats) -> Floats:
        """Return the closed form that equals the normalised gap density up to the length 2c."""

    def transforms(self, s: Complexes, times: Floats, finest: float) -> Transforms:
        """Return Q₀, a and h of the ODE Q′ = 2c − (a − e^{−2cs} h) Q, with one row for each time.

        Q is 1/(1 − P), where P is the Laplace transform of the normalised gap density, and Q₀ is
        the solution for h = 0. ``finest`` limits how narrow a panel of quadrature must be.
        """


def past_the_kink(model: GapDomain, places: Floats, tau: float, busy_period: Floats) -> Floats:
    """Return the normalised gap density at gap lengths beyond 2c.

    ``busy_period`` holds the values there of the closed form that is exact below 2c, to which this
    adds a correction.
    """
    values = np.zeros(len(places))
    if model.c > 1e9:  # beyond x = 2c the density is below 1/c²
        return values
    mean_gap = 1 / max(model.mass(tau), 1e-9)
    reached = places < LONGEST_TAIL * (2 * model.c + mean_gap) * (model.k or 1)
    values[reached] = busy_period[reached]
    near = places <= (LAYERS + 1) * model.kink

    far = np.flatnonzero(reached & ~near & (places > NEGLIGIBLE))
    for chosen, series in _octaves(model, places[far]):
        [transform] = series.sample(partial(_deviations, model, tau, 0))
        values[far[chosen]] += series.invert(transform, places[far[chosen]])

    all_depths = places[:, None] - model.kink * np.arange(1.0, LAYERS + 1)
    points, layers = np.nonzero(near[:, None] & (all_depths > (0 if model.k else _SHALLOWEST)))
    depths = all_depths[points, layers]
    for chosen, series in _octaves(model, depths):
        transforms = series.sample(partial(_deviations, model, tau, layers[chosen].max() + 1))
        for layer in np.unique(layers[chosen]):
            here = chosen & (layers == layer)
            values[points[here]] += series.invert(transforms[layer], depths[here])
    return np.maximum(values, 0)


def _octaves(model: GapDomain, places: Floats) -> Iterator[tuple[NDArray[np.bool_], FourierSeries]]:
    """Group gap lengths by powers of 2, and yield each group's mask and Fourier series."""
    # On a grid, the series that takes every frequency serves all the first cells at once.
    exponents = np.ceil(np.log2(np.maximum(places, 64) if model.k else places))
    for exponent in np.unique(exponents):
        yield exponents == exponent, FourierSeries(2.0**exponent, model.k)


def _deviations(model: GapDomain, tau: float, layers: int, s: Complexes) -> Complexes:
    """Return Laplace transforms of p − b, the normalised gap density less its closed form below 2c.

    With ``layers`` = 0, the one row is the transform of the whole difference. With more, row i is
    that of the part that begins at x = 2c (i + 1), shifted to begin at 0.
    """
    finest = min(1 / math.sqrt(1 + 2 * model.c), math.sqrt(s[0].real))
    # The unknowns are Q − Q₀ or, with layers, its coefficients in powers of the delay e^{−2cs}.
    unknowns = [np.zeros(len(s), complex)] * max(1, layers)
    for start, end in pairwise(graded_edges(tau, model.critical_time, 2 * finest).tolist()):
        renewal, decay, source = model.transforms(s, start + (end - start) * _radau()[0], finest)
        if not layers:
            source = source * np.exp(-s * model.kink / (model.k or 1))
            decay = decay - source
        step, previous = _step((end - start) * decay, uses=len(unknowns)), renewal
        for layer, unknown in enumerate(unknowns):
            previous = step(unknown, (end - start) * source * previous)
            unknowns[layer] = previous[-1]

    renewal = renewal[-1]
    if not layers:
        return np.array([unknowns[0] / renewal / (renewal + unknowns[0])])
    reciprocal = [1 / renewal]
    for layer in range(layers):
        terms = (unknowns[j] * reciprocal[layer - j] for j in range(layer + 1))
        reciprocal.append(-sum(terms, np.zeros(len(s), complex)) / renewal)
    return -np.array(reciprocal[1:])


def _step(decay: Complexes, uses: int) -> Callable[[Complexes, Complexes], Complexes]:
    """Return a function that solves y′ = forcing − decay · y over one time step of length 1.

    The function takes y(0) and the forcing, and returns y at the Radau nodes. Each column is a
    separate equation. ``uses`` is how often the function will be called.
    """
    _, derivative, integral = _radau()
    if abs(decay).max() <= STIFF:  # an integrating factor saves a linear system for each column
        factor = np.exp(integral @ decay)
        return lambda start, forcing: (start + integral @ (factor * forcing)) / factor
    systems = derivative + decay.T[:, :, None] * np.eye(STAGES)
    inverses = np.linalg.inv(systems) if uses > 3 else None  # inverting costs about three solves

    def collocate(start: Complexes, forcing: Complexes) -> Complexes:
        columns = (forcing.T + np.outer(start, derivative.sum(axis=1)))[:, :, None]
        solved = np.linalg.solve(systems, columns) if inverses is None else inverses @ columns
        return np.asarray(solved[:, :, 0].T)

    return collocate


@cache
def _radau() -> tuple[Floats, Floats, Floats]:
    """Return the nodes in (0, 1] of Radau collocation, its derivative matrix, and that one's
    inverse.

    The derivative matrix acts on a function's values at the nodes less its value at 0.
    """
    series = np.append(np.zeros(STAGES - 1), [-1, 1])
    roots = legendre.legroots(series).real
    roots -= legendre.legval(roots, series) / legendre.legval(roots, legendre.legder(series))
    nodes = np.concatenate([[0], (1 + roots[:-1]) / 2, [1]])
    apart = nodes[:, None] - nodes + np.eye(STAGES + 1)
    matrix = apart.prod(axis=1)[:, None] / apart.prod(axis=1) / apart
    matrix -= np.diag(matrix.sum(axis=1))
    return nodes[1:], matrix[1:, 1:], np.linalg.inv(matrix[1:, 1:])

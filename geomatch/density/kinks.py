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
"""The stiffness threshold for one time step of the linear ODE y′ = forcing − decay · y.

If |decay| times the step's length is at most this, the step is solved with an integrating factor.
If not, it is solved by Radau collocation, which is slower but stable.
"""
NEGLIGIBLE = 1e-17
"""The absolute size below which a term is dropped when the probability density of the gap lengths
between unmatched vertices is computed.
"""
LONGEST_TAIL = 100
"""The cut-off for the tail of the gap density: for gaps longer than this number times (2c + the
mean gap length), the density is returned as 0 without being computed.
"""

_SHALLOWEST = np.array(
    [(NEGLIGIBLE * math.factorial(j)) ** (1 / j) for j in range(1, 2 * LAYERS, 2)]
)
"""Thresholds for skipping corrections to the density of the gaps between unmatched vertices.

At each gap length x = 2c, 4c, …, a new correction term starts from 0. Each entry is the distance
past one such length up to which that term is below ``NEGLIGIBLE``, and so is not computed.
"""


class GapDomain(Protocol):
    """The interface to the formulas for the density of the gaps between unmatched vertices, with
    one implementation for real gap lengths and one for vertices on a grid.

    An argument named ``places`` holds gap lengths: real lengths x or, on the grid, numbers of cells
    ℓ = kx. Laplace transforms are taken with respect to x in both cases.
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
        """Return the probability density of the gap lengths between unmatched vertices, by a closed
        form that is exact only for lengths up to 2c. For real lengths it is the density of an M/M/1
        queue's busy period.
        """

    def transforms(self, s: Complexes, times: Floats, finest: float) -> Transforms:
        """Return the arrays Q₀, a and h, with one row for each time, for the ODE Q′ = 2c − (a −
        e^{−2cs} h) Q, from which the density of gaps longer than 2c is found.

        Q is 1/(1 − P), where P(s) is the Laplace transform of the distribution of the gap lengths
        between unmatched vertices. a and h are the ODE's coefficients, and Q₀ is its solution for h
        = 0. ``finest`` is the least width that an interval of quadrature needs to have.
        """


def past_the_kink(model: GapDomain, places: Floats, tau: float, busy_period: Floats) -> Floats:
    """Return the probability density of the gap lengths between unmatched vertices, at lengths
    beyond 2c, where its closed form is no longer exact.

    ``busy_period`` holds the closed form's values at those lengths. A correction, found by
    inverting a Laplace transform, is added to them.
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
    """Split the gap lengths into the ranges (2^(i−1), 2^i], since one numerical inversion of a
    Laplace transform is accurate only over such a range.

    For each range, yield a mask of the lengths in it, and the Fourier series that inverts there.
    """
    # On a grid, the series that takes every frequency serves all the first cells at once.
    exponents = np.ceil(np.log2(np.maximum(places, 64) if model.k else places))
    for exponent in np.unique(exponents):
        yield exponents == exponent, FourierSeries(2.0**exponent, model.k)


def _deviations(model: GapDomain, tau: float, layers: int, s: Complexes) -> Complexes:
    """Return Laplace transforms of the correction p − b, where p is the probability density of the
    gap lengths x, and b is the closed form that equals p for x ≤ 2c.

    With ``layers`` = 0, the one row is the transform of the whole correction. Otherwise the
    correction is split into terms that begin at x = 2c, 4c, …, and there is a row for each of the
    first ``layers`` terms, shifted to begin at 0.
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

    The function takes y(0) and the forcing, and returns y at the step's Radau collocation nodes.
    Each column of the arrays is an independent equation. ``uses`` is how often the function will be
    called, which decides whether inverting its matrices in advance pays.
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

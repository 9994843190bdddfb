"""The normalised density p = f/∫f past its first kink at x = 2c, by inverting its transform.

With P the Laplace transform of p, Q = 1/(1 − P) solves a linear ODE in τ, whose coefficients are
known from the closed form below the kink. The inversion is a damped Fourier series under a smooth
window, which is accurate wherever p is smooth. So near the first kinks, P is expanded in the delay
e^{−2cs}: each *layer* of that expansion starts at its own kink and is smooth after it.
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
"""Layer i starts like (x − 2ci)^{2i−1}; later kinks are too weak to disturb the plain series."""
STAGES = 14
STIFF = 16
"""The most that Q may decay over a step, as an exponent, for an integrating factor to serve."""
NEGLIGIBLE = 1e-17
LONGEST_TAIL = 100
"""p is negligible beyond this many times 2c plus the mean gap."""

_SHALLOWEST = np.array(
    [(NEGLIGIBLE * math.factorial(j)) ** (1 / j) for j in range(1, 2 * LAYERS, 2)]
)
"""How far past its kink each layer stays negligible."""


class GapDomain(Protocol):
    """The half-line or a grid. Places are x on the one and ℓ on the other; s is conjugate to x."""

    @property
    def c(self) -> float: ...
    @property
    def k(self) -> int | None: ...
    @property
    def kink(self) -> float: ...
    @property
    def critical_time(self) -> float: ...

    def mass(self, tau: float) -> float: ...

    def busy_period(self, places: Floats, tau: Floats) -> Floats: ...

    def transforms(self, s: Complexes, times: Floats, finest: float) -> Transforms:
        """Q₀, a and h in Q′ = 2c − (a − e^{−2cs} h) Q, where Q₀ is the solution without h.

        Each has a row for each time.
        """


def past_the_kink(model: GapDomain, places: Floats, tau: float, busy_period: Floats) -> Floats:
    """p at places beyond the kink, given the closed form's values there."""
    values = np.zeros(len(places))
    if model.c > 1e9:  # f is below 1/c² here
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
    # On a grid, the series that takes every frequency serves all the first cells at once.
    exponents = np.ceil(np.log2(np.maximum(places, 64) if model.k else places))
    for exponent in np.unique(exponents):
        yield exponents == exponent, FourierSeries(2.0**exponent, model.k)


def _deviations(model: GapDomain, tau: float, layers: int, s: Complexes) -> Complexes:
    """The transforms of the first layers of p − b or, with no layers, that of p − b itself."""
    finest = min(1 / math.sqrt(1 + 2 * model.c), math.sqrt(s[0].real))
    # The unknowns: Q − Q₀, or its coefficients in the delay.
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
    """Solves y′ = forcing − decay·y at the nodes, from y(0) and the forcing, for each column."""
    _, derivative, integral = _radau()
    if abs(decay).max() <= STIFF:  # this needs no linear system for each column
        factor = np.exp(integral @ decay)
        return lambda start, forcing: (start + integral @ (factor * forcing)) / factor
    systems = derivative + decay.T[:, :, None] * np.eye(STAGES)
    inverses = np.linalg.inv(systems) if uses > 3 else None  # one costs about three solutions

    def collocate(start: Complexes, forcing: Complexes) -> Complexes:
        columns = (forcing.T + np.outer(start, derivative.sum(axis=1)))[:, :, None]
        solved = np.linalg.solve(systems, columns) if inverses is None else inverses @ columns
        return np.asarray(solved[:, :, 0].T)

    return collocate


@cache
def _radau() -> tuple[Floats, Floats, Floats]:
    """The nodes in (0, 1] of Radau collocation, its derivative matrix, and the inverse of that.

    The derivative acts on the values at the nodes less the value at 0.
    """
    series = np.append(np.zeros(STAGES - 1), [-1, 1])
    roots = legendre.legroots(series).real
    roots -= legendre.legval(roots, series) / legendre.legval(roots, legendre.legder(series))
    nodes = np.concatenate([[0], (1 + roots[:-1]) / 2, [1]])
    apart = nodes[:, None] - nodes + np.eye(STAGES + 1)
    matrix = apart.prod(axis=1)[:, None] / apart.prod(axis=1) / apart
    matrix -= np.diag(matrix.sum(axis=1))
    return nodes[1:], matrix[1:, 1:], np.linalg.inv(matrix[1:, 1:])

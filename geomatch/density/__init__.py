"""Evaluate the limiting densities of the gaps between free vertices, in floats, to 1e-12 absolute.

The paper calls them f (radius c/n), g (no radius) and f_k (vertices rounded to a grid). Up to the
gap length x = 2c, each is its total mass times a closed form. docs/mathematics.md derives the rest.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geomatch import arguments
from geomatch.arguments import Floats
from geomatch.density.continuum import Continuum
from geomatch.density.grid import Grid
from geomatch.density.kinks import GapDomain, past_the_kink

__all__ = ["gap_density", "grid_density"]

FINEST_GRID = 10**6
"""The largest k, in cells per mean spacing of the vertices, that ``grid_density`` accepts."""


def gap_density(x: ArrayLike, tau: ArrayLike, c: ArrayLike = math.inf) -> float | Floats:
    """Return the density of gaps of length x/n between free vertices, after τn arrivals of CLOSEST.

    This is the paper's f(x, τ) for the radius c/n, or g(x, τ) for c = ∞, in the limit of many
    offline vertices n. Its integral over x is the share of them that are free, so g is 0 at τ = 1.

    Up to x = 2c the error is relative, about 1e-13. Beyond 2c it is absolute, so values below 1e-15
    are noise, and each distinct (c, τ) costs a separate inversion of a Laplace transform.

    The arguments broadcast. Raise ValueError unless x ≥ 0, 0 ≤ τ ≤ 1 and c > 0.

    >>> round(gap_density(1, 0.5), 12)
    0.141879929236
    >>> gap_density([1, 3, 10], tau=1, c=1).round(12).tolist()
    [0.078195677575, 0.026524587818, 0.004931591187]
    """
    return _density(Continuum, "x", arguments.non_negative("x", x), tau, c)


def grid_density(ell: ArrayLike, tau: ArrayLike, k: int, c: ArrayLike = math.inf) -> float | Floats:
    """Return f_k(ℓ, τ), the limiting number of gaps of ``ell`` cells, over n, after τn arrivals.

    The n offline vertices are rounded to a grid of nk cells, and the radius is c/n. f_k solves the
    system of the paper's Proposition 3 with its misprint corrected (docs/mathematics.md). At c = ∞,
    f_k differs by O(1/k) from the g_k of Lemma 9, and is 0 from τ = k (1 − exp(−1/k)) on, when no
    vertex is left. The error is about 1e-13 relative up to 2ck cells, and 1e-12 absolute beyond.

    All arguments but k broadcast. Raise ValueError unless ``ell`` is a positive integer, k is an
    integer from 1 to 10⁶, 0 ≤ τ ≤ 1 and c > 0.

    >>> round(grid_density(1, tau=0.5, k=1), 6)
    0.050655
    """
    if arguments.whole_number("k", k) > FINEST_GRID:
        raise ValueError(f"k must be an integer in [1, {FINEST_GRID}], got {k}")
    ell = arguments.reals("ell", ell)
    arguments.require("ell", ell, (ell >= 1) & (ell == np.floor(ell)), "an integer of at least 1")
    return _density(lambda c: Grid(c, int(k)), "ell", ell, tau, c)


def _density(
    model_for: Callable[[float], GapDomain], name: str, places: Floats, tau: ArrayLike, c: ArrayLike
) -> float | Floats:
    """Validate and broadcast the arguments, and evaluate the gap density for one value of c at a
    time.
    """
    named = {name: places, "tau": arguments.time(tau), "c": arguments.positive("c", c)}
    places, tau, c = arguments.broadcast(**named)
    values = np.empty(places.shape)
    with np.errstate(under="ignore"):
        for one_c in np.unique(named["c"]).tolist():
            model, chosen = model_for(one_c), c == one_c
            values[chosen] = _for_one_c(model, np.minimum(places[chosen], 1e300), tau[chosen])
    return arguments.unwrap(values)


def _for_one_c(model: GapDomain, places: Floats, tau: Floats) -> Floats:
    """Return the density of the gaps between unmatched vertices, at the gap lengths ``places`` and
    the matching entries of the times ``tau``. All share one radius parameter c, held by ``model``.
    """
    values = model.busy_period(places, tau)
    beyond = places > model.kink
    for time in np.unique(tau[beyond & (tau > 0)]).tolist():
        chosen = beyond & (tau == time)
        values[chosen] = past_the_kink(model, places[chosen], time, values[chosen])
    times, which = np.unique(tau, return_inverse=True)
    values *= np.array([model.mass(time) for time in times.tolist()])[which]
    return values

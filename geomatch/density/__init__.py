"""The densities f, g and f_k in floating point, to 1e-12 absolute.

Up to x = 2c each is its mass times a closed form. docs/mathematics.md derives the rest.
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


def gap_density(x: ArrayLike, tau: ArrayLike, c: ArrayLike = math.inf) -> float | Floats:
    """The density of gaps of length x/n after τn arrivals: f(x, τ), or g(x, τ) for c = ∞.

    Up to x = 2c the error is relative, about 1e-13. Beyond, it is absolute, so values below 1e-15
    are noise, and each distinct (c, τ) takes a separate inversion. At τ = 1, g is 0.

    >>> round(gap_density(1, 0.5), 12)
    0.141879929236
    >>> gap_density([1, 3, 10], tau=1, c=1).round(12).tolist()
    [0.078195677575, 0.026524587818, 0.004931591187]
    """
    return _density(Continuum, "x", arguments.non_negative("x", x), tau, c)


def grid_density(ell: ArrayLike, tau: ArrayLike, k: int, c: ArrayLike = math.inf) -> float | Floats:
    """The number of gaps of ℓ cells, over n, in the rounded graph: f_k(ℓ, τ).

    f_k solves the corrected system (docs/mathematics.md), not the one that the paper prints.
    At c = ∞, f_k differs by O(1/k) from the g_k of Lemma 9, and is 0 from τ = k p_k on, when no
    vertex is left. The accuracy is that of ``gap_density``.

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
    named = {name: places, "tau": arguments.time(tau), "c": arguments.positive("c", c)}
    places, tau, c = arguments.broadcast(**named)
    values = np.empty(places.shape)
    with np.errstate(under="ignore"):
        for one_c in np.unique(named["c"]).tolist():
            model, chosen = model_for(one_c), c == one_c
            values[chosen] = _for_one_c(model, np.minimum(places[chosen], 1e300), tau[chosen])
    return arguments.unwrap(values)


def _for_one_c(model: GapDomain, places: Floats, tau: Floats) -> Floats:
    values = model.busy_period(places, tau)
    beyond = places > model.kink
    for time in np.unique(tau[beyond & (tau > 0)]).tolist():
        chosen = beyond & (tau == time)
        values[chosen] = past_the_kink(model, places[chosen], time, values[chosen])
    times, which = np.unique(tau, return_inverse=True)
    values *= np.array([model.mass(time) for time in times.tolist()])[which]
    return values

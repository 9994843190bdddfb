"""SMALL-FIRST-GENERATIVE and its walk ψ (the paper's Algorithm 1)."""

from dataclasses import dataclass

import numpy as np

from geomatch import arguments
from geomatch.arguments import Floats
from geomatch.jit import deferred
from geomatch.models import poisson_points


@dataclass(frozen=True, eq=False)
class Walk:
    offline: Floats
    online: Floats
    psi: Floats
    """n (u − v) for the current pair of points, at each iteration."""
    size: int
    """The number of edges matched."""


def small_first_generative(n: int, c: float, rng: np.random.Generator) -> Walk:
    """Walk along two Poisson processes until one of them leaves [0, 1).

    Both sides are drawn whole, which has the same law as drawing them on demand and lets the
    result be compared with a maximum matching. The paper leaves |ψ| = c open; here it is no edge.
    """
    c = arguments.positive_number("c", c)
    offline, online = poisson_points(n, rng), poisson_points(n, rng)
    return Walk(offline, online, *walk_along(offline, online, n, c))


@deferred
def walk_along(offline: Floats, online: Floats, n: int, c: float) -> tuple[Floats, int]:
    """ψ and the number of matches, for two sorted sides."""
    psi = np.empty(len(offline) + len(online))
    i = j = t = size = 0
    while i < len(offline) and j < len(online):
        psi[t] = n * (offline[i] - online[j])
        if abs(psi[t]) < c:
            i, j, size = i + 1, j + 1, size + 1
        elif psi[t] > 0:
            j += 1
        else:
            i += 1
        t += 1
    return psi[:t], size

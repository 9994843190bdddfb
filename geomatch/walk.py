"""The paper's Algorithm 1, SMALL-FIRST-GENERATIVE, which turns offline matching into a random walk.

The walk ψ is n times the difference between the first unread offline and online points.
"""

from dataclasses import dataclass

import numpy as np

from geomatch import arguments
from geomatch.arguments import Floats
from geomatch.jit import deferred
from geomatch.models import poisson_points


@dataclass(frozen=True, eq=False)
class Walk:
    """One run of offline matching along two Poisson processes, with its random walk."""

    offline: Floats
    online: Floats
    psi: Floats
    """At each iteration, n times (the current offline point − the current online point)."""
    size: int
    """The number of pairs that the run matched."""


def small_first_generative(n: int, c: float, rng: np.random.Generator) -> Walk:
    """Draw two Poisson processes of intensity n on [0, 1), and match them from left to right.

    The run ends when one side has no point left. Both sides are drawn whole, which has the same law
    as drawing them on demand, and lets the result be compared with a maximum matching. The paper
    leaves the case of a distance of exactly c/n open; here it is no edge.
    """
    c = arguments.positive_number("c", c)
    offline, online = poisson_points(n, rng), poisson_points(n, rng)
    return Walk(offline, online, *walk_along(offline, online, n, c))


@deferred
def walk_along(offline: Floats, online: Floats, n: int, c: float) -> tuple[Floats, int]:
    """Match two sorted arrays from left to right, and return the walk ψ and the number of matches.

    At each iteration, ψ is n times (the current offline point − the current online point). The two
    are matched if |ψ| < c.
    """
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

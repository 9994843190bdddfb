"""The lengths of CLOSEST's edges on the glued graph, simulated."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.rounding import graph_rounding
from proofs_checks.context import Context


@cache
def long_and_short(n: int, k: int, tau: float, eta: float, context: Context) -> Floats:
    """By replica: the total lengths of the edges of η/n or more, and of the others."""
    rng = context.rng("edges", n, k, tau)

    def replica() -> Sequence[float]:
        steps = graph_rounding(uniform_points(n, rng), k, rng)
        offline, online = steps.glued / steps.cells, uniform_points(round(tau * n), rng)
        partner = closest(offline, online, circle=True).partner
        apart = abs(offline[partner] - online)[partner >= 0]
        lengths = np.minimum(apart, 1 - apart)
        return lengths[n * lengths >= eta].sum(), lengths[n * lengths < eta].sum()

    return np.array([replica() for _ in range(context.pick(50, 100, 200))])

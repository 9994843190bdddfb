"""Many runs of the library's matchers on small random graphs, for the means of a step."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from proofs_checks.context import Context

BATCH = 10**6
FAR = 30
"""A count or length with a mean of a few, and an exponential tail, is taken to stay below this."""


def replicas(context: Context) -> int:
    return int(context.pick(10_000, 15_000, 300_000))


def graphs(
    offline: float, online: float, count: int, context: Context, *, poisson: bool = False
) -> Iterator[tuple[Floats, Floats]]:
    """Uniform points in [0, 1). With ``poisson``, the two numbers are means."""
    rng = context.rng("small graphs", float(offline), float(online), poisson)
    means = np.broadcast_to([float(offline), float(online)], (count, 2))
    sizes = rng.poisson(means) if poisson else means.astype(int)
    for batch in np.array_split(sizes, 1 + sizes.sum() // BATCH):
        points, start = rng.random(batch.sum()), 0
        for middle, end in batch.cumsum().reshape(-1, 2).tolist():
            yield points[start:middle], points[middle:end]
            start = end


@cache
def sizes_and_costs(
    n: int, arrivals: int, count: int, context: Context, c: float = math.inf, *, circle: bool = True
) -> tuple[Floats, Floats]:
    """The graphs do not depend on c or on ``circle``."""
    runs = (closest(*each, c / n, circle=circle) for each in graphs(n, arrivals, count, context))
    sizes, costs = np.array([(each.size, each.cost) for each in runs]).T
    return sizes, costs

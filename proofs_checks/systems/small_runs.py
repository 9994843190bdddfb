"""Run the library's matching algorithms on many small random graphs, to estimate the expectations
that a proof step speaks of.
"""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from geomatch import closest
from geomatch.arguments import Floats
from proofs_checks.context import Context

BATCH = 10**6
"""About how many random points are drawn at once, which limits the memory used."""
FAR = 30
"""The upper limit that confidence intervals assume for a random count or length with a small mean
and an exponential tail, which is unbounded in theory.
"""


def replicas(context: Context) -> int:
    """Return the number of independent random graphs that this run's profile simulates for one
    estimate.
    """
    return int(context.pick(10_000, 15_000, 300_000))


def graphs(
    offline: float, online: float, count: int, context: Context, *, poisson: bool = False
) -> Iterator[tuple[Floats, Floats]]:
    """Yield ``count`` random graphs, each as its offline and its online points, uniform in [0, 1).

    ``offline`` and ``online`` are the numbers of points or, with ``poisson``, the means of Poisson
    numbers of points.
    """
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
    """Run CLOSEST on ``count`` random graphs, and return the number of matches and the total edge
    length of each run.

    The same graphs are drawn whatever c and ``circle`` are, so two calls can be compared run by
    run.
    """
    runs = (closest(*graph, c / n, circle=circle) for graph in graphs(n, arrivals, count, context))
    sizes, costs = np.array([(run.size, run.cost) for run in runs]).T
    return sizes, costs

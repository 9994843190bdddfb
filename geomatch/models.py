"""Draw the paper's random point sets on [0, 1): uniform (Section 1.1) and Poisson (Appendix A)."""

import numpy as np

from geomatch import arguments
from geomatch.arguments import Floats


def uniform_points(n: int, rng: np.random.Generator) -> Floats:
    """Return n independent uniform points of [0, 1), unsorted, as one side of the random graph."""
    return rng.random(arguments.whole_number("n", n, least=0))


def poisson_points(n: int, rng: np.random.Generator) -> Floats:
    """Return the sorted points of a Poisson process of intensity n on [0, 1)."""
    n = arguments.whole_number("n", n)
    points = rng.exponential(1 / n, n).cumsum()
    while points[-1] < 1:
        more = rng.exponential(1 / n, 1 + int(n**0.5))
        points = np.concatenate([points, points[-1] + more.cumsum()])
    return points[: np.searchsorted(points, 1)]


def resize(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return exactly ``count`` points, by deleting given ones at random or adding uniform ones."""
    if arguments.whole_number("count", count, least=0) < len(points):
        return rng.choice(points, count, replace=False)
    return np.concatenate([points, rng.random(count - len(points))])

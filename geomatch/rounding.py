"""The four steps of GRAPH-ROUNDING (Section 3.1).

From the second step on, a point is its integer cell, so that gaps are exact: cell ℓ stands for the
coordinate ℓ/(nk).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geomatch import arguments
from geomatch.arguments import Floats, Indices
from geomatch.models import resize


@dataclass(frozen=True, eq=False)
class Rounding:
    """The offline side after each step."""

    cells: int
    poissonized: Floats
    rounded: Indices
    discarded: Indices
    glued: Indices
    """To be matched with ``circle=True``."""


def occupied(k: int) -> float:
    """p_k, the chance that a cell holds a vertex."""
    return -math.expm1(-1 / k)


def graph_rounding(offline: ArrayLike, k: int, rng: np.random.Generator) -> Rounding:
    """Apply the four steps to n points of [0, 1)."""
    points = arguments.points("offline", offline)
    arguments.require("offline", points, (points >= 0) & (points < 1), "in [0, 1)")
    cells = arguments.whole_number("the size of offline", len(points))
    cells *= arguments.whole_number("k", k)
    poissonized = poissonize(points, rng)
    rounded = round_down(poissonized, cells)
    discarded = discard(rounded)
    return Rounding(cells, poissonized, rounded, discarded, glue(discarded))


def poissonize(points: Floats, rng: np.random.Generator) -> Floats:
    return resize(points, int(rng.poisson(len(points))), rng)


def round_down(points: Floats, cells: int) -> Indices:
    return np.floor(points * cells).astype(np.int64)


def discard(cells: Indices) -> Indices:
    """Keep one vertex in each cell. Which one is immaterial, as they share their coordinate."""
    ascending = np.sort(cells)  # np.unique hashes first, which takes several times as long
    return np.compress(np.diff(ascending, prepend=-1) > 0, ascending)


def glue(ascending: Indices) -> Indices:
    """Add the vertex at 0."""
    return np.append(0, ascending[ascending > 0])

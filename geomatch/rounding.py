"""The paper's GRAPH-ROUNDING (Section 3.1), which moves n offline points to a circle of nk cells.

Its four steps make the number of points Poisson, round each point down to a cell, keep one point in
each cell, and glue the ends of the segment together. From the second step on, a point is its
integer cell, so that gaps are exact: the cell ℓ stands for the coordinate ℓ/(nk).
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
    """The offline points after each step of GRAPH-ROUNDING, and the number of cells."""

    cells: int
    poissonized: Floats
    rounded: Indices
    discarded: Indices
    glued: Indices
    """The grid cells that hold an offline vertex after the last step of rounding, which joins the
    segment's ends into a circle and puts a vertex in the cell 0.
    """


def occupied(k: int) -> float:
    """Return p_k = 1 − exp(−1/k), the chance that a cell of the rounded graph holds a vertex."""
    return -math.expm1(-1 / k)


def graph_rounding(offline: ArrayLike, k: int, rng: np.random.Generator) -> Rounding:
    """Round n points of [0, 1) to a circle of nk cells, and return the points after each step."""
    points = arguments.points("offline", offline)
    arguments.require("offline", points, (points >= 0) & (points < 1), "in [0, 1)")
    cells = arguments.whole_number("the size of offline", len(points))
    cells *= arguments.whole_number("k", k)
    poissonized = poissonize(points, rng)
    rounded = round_down(poissonized, cells)
    discarded = discard(rounded)
    return Rounding(cells, poissonized, rounded, discarded, glue(discarded))


def poissonize(points: Floats, rng: np.random.Generator) -> Floats:
    """Delete or add points at random, so that their number is Poisson with its old value as the
    mean.
    """
    return resize(points, int(rng.poisson(len(points))), rng)


def round_down(points: Floats, cells: int) -> Indices:
    return np.floor(points * cells).astype(np.int64)


def discard(cells: Indices) -> Indices:
    """Return the occupied cells in ascending order, each once: a cell keeps only one vertex."""
    ascending = np.sort(cells)  # np.unique hashes first, which takes several times as long
    return np.compress(np.diff(ascending, prepend=-1) > 0, ascending)


def glue(ascending: Indices) -> Indices:
    """Add a vertex in the cell 0, where the segment's ends join into a circle, if it is empty."""
    return np.append(0, ascending[ascending > 0])

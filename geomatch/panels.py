"""Approximate a function by a Chebyshev series on each of some intervals, called panels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from geomatch.arguments import Floats

_NODES = chebyshev.chebpts1(20)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_CHUNK = 4096


def nodes(left: Floats, right: Floats) -> Floats:
    """Return the Chebyshev interpolation nodes of the intervals [left[i], right[i]], with one row
    for each interval.
    """
    return np.asarray(left[:, None] + (right - left)[:, None] * (1 + _NODES) / 2)


def to_series(values: Floats) -> Floats:
    """Return the Chebyshev coefficients of a function, from its values at the Chebyshev nodes."""
    return np.asarray(values @ _TO_SERIES.T)


@dataclass(frozen=True, eq=False)
class Panels:
    """A piecewise polynomial: one Chebyshev series on each interval between the ``edges``."""

    edges: Floats
    series: Floats
    """The function's Chebyshev coefficients, with one row for each interval between two edges."""

    def __call__(self, x: Floats) -> Floats:
        values = np.empty(len(x))
        for start in range(0, len(x), _CHUNK):
            places = x[start : start + _CHUNK]
            panel = np.searchsorted(self.edges[1:-1], places, side="right")
            low, high = self.edges[panel], self.edges[panel + 1]
            scaled, series = (2 * places - low - high) / (high - low), self.series.T.take(panel, 1)
            values[start : start + _CHUNK] = chebyshev.chebval(scaled, series, tensor=False)
        return values

    @cached_property
    def integral(self) -> "Panels":
        """The antiderivative of this piecewise polynomial that is 0 at the left end of its range,
        as another piecewise polynomial.
        """
        series = chebyshev.chebint(self.series, lbnd=-1, axis=1) * np.diff(self.edges)[:, None] / 2
        series[1:, 0] += series.sum(axis=1).cumsum()[:-1]
        return Panels(self.edges, series)

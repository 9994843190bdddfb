"""A function as a Chebyshev series on each of some panels, for cheap values and integrals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from geomatch.arguments import Floats

_NODES = chebyshev.chebpts1(20)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_CHUNK = 4096


def nodes(left: Floats, right: Floats) -> Floats:
    """The places at which a function is to be evaluated, with one row for each panel."""
    return np.asarray(left[:, None] + (right - left)[:, None] * (1 + _NODES) / 2)


def to_series(values: Floats) -> Floats:
    """The Chebyshev coefficients of a function that has these values at the nodes."""
    return np.asarray(values @ _TO_SERIES.T)


@dataclass(frozen=True, eq=False)
class Panels:
    edges: Floats
    series: Floats
    """Chebyshev coefficients, one row for each panel."""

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
        series = chebyshev.chebint(self.series, lbnd=-1, axis=1) * np.diff(self.edges)[:, None] / 2
        series[1:, 0] += series.sum(axis=1).cumsum()[:-1]
        return Panels(self.edges, series)

"""The mathematics of *Online Matching in Geometric Random Graphs*.

The names in ``__all__`` are public. The sub-modules serve the verification and may change.
"""

from geomatch.density import gap_density, grid_density
from geomatch.finite import expected_cost, expected_size
from geomatch.limits import (
    competitive_ratio,
    matched_fraction,
    metric_cost,
    offline_fraction,
    offline_variance,
)
from geomatch.matching import Matching, closest, small_first

__all__ = [
    "Matching",
    "closest",
    "competitive_ratio",
    "expected_cost",
    "expected_size",
    "gap_density",
    "grid_density",
    "matched_fraction",
    "metric_cost",
    "offline_fraction",
    "offline_variance",
    "small_first",
]

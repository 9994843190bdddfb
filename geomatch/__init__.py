"""The mathematics of *Online Matching in Geometric Random Graphs*.

The names in ``__all__`` are public. The sub-modules serve the verification and may change.
"""

from geomatch.density import gap_density, grid_density
from geomatch.limits import competitive_ratio, matched_fraction, metric_cost, offline_fraction
from geomatch.matching import Matching, closest, small_first

__all__ = [
    "Matching",
    "closest",
    "competitive_ratio",
    "gap_density",
    "grid_density",
    "matched_fraction",
    "metric_cost",
    "offline_fraction",
    "small_first",
]

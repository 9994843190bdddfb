"""The algorithms, limits and densities of the paper *Online Matching in Geometric Random Graphs*.

In the paper, n offline vertices lie uniformly at random on [0, 1]. Online vertices arrive one by
one, and each may be matched to a free offline vertex closer than c/n. The time τ is the number of
arrivals over n. The online algorithm CLOSEST takes the nearest free vertex, and the offline
algorithm SMALL-FIRST finds a maximum matching.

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

"""Compute what the matching algorithms should return, by code that shares nothing with them."""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices
from proofs_checks.evidence.matchings import Batch, first_true
from proofs_checks.findings import Counterexample

TieRule = Callable[[NDArray[np.bool_], NDArray[np.bool_]], NDArray[np.bool_]]
"""A rule for ties between equally near vertices, which returns a mask of the favoured ones.

It takes two masks: which vertices lie to the left of the arrival, and which are still free.
"""


def maximum_sizes(batch: Batch) -> Indices:
    """Return the size of a maximum matching for each instance of a batch.

    One call of SciPy's Hopcroft–Karp algorithm solves the disjoint union of all their graphs.
    """
    edges = batch.distances() < batch.radius
    *shape, arrivals, vertices = edges.shape
    instance, arrival, vertex = np.nonzero(edges.reshape(batch.count, arrivals, vertices))
    ends = (instance * arrivals + arrival, instance * vertices + vertex)
    graph = scipy.sparse.csr_array(
        (np.ones(len(instance), np.int8), tuple(end.astype(np.int32) for end in ends)),
        shape=(batch.count * arrivals, batch.count * vertices),
    )
    matched = scipy.sparse.csgraph.maximum_bipartite_matching(graph, perm_type="column") >= 0
    return np.asarray(matched.reshape(*shape, arrivals).sum(axis=-1))


def _lies_left(batch: Batch) -> NDArray[np.bool_]:
    """Return a boolean array that says, for each arriving point and offline vertex of each matching
    instance, whether the shortest way from the point to the vertex goes left.
    """
    leftwards = batch.online[None, :, :, None] - batch.offline[:, None, None, :]
    return np.asarray((leftwards % batch.cells if batch.circle else leftwards) == batch.distances())


def nearest_free(batch: Batch, partners: Indices) -> tuple[Indices, Indices]:
    """Return for each arrival the nearest vertex that no earlier arrival took, and its distance.

    Ties go to the left, and then to the first vertex. If none is free, the vertex is −1.
    """
    distances = batch.distances()
    if not distances.size:
        return np.full(partners.shape, -1), np.zeros_like(partners)
    chosen = partners[..., None] == np.arange(distances.shape[3])
    free = chosen.cumsum(axis=2) == chosen
    nearest = np.where(free, 2 * distances + ~_lies_left(batch), np.inf).argmin(axis=-1)
    distance = np.take_along_axis(distances, nearest[..., None], axis=3)[..., 0]
    return np.where(free.any(axis=-1), nearest, -1), distance


def closest_by_scanning(batch: Batch, ties: TieRule = lambda left, free: left) -> Indices:
    """Match each arrival to its nearest free vertex within the radius, by looking at all of them.

    This is the definition of the algorithm CLOSEST. Return each arrival's partner, or −1.
    """
    distances, lies_left = batch.distances(), _lies_left(batch)
    partners = np.full(distances.shape[:3], -1)
    vertices = np.arange(distances.shape[3])
    free = np.ones((*distances.shape[:2], len(vertices)), bool)
    for arrival in range(distances.shape[2] if len(vertices) else 0):
        distance, left = distances[:, :, arrival], lies_left[:, :, arrival]
        available = free & (distance < batch.radius)
        choice = np.where(available, 2 * distance + ~ties(left, free), np.inf).argmin(axis=-1)
        partners[:, :, arrival] = np.where(available.any(axis=-1), choice, -1)
        free &= vertices != partners[:, :, arrival, None]
    return partners


def invalid_matching(
    batch: Batch, partners: Indices, sizes: Indices | None = None, costs: Floats | None = None
) -> Counterexample | None:
    """Return a counterexample if some output is no valid matching, or has a wrong size or cost."""
    distances = batch.distances()
    chosen = partners[..., None] == np.arange(distances.shape[3])
    mistakes = {
        "names a vertex that does not exist": ((partners != -1) & ~chosen.any(axis=3)).any(axis=2),
        "uses a vertex twice": (chosen.sum(axis=2) > 1).any(axis=2),
        "uses a pair that is no edge": (chosen & (distances >= batch.radius)).any(axis=(2, 3)),
    }
    if sizes is not None and costs is not None:
        mistakes["misreports its size"] = chosen.sum(axis=(2, 3)) != sizes
        mistakes["misreports its cost"] = (chosen * distances).sum(axis=(2, 3)) != costs
    for mistake, failures in mistakes.items():
        if at := first_true(failures):
            return batch.only(*at).counterexample(f"the result {partners[at].tolist()} {mistake}")
    return None


def not_maximum(batch: Batch, sizes: Indices) -> Counterexample | None:
    """Return a counterexample if some reported size differs from that of a maximum matching."""
    best = maximum_sizes(batch)
    if at := first_true(sizes != best):
        finding = f"the matching has size {sizes[at]}, but the maximum is {best[at]}"
        return batch.only(*at).counterexample(finding)
    return None

"""The optimum that ``simulate --c inf`` prints is the cheapest matching of all arrivals."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product

import numpy as np
import scipy

from geomatch.arguments import Floats
from geomatch.matching.least_cost import least_cost
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.exhaustive import by_definition

PLACES = (0.0, 1.0, 3.0, 7.0)
"""No two distances between them are equal."""


def instances() -> Iterator[tuple[Floats, Floats]]:
    sides = [
        np.array(it) for size in range(5) for it in combinations_with_replacement(PLACES, size)
    ]
    yield from (pair for pair in product(sides, sides) if len(pair[0]) >= len(pair[1]))
    for offline, online in product((20, 41), (1, 10, 20)):
        yield np.sort(np.arange(offline) ** 3 % 97.0), np.sort(np.arange(online) ** 2 % 89.0)


def by_assignment(offline: Floats, online: Floats) -> float:
    distances = abs(np.subtract.outer(online, offline))
    return float(distances[scipy.optimize.linear_sum_assignment(distances)].sum())


CLAIM = Claim(
    id="least-cost-definition",
    title="The library's offline cost is the least",
    statement="The offline optimum of metric matching on the line is the least total length at "
    "which every arrival is matched.",
    parts=[
        by_definition(
            "the least cost",
            least_cost,
            by_assignment,
            instances,
            {"the last are left out": lambda x, y: least_cost(x[: len(y)], y)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

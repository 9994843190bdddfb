"""The claim that the library finds the least total length of a matching of all arrivals on a line.

That is the offline optimum which ``geomatch simulate --c inf`` prints.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from types import SimpleNamespace

import numpy as np
import scipy

from geomatch.arguments import Floats
from geomatch.matching.least_cost import least_cost
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.reading import Method

PLACES = (0.0, 1.0, 3.0, 7.0)
"""The positions on the line at which the points of the small test matchings may lie. Every pair of
these positions has a different distance.
"""


def instances() -> Iterator[tuple[Floats, Floats]]:
    sides = [
        np.array(points)
        for size in range(5)
        for points in combinations_with_replacement(PLACES, size)
    ]
    yield from (pair for pair in product(sides, sides) if len(pair[0]) >= len(pair[1]))
    for offline, online in product((20, 41), (1, 10, 20)):
        yield np.sort(np.arange(offline) ** 3 % 97.0), np.sort(np.arange(online) ** 2 % 89.0)


def by_assignment(offline: Floats, online: Floats) -> float:
    distances = abs(np.subtract.outer(online, offline))
    return float(distances[scipy.optimize.linear_sum_assignment(distances)].sum())


def against_assignment(cost: Callable[[Floats, Floats], float]) -> Method:
    """Return a check that compares a least-cost function with SciPy's optimal assignment.

    All coordinates are integers, so the costs are compared exactly.
    """
    return on_instances(
        lambda _: (SimpleNamespace(offline=x, online=y) for x, y in instances()),
        {
            "C": lambda v: Fraction(cost(v.offline, v.online)),
            "L": lambda v: Fraction(by_assignment(v.offline, v.online)),
        },
        every="small cases, against SciPy's optimal assignment",
    )


CLAIM = Claim(
    id="least-cost-definition",
    title="The library's offline cost is the least",
    statement="For metric matching on the line, the library gives the offline optimum $C$. Among "
    "the matchings of all arrivals, the least total length is $L$. Then $C = L$.",
    parts=[
        Tested(
            "the least cost",
            against_assignment(least_cost),
            model_controls={
                "the last are left out": against_assignment(lambda x, y: least_cost(x[: len(y)], y))
            },
        )
    ],
    expected=Verdict.SUPPORTED,
)

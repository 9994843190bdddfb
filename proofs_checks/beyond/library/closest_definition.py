"""The claim that the library's fast CLOSEST gives each arrival its nearest free vertex."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from geomatch import Matching, closest
from geomatch.arguments import Floats
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import alike
from proofs_checks.evidence.generated import on_generated
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import GENERATED, Batch, Matcher, Universe, single_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.oracles import nearest_free
from proofs_checks.proving.reading import Method


def ties_to_the_right(x: Floats, y: Floats, radius: float, circle: bool = False) -> Matching:
    """Run a deliberately wrong CLOSEST that breaks ties to the right, which a check must reject."""
    return closest(-x % 1, -y % 1, radius, circle=True) if circle else closest(-x, -y, radius)


def closed_radius(x: Floats, y: Floats, radius: float, circle: bool = False) -> Matching:
    """Run a deliberately wrong CLOSEST that also matches at a distance equal to the radius."""
    return closest(x, y, np.nextafter(radius, math.inf), circle=circle)


WRONG_MATCHERS: dict[str, Matcher] = {
    "ties to the right": ties_to_the_right,
    "≤ for < at the radius": closed_radius,
}


def universe(circle: bool, context: Context) -> Universe:
    """Return the family of small matching instances on which CLOSEST is checked exhaustively."""
    if circle:
        cells, offline, online = context.pick((4, 3, 2), (8, 3, 2), (8, 4, 3))
        return Universe(cells, offline, online, (1, 2, 4, math.inf), circle=True)
    cells, offline, online = context.pick((4, 3, 2), (5, 3, 4), (6, 4, 4))
    return Universe(cells, offline, online, (1, 2, 3, math.inf))


def arrivals(algorithm: Matcher, batch: Batch) -> Iterator[Case]:
    """Run a matcher on a batch of instances, and yield a test case for each kind of arrival seen.

    Arrivals are of one kind if they agree in the distance to the nearest free vertex, in whether
    that vertex or none was chosen, and in the errors of the reported size and cost.
    """
    partners, sizes, costs = batch.run(algorithm)
    nearest, distances = nearest_free(batch, partners)
    matched, length = (partners != -1).sum(axis=2), batch.lengths(partners).sum(axis=2)
    errors = (sizes - matched)[..., None], (costs - length)[..., None]
    seen = np.broadcast_arrays(
        distances, nearest == -1, partners == -1, partners == nearest, *errors
    )
    for row, count in alike(np.stack(seen, axis=3).reshape(-1, len(seen))):
        i, j, t = map(int, np.unravel_index(row, partners.shape))
        yield batch.case(
            i,
            j,
            arrival=t + 1,
            P=partners[i, j, t],
            i=nearest[i, j, t],
            _distance=distances[i, j, t],
            _totals=(sizes[i, j], matched[i, j], Fraction(costs[i, j]), length[i, j]),
            _count=count,
        )


FAR = 10**6
"""A stand-in for an infinite distance or radius, far above every finite one that is tested."""

MEANINGS: Meanings = {
    "r": lambda v: int(min(v.radius, FAR)),
    "d": lambda v: FAR if v.i == -1 else v._distance,
    "s": lambda v: v._totals[0],
    "M": lambda v: v._totals[1],
    r"\kappa": lambda v: v._totals[2],
    "L": lambda v: v._totals[3],
}


def exhaustively(circle: bool, algorithm: Matcher) -> Method:
    def cases(context: Context) -> Iterator[Case]:
        batches = universe(circle, context).batches()
        return (case for batch in batches for case in arrivals(algorithm, batch))

    every = "arrivals in small instances, against a scan of all free vertices"
    return on_instances(cases, MEANINGS, every=every)


def beyond(circle: bool, algorithm: Matcher) -> Method:
    """Return a check of a matcher on generated instances that are too large to enumerate."""
    instances, cases = single_instances(circle), partial(arrivals, algorithm)
    return on_generated(GENERATED, instances, cases, (200, 400, 10_000), MEANINGS)


CLAIM = Claim(
    id="closest-definition",
    title="The library's CLOSEST follows its definition",
    statement=(
        r"The library's CLOSEST runs with the radius $r$, on the line or on the circle. It gives "
        r"an arrival the partner $P$. The free vertex nearest to that arrival is $i$, with ties to "
        r"the left, and its distance $d$ is infinite if no vertex is free. In all, $M$ arrivals "
        r"are matched by edges of the total length $L$, and the library reports the size $s$ and "
        r"the cost $\kappa$. If $d < r$, then $P = i$. If $d \ge r$, then $P = -1$. Also $s = M$ "
        r"and $\kappa = L$."
    ),
    parts=[
        Tested(
            space + reach,
            method(circle, closest),
            model_controls={name: method(circle, wrong) for name, wrong in WRONG_MATCHERS.items()},
        )
        for space, circle in [("line", False), ("circle", True)]
        for reach, method in [("", exhaustively), (", larger instances", beyond)]
    ],
    expected=Verdict.SUPPORTED,
    effort=6,
)

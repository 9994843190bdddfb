"""The library's fast CLOSEST is the paper's algorithm. Every claim that runs it rests on this."""

import math
from functools import partial

import numpy as np

from geomatch import Matching, closest
from geomatch.arguments import Floats
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.generated import search
from proofs_checks.evidence.matchings import GENERATED, Batch, Matcher, Universe, single_instances
from proofs_checks.evidence.oracles import invalid_matching, not_closest
from proofs_checks.findings import Counterexample, Evidence

STATEMENT = (
    "geomatch.closest gives each arrival its nearest free neighbour, with ties to the left, "
    "on the line and on the circle."
)


def ties_to_the_right(x: Floats, y: Floats, radius: float, circle: bool = False) -> Matching:
    return closest(-x % 1, -y % 1, radius, circle=True) if circle else closest(-x, -y, radius)


def closed_radius(x: Floats, y: Floats, radius: float, circle: bool = False) -> Matching:
    return closest(x, y, np.nextafter(radius, math.inf), circle=circle)


CONTROLS: dict[str, Matcher] = {
    "ties to the right": ties_to_the_right,
    "≤ for < at the radius": closed_radius,
}


def universe(circle: bool, context: Context) -> Universe:
    if circle:
        cells, offline, online = context.pick((4, 3, 2), (8, 3, 2), (8, 4, 3))
        return Universe(cells, offline, online, (1, 2, 4, math.inf), circle=True)
    cells, offline, online = context.pick((4, 3, 2), (5, 3, 4), (6, 4, 4))
    return Universe(cells, offline, online, (1, 2, 3, math.inf))


def violation(algorithm: Matcher, batch: Batch) -> Counterexample | None:
    partners, sizes, costs = batch.run(algorithm)
    return not_closest(batch, partners) or invalid_matching(batch, partners, sizes, costs)


def exhaustively(circle: bool, algorithm: Matcher, context: Context) -> Evidence:
    instances = universe(circle, context)
    return exhaust(
        f"instances on {instances}, against a scan of all free vertices",
        (violation(algorithm, batch) or batch.count for batch in instances.batches()),
    )


def beyond(circle: bool, algorithm: Matcher, context: Context) -> Evidence:
    count = context.pick(200, 400, 10_000)
    return search(
        GENERATED, single_instances(circle), partial(violation, algorithm), context, count
    )


CLAIM = Claim(
    id="closest-definition",
    title="The library's CLOSEST follows its definition",
    statement=STATEMENT,
    parts=[
        Part[Matcher](
            name,
            closest,
            [
                Check(partial(exhaustively, circle), CONTROLS),
                Check(partial(beyond, circle), CONTROLS),
            ],
        )
        for name, circle in [("line", False), ("circle", True)]
    ],
    expected=Verdict.SUPPORTED,
    effort=6,
)

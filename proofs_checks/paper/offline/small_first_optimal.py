"""State and check the paper's Proposition 1: the SMALL-FIRST algorithm finds a maximum matching."""

import math
from collections.abc import Iterator
from functools import partial

from geomatch import closest, small_first
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.generated import on_generated
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import GENERATED, Matcher, Universe, single_instances
from proofs_checks.paper.offline import sweep_proof
from proofs_checks.paper.offline.sweep_runs import MEANINGS, results
from proofs_checks.proving.reading import Method

CONTROL_MATCHERS: dict[str, Matcher] = {
    "≤ for < at the radius": lambda x, y, radius: small_first(x, y, radius + 0.5),
    "CLOSEST for SMALL-FIRST": closest,
}


def universe(context: Context) -> Universe:
    cells, side = context.pick((5, 3), (6, 4), (7, 6))
    return Universe(cells, side, side, radii=(1, 2, 3, 4, math.inf), every_order=False)


def exhaustively(algorithm: Matcher) -> Method:
    """Return a check that ``algorithm`` finds a maximum matching on every small instance on the
    line.
    """

    def cases(context: Context) -> Iterator[Case]:
        return (case for batch in universe(context).batches() for case in results(algorithm, batch))

    every = "small instances on the line, against SciPy's maximum matching"
    return on_instances(cases, MEANINGS, every=every)


def beyond(algorithm: Matcher) -> Method:
    """Return a check that ``algorithm`` finds a maximum matching on random instances that are too
    large to enumerate.
    """
    instances, cases = single_instances(circle=False), partial(results, algorithm)
    return on_generated(GENERATED, instances, cases, (100, 300, 10_000), MEANINGS)


CLAIM = Claim(
    id="small-first-optimal",
    title="SMALL-FIRST is optimal",
    label="prop:leftfirtoptimal",
    number="Proposition 1",
    line=280,
    assumptions=[
        "An edge needs a distance strictly below the radius. Points may repeat.",
        "The three conclusions say that each match is an edge, that no two share a point, and that "
        "no matching is larger. The step “valid” adds that the loop returns just these matches.",
        "The proof is about the Python source of the library's matching loop. The sorting before "
        "the loop, and the compiled form of the loop, are only tested.",
    ],
    parts=[
        Tested(
            name,
            method(small_first),
            model_controls={label: method(wrong) for label, wrong in CONTROL_MATCHERS.items()},
        )
        for name, method in [("optimality", exhaustively), ("larger instances", beyond)]
    ],
    proof=[sweep_proof.MAXIMUM],
    expected=Verdict.PROVED,
    effort=4,
)

"""Proposition 1: SMALL-FIRST finds a maximum matching."""

import math

from geomatch import closest, small_first
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.generated import search
from proofs_checks.evidence.matchings import GENERATED, Batch, Matcher, Universe, single_instances
from proofs_checks.evidence.oracles import invalid_matching, not_maximum
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.paper.offline import sweep_proof

STATEMENT = "SMALL-FIRST returns a maximum matching of every one-dimensional geometric graph."

CONTROLS: dict[str, Matcher] = {
    "≤ for < at the radius": lambda x, y, radius: small_first(x, y, radius + 0.5),
    "CLOSEST for SMALL-FIRST": closest,
}


def universe(context: Context) -> Universe:
    cells, side = context.pick((5, 3), (6, 4), (7, 6))
    return Universe(cells, side, side, radii=(1, 2, 3, 4, math.inf), every_order=False)


def violation(algorithm: Matcher, batch: Batch) -> Counterexample | None:
    partners, sizes, costs = batch.run(algorithm)
    return invalid_matching(batch, partners, sizes, costs) or not_maximum(batch, sizes)


def exhaustively(algorithm: Matcher, context: Context) -> Evidence:
    instances = universe(context)
    return exhaust(
        f"instances on {instances}, against SciPy's maximum matching",
        (violation(algorithm, batch) or batch.count for batch in instances.batches()),
    )


def beyond(algorithm: Matcher, context: Context) -> Evidence:
    return search(
        GENERATED,
        single_instances(circle=False),
        lambda batch: violation(algorithm, batch),
        context,
        count=context.pick(100, 300, 10_000),
    )


CLAIM = Claim(
    id="small-first-optimal",
    title="SMALL-FIRST is optimal",
    label="prop:leftfirtoptimal",
    number="Proposition 1",
    line=280,
    statement=STATEMENT,
    assumptions=[
        "An edge needs a distance strictly below the radius. Points may repeat.",
        "The proof is of the loop's Python source. The sorting before it, the cost that it sums "
        "and its compilation are only tested.",
    ],
    parts=[
        Part("optimality", small_first, [Check(exhaustively, CONTROLS), Check(beyond, CONTROLS)])
    ],
    proof=[sweep_proof.VALID, sweep_proof.OPTIMAL],
    expected=Verdict.PROVED,
    effort=4,
)

"""Lemma 12 needs a rule for ties, which the paper does not give."""

from dataclasses import replace

from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.instances import Universe
from proofs_checks.findings import Evidence
from proofs_checks.rounding import add_vertex
from proofs_checks.rounding.add_vertex import BOUND, BOUND_CONTROLS, Comparison

SMALL = Universe(5, 2, 3, radii=(2,))


def exhaustively(statement: Comparison, context: Context) -> Evidence:
    return exhaust(f"instances on {SMALL}", add_vertex.compare_all(statement, SMALL))


CLAIM = Claim(
    id="tie-rule",
    title="Lemma 12 for any way of breaking ties",
    label="sec:proofroundingproc",
    line=919,
    statement="One more offline vertex changes the size by at most 1, however CLOSEST breaks ties.",
    assumptions=[
        "The rule tried sends a tie to the side with more free vertices. Ties have probability 0 "
        "in the random graphs, so the theorems are not affected."
    ],
    parts=[
        Part(
            "bound",
            printed=replace(BOUND, algorithm=add_vertex.ties_to_the_fuller_side),
            corrected=BOUND,
            checks=[Check(exhaustively, BOUND_CONTROLS)],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "The same, when ties go to the left.",
        "Fix a rule for ties that ignores the other free vertices, such as to the left.",
        Severity.FAULTY_STEP,
    ),
)

"""State and check the paper's Lemma 12: one more offline vertex changes the size of CLOSEST's
matching by at most one.
"""

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.paper.rounding.add_vertex_proof import BOUND, FULLER_SIDE
from proofs_checks.paper.rounding.add_vertex_runs import exhaustively, on_larger_instances

STRICT = {r"\le 1": "< 1"}

CLAIM = Claim(
    id="add-vertex",
    title="One more vertex changes CLOSEST's score by at most 1",
    label="lem:addvertex",
    number="Lemma 12",
    line=918,
    assumptions=[
        "The paper gives no rule for ties. Here a tie goes to the left, and any rule that ignores "
        "the other free vertices will do. A rule that sends a tie to the side with more free "
        "vertices would not, as a control shows. Ties have the probability 0.",
        "The paper states the lemma on the line and also uses it on the circle.",
        "The proof is about CLOSEST as it is defined. The library's fast version is only tested.",
    ],
    former_ids=["tie-rule"],
    rests_on=["closest-definition"],
    parts=[
        Tested("small lines", exhaustively(circle=False), STRICT, model_controls=FULLER_SIDE),
        Tested("small circles", exhaustively(circle=True), STRICT),
        Tested("larger lines", on_larger_instances(circle=False), STRICT),
        Tested("larger circles", on_larger_instances(circle=True), STRICT),
    ],
    proof=[BOUND],
    expected=Verdict.PROVED,
    effort=4,
)

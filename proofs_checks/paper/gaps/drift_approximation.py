"""The labelled steps in the proof of Lemma 4."""

from itertools import combinations

from geomatch.gaps import gap_counts, gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import erratum, fixed
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.drift import MEANINGS, SMALL_STATES, fewer_states

# At a length that no gap has, both statements only say that 0 is at most their bound.
ON_SMALL_STATES = on_instances(
    lambda context: (v for v in fewer_states(context) if v.ell in v.gaps.counts),
    MEANINGS,
    every=SMALL_STATES,
    subject="the error",
)

APPROXIMATION = Claim(
    id="drift-approximation",
    title="Drawing gaps with replacement",
    label="eq:approx",
    line=625,
    parts=[Tested("the error", ON_SMALL_STATES, {r"F(\ell) S}": r"F(\ell) S/4}"})],
    proof=[evolution_proof.REPLACEMENT],
    expected=Verdict.PROVED,
)

LOSS = Claim(
    id="drift-loss",
    title="The expected loss of gaps",
    label="eq:bounda",
    line=630,
    statement=fixed(evolution_proof.LOSS.text, {"+ S/n_t": "- S/n_t"}),
    rests_on=["drift-approximation", "gap-pairs"],
    parts=[Tested("the error", ON_SMALL_STATES, {"3/n_t": "0.1/n_t"}, is_erratum=True)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The two terms add, as they do in Lemma 4 itself.",
        Severity.MISPRINT,
        "n_t ≥ 2",
        use=Use("Lemma 4 adds this term to the gain", "evolution-first-form", True),
        proof=[evolution_proof.LOSS],
    ),
)


def falls_by(v: Case) -> int:
    before, after = (gap_counts(gap_lengths(free, v.nk)) for free in (v.free, v.free[1:]))
    return before[v.free[1]] - after[v.free[1]]


EQUAL_GAPS = erratum(
    "equal-gaps",
    "A match between two equal gaps",
    598,
    printed=r"The vertex that is matched lies between two gaps, of $\ell_-$ and $\ell_+$ cells. "
    r"The count of the gaps of $\ell_+$ cells falls by $D$. Then $D = 1$.",
    fix={"D = 1": r"D = 1 + \mathbf 1_{\ell_- = \ell_+}"},
    change="When the two gaps are equal, their count falls by 2. The drift that follows allows for "
    "it.",
    severity=Severity.EDGE_CASE,
    holds_for="n_t ≥ 2",
    method=on_instances(
        grid(
            nk=[4],
            free=[(0, *rest) for size in (1, 2, 3) for rest in combinations((1, 2, 3), size)],
        ),
        {"D": falls_by, r"\ell_+": lambda v: v.free[1], r"\ell_-": lambda v: v.nk - v.free[-1]},
        every="free sets on 4 cells",
    ),
    use=Use("the drift in Lemma 4 counts both losses", "evolution-first-form", True),
)

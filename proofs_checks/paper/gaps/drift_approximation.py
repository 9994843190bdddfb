"""Check three steps in the proof of Lemma 4, on how one arrival changes the gap counts: drawing
gaps with replacement, the expected loss of gaps, and a match between two equal gaps.
"""

from collections.abc import Iterator
from itertools import combinations
from types import SimpleNamespace

from geomatch.gaps import gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, joined
from proofs_checks.evidence.exhaustive import entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import erratum, fixed
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.drift import MEANINGS, ONE_LARGE_STATE, SMALL_STATES, fewer_states
from proofs_checks.proving.reading import Method


def with_such_gaps(context: Context) -> Iterator[Case]:
    """Return those test cases of Lemma 4 whose circle has a gap of the tested length ℓ.

    With no such gap, none can be lost at the next arrival, so a bound on that loss holds trivially.
    """
    return (v for v in fewer_states(context) if v.ell in v.gaps.counts)


def on_states(cases: Cases, subject: str) -> Method:
    return on_instances(cases, MEANINGS, every=SMALL_STATES, subject=subject)


APPROXIMATION = Claim(
    id="drift-approximation",
    title="The error of drawing gaps with replacement",
    label="eq:approx",
    line=625,
    parts=[
        Tested(
            "the error", on_states(with_such_gaps, "the error"), {r"F(\ell) S}": r"F(\ell) S/4}"}
        )
    ],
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
    parts=[
        Tested(
            "the error",
            on_states(
                joined(ONE_LARGE_STATE, with_such_gaps),
                "the distance of the expected loss (a) from its approximation",
            ),
            {"3/n_t": "0.1/n_t"},
            is_erratum=True,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Write + for − before the sum over ℓ′. The two terms add, as they do in Lemma 4 itself.",
        Severity.MISPRINT,
        "n_t ≥ 2",
        use=Use(
            "Lemma 4 combines this expected loss with the expected gain",
            "evolution-first-form",
            True,
        ),
        proof=[evolution_proof.LOSS],
    ),
)


def matches(context: Context) -> Iterator[Case]:
    """Yield a test case for each set of two or more unmatched vertices on a circle of four cells,
    one of them at 0. The case holds the gaps before and after the vertex at 0 is matched.
    """
    for size in (1, 2, 3):
        for others in combinations((1, 2, 3), size):
            before, after = gap_lengths((0, *others), 4), gap_lengths(others, 4)
            shown = {"ℓ₋": before[-1], "ℓ₊": before[0], "F(ℓ₊, t)": before.count(before[0])}
            yield SimpleNamespace(n=4, k=1, t=1, **shown, _gaps=(before, after))


EQUAL_GAPS = erratum(
    "equal-gaps",
    "A match between two equal gaps",
    598,
    printed=r"At the time $t$ there are $F(\ell, t)$ gaps of $\ell$ cells. The vertex that is "
    r"matched next lies between two gaps, of $\ell_-$ and $\ell_+$ cells. Then $F(\ell_+, t + 1) = "
    r"F(\ell_+, t) - 1$.",
    fix={"t) - 1": r"t) - 1 - \mathbf 1_{\ell_- = \ell_+}"},
    change="Add that if ℓ₋ = ℓ₊, the number of gaps of that length falls by 2. The formula for the "
    "drift that follows already allows for this case.",
    severity=Severity.EDGE_CASE,
    holds_for="n_t ≥ 2",
    method=on_instances(
        matches,
        {
            "F": lambda v, length, time: entry(v._gaps, time).count(length),
            r"\ell_+": lambda v: v._gaps[0][0],
            r"\ell_-": lambda v: v._gaps[0][-1],
        },
        every="free sets on 4 cells",
        subject="F(ℓ₊, t + 1)",
    ),
    use=Use("the drift in Lemma 4 counts the loss of both gaps", "evolution-first-form", True),
)

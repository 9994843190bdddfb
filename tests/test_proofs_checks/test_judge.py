"""A claim's verdict follows rightly from the evidence of its parts, steps and controls."""

from dataclasses import replace

import pytest

from proofs_checks.claim import Use, Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.findings import Evidence, Kind
from proofs_checks.judge import confirm, confirm_use, judge
from proofs_checks.result import Result
from proofs_checks.step import Basis
from tests.test_proofs_checks.toys import PROVES, REFUTES, SUPPORTS, UNDECIDED, claim, part, step


def judged(*parts, **options):
    return judge(claim(*parts, **options), Context(Profile.QUICK, 0))


@pytest.mark.parametrize(
    ("outcome", "verdict"),
    [(PROVES, "proved"), (SUPPORTS, "proved"), (UNDECIDED, "undecided"), (REFUTES, "refuted")],
)
def test_the_worst_part_decides_and_any_change_fails(outcome, verdict):
    result = judged(part(PROVES), part(outcome, name="other"))
    assert result.verdict == verdict
    assert result.passed == (verdict == "proved")


def test_a_better_verdict_than_expected_fails_too():
    assert not judged(part(PROVES), expected=Verdict.SUPPORTED).passed


@pytest.mark.parametrize("control", [PROVES, SUPPORTS, UNDECIDED, None])
def test_a_check_that_has_not_failed_on_a_control_is_an_error(control):
    result = judged(part(PROVES, control=control))
    assert (result.verdict, result.passed) == ("error", False)


def test_a_crash_is_an_error_and_the_other_parts_still_run():
    result = judged(part(KeyError("lost")), part(PROVES, name="other"))
    assert result.verdict == "error"
    assert "KeyError" in result.problems[0]
    assert [finding.part for finding in result.checks] == ["other"]


def test_a_known_erratum_passes():
    result = judged(part(REFUTES, corrected=PROVES), expected=Verdict.REFUTED)
    assert (result.verdict, result.correction_verdict, result.passed) == ("refuted", "proved", True)


@pytest.mark.parametrize(
    "other",
    [
        part(REFUTES, name="newly false"),
        part(PROVES, corrected=PROVES, name="no longer false"),
        part(REFUTES, corrected=REFUTES, name="correction false"),
    ],
    ids=lambda toy: toy.name,
)
def test_a_known_erratum_hides_no_other_change(other):
    result = judged(part(REFUTES, corrected=PROVES), other, expected=Verdict.REFUTED)
    assert result.verdict == "refuted"
    assert any(problem.startswith(other.name) for problem in result.problems)


def test_evidence_cannot_overclaim():
    with pytest.raises(ValueError, match="cannot prove"):
        Evidence(Kind.NUMERIC, PROVES, "")
    with pytest.raises(ValueError, match="counterexample"):
        Evidence(Kind.NUMERIC, REFUTES, "")


def test_an_erratum_needs_a_corrected_part():
    with pytest.raises(ValueError, match="need a correction"):
        claim(part(REFUTES), expected=Verdict.REFUTED)


def test_without_a_proof_a_claim_is_at_best_supported():
    assert judged(part(PROVES), proof=()).verdict == "supported"


@pytest.mark.parametrize(
    ("deepest", "verdict"),
    [
        (step(name="deep"), "proved"),
        (step(SUPPORTS, Basis.CITED, name="deep"), "proved"),
        (step(SUPPORTS, Basis.ARGUED, name="deep"), "supported"),
        (step(PROVES, Basis.ARGUED, name="deep"), "supported"),
        (step(UNDECIDED, name="deep"), "undecided"),
        (step(REFUTES, Basis.CITED, name="deep"), "undecided"),
        (step(SUPPORTS, name="deep"), "error"),
        (step(control=UNDECIDED, name="deep"), "error"),
        (step(KeyError("lost"), name="deep"), "error"),
        (claim(proof=[step()], name="deep"), "proved"),
        (claim(part(SUPPORTS), proof=(), expected=Verdict.SUPPORTED, name="deep"), "supported"),
        (claim(part(REFUTES, PROVES), expected=Verdict.REFUTED, name="deep"), "proved"),
    ],
)
def test_the_weakest_step_at_any_depth_decides(deepest, verdict):
    result = judged(part(SUPPORTS), proof=[step(uses=[step(uses=[deepest], name="middle")])])
    assert (result.verdict, result.passed) == (verdict, verdict == "proved")
    assert result.counterexamples == {}


@pytest.mark.parametrize(
    ("found", "verdict"),
    [
        ("proved", "proved"),
        ("supported", "supported"),
        ("refuted", "undecided"),
        ("error", "undecided"),
    ],
)
def test_a_proof_falls_with_a_claim_that_it_uses(found, verdict):
    user = claim(proof=[step(uses=[claim(name="used")])])
    result = judge(user, Context(Profile.QUICK, 0))
    confirm(user, result, {"used": Result(Verdict(found))})
    assert (result.verdict, result.passed) == (verdict, found == "proved")


@pytest.mark.parametrize(
    ("outcome", "expected", "suffices", "passes"),
    [
        (SUPPORTS, True, True, True),
        (REFUTES, False, False, True),
        (REFUTES, True, False, False),
        (SUPPORTS, False, True, False),
        (UNDECIDED, True, None, False),
    ],
)
def test_whether_a_correction_is_enough_is_computed(outcome, expected, suffices, passes):
    toy = claim(part(REFUTES, PROVES), expected=Verdict.REFUTED)
    assert judge(toy, Context(Profile.QUICK, 0)).suffices is None
    toy = replace(toy, correction=replace(toy.correction, use=Use("it", part(outcome), expected)))
    result = judge(toy, Context(Profile.QUICK, 0))
    assert (result.suffices, result.passed, result.correction_verdict) == (
        suffices,
        passes,
        "proved",
    )
    assert list(result.counterexamples) == ["part"]


@pytest.mark.parametrize(("user", "suffices"), [("supported", True), ("undecided", None)])
def test_a_correction_is_enough_if_the_claim_checked_with_it_holds(user, suffices):
    toy = claim(part(REFUTES, PROVES), expected=Verdict.REFUTED)
    toy = replace(toy, correction=replace(toy.correction, use=Use("it", "user", True)))
    confirm_use(
        toy, result := judge(toy, Context(Profile.QUICK, 0)), {"user": Result(Verdict(user))}
    )
    assert result.suffices is suffices

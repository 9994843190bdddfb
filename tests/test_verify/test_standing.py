"""Test how reports count the errata, and how they decide whether the paper's proofs stand."""

from dataclasses import replace

import pytest

from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.result import Result
from verify.audit.errata import by_cause, errata
from verify.audit.legend import CHECKER_FAILURE
from verify.audit.runner import Verification
from verify.audit.standing import PaperProof, headline, standings

ENOUGH = Result(Verdict.REFUTED, Verdict.SUPPORTED, suffices=True)
TOO_WEAK = Result(Verdict.REFUTED, Verdict.PROVED, suffices=False)
UNDER_THEOREM_1 = ["walk-steps", "walk-generated", "walk-tail", "walk-length"]


def as_expected(**changed):
    """Make up a verification in which each claim has its expected verdict, without running a check.

    A keyword argument replaces the outcome of the claim with that id, and None leaves the claim
    out.
    """
    results = {}
    for claim in all_claims().values():
        fix = claim.correction
        results[claim.id] = Result(
            claim.expected, fix and fix.expected, suffices=fix and fix.use and fix.use.suffices
        )
    pairs = [(all_claims()[name], result) for name, result in (results | changed).items() if result]
    return Verification(Context(Profile.QUICK, 0), pairs, 0)


def first_theorem(**changed):
    """Return the ids of the claims under the paper's proof of Theorem 1, as four sets: corrected,
    corrected with no check that this is enough, not repaired, and not checked.
    """
    standing = standings(as_expected(**changed))[0]
    groups = standing.corrected, standing.untried, standing.unrepaired, standing.unchecked
    return [{claim.id for claim in group} for group in groups]


def test_every_correction_under_a_main_theorem_repairs_its_proof():
    assert {standing.paper_proof for standing in standings(as_expected())} == {
        PaperProof.STANDS_CORRECTED
    }
    assert "no gap" in headline(as_expected())


def test_every_erratum_is_under_a_main_theorem_or_repeats_one_that_is():
    verification = as_expected()
    under = {claim.id for standing in standings(verification) for claim in standing.corrected}
    assert [
        erratum.claim.id for erratum in errata(verification) if erratum.claim.id not in under
    ] == []


def test_indirect_errata_are_found_and_a_weak_correction_is_no_repair():
    changed = {"walk-tail": TOO_WEAK, "walk-length": Result(Verdict.REFUTED, Verdict.PROVED)}
    corrected = {"walk-steps", "walk-generated", "walk-length"}
    assert first_theorem(**changed) == [corrected, {"walk-length"}, {"walk-tail"}, set()]
    assert headline(as_expected(**changed)) == "The three main theorems stand as printed."


def test_a_failed_correction_and_a_claim_not_run():
    changed = {"walk-steps": Result(Verdict.REFUTED, Verdict.REFUTED), "walk-length": None}
    assert first_theorem(**changed)[2:] == [{"walk-steps"}, {"walk-length"}]


def test_a_checker_failure_on_a_correction_is_no_gap_in_the_paper():
    crashed = as_expected(**{"walk-tail": Result(Verdict.REFUTED, Verdict.ERROR)})
    undecided = as_expected(**{"walk-tail": Result(Verdict.REFUTED, Verdict.UNDECIDED)})
    for verification in (crashed, replace(undecided, blocked=frozenset({"walk-tail"}))):
        assert standings(verification)[0].paper_proof is PaperProof.NOT_CHECKED


def test_a_checker_failure_on_a_theorem_is_not_held_against_it():
    verification = as_expected(**{"maximum-matching": Result(Verdict.ERROR)})
    assert headline(verification).endswith(CHECKER_FAILURE)
    assert "the checker failed" in standings(verification)[0].truth


def test_no_headline_says_that_a_theorem_stands_unless_it_held():
    theorem = standings(as_expected())[0].theorem.id
    assert headline(as_expected(**{theorem: None})) == ""
    assert "Not every" in headline(as_expected(**{theorem: Result(Verdict.UNDECIDED)}))


@pytest.mark.parametrize(
    ("changed", "is_counted"),
    [({}, False), ({"evolution-law": None}, True), ({"metric-trend": TOO_WEAK}, True)],
)
def test_a_fault_is_counted_once_and_each_of_its_places_is_shown(changed, is_counted):
    verification = as_expected(**changed)
    assert ("metric-trend" in [erratum.claim.id for erratum in errata(verification)]) == is_counted
    shown = {
        cause.id: [erratum.claim.id for erratum in members]
        for cause, members in by_cause(verification)
    }
    assert "metric-trend" in shown["rounded-size"]


@pytest.mark.parametrize(
    ("former", "current"), [("walk-norm", "walk-tail"), ("azuma-scale", "wormald")]
)
def test_a_merged_id_selects_its_successor_and_says_so(geomatch, former, current):
    done = geomatch("try", former)
    assert done.stdout == geomatch("try", current).stdout
    assert f"{former} is merged into {current}" in done.stderr


@pytest.mark.parametrize(
    ("rest", "last", "expected"),
    [
        (Result(Verdict.SUPPORTED), Result(Verdict.PROVED), PaperProof.STANDS),
        (ENOUGH, ENOUGH, PaperProof.STANDS_CORRECTED),
        (ENOUGH, Result(Verdict.REFUTED, Verdict.PROVED), PaperProof.STANDS_IF_ENOUGH),
        (ENOUGH, None, PaperProof.NOT_CHECKED),
        (None, TOO_WEAK, PaperProof.HAS_GAPS),
    ],
)
def test_whether_the_papers_proof_stands(rest, last, expected):
    changed = dict.fromkeys(UNDER_THEOREM_1, rest) | {"walk-length": last}
    assert standings(as_expected(**changed))[0].paper_proof is expected


def test_errata_are_ordered_by_consequence():
    kinds = list(
        dict.fromkeys(erratum.consequence for erratum in errata(as_expected(gluing=TOO_WEAK)))
    )
    assert kinds == ["gap", "false statement", "faulty step", "misprint", "edge case"]

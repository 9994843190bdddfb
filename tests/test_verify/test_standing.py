import pytest

from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.result import Result
from verify.audit.errata import errata
from verify.audit.runner import Run
from verify.audit.standing import PaperProof, standings

ENOUGH = Result(Verdict.REFUTED, Verdict.SUPPORTED, suffices=True)
UNDER_THEOREM_1 = ["walk-steps", "walk-generated", "walk-norm", "walk-tail", "walk-length"]


def as_expected(**changed):
    results = {}
    for claim in all_claims().values():
        fix = claim.correction
        results[claim.id] = Result(
            claim.expected, fix and fix.expected, suffices=fix and fix.use and fix.use.suffices
        )
    pairs = [(all_claims()[name], it) for name, it in (results | changed).items() if it]
    return Run(Context(Profile.QUICK, 0), pairs, 0)


def first_theorem(**changed):
    it = standings(as_expected(**changed))[0]
    return [
        {claim.id for claim in each}
        for each in (it.corrected, it.untried, it.unrepaired, it.unchecked)
    ]


def test_indirect_errata_are_found_and_a_weak_correction_is_no_repair():
    untried = {"walk-generated", "walk-length"}
    assert first_theorem() == [{"walk-steps", *untried}, untried, {"walk-norm", "walk-tail"}, set()]


def test_a_failed_correction_and_a_claim_not_run():
    changed = {"walk-steps": Result(Verdict.REFUTED, Verdict.REFUTED), "walk-length": None}
    assert first_theorem(**changed)[2:] == [
        {"walk-norm", "walk-tail", "walk-steps"},
        {"walk-length"},
    ]


@pytest.mark.parametrize(
    ("rest", "last", "expected"),
    [
        (Result(Verdict.SUPPORTED), Result(Verdict.PROVED), PaperProof.STANDS),
        (ENOUGH, ENOUGH, PaperProof.STANDS_CORRECTED),
        (ENOUGH, Result(Verdict.REFUTED, Verdict.PROVED), PaperProof.STANDS_IF_ENOUGH),
        (ENOUGH, None, PaperProof.NOT_CHECKED),
        (None, Result(Verdict.REFUTED, Verdict.PROVED, suffices=False), PaperProof.HAS_GAPS),
    ],
)
def test_whether_the_papers_proof_stands(rest, last, expected):
    changed = dict.fromkeys(UNDER_THEOREM_1, rest) | {"walk-length": last}
    assert standings(as_expected(**changed))[0].paper_proof is expected


def test_errata_are_ordered_by_consequence():
    kinds = list(dict.fromkeys(each.consequence for each in errata(as_expected())))
    assert kinds == ["gap", "false statement", "faulty step", "misprint", "edge case"]

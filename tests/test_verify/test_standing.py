from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Verdict
from proofs_checks.context import Context, Profile
from proofs_checks.result import Result
from verify.audit.runner import Run
from verify.audit.standing import standings


def first_theorem(**changed):
    results = {
        claim.id: Result(claim.expected, claim.correction and claim.correction.expected)
        for claim in all_claims().values()
    } | changed
    pairs = [(all_claims()[name], result) for name, result in results.items() if result]
    standing = standings(Run(Context(Profile.QUICK, 0), pairs, 0))[0]
    return [
        {claim.id for claim in group}
        for group in (standing.corrected, standing.unrepaired, standing.unchecked)
    ]


def test_indirect_errata_are_found_and_a_weak_correction_is_no_repair():
    assert first_theorem() == [{"walk-steps", "walk-length", "chernoff-sign"}, {"walk-norm"}, set()]


def test_a_failed_correction_and_a_claim_not_run():
    changed = {"walk-steps": Result(Verdict.REFUTED, Verdict.REFUTED), "walk-length": None}
    assert first_theorem(**changed) == [
        {"chernoff-sign"},
        {"walk-norm", "walk-steps"},
        {"walk-length"},
    ]

"""Answer two questions for each of the paper's main theorems: is the theorem true, and does the
paper's own proof of it stand?
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from proofs_checks.catalogue import all_claims, foundations
from proofs_checks.claim import Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import HOLDS
from verify.audit.legend import CHECKER_FAILURE
from verify.audit.proofs import bases_at_any_depth, tally
from verify.audit.runner import Verification


class PaperProof(StrEnum):
    """Whether the paper's own proof of a main theorem stands. The members are listed from worst to
    best.
    """

    HAS_GAPS = "has gaps"
    NOT_CHECKED = "not checked"
    STANDS_IF_ENOUGH = "stands once corrected, if the unchecked corrections are enough"
    STANDS_CORRECTED = "stands once corrected"
    STANDS = "stands"


@dataclass(frozen=True)
class Standing:
    """The verdict on one main theorem, with the state of the claims that the paper's proof of it
    uses.
    """

    theorem: Claim
    verdict: Verdict
    corrected: list[Claim] = field(default_factory=list)
    """The false claims in the paper's proof whose corrections hold, and are not known to be too
    weak for that proof.
    """
    untried: list[Claim] = field(default_factory=list)
    """The corrected claims for which no check shows whether the correction is enough for the
    paper's later argument.
    """
    unrepaired: list[Claim] = field(default_factory=list)
    """The false claims in the paper's proof whose corrections fail, or are too weak for it."""
    unchecked: list[Claim] = field(default_factory=list)
    """The claims in the paper's proof that were not selected or not decided, or on which the
    checker itself failed.
    """
    checker_failed: bool = False
    """Whether the theorem has no verdict because a check crashed, ran out of time or the like."""

    @property
    def truth(self) -> str:
        """The grounds for the theorem's verdict, which come from our own proof and simulations and
        not from the paper's proof.
        """
        if self.checker_failed:
            return "the checker failed, which says nothing about the theorem"
        steps = tally(bases_at_any_depth([self.theorem]))
        return {
            Verdict.PROVED: f"our own proof, in {steps}",
            Verdict.SUPPORTED: f"our written proof, in {steps}",
            Verdict.REFUTED: "a check found a counterexample",
        }.get(self.verdict, "the checks could not decide in this run")

    @property
    def paper_proof(self) -> PaperProof:
        if self.unrepaired:
            return PaperProof.HAS_GAPS
        if self.unchecked:
            return PaperProof.NOT_CHECKED
        if self.untried:
            return PaperProof.STANDS_IF_ENOUGH
        return PaperProof.STANDS_CORRECTED if self.corrected else PaperProof.STANDS

    @property
    def of_the_paper(self) -> str:
        """The words that complete the sentence "The paper's proof ...", such as "stands after 4
        corrections".
        """
        corrections = counted(len(self.corrected), "correction")
        match self.paper_proof:
            case PaperProof.HAS_GAPS:
                return (
                    f"has {'gaps' if self.unrepaired[1:] else 'a gap'}: {_named(self.unrepaired)}"
                )
            case PaperProof.NOT_CHECKED:
                missing = counted(len(self.unchecked), "statement")
                return f"is not judged, as this run leaves open {missing} that it uses"
            case PaperProof.STANDS:
                return "stands"
            case PaperProof.STANDS_CORRECTED:
                return f"stands after {corrections}"
        return (
            f"stands after {corrections}, provided that {len(self.untried)} of them give what the "
            "proof needs, which this run does not show"
        )


def standings(verification: Verification) -> list[Standing]:
    """Work out, for each main theorem that was checked, whether the paper's proof of it stands."""
    results = {claim.id: result for claim, result in verification.results}
    unjudged = verification.unjudged
    found = []
    for theorem in (claim for claim, _ in verification.results if claim.is_main_theorem):
        verdict = results[theorem.id].verdict
        standing = Standing(theorem, verdict, checker_failed=theorem.id in unjudged)
        for claim in foundations(theorem):
            result = results.get(claim.id)
            if result is None or result.verdict in (Verdict.UNDECIDED, Verdict.ERROR):
                standing.unchecked.append(claim)
            elif result.verdict is not Verdict.REFUTED:
                continue
            elif result.correction_verdict is Verdict.ERROR or claim.id in verification.blocked:
                # The checker failed on the correction, which is no evidence of a gap in the paper.
                standing.unchecked.append(claim)
            elif result.correction_verdict not in HOLDS or result.suffices is False:
                standing.unrepaired.append(claim)
            else:
                standing.corrected.append(claim)
                if result.suffices is None:
                    standing.untried.append(claim)
        found.append(standing)
    return found


def headline(verification: Verification) -> str:
    """Return the opening sentence of a report, which says whether the paper's main theorems stand.

    Return "" unless all of the main theorems were selected for checking.
    """
    found = standings(verification)
    if len(found) < sum(claim.is_main_theorem for claim in all_claims().values()):
        return ""
    unconfirmed = [standing for standing in found if standing.verdict not in HOLDS]
    if any(not standing.checker_failed for standing in unconfirmed):
        return "Not every main theorem was confirmed in this run."
    if unconfirmed:
        return f"Not every main theorem could be judged. {CHECKER_FAILURE}"
    stands = (PaperProof.STANDS, PaperProof.STANDS_CORRECTED)
    if all(standing.paper_proof in stands for standing in found):
        return (
            "The three main theorems stand as printed, and we know of no gap in the paper's proofs "
            "of them once our corrections are made."
        )
    return "The three main theorems stand as printed."


def _named(claims: Sequence[Claim]) -> str:
    return ", ".join(claim.number or f"{claim.id} ({claim.place})" for claim in claims)

"""Two questions for each main theorem: is it true, and does the paper's own proof stand?"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from proofs_checks.catalogue import all_claims, foundations
from proofs_checks.claim import Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import HOLDS
from verify.audit.proofs import bases_at_any_depth, tally
from verify.audit.runner import Verification


class PaperProof(StrEnum):
    HAS_GAPS = "has gaps"
    NOT_CHECKED = "not checked"
    STANDS_IF_ENOUGH = "stands once corrected, if the unchecked corrections are enough"
    STANDS_CORRECTED = "stands once corrected"
    STANDS = "stands"


@dataclass(frozen=True)
class Standing:
    theorem: Claim
    verdict: Verdict
    corrected: list[Claim] = field(default_factory=list)
    """Refuted, with a correction that holds and is not known to be too weak."""
    untried: list[Claim] = field(default_factory=list)
    """Those of ``corrected`` that are not checked against their use."""
    unrepaired: list[Claim] = field(default_factory=list)
    """Refuted, with a correction that fails or is too weak."""
    unchecked: list[Claim] = field(default_factory=list)
    """Not in this run, undecided, or in error."""

    @property
    def truth(self) -> str:
        """Its verdict comes from our proof and the simulations, not from the paper's proof."""
        steps = tally(bases_at_any_depth([self.theorem]))
        return {
            Verdict.PROVED: f"our own proof, in {steps}",
            Verdict.SUPPORTED: f"our written proof, in {steps}",
        }.get(self.verdict, "its checks did not hold in this run")

    @property
    def paper_proof(self) -> PaperProof:
        reasons = self.unrepaired, self.unchecked, self.untried, self.corrected, [self.theorem]
        return next(it for it, claims in zip(PaperProof, reasons, strict=True) if claims)

    @property
    def of_the_paper(self) -> str:
        """What follows "The paper's proof"."""
        corrections = counted(len(self.corrected), "correction")
        match self.paper_proof:
            case PaperProof.HAS_GAPS:
                return (
                    f"has {'gaps' if self.unrepaired[1:] else 'a gap'}: {_named(self.unrepaired)}"
                )
            case PaperProof.NOT_CHECKED:
                return f"is not judged: {len(self.unchecked)} of its claims have no verdict here"
            case PaperProof.STANDS:
                return "stands"
        proviso = f", if the {len(self.untried)} not checked against their use are enough"
        return f"stands after {corrections}{proviso * bool(self.untried)}"


def standings(run: Verification) -> list[Standing]:
    results = {claim.id: result for claim, result in run.results}
    found = []
    for theorem in (claim for claim, _ in run.results if claim.is_main_theorem):
        standing = Standing(theorem, results[theorem.id].verdict)
        for claim in foundations(theorem):
            result = results.get(claim.id)
            if result is None or result.verdict in (Verdict.UNDECIDED, Verdict.ERROR):
                standing.unchecked.append(claim)
            elif result.verdict is not Verdict.REFUTED:
                continue
            elif result.correction_verdict not in HOLDS or result.suffices is False:
                standing.unrepaired.append(claim)
            else:
                standing.corrected.append(claim)
                standing.untried.extend([claim] * (result.suffices is None))
        found.append(standing)
    return found


def headline(run: Verification) -> str:
    """What an author wants to know first. It is empty unless all main theorems were judged."""
    found = standings(run)
    if len(found) < sum(claim.is_main_theorem for claim in all_claims().values()):
        return ""
    if any(standing.verdict not in HOLDS for standing in found):
        return "Not every main theorem held in this run."
    stands = (PaperProof.STANDS, PaperProof.STANDS_CORRECTED)
    if all(standing.paper_proof in stands for standing in found):
        return (
            "The three main theorems stand as printed, and we know of no gap in the paper's proofs "
            "of them once it is patched."
        )
    return "The three main theorems stand as printed."


def _named(claims: Sequence[Claim]) -> str:
    return ", ".join(it.number or f"{it.id} ({it.place})" for it in claims)

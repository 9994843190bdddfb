"""Two questions for each main theorem: is it true, and does the paper's own proof stand?"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from proofs_checks.catalogue import foundations
from proofs_checks.claim import Claim, Verdict
from proofs_checks.judge import HOLDS
from verify.audit.proofs import bases_at_any_depth, tally
from verify.audit.runner import Run


@dataclass(frozen=True)
class Standing:
    theorem: Claim
    verdict: Verdict
    corrected: list[Claim] = field(default_factory=list)
    """Refuted, with a checked correction to stand in."""
    unrepaired: list[Claim] = field(default_factory=list)
    """Refuted, with none."""
    unchecked: list[Claim] = field(default_factory=list)
    """Not in this run, undecided, or in error."""

    @property
    def truth(self) -> str:
        """Its verdict comes from our proof and the simulations, not from the paper's proof."""
        steps = tally(bases_at_any_depth([self.theorem]))
        return {
            Verdict.PROVED: f"by our own proof, in {steps}",
            Verdict.SUPPORTED: f"by simulation and our own written proof, in {steps}",
        }.get(self.verdict, "its checks did not hold in this run")

    def sentences(self) -> dict[str, str]:
        found = {}
        if self.corrected:
            found["Corrected"] = (
                f"The paper's proof uses {_listed(self.corrected)}: false as printed, each with a "
                "checked correction."
            )
        if self.unrepaired:
            found["Open gap"] = (
                f"The paper's proof uses {_listed(self.unrepaired)}: false as printed, and no "
                f"checked "
                "correction repairs that step."
            )
        if self.unchecked:
            found["Not checked"] = (
                f"{len(self.unchecked)} of the claims that the paper's proof uses have no "
                "verdict in this run."
            )
        return found


def standings(run: Run) -> list[Standing]:
    results = {claim.id: result for claim, result in run.results}
    found = []
    for theorem in (claim for claim, _ in run.results if claim.is_main_theorem):
        standing = Standing(theorem, results[theorem.id].verdict)
        for claim in foundations(theorem):
            result = results.get(claim.id)
            if result is None or result.verdict in (Verdict.UNDECIDED, Verdict.ERROR):
                standing.unchecked.append(claim)
            elif result.verdict is Verdict.REFUTED:
                repairs = claim.correction and claim.correction.repairs_the_proof
                repaired = repairs and result.correction_verdict in HOLDS
                (standing.corrected if repaired else standing.unrepaired).append(claim)
        found.append(standing)
    return found


def _listed(claims: Sequence[Claim]) -> str:
    numbered = [claim.place for claim in claims if claim.number]
    lines = [str(claim.line) for claim in claims if not claim.number]
    steps = f"the step{'s' * (len(lines) > 1)} at line{'s' * (len(lines) > 1)} {', '.join(lines)}"
    return " and ".join(filter(None, [", ".join(numbered), steps if lines else ""]))

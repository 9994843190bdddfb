"""A claim's proof as the reports show it: each step beside what the run found for it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from proofs_checks.claim import Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import HOLDS
from proofs_checks.result import Control, Finding, Result
from proofs_checks.step import Basis, Step


@dataclass(frozen=True)
class CheckedStep:
    step: Step
    setting: str
    """Empty where it is that of the step before."""
    holds: bool
    finding: Finding | None
    """None if its check crashed or never reported back."""
    controls: list[Control]


def checked_steps(claim: Claim, result: Result) -> Iterator[CheckedStep]:
    findings, setting = {each.part: each for each in result.findings}, ""
    for step in claim.steps:
        yield CheckedStep(
            step,
            "" if step.setting == setting else step.setting,
            result.steps.get(step.id) in HOLDS,
            findings.get(step.id),
            [each for each in result.controls if each.part == step.id],
        )
        setting = step.setting


def proof_kind(claim: Claim, result: Result) -> str:
    """A few words for a table, or none if there is no proof."""
    kinds = {Verdict.PROVED: "proof", Verdict.SUPPORTED: "written proof"}
    return kinds.get(result.standing, "broken proof") if claim.steps else ""


def evidence_kinds(claim: Claim, result: Result) -> list[str]:
    kinds = [proof_kind(claim, result), *(finding.evidence.kind for finding in result.checks)]
    return list(dict.fromkeys(filter(None, kinds)))


def proof_summary(claim: Claim, result: Result) -> str:
    bases = Counter(step.basis for step in claim.steps)
    tally = ", ".join(f"{bases[basis]} {basis}" for basis in Basis if bases[basis])
    summary = proof_kind(claim, result) + " of the correction" * (claim.correction is not None)
    summary += f" in {counted(len(claim.steps), 'step')} ({tally})"
    if claim.premises:
        summary += f", from {', '.join(each.number or each.id for each in claim.premises)}"
    return summary

"""A claim's proof as the reports show it: each step beside what the run found for it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from proofs_checks.catalogue import with_premises
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import HOLDS
from proofs_checks.result import Control, Finding, Result
from proofs_checks.step import Basis, Step

WORTH_A_REFERENCE = 100
"""A setting of more characters is not repeated."""


@dataclass(frozen=True)
class CheckedStep:
    step: Step
    setting: str
    """Empty where it is that of the step before. It may refer to an earlier step's."""
    holds: bool
    finding: Finding | None
    """None if its check crashed or never reported back."""
    controls: list[Control]


def checked_steps(claim: Claim, result: Result) -> Iterator[CheckedStep]:
    findings = {each.part: each for each in result.findings}
    for step, setting in zip(claim.steps, short_settings(claim.steps), strict=True):
        yield CheckedStep(
            step,
            setting,
            result.steps.get(step.id) in HOLDS,
            findings.get(step.id),
            [each for each in result.controls if each.part == step.id],
        )


def short_settings(steps: Sequence[Step]) -> Iterator[str]:
    for at, step in enumerate(steps):
        earlier = [it for it in steps[:at] if step.setting.startswith(it.setting)]
        longest = max(earlier, key=lambda it: len(it.setting), default=None)
        if at and step.setting == steps[at - 1].setting:
            yield ""
        elif longest and len(longest.setting) > WORTH_A_REFERENCE:
            yield f"As for “{longest.id}”.{step.setting.removeprefix(longest.setting)}"
        else:
            yield step.setting


def bases_at_any_depth(claims: Iterable[Claim]) -> dict[Basis, int]:
    steps = {step for each in with_premises(claims) for step in each.steps}
    return {basis: sum(step.basis is basis for step in steps) for basis in Basis}


def tally(bases: Mapping[Basis, int]) -> str:
    counts = ", ".join(f"{bases[basis]} {basis}" for basis in Basis if bases[basis])
    return f"{counted(sum(bases.values()), 'step')} ({counts})"


def slacks(claim: Claim) -> dict[str, float]:
    """For each part that is only tested, the factor by which a constant may be off unnoticed."""
    return (
        {}
        if claim.conclusions
        else {it.name: it.slack for it in claim.parts if isinstance(it, Tested)}
    )


def slack_note(claim: Claim) -> str:
    """Say how far a constant could be wrong unnoticed. It is empty for a claim with a proof."""
    factors = set(slacks(claim).values())
    largest = max(factors - {math.inf}, default=None)
    notes = (
        [f"The numbers in it are tested to within a factor of {largest:g} at best."]
        if largest
        else []
    )
    if math.inf in factors:
        notes.append("Some of its bounds are too loose for their constants to be checked.")
    return " ".join(notes)


def proof_kind(claim: Claim, result: Result) -> str:
    """A few words for a table, or none if there is no proof."""
    kinds = {Verdict.PROVED: "proof", Verdict.SUPPORTED: "written proof"}
    return kinds.get(result.standing, "broken proof") if claim.steps else ""


def evidence_kinds(claim: Claim, result: Result) -> list[str]:
    kinds = [proof_kind(claim, result), *(finding.evidence.kind for finding in result.checks)]
    return list(dict.fromkeys(filter(None, kinds)))


def proof_summary(claim: Claim, result: Result) -> str:
    summary = proof_kind(claim, result) + " of the correction" * (claim.correction is not None)
    summary += f" in {tally(Counter(step.basis for step in claim.steps))}"
    if claim.premises:
        summary += f", from {', '.join(each.number or each.id for each in claim.premises)}"
    return summary

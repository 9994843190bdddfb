"""Prepare a claim's proof for the reports: pair each step with the outcome of its check, and
describe the proof and the slack of the tests in a few words.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from proofs_checks.catalogue import with_premises
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import HOLDS
from proofs_checks.result import Control, Finding, Result
from proofs_checks.step import Basis, Step

BASIS_WORDS = {
    Basis.MACHINE: "by machine",
    Basis.CITED: "by a cited theorem",
    Basis.ARGUED: "argued in words",
}
"""The words in which the reports say how a proof step is justified."""
SAME_SETTING = "The definitions and hypotheses are those of the step just above."


@dataclass(frozen=True)
class CheckedStep:
    """One step of a proof, together with what its check found."""

    step: Step
    setting: str
    """The definitions and hypotheses to print with the step, or a sentence which says that they are
    those of the step above.
    """
    verdict: Verdict
    """The upper limit that this proof step's check puts on the verdict of its claim, such as
    ``supported`` for a step that was only tested. It is ``error`` if the checker failed on the
    step.
    """
    finding: Finding | None
    """The evidence from the step's check, or None if that check crashed or never reported back."""
    controls: list[Control]

    @property
    def holds(self) -> bool:
        return self.verdict in HOLDS

    @property
    def failure(self) -> str:
        """The words with which a report marks a proof step that was not established."""
        if self.verdict is Verdict.ERROR:
            return "not judged: the checker failed"
        return "not established in this run"


def checked_steps(claim: Claim, result: Result) -> Iterator[CheckedStep]:
    findings = {finding.part: finding for finding in result.findings}
    for step, setting in zip(claim.steps, shown_settings(claim.steps), strict=True):
        yield CheckedStep(
            step,
            setting,
            result.steps.get(step.id, Verdict.ERROR),
            findings.get(step.id),
            [control for control in result.controls if control.part == step.id],
        )


def shown_settings(steps: Iterable[Step]) -> Iterator[str]:
    """Yield the definitions and hypotheses to print with each step of a proof, in order.

    A step gets all of its own, or a shorter sentence which says that they are exactly those of the
    step above. They are never cut down to the sentences that mention the step's names, because a
    sentence can constrain a name without mentioning it, as "The size is that of a maximum matching"
    constrains μ.
    """
    above = None
    for step in steps:
        is_repeated = step.setting == above and len(step.setting) > len(SAME_SETTING)
        yield SAME_SETTING if is_repeated else step.setting
        above = step.setting


def bases_at_any_depth(claims: Iterable[Claim]) -> dict[Basis, int]:
    """Count the steps that are machine-derived, cited and argued in the proofs of some claims and
    of all the claims that those proofs use. A step that several proofs share counts once.
    """
    steps = {step for claim in with_premises(claims) for step in claim.steps}
    return {basis: sum(step.basis is basis for step in steps) for basis in Basis}


def tally(bases: Mapping[Basis, int]) -> str:
    """Say how many steps a proof has, and how many are justified in each way.

    >>> tally({Basis.MACHINE: 2, Basis.CITED: 0, Basis.ARGUED: 1})
    '3 steps (2 by machine, 1 argued in words)'
    """
    counts = ", ".join(f"{bases[basis]} {BASIS_WORDS[basis]}" for basis in Basis if bases[basis])
    return f"{counted(sum(bases.values()), 'step')} ({counts})"


def slacks(claim: Claim) -> dict[str, float]:
    """Return, for each test of a claim, the factor by which a constant in the statement could be
    wrong without that test noticing. A claim that has a proof gives an empty dictionary.
    """
    if claim.conclusions:
        return {}
    return {part.name: part.slack for part in claim.parts if isinstance(part, Tested)}


def slack_note(claim: Claim) -> str:
    """Say how far a constant in a claim could be wrong without its tests noticing.

    Return "" for a claim that has a proof.
    """
    factors = set(slacks(claim).values())
    notes = []
    if largest := max(factors - {math.inf}, default=None):
        notes.append(
            "The tests may not notice a constant in this statement that is wrong by less than a "
            f"factor of {largest:g}."
        )
    if math.inf in factors:
        notes.append("Some bounds in this statement are too loose for a test of their constants.")
    return " ".join(notes)


def proof_kind(claim: Claim, result: Result) -> str:
    """Return a few words for the kind of proof that a claim has, or "" if it has none.

    A "written proof" rests on at least one step that is only argued in words and tested.
    """
    kinds = {
        Verdict.PROVED: "proof",
        Verdict.SUPPORTED: "written proof",
        Verdict.REFUTED: "broken proof",
    }
    return kinds.get(result.standing, "proof (not confirmed)") if claim.steps else ""


def evidence_kinds(claim: Claim, result: Result) -> list[str]:
    """List the kinds of evidence for a claim, such as "proof" and "statistical", each once."""
    kinds = [proof_kind(claim, result), *(finding.evidence.kind for finding in result.checks)]
    return list(dict.fromkeys(filter(None, kinds)))


def proof_summary(claim: Claim, result: Result) -> str:
    """Describe a claim's proof in one phrase: its kind, its steps and the claims that it uses."""
    summary = proof_kind(claim, result)
    if claim.correction:
        summary += " of the correction"
    summary += f" in {tally(Counter(step.basis for step in claim.steps))}"
    if claim.premises:
        used = (premise.number or f"`{premise.id}`" for premise in claim.premises)
        summary += f", which uses {', '.join(used)}"
    return summary

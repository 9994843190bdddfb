"""Run a claim's checks on every mechanical edit of its statement, and on its proof less one
premise.
"""

from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from benchmarks.falsification.edits import edits
from proofs_checks.claim import Tested, Text
from proofs_checks.editing import restated
from proofs_checks.judge import HOLDS, judge
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import split
from proofs_checks.step import Basis
from proofs_checks.step_checks import HOLDING, check_step
from proofs_checks.trials import selected, texts_for


class Fate(StrEnum):
    """What a claim's checks made of one edit to its statement or its proof."""

    NOTICED = "noticed"
    DERIVED = "derived again by machine, and so no false edit"
    ACCEPTED = "accepted"
    UNTESTED = "red only because no case was left, or a check crashed"


class Attempt(NamedTuple):
    key: str
    description: str
    fate: Fate


def attempts(claim, context):
    """Yield the outcome of each mechanical edit to a claim, and of each premise removed from its
    proof.

    If the claim has a correction, that is what is edited, since the printed statement is false
    already.
    """
    text = (claim.correction or claim).statement
    for edit in edits(text, _slacks(claim, text)):
        fates = (_fate(claim, variant, context) for variant in edit.texts)
        yield Attempt(edit.key, edit.description, _best(fates))
    if claim.wording:
        setting, parts = (
            split(text)[0],
            [part for part in claim.parts if part.reads is Text.WORDING],
        )
        slack_of = _slacks(claim, f"{setting} {claim.wording}")
        for edit in edits(claim.wording, slack_of):
            worded = (replace(claim, wording=variant, parts=parts) for variant in edit.texts)
            fates = (_judged(edited, context) for edited in worded)
            yield Attempt(edit.key, edit.description, _best(fates))
    for step in claim.steps:
        for premise in step.uses:
            without = replace(step, uses=[used for used in step.uses if used is not premise])
            holds = check_step(without, context).outcome in HOLDING
            description = f"“{step.id}” without “{premise.id}”"
            yield Attempt(
                f"{step.id}-without-{premise.id}",
                description,
                Fate.ACCEPTED if holds else Fate.NOTICED,
            )


def _best(fates):
    """Return one outcome for the variants of an edit, such as raising and lowering a number.

    The edit is noticed if any variant is, because the other may only weaken the statement.
    """
    seen = set()
    for fate in fates:
        if fate is Fate.NOTICED:
            return fate
        seen.add(fate)
    return next((fate for fate in (Fate.ACCEPTED, Fate.DERIVED) if fate in seen), Fate.NOTICED)


def _slacks(claim, text):
    """Return a function that gives the factor by which to change a constant in given conclusions.

    That is the least factor that any check of those conclusions promises to notice. A statement
    with a proof gets the default factor.
    """
    readers = [
        (part, selected(part, text)) for part in claim.parts if text in texts_for(part, claim)
    ]

    def slack_of(numbers):
        slacks = [
            part.slack
            for part, said in readers
            if said
            and (
                not numbers or any(conclusion.number in numbers for conclusion in said.conclusions)
            )
        ]
        is_proved = claim.conclusions and text == (claim.correction or claim).statement
        return Tested.slack if is_proved or not slacks else min(slacks)

    return slack_of


def _fate(claim, text, context):
    """Return what a claim's checks make of ``text`` as its statement."""
    try:
        edited = restated(claim, text, corrected=bool(claim.correction))
    except UnreadableError:
        return Fate.NOTICED
    if edited.proof:
        last = edited.proof[-1]
        try:
            if check_step(last, context).outcome not in HOLDING:
                return Fate.NOTICED
        except Exception:  # The edit may lead the code of a test outside its range.
            return Fate.UNTESTED
        if last.basis is Basis.MACHINE:
            return Fate.DERIVED
    return _judged(edited, context)


def _judged(claim, context):
    """Run the checks of an edited claim, and return whether they accepted, noticed or never tested
    it.

    A refusal to read the text counts as noticing. A crash, or having no case left, does not.
    """
    result = judge(claim, context, with_controls=False)
    if result.verdict in HOLDS:
        return Fate.ACCEPTED
    evidence = [finding.evidence for finding in result.findings]
    is_rejected = any(found.rejects or "too wide" in found.summary for found in evidence)
    return Fate.NOTICED if is_rejected or result.refusals else Fate.UNTESTED

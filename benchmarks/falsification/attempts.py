"""Judge every edit to one claim, and every deletion of a step from its proof."""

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
    NOTICED = "noticed"
    DERIVED = "derived again by machine, and so no false edit"
    ACCEPTED = "accepted"
    UNTESTED = "red only because no case was left, or a check crashed"


class Attempt(NamedTuple):
    key: str
    description: str
    fate: Fate


def attempts(claim, context):
    """Of an erratum the correction is edited, since the printed statement is false already."""
    text = (claim.correction or claim).statement
    for edit in edits(text, _slacks(claim, text)):
        fates = (_fate(claim, each, context) for each in edit.texts)
        yield Attempt(edit.key, edit.description, _best(fates))
    if claim.wording:
        setting, parts = split(text)[0], [it for it in claim.parts if it.reads is Text.WORDING]
        slack_of = _slacks(claim, f"{setting} {claim.wording}")
        for edit in edits(claim.wording, slack_of):
            worded = (replace(claim, wording=it, parts=parts) for it in edit.texts)
            fates = (_judged(each, context) for each in worded)
            yield Attempt(edit.key, edit.description, _best(fates))
    for step in claim.steps:
        for premise in step.uses:
            without = replace(step, uses=[each for each in step.uses if each is not premise])
            holds = check_step(without, context).outcome in HOLDING
            description = f"“{step.id}” without “{premise.id}”"
            yield Attempt(
                f"{step.id}-without-{premise.id}",
                description,
                Fate.ACCEPTED if holds else Fate.NOTICED,
            )


def _best(fates):
    """Of two opposite edits, the one that only weakens the statement must not count for both."""
    seen = set()
    for fate in fates:
        if fate is Fate.NOTICED:
            return fate
        seen.add(fate)
    return next((it for it in (Fate.ACCEPTED, Fate.DERIVED) if it in seen), Fate.NOTICED)


def _slacks(claim, text):
    """The least slack among the parts that read a conclusion. A proof has next to none."""
    readers = [(it, selected(it, text)) for it in claim.parts if text in texts_for(it, claim)]

    def slack_of(numbers):
        slacks = [
            part.slack
            for part, said in readers
            if said and (not numbers or any(each.number in numbers for each in said.conclusions))
        ]
        is_proved = claim.conclusions and text == (claim.correction or claim).statement
        return Tested.slack if is_proved or not slacks else min(slacks)

    return slack_of


def _fate(claim, text, context):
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
    """A run is red unless the verdict holds: a refusal or a crash notices an edit too."""
    result = judge(claim, context, with_controls=False)
    if result.verdict in HOLDS:
        return Fate.ACCEPTED
    evidence = [finding.evidence for finding in result.findings]
    is_rejected = any(each.rejects or "too wide" in each.summary for each in evidence)
    return Fate.NOTICED if is_rejected or result.refusals else Fate.UNTESTED

"""Do the work of ``geomatch try``: apply a user's edit to the text of a claim, check the edited
claim in a worker process, and print its verdict.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from rich.text import Text

from proofs_checks.catalogue import all_claims
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.claim import Text as Reads
from proofs_checks.context import Context
from proofs_checks.editing import judge_restated, restated
from proofs_checks.findings import Outcome
from proofs_checks.judge import HOLDS, judge
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import read
from proofs_checks.result import Result
from proofs_checks.trials import selected
from verify import printing
from verify.audit.legend import CHECKER_FAILURE
from verify.audit.plain_math import plain_text
from verify.audit.proofs import slack_note
from verify.audit.runner import is_crash, run_claims
from verify.audit.selection import announce_fates, patterns, select
from verify.audit.terminal import checked_with, section, styled
from verify.errors import ExitStatus, InputError
from verify.options import default_time_limit
from verify.workers import default_jobs

MEANINGS = {
    Verdict.PROVED: "our proof of the original statement proves the edited statement too",
    Verdict.SUPPORTED: "the edited statement passed tests that could have refuted it; this is not "
    "a proof",
    Verdict.UNDECIDED: "the checks neither establish the edited statement nor find a "
    "counterexample, so it may be true or false",
    Verdict.REFUTED: "the edited statement is false: a counterexample meets its hypotheses",
}
"""What each verdict means when it is the verdict on a statement that the user has edited."""
_NOT_JUDGED = "the checker failed before it could judge the edited statement"
_CONTROL_CHARACTERS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]"


def claim_and_edit(words: Sequence[str], *, corrected: bool) -> tuple[Claim, Sequence[str]]:
    """Split the arguments of ``geomatch try`` into the claim that they name and the edit to it.

    The first one or two words name the claim. The edit is the old and the new text, or is empty.
    Raises ``InputError`` unless exactly one claim matches, or if ``corrected`` asks for a
    correction that the claim does not have.
    """
    place = next(patterns(words))
    edit = words[1 if place == words[0] else 2 :]
    if len(edit) not in (0, 2):
        raise InputError(
            "give PLACE alone, or PLACE OLD NEW with each piece of LaTeX in quotes, as in: "
            "geomatch try 'Lemma 21' '2/n' '3/n'"
        )
    claims = select(all_claims().values(), [place])
    announce_fates(claims, [place])
    claims = [claim for claim in claims if claim.id == place] or claims
    if claims[1:]:
        names = ", ".join(claim.id for claim in claims[:8]) + (", …" if claims[8:] else "")
        raise InputError(f"{place!r} matches {len(claims)} statements. Name one by its id: {names}")
    if corrected and not claims[0].correction:
        raise InputError(
            f"we know of no erratum in {place!r}, so it has no corrected version. Leave out "
            "--corrected."
        )
    return claims[0], edit


def shown_text(claim: Claim, *, corrected: bool) -> str:
    """Return the LaTeX that a user can edit: a claim's statement or, with ``corrected``, its
    correction.
    """
    return claim.correction.statement if corrected and claim.correction else claim.statement


def try_edit(claim: Claim, old: str, new: str, context: Context, *, corrected: bool) -> ExitStatus:
    """Replace ``old`` by ``new`` in a claim's text, print the verdict on the edited text, and
    return the exit status that goes with that verdict.

    Raises ``InputError`` if ``old`` does not occur exactly once, or if the checks cannot read the
    edit.
    """
    text = shown_text(claim, corrected=corrected)
    count = len(re.findall(f"(?={re.escape(old)})", text)) if old else 0
    if count != 1:
        raise InputError(
            f"{old!r} occurs {count} times in the {'correction' if corrected else 'statement'}, "
            f"and must occur once. As the text to replace, give {'a longer' if count else 'a'} "
            "piece of this LaTeX:",
            details=text,
        )
    if re.search(_CONTROL_CHARACTERS, new):
        raise InputError(
            f"{new!r} holds an unprintable control character, perhaps because the shell "
            "interpreted a backslash. Put LaTeX in single quotes."
        )
    text = text.replace(old, new)
    try:
        edited = restated(claim, text, corrected=corrected)
    except UnreadableError as error:
        raise InputError(str(error)) from None
    verification = run_claims(
        [edited],
        context,
        jobs=default_jobs(),
        time_limit=default_time_limit(context),
        task=partial(_judge, claim.id, text, corrected),
    )
    [(_, result)] = verification.results
    if result.refusals:
        raise InputError(result.refusals[0])
    checker_failed = bool(verification.unjudged) and result.verdict is not Verdict.REFUTED
    if checker_failed:
        result = replace(result, verdict=Verdict.UNDECIDED)
    console = printing.console()
    console.print(section(claim, list(_rows(edited, result, checker_failed=checker_failed))))
    console.print(f"{checked_with(context)}.", style="dim")
    if checker_failed:
        console.print("The edited statement could not be judged.", style="bold red")
        console.print(CHECKER_FAILURE, style="bold red")
    if result.verdict in HOLDS:
        return ExitStatus.PASSED
    return ExitStatus.FAILED if result.verdict is Verdict.REFUTED else ExitStatus.INCONCLUSIVE


def _judge(edited_id: str, text: str, corrected: bool, claim_id: str, context: Context) -> Result:
    """Judge one claim in a worker process: either the claim that the user edited, with its new
    text, or an unedited claim that its proof uses.
    """
    claim = all_claims()[claim_id]
    if claim_id == edited_id:
        return judge_restated(claim, text, context, corrected=corrected)
    return judge(claim, context, with_controls=False)


def _scope(edited: Claim, part_name: str) -> str:
    """Return words that say which conclusions of an edited claim one of its tests covers, to print
    before that test's evidence. Return "" if the test covers them all.
    """
    [part] = [part for part in edited.parts if part.name == part_name]
    if not isinstance(part, Tested) or part.reads is Reads.WORDING:
        return "This check tests the paper's own wording, and ignores your edit: "
    said = selected(part, edited.statement)
    if not said or said.conclusions == read(edited.statement).conclusions:
        return ""
    tested = ", ".join(f"${conclusion.latex}$" for conclusion in said.conclusions)
    return plain_text(f"This check tests only {tested}: ")


def _rows(edited: Claim, result: Result, *, checker_failed: bool) -> Iterator[tuple[str, Text]]:
    """Yield the label and the text of each line of the report on an edited statement."""
    yield "Edited statement", Text(plain_text(edited.statement))
    meaning = _NOT_JUDGED if checker_failed else MEANINGS[result.verdict]
    yield "Verdict", Text.assemble(styled(result.verdict), f" ({meaning})")
    last = [step.id for step in edited.proof]
    for finding in result.findings:
        is_against = finding.evidence.outcome in (Outcome.REFUTES, Outcome.UNDECIDED)
        if finding.evidence.outcome is Outcome.REFUTES and result.verdict is Verdict.REFUTED:
            yield "Counterexample", Text(finding.text)
        elif finding.part in result.steps and (finding.part in last or is_against):
            yield "Proof step", Text(finding.text)
        elif finding.part not in result.steps:
            scope = _scope(edited, finding.part)
            yield f"Check: {finding.evidence.kind}", Text(scope + finding.text)
    for problem in result.problems:
        # An edited statement has no verdict on record, so a mismatch with one is not worth a line.
        if is_crash(problem) or (checker_failed and not problem.startswith("expected ")):
            yield "Checker failure", Text(problem)
    if result.verdict is Verdict.SUPPORTED and (note := slack_note(edited)):
        yield "Slack", Text(note)

"""Apply a user's edit to a statement, judge the result in a worker, and say what came out."""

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
from verify.audit.plain_math import plain_text
from verify.audit.proofs import slack_note
from verify.audit.runner import run_claims
from verify.audit.selection import announce_fates, patterns, select
from verify.audit.terminal import section, styled
from verify.errors import ExitStatus, InputError
from verify.options import default_time_limit
from verify.workers import default_jobs

MEANINGS = {
    Verdict.PROVED: "the proof gives the edited statement too",
    Verdict.SUPPORTED: "checks that could have failed did not; this is not a proof",
    Verdict.UNDECIDED: "the checks neither establish the edited statement nor find a "
    "counterexample",
    Verdict.REFUTED: "a counterexample meets the hypotheses",
}
_CONTROL_CHARACTERS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]"


def claim_and_edit(words: Sequence[str], *, corrected: bool) -> tuple[Claim, Sequence[str]]:
    """Find the claim that the first word or two name. The rest is the edit, if there is one."""
    place = next(patterns(words))
    edit = words[1 if place == words[0] else 2 :]
    if len(edit) not in (0, 2):
        raise InputError(
            "give PLACE alone, or PLACE OLD NEW with each piece of LaTeX in quotes, as in: "
            "geomatch try 'Lemma 21' '2/n' '3/n'"
        )
    claims = select(all_claims().values(), [place])
    announce_fates(claims, [place])
    claims = [each for each in claims if each.id == place] or claims
    if claims[1:]:
        names = ", ".join(each.id for each in claims[:8]) + ", …" * bool(claims[8:])
        raise InputError(f"{place!r} matches {len(claims)} claims. Name one by its id: {names}")
    if corrected and not claims[0].correction:
        raise InputError(
            f"{claims[0].id} is no erratum, so it has no correction. Leave out --corrected."
        )
    return claims[0], edit


def shown_text(claim: Claim, *, corrected: bool) -> str:
    return claim.correction.statement if corrected and claim.correction else claim.statement


def try_edit(claim: Claim, old: str, new: str, context: Context, *, corrected: bool) -> ExitStatus:
    """Print the verdict on the edited statement, and give the exit status that goes with it."""
    text = shown_text(claim, corrected=corrected)
    count = len(re.findall(f"(?={re.escape(old)})", text)) if old else 0
    if count != 1:
        raise InputError(
            f"{old!r} occurs {count} times in the {'correction' if corrected else 'statement'}, "
            f"and must occur once. Take {'a longer' if count else 'a'} piece of this text:",
            details=text,
        )
    if re.search(_CONTROL_CHARACTERS, new):
        raise InputError(f"{new!r} holds a control character. Put LaTeX in single quotes.")
    text = text.replace(old, new)
    try:
        edited = restated(claim, text, corrected=corrected)
    except UnreadableError as error:
        raise InputError(str(error)) from None
    run = run_claims(
        [edited],
        context,
        jobs=default_jobs(),
        time_limit=default_time_limit(context),
        task=partial(_judge, claim.id, text, corrected),
    )
    [(_, result)] = run.results
    if result.refusals:
        raise InputError(result.refusals[0])
    if result.verdict is Verdict.ERROR:
        result = replace(result, verdict=Verdict.UNDECIDED)
    console = printing.console()
    console.print(section(claim, list(_rows(edited, result))))
    console.print(
        f"Checked with the {context.profile} profile and seed {context.seed}.", style="dim"
    )
    if result.verdict in HOLDS:
        return ExitStatus.PASSED
    return ExitStatus.FAILED if result.verdict is Verdict.REFUTED else ExitStatus.INCONCLUSIVE


def _judge(edited_id: str, text: str, corrected: bool, claim_id: str, context: Context) -> Result:
    """In a worker: judge the edited claim, or one of those that its proof uses."""
    claim = all_claims()[claim_id]
    if claim_id == edited_id:
        return judge_restated(claim, text, context, corrected=corrected)
    return judge(claim, context, with_controls=False)


def _scope(edited: Claim, part_name: str) -> str:
    """Say which conclusions a part tests, unless it tests them all."""
    [part] = [each for each in edited.parts if each.name == part_name]
    if not isinstance(part, Tested) or part.reads is Reads.WORDING:
        return "Of the paper's wording, not of the edit: "
    said = selected(part, edited.statement)
    if not said or said.conclusions == read(edited.statement).conclusions:
        return ""
    return plain_text(f"Only of {', '.join(f'${it.latex}$' for it in said.conclusions)}: ")


def _rows(edited: Claim, result: Result) -> Iterator[tuple[str, Text]]:
    yield "Edited", Text(plain_text(edited.statement))
    yield "Verdict", Text.assemble(styled(result.verdict), f" ({MEANINGS[result.verdict]})")
    last = [step.id for step in edited.proof]
    for finding in result.findings:
        is_against = finding.evidence.outcome in (Outcome.REFUTES, Outcome.UNDECIDED)
        if finding.evidence.outcome is Outcome.REFUTES and result.verdict is Verdict.REFUTED:
            yield "Counterexample", Text(finding.text)
        elif finding.part in result.steps and (finding.part in last or is_against):
            yield "Proof", Text(finding.text)
        elif finding.part not in result.steps:
            scope = _scope(edited, finding.part)
            yield f"Check: {finding.evidence.kind}", Text(scope + finding.text)
    crashes = (each for each in result.problems if "crashed" in each or not result.findings)
    yield from (("Not finished", Text(each)) for each in crashes)
    if result.verdict is Verdict.SUPPORTED and (note := slack_note(edited)):
        yield "Slack", Text(note)

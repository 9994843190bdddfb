"""Print the output of ``geomatch explain``: each claim's statement, verdict, evidence and proof."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from proofs_checks.catalogue import source_file
from proofs_checks.claim import MEANINGS, USE, Claim, Verdict
from proofs_checks.paper.former_errata import fates
from proofs_checks.result import Result
from verify import printing
from verify.audit.errata import Erratum
from verify.audit.plain_math import plain_text
from verify.audit.proofs import BASIS_WORDS, CheckedStep, checked_steps, proof_summary, slack_note
from verify.audit.runner import Verification
from verify.audit.terminal import (
    checked_with,
    checker_failures,
    erratum_rows,
    labelled,
    section,
    styled,
)


def show(verification: Verification) -> None:
    console = printing.console()
    for claim, result in verification.results:
        console.print(section(claim, list(_rows(claim, result))))
        if claim.steps:
            console.print(Padding.indent(Group(*_proof(claim, result)), 2))
        console.print()
    console.print(f"{checked_with(verification.context)}.", style="dim")
    if verification.unjudged:
        console.print(checker_failures(verification))


def _rows(claim: Claim, result: Result) -> Iterator[tuple[str, Text]]:
    """Yield the label and the text of each line about a claim, up to the steps of its proof."""
    yield "Title", Text(claim.title)
    yield from (("Note", Text(fate)) for fate in fates([claim]).values())
    yield "Statement", Text(plain_text(claim.statement))
    if claim.wording:
        yield "As a limit", Text(plain_text(claim.wording))
    yield from (("How we read it", Text(assumption)) for assumption in claim.assumptions)
    yield "Verdict", Text.assemble(styled(result.verdict), f" ({MEANINGS[result.verdict]})")
    yield from (("Not as expected", Text(problem, "red")) for problem in result.problems)
    if claim.correction:
        if result.verdict is Verdict.REFUTED:
            yield from erratum_rows(Erratum(claim, claim.correction, result))
        yield "Our correction", Text(plain_text(claim.correction.statement))
    if claim.reach:
        yield "Checked in part", Text(claim.reach)
    if note := slack_note(claim):
        yield "Slack", Text(note)
    for finding in result.checks:
        yield f"Check: {finding.evidence.kind}", Text(finding.text)
    if result.assumed:
        yield "Takes for granted", Text("; ".join(result.assumed))
    if result.controls:
        yield "Controls", Text(_controls(result))
    if claim.rests_on:
        yield "The paper uses" if claim.line else "Rests on", Text(", ".join(claim.rests_on))
    yield "Code of the checks", Text(source_file(claim))
    if claim.steps:
        yield "Our proof", Text(f"a {proof_summary(claim, result)}:")


def _controls(result: Result) -> str:
    """Say how many deliberately false variants of a claim and of its proof's steps were rejected.

    The variants of the statement itself are also named. Those of a step are named with the step.
    """
    text = (
        f"the checks rejected {result.caught} of {len(result.controls)} deliberately false "
        "variants, which shows whether they can fail"
    )
    names = dict.fromkeys(
        control.name for control in result.controls if control.part not in (*result.steps, USE)
    )
    return f"{text}. Variants of the statement: {'; '.join(names)}" if names else text


def _proof(claim: Claim, result: Result) -> Iterator[RenderableType]:
    for number, checked in enumerate(checked_steps(claim, result), 1):
        step = checked.step
        title = Text(f"\nStep {number}: {step.id} ({BASIS_WORDS[step.basis]})", "bold")
        yield title if checked.holds else title.append(f" {checked.failure}", "red")
        yield labelled(list(_step_rows(checked)))


def _step_rows(checked: CheckedStep) -> Iterator[tuple[str, Text]]:
    step, finding = checked.step, checked.finding
    rows = {
        "Setting": plain_text(checked.setting),
        "Conclusion": plain_text(step.statement),
        "Follows from": ", ".join(premise.id for premise in step.uses),
        "Extra notation": plain_text(step.auxiliary),
        "Cited theorem": step.cites,
        "Its hypotheses": plain_text(" ".join(step.needed_texts)),
        "Why": step.because,
        "Check": finding and finding.evidence.summary,
        "Takes for granted": finding and "; ".join(finding.assumed),
        "Rejects as false": "; ".join(
            control.name for control in checked.controls if control.caught
        ),
    }
    return ((label, Text(text)) for label, text in rows.items() if text)

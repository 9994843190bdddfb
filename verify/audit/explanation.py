"""A claim in full, for a terminal."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from proofs_checks.catalogue import source_file
from proofs_checks.claim import MEANINGS, USE, Claim
from proofs_checks.paper.former_errata import fates
from proofs_checks.result import Result
from verify import printing
from verify.audit.errata import Erratum
from verify.audit.plain_math import plain_text
from verify.audit.proofs import CheckedStep, checked_steps, proof_summary, slack_note
from verify.audit.runner import Verification
from verify.audit.terminal import erratum_rows, labelled, section, styled


def show(run: Verification) -> None:
    console = printing.console()
    for claim, result in run.results:
        console.print(section(claim, list(_rows(claim, result))))
        if claim.steps:
            console.print(Padding.indent(Group(*_proof(claim, result)), 2))
        console.print()
    console.print(
        f"Checked with the {run.context.profile} profile and seed {run.context.seed}.", style="dim"
    )


def _rows(claim: Claim, result: Result) -> Iterator[tuple[str, Text]]:
    yield "Claim", Text(claim.title)
    yield from (("Note", Text(fate)) for fate in fates([claim]).values())
    yield "Statement", Text(plain_text(claim.statement))
    if claim.wording:
        yield "As a limit", Text(plain_text(claim.wording))
    yield from (("Assumes", Text(each)) for each in claim.assumptions)
    yield "Verdict", Text.assemble(styled(result.verdict), f" ({MEANINGS[result.verdict]})")
    yield from (("Not as expected", Text(each, "red")) for each in result.problems)
    if claim.correction:
        yield from erratum_rows(Erratum(claim, claim.correction, result))
        yield "Corrected", Text(plain_text(claim.correction.statement))
    if claim.reach:
        yield "Checked in part", Text(claim.reach)
    if note := slack_note(claim):
        yield "Slack", Text(note)
    for finding in result.checks:
        yield f"Check: {finding.evidence.kind}", Text(finding.text)
    if result.assumed:
        yield "Takes for granted", Text("; ".join(result.assumed))
    names = "; ".join(
        dict.fromkeys(it.name for it in result.controls if it.part not in (*result.steps, USE))
    )
    yield (
        "Controls",
        Text(f"{result.caught} of {len(result.controls)} caught{': ' * bool(names)}{names}"),
    )
    if claim.rests_on:
        yield "The paper uses" if claim.line else "Rests on", Text(", ".join(claim.rests_on))
    yield "Source", Text(source_file(claim))
    if claim.steps:
        yield "Proof", Text(f"a {proof_summary(claim, result)}:")


def _proof(claim: Claim, result: Result) -> Iterator[RenderableType]:
    for number, each in enumerate(checked_steps(claim, result), 1):
        if each.setting:
            yield Text(f"\n{plain_text(each.setting)}", "italic")
        title = Text(f"\n{number}. {each.step.id} ({each.step.basis})", "bold")
        yield title if each.holds else title.append(" does not hold in this run", "red")
        yield labelled(list(_step_rows(each)))


def _step_rows(each: CheckedStep) -> Iterator[tuple[str, Text]]:
    rows = {
        "States": plain_text(each.step.statement),
        "Uses": ", ".join(premise.id for premise in each.step.uses),
        "Introduces": plain_text(each.step.auxiliary),
        "Cites": each.step.cites,
        "Needs": plain_text(" ".join(each.step.needed_texts)),
        "Because": each.step.because,
        "Check": each.finding and each.finding.evidence.summary,
        "Takes for granted": each.finding and "; ".join(each.finding.assumed),
        "Rejects": "; ".join(control.name for control in each.controls if control.caught),
    }
    return ((label, Text(text)) for label, text in rows.items() if text)

"""A claim in full, for a terminal."""

from collections.abc import Iterator

from rich.console import Console
from rich.text import Text

from proofs_checks.catalogue import source_file
from proofs_checks.claim import MEANINGS, Claim
from proofs_checks.judge import Result
from verify.reports.plain_math import plain_text
from verify.reports.terminal import erratum_rows, section, styled
from verify.runner import Run


def show(run: Run) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    for claim, result in run.results:
        console.print(section(claim, list(_rows(claim, result))))
        console.print()
    console.print(
        f"Checked with the {run.context.profile} profile and seed {run.context.seed}.", style="dim"
    )


def _rows(claim: Claim, result: Result) -> Iterator[tuple[str, Text]]:
    yield "Claim", Text(claim.title)
    yield "Statement", Text(plain_text(claim.statement))
    yield from (("Assumes", Text(each)) for each in claim.assumptions)
    yield "Verdict", Text.assemble(styled(result.verdict), f" ({MEANINGS[result.verdict]})")
    yield from (("Not as expected", Text(each, "red")) for each in result.problems)
    yield from erratum_rows(claim, result)
    if claim.correction:
        yield "Corrected", Text(plain_text(claim.correction.statement))
    if claim.reach:
        yield "Checked in part", Text(claim.reach)
    for finding in result.findings:
        yield f"Check: {finding.evidence.kind}", Text(finding.text)
    if result.assumed:
        yield "Takes for granted", Text("; ".join(result.assumed))
    names = "; ".join(dict.fromkeys(control.name for control in result.controls))
    yield "Controls", Text(f"{result.caught} of {len(result.controls)} caught: {names}")
    if claim.rests_on:
        yield "Rests on", Text(", ".join(claim.rests_on))
    yield "Source", Text(source_file(claim))

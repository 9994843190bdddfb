"""The run for a person at a terminal: the verdicts, the errata, and anything unexpected."""

from collections.abc import Iterator

from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from proofs_checks import paper
from proofs_checks.claim import MEANINGS, Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.judge import Result
from verify.runner import Run

STYLES = {
    Verdict.PROVED: "bold green",
    Verdict.SUPPORTED: "green",
    Verdict.UNDECIDED: "yellow",
    Verdict.REFUTED: "bold magenta",
    Verdict.ERROR: "bold red",
}


def show(run: Run) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    for block in (_table(run), _legend(run), *_errata(run), *_surprises(run), _closing(run)):
        console.print(block)
        console.print()


def heading(claim: Claim) -> str:
    origin = ", ".join(filter(None, [claim.number, claim.label])) or "beyond the paper"
    return f"{claim.id} ({origin})"


def styled(verdict: Verdict) -> Text:
    return Text(verdict, STYLES[verdict])


def _table(run: Run) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, title=paper.TITLE)
    for column in ("Paper", "Claim", "Verdict", "Evidence"):
        table.add_column(column, overflow="fold", no_wrap=column in ("Paper", "Verdict"))
    table.add_column("Controls\ncaught", justify="right", no_wrap=True)
    for claim, result in run.results:
        verdict = styled(result.verdict)
        if not result.passed:
            verdict.append("\nUNEXPECTED", "bold red")
        kinds = dict.fromkeys(finding.evidence.kind for finding in result.findings)
        caught = sum(control.caught for control in result.controls)
        table.add_row(
            claim.number or "(beyond)",
            Text.assemble(claim.title, "\n", (claim.id, "dim cyan")),
            verdict,
            "\n".join(kinds),
            f"{caught}/{len(result.controls)}",
        )
    return table


def _legend(run: Run) -> Table:
    legend = Table.grid(padding=(0, 2))
    for verdict in Verdict:
        if run.verdicts[verdict]:
            legend.add_row(styled(verdict), MEANINGS[verdict])
    legend.add_row("controls", "false near misses, planted to show that each check can fail")
    return legend


def _errata(run: Run) -> Iterator[RenderableType]:
    refuted = [
        (claim, result) for claim, result in run.results if result.verdict is Verdict.REFUTED
    ]
    if errata := [(claim, result) for claim, result in refuted if claim.correction]:
        yield Text("False as printed", "bold underline")
    for claim, result in errata:
        yield _section(claim, erratum_rows(claim, result))


def erratum_rows(claim: Claim, result: Result) -> list[tuple[str, Text]]:
    rows = [("Counterexample", Text(found.summary)) for found in result.counterexamples.values()]
    if claim.correction and result.correction_verdict:
        verdict = styled(result.correction_verdict)
        rows.append(("Correction", Text.assemble(claim.correction.change, " (", verdict, ")")))
    return rows


def _surprises(run: Run) -> Iterator[RenderableType]:
    if not run.passed:
        yield Text("Not as expected", "bold underline red")
    for claim, result in run.results:
        if not result.passed:
            yield _section(claim, [("-", Text(problem)) for problem in result.problems])


def _section(claim: Claim, rows: list[tuple[str, Text]]) -> RenderableType:
    body = Table.grid(padding=(0, 2))
    body.add_column(style="dim", no_wrap=True)
    body.add_column(overflow="fold")
    for row in rows:
        body.add_row(*row)
    section = Table.grid()
    section.add_row(Text(heading(claim), "bold"))
    section.add_row(Padding.indent(body, 2))
    return section


def _closing(run: Run) -> Text:
    tally = ", ".join(f"{run.verdicts[each]} {each}" for each in Verdict if run.verdicts[each])
    text = Text(f"{paper.CAVEAT}\n", "dim")
    if run.false_alarm:
        text.append(f"The simulations' false-alarm probability is below {run.false_alarm:.2g}.\n")
    text = Text.assemble(
        text,
        f"\n{counted(len(run.results), 'claim')}: {tally} ",
        f"({run.context.profile} profile, seed {run.context.seed}, {run.seconds:.0f} s).\n",
    )
    if run.passed:
        return text.append("PASSED: every verdict is the expected one.", "bold green")
    failed = ", ".join(claim.id for claim, result in run.results if not result.passed)
    return text.append(f"FAILED: {failed}", "bold red")

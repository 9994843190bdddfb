"""The run for a person at a terminal: the verdicts, the errata, and anything unexpected."""

from collections.abc import Iterator

from rich import box
from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from proofs_checks import paper
from proofs_checks.claim import MEANINGS, Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.result import Result
from verify.audit.proofs import evidence_kinds, proof_kind
from verify.audit.runner import Run
from verify.audit.standing import standings

STYLES = {
    Verdict.PROVED: "bold green",
    Verdict.SUPPORTED: "green",
    Verdict.UNDECIDED: "yellow",
    Verdict.REFUTED: "bold magenta",
    Verdict.ERROR: "bold red",
}


WIDE = 130
"""From this many columns on, a claim takes one line."""


def show(run: Run) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    tables = [_table(name, group, console.width >= WIDE) for name, group in run.groups.items()]
    for block in (
        *tables,
        _legend(run),
        *_errata(run),
        *_theorems(run),
        *_surprises(run),
        _closing(run),
    ):
        console.print(block)
        console.print()


def heading(claim: Claim) -> str:
    origin = ", ".join(filter(None, [claim.place, claim.label])) or "beyond the paper"
    return f"{claim.id} ({origin})"


def styled(verdict: Verdict) -> Text:
    return Text(verdict, STYLES[verdict])


def _table(title: str, results: list[tuple[Claim, Result]], wide: bool) -> Table:
    table = Table(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        title=title,
        title_style="bold underline",
        title_justify="left",
    )
    for column in ("Paper", "Claim", *["Id"] * wide, "Verdict", "Evidence"):
        table.add_column(column, overflow="fold", no_wrap=column in ("Paper", "Id", "Verdict"))
    table.add_column("Controls", justify="right", no_wrap=True)
    for claim, result in results:
        verdict = styled(result.verdict)
        if claim.reach and result.verdict is Verdict.SUPPORTED:
            verdict.append("*")
        if not result.passed:
            verdict.append("\nUNEXPECTED", "bold red")
        names = [Text(claim.title), Text(claim.id, "dim cyan")]
        table.add_row(
            claim.place,
            *(names if wide else [Text("\n").join(names)]),
            verdict,
            (", " if wide else "\n").join(evidence_kinds(claim, result)),
            f"{result.caught}/{len(result.controls)}",
        )
    return table


def _legend(run: Run) -> Table:
    legend = Table.grid(padding=(0, 2))
    for verdict in Verdict:
        if run.verdicts[verdict]:
            legend.add_row(styled(verdict), MEANINGS[verdict])
    if any(claim.reach for claim, _ in run.results):
        legend.add_row("*", "checked in part only; `geomatch explain ID` says which part")
    if any(proof_kind(claim, result) == "written proof" for claim, result in run.results):
        legend.add_row("written proof", "a proof with a step that is only argued and tested")
    legend.add_row(
        "Controls", "false near misses, planted to show that a check can fail: caught/planted"
    )
    return legend


def _errata(run: Run) -> Iterator[RenderableType]:
    if run.errata:
        yield Text("False as printed", "bold underline")
    for claim, result in run.errata:
        yield section(claim, erratum_rows(claim, result))


def _theorems(run: Run) -> Iterator[RenderableType]:
    if found := standings(run):
        yield Text("The main theorems", "bold underline")
    for standing in found:
        rows = [(name, Text(sentence)) for name, sentence in standing.sentences().items()]
        truth = Text.assemble(styled(standing.verdict), f": {standing.truth}.")
        yield section(standing.theorem, [("Is it true?", truth), *rows])


def erratum_rows(claim: Claim, result: Result) -> list[tuple[str, Text]]:
    rows = [("Counterexample", Text(found.summary)) for found in result.counterexamples.values()]
    if claim.correction and result.correction_verdict:
        verdict = styled(result.correction_verdict)
        rows.append(
            (
                "Correction",
                Text.assemble(
                    claim.correction.change,
                    f" ({claim.correction.severity}; the correction is ",
                    verdict,
                    f", by a {proof_kind(claim, result)})" if claim.steps else ")",
                ),
            )
        )
    return rows


def _surprises(run: Run) -> Iterator[RenderableType]:
    if not run.passed:
        yield Text("Not as expected", "bold underline red")
    for claim, result in run.results:
        if not result.passed:
            yield section(claim, [("-", Text(problem)) for problem in result.problems])


def section(claim: Claim, rows: list[tuple[str, Text]]) -> RenderableType:
    return Group(Text(heading(claim), "bold"), labelled(rows))


def labelled(rows: list[tuple[str, Text]]) -> RenderableType:
    body = Table.grid(padding=(0, 2))
    body.add_column(style="dim", no_wrap=True)
    body.add_column(overflow="fold")
    for row in rows:
        body.add_row(*row)
    return Padding.indent(body, 2)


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

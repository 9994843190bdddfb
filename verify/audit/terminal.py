"""The run for a person at a terminal: every verdict and erratum, and anything unexpected."""

from collections.abc import Iterator

from rich import box
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from proofs_checks import places
from proofs_checks.catalogue import all_claims
from proofs_checks.claim import MEANINGS, Claim, Verdict
from proofs_checks.findings import counted
from proofs_checks.paper.repairs import all_slips
from proofs_checks.result import Result
from verify import printing
from verify.audit.errata import (
    GRAVE,
    Erratum,
    by_consequence,
    counts,
    errata,
    places_to_edit,
    plural,
    refuted,
)
from verify.audit.proofs import evidence_kinds, proof_kind
from verify.audit.runner import Verification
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


def show(run: Verification) -> None:
    console = printing.console()
    tables = [_table(name, group, console.width >= WIDE) for name, group in run.groups.items()]
    for block in (*tables, _legend(run), *_errata(run), *_slips(run)):
        console.print(block)
        console.print()
    for block in (*theorems(run), Text(counts(run), "bold"), *surprises(run), closing(run)):
        console.print(block)


def heading(claim: Claim) -> str:
    if not claim.line:
        return f"{claim.id} (beyond the paper)"
    return f"{claim.place}: {claim.id} (source line {claim.line}, {claim.label})"


def styled(verdict: Verdict) -> Text:
    return Text(verdict, STYLES[verdict])


def _plain_table(title: str, *columns: str) -> Table:
    table = Table(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        title=title,
        title_style="bold underline",
        title_justify="left",
    )
    for column in columns:
        table.add_column(column, overflow="fold", no_wrap=column in ("Id", "Verdict"))
    return table


def _table(title: str, results: list[tuple[Claim, Result]], wide: bool) -> Table:
    table = _plain_table(title, "Paper", "Claim", *["Id"] * wide, "Verdict", "Evidence")
    table.add_column("Controls", justify="right", no_wrap=True)
    for claim, result in results:
        verdict = styled(result.verdict)
        if claim.reach and result.verdict is Verdict.SUPPORTED:
            verdict.append("*")
        if not result.passed:
            verdict.append("\nUNEXPECTED", "bold red")
        names = [Text(claim.title), Text(claim.id, "dim cyan")]
        table.add_row(
            claim.place if wide else claim.place.replace(", ", ",\n"),
            *(names if wide else [Text("\n").join(names)]),
            verdict,
            (", " if wide else "\n").join(evidence_kinds(claim, result)),
            f"{result.caught}/{len(result.controls)}",
        )
    return table


def _legend(run: Verification) -> Table:
    legend = Table.grid(padding=(0, 2))
    for verdict in Verdict:
        if run.verdicts[verdict]:
            legend.add_row(styled(verdict), MEANINGS[verdict])
    if any(claim.reach for claim, _ in run.results):
        legend.add_row("*", "checked in part only; `geomatch explain ID` says which part")
    if any(proof_kind(claim, result) == "written proof" for claim, result in run.results):
        legend.add_row("written proof", "a proof with a step that is only argued and tested")
    legend.add_row("Controls", "controls, planted to show that a check can fail: caught/planted")
    return legend


def _errata(run: Verification) -> Iterator[RenderableType]:
    small = _plain_table("Misprints and edge cases", "Paper", "Change", "For its use")
    for kind, these in by_consequence(run).items():
        if these and kind in GRAVE:
            yield Text(plural(kind).capitalize(), "bold underline")
            yield from (section(each.claim, erratum_rows(each)) for each in these)
        for each in these if kind not in GRAVE else ():
            place = Text.assemble(each.claim.place, (f"\n{each.claim.id}", "dim cyan"))
            small.add_row(place, each.correction.change, each.sufficiency)
    yield from [small] * bool(small.rows)
    repeats = _plain_table("Places that repeat one of these faults", "Paper", "Change", "Fault")
    counted_once = {erratum.claim.id for erratum in errata(run)}
    for erratum in refuted(run):
        if erratum.claim.id not in counted_once:
            repeats.add_row(
                erratum.claim.place, erratum.correction.change, erratum.correction.part_of
            )
    if repeats.rows:
        yield repeats


def _slips(run: Verification) -> Iterator[RenderableType]:
    if len(run.results) == len(all_claims()):
        table = _plain_table("Slips of the pen, from reading alone", "Paper", "Line", "Slip")
        for slip in all_slips():
            table.add_row(slip.place, str(slip.line), slip.text)
        yield table


def theorems(run: Verification) -> Iterator[RenderableType]:
    for standing in standings(run):
        theorem = standing.theorem
        truth = Text.assemble(styled(standing.verdict), f": {standing.truth}")
        yield Text(f"{theorem.number}: {theorem.title}", "bold")
        yield labelled([("True?", truth), ("Paper's proof", Text(standing.of_the_paper))])
    yield from [Text()] * bool(standings(run))


def erratum_rows(erratum: Erratum) -> list[tuple[str, Text]]:
    claim, correction, result = erratum.claim, erratum.correction, erratum.result
    how = f", by a {proof_kind(claim, result)}" if claim.steps else ""
    verdict = Text.assemble(styled(result.standing), f"{how}, for {correction.holds_for}")
    return [
        *(("Counterexample", Text(found.summary)) for found in result.counterexamples.values()),
        ("Change", Text(f"{correction.change} ({correction.severity})")),
        ("Edit", Text(places_to_edit(erratum.edits) or "none in the patch")),
        ("Cause", Text(erratum.cause.title)),
        ("The correction is", verdict),
        ("For its use", Text(erratum.use)),
    ]


def surprises(run: Verification) -> Iterator[RenderableType]:
    if not run.passed:
        yield Text("\nNot as expected", "bold underline red")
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


def closing(run: Verification) -> Text:
    tally = ", ".join(f"{run.verdicts[each]} {each}" for each in Verdict if run.verdicts[each])
    risk = f", false alarm below {run.false_alarm:.2g}" if run.false_alarm else ""
    text = Text.assemble(
        (f"{places.CAVEAT}\n", "dim"),
        f"{counted(len(run.results), 'claim')}: {tally}.\n",
        f"Profile {run.context.profile}, seed {run.context.seed}, {run.seconds:.0f} s{risk}.\n",
    )
    if run.passed:
        return text.append("PASSED: every verdict is the expected one.", "bold green")
    failed = ", ".join(claim.id for claim, result in run.results if not result.passed)
    return text.append(f"FAILED: {failed}", "bold red")

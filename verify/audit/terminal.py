"""Print the output of ``geomatch verify --all``, with every verdict and erratum, and supply the
blocks of text that the other terminal reports share.
"""

from collections.abc import Iterator

from rich import box
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from proofs_checks import places
from proofs_checks.catalogue import all_claims
from proofs_checks.claim import MEANINGS, Claim, Verdict
from proofs_checks.context import Context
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
from verify.audit.legend import CHECKER_FAILURE, EVIDENCE_KINDS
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
GLOSSES = {
    Verdict.SUPPORTED: " (tested, not proved)",
    Verdict.REFUTED: " (false as printed)",
    Verdict.ERROR: " (the checker failed)",
}
"""The few words that explain a verdict in the closing count, where there is no legend."""
WIDE = 130
"""The terminal width, in columns, from which the table of verdicts gives each claim a single line.
"""


def show(verification: Verification) -> None:
    console = printing.console()
    tables = [
        _table(name, group, console.width >= WIDE, verification.unjudged)
        for name, group in verification.groups.items()
    ]
    for block in (*tables, _legend(verification), *_errata(verification), *_slips(verification)):
        console.print(block)
        console.print()
    for block in (
        *theorems(verification),
        Text(counts(verification), "bold"),
        *surprises(verification),
        closing(verification),
    ):
        console.print(block)


def heading(claim: Claim) -> str:
    if not claim.line:
        return f"{claim.id} (our own statement, not in the paper)"
    return f"{claim.place}: {claim.id} (line {claim.line} of the LaTeX, label {claim.label})"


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


def _table(
    title: str, results: list[tuple[Claim, Result]], wide: bool, unjudged: list[str]
) -> Table:
    names = ["Claim", "Id"] if wide else ["Claim"]
    table = _plain_table(title, "Paper", *names, "Verdict", "Evidence")
    table.add_column("Controls", justify="right", no_wrap=True)
    for claim, result in results:
        verdict = styled(result.verdict)
        if claim.reach and result.verdict is Verdict.SUPPORTED:
            verdict.append("*")
        if not result.passed:
            failure = "NOT JUDGED" if claim.id in unjudged else "UNEXPECTED"
            verdict.append(f"\n{failure}", "bold red")
        cells = [Text(claim.title), Text(claim.id, "dim cyan")]
        table.add_row(
            claim.place if wide else claim.place.replace(", ", ",\n"),
            *(cells if wide else [Text("\n").join(cells)]),
            verdict,
            (", " if wide else "\n").join(evidence_kinds(claim, result)),
            f"{result.caught}/{len(result.controls)}",
        )
    return table


def _legend(verification: Verification) -> Table:
    legend = Table.grid(padding=(0, 2))
    for verdict in Verdict:
        if verification.verdicts[verdict]:
            legend.add_row(styled(verdict), MEANINGS[verdict])
    if any(claim.reach for claim, _ in verification.results):
        legend.add_row("*", "only part of the statement is checked; `geomatch explain` says which")
    shown = {kind for pair in verification.results for kind in evidence_kinds(*pair)}
    for kind, meaning in EVIDENCE_KINDS.items():
        if kind in shown:
            legend.add_row(kind, meaning)
    legend.add_row(
        "Controls",
        "deliberately false variants of a statement, which show that its checks can fail; 3/3 "
        "means that the checks rejected all three",
    )
    return legend


def _errata(verification: Verification) -> Iterator[RenderableType]:
    """Yield the grave errata in full, then tables of the mild ones and of repeated faults."""
    mild = _plain_table("Misprints and edge cases", "Paper", "Correction", "For later steps it is")
    for kind, members in by_consequence(verification).items():
        if kind not in GRAVE:
            for erratum in members:
                place = Text.assemble(erratum.claim.place, (f"\n{erratum.claim.id}", "dim cyan"))
                mild.add_row(place, erratum.correction.change, erratum.sufficiency)
        elif members:
            yield Text(plural(kind).capitalize(), "bold underline")
            yield from (section(erratum.claim, erratum_rows(erratum)) for erratum in members)
    if mild.rows:
        yield mild
    repeats = _plain_table(
        "Places that only repeat an erratum above", "Paper", "Correction", "Repeats"
    )
    counted_once = {erratum.claim.id for erratum in errata(verification)}
    for erratum in refuted(verification):
        if erratum.claim.id not in counted_once:
            repeats.add_row(
                erratum.claim.place, erratum.correction.change, erratum.correction.part_of
            )
    if repeats.rows:
        yield repeats


def _slips(verification: Verification) -> Iterator[RenderableType]:
    """Yield the table of the paper's slips of the pen, but only if every claim was checked."""
    if len(verification.results) == len(all_claims()):
        title = "Slips of the pen: found by reading, with no counterexample, and not counted"
        table = _plain_table(title, "Paper", "LaTeX line", "Slip")
        for slip in all_slips():
            table.add_row(slip.place, str(slip.line), slip.text)
        yield table


def theorems(verification: Verification) -> Iterator[RenderableType]:
    """Yield, for each main theorem that was checked, whether it is true and whether the paper's
    proof of it stands.
    """
    for standing in standings(verification):
        theorem = standing.theorem
        truth = Text.assemble(styled(standing.verdict), f": {standing.truth}")
        yield Text(f"{theorem.number}: {theorem.title}", "bold")
        yield labelled([("Is it true?", truth), ("Paper's proof", Text(standing.of_the_paper))])
    if standings(verification):
        yield Text()


def erratum_rows(erratum: Erratum) -> list[tuple[str, Text]]:
    """Return the labelled lines that show an erratum's counterexamples and how to correct it."""
    claim, correction, result = erratum.claim, erratum.correction, erratum.result
    how = f", by a {proof_kind(claim, result)}" if claim.steps else ""
    verdict = Text.assemble(styled(result.standing), f"{how}, for {correction.holds_for}")
    return [
        *(("Counterexample", Text(found.summary)) for found in result.counterexamples.values()),
        ("What to change", Text(f"{correction.change} ({correction.severity})")),
        ("Where to edit", Text(places_to_edit(erratum.edits) or "`geomatch patch` edits nothing")),
        ("Cause", Text(erratum.cause.title)),
        ("The correction is", verdict),
        ("Later use", Text(erratum.use)),
    ]


def surprises(verification: Verification) -> Iterator[RenderableType]:
    """Yield the reasons for each claim that did not come out as expected, under one heading."""
    if not verification.passed:
        yield Text("\nNot as expected", "bold underline red")
    for claim, result in verification.results:
        if not result.passed:
            yield section(claim, [("-", Text(problem)) for problem in result.problems])


def section(claim: Claim, rows: list[tuple[str, Text]]) -> RenderableType:
    """Return a claim's heading above its labelled lines of text."""
    return Group(Text(heading(claim), "bold"), labelled(rows))


def labelled(rows: list[tuple[str, Text]]) -> RenderableType:
    """Lay out pairs of a label and a text as two indented columns."""
    body = Table.grid(padding=(0, 2))
    body.add_column(style="dim", no_wrap=True)
    body.add_column(overflow="fold")
    for row in rows:
        body.add_row(*row)
    return Padding.indent(body, 2)


def checked_with(context: Context) -> str:
    """Name the command-line options that repeat a verification's effort and its randomness."""
    return f"Checked with --profile {context.profile} --seed {context.seed}"


def checker_failures(verification: Verification) -> Text:
    """Return the lines that name the claims on which the checker itself failed."""
    names = ", ".join(verification.unjudged)
    return Text(f"FAILED: {names} could not be judged in full.\n{CHECKER_FAILURE}", "bold red")


def closing(verification: Verification) -> Text:
    """Return the last lines of a report: the count of each verdict, and whether the run passed."""
    verdicts = verification.verdicts
    tally = ", ".join(
        f"{verdicts[verdict]} {verdict}{GLOSSES.get(verdict, '')}"
        for verdict in Verdict
        if verdicts[verdict]
    )
    if repeats := len(refuted(verification)) - len(errata(verification)):
        tally += f". The count of errata omits {counted(repeats, 'repeat')} of a fault"
    lines = [
        Text(places.CAVEAT, "dim"),
        Text(f"{counted(len(verification.results), 'statement')}: {tally}."),
        Text(f"{checked_with(verification.context)}, in {verification.seconds:.0f} s."),
    ]
    if risk := verification.false_alarm:
        lines.append(
            Text(f"The chance that a simulation rejected a true statement is below {risk:.2g}.")
        )
    if verification.passed:
        passed = "PASSED: this run reproduces every verdict on record, known errata included."
        lines.append(Text(passed, "bold green"))
    if names := ", ".join(verification.unexpected):
        lines.append(Text(f"FAILED: {names} did not come out as on record.", "bold red"))
    if verification.unjudged:
        lines.append(checker_failures(verification))
    return Text("\n").join(lines)

"""Coverage as plain lines, one for each item, so that they can be searched and compared."""

import posixpath
from collections import Counter
from collections.abc import Iterator, Sequence

from rich.text import Text

from proofs_checks import places
from proofs_checks.findings import counted
from proofs_checks.paper.repairs import Slip
from verify import printing
from verify.coverage.comparison import Coverage, SourceComparison
from verify.coverage.mending import PatchedComparison

STYLES = {
    Coverage.COVERED: "green",
    Coverage.PATCHED: "green",
    Coverage.PARTIAL: "yellow",
    Coverage.REWORDED: "bold yellow",
    Coverage.MISSING: "bold red",
}
MOST_PLACES = 12


def show(
    comparison: SourceComparison,
    slips: Sequence[Slip],
    main: str,
    is_audited: bool,
    not_found: Sequence[str],
) -> None:
    console = printing.console(soft_wrap=True)
    for row in comparison.rows:
        block = row.block
        claims = f" → {', '.join(claim.id for claim in row.claims)}" if row.claims else ""
        where = f"{posixpath.basename(block.file)}:{block.first:<5}"
        rest = f"{where} {block.kind:<12} {', '.join(block.labels) or '(no label)'}{claims}"
        console.print(Text.assemble((f"{row.status:<9}", STYLES[row.status]), rest))
    for block in comparison.absent:
        place = ", ".join(claim.place for claim in comparison.claims_on(block)[:1])
        console.print(
            Text.assemble(("absent   ", "bold red"), f"{place} {', '.join(block.labels)}")
        )
    for line in (
        *(_mended(comparison) if isinstance(comparison, PatchedComparison) else ()),
        *_passages(comparison, slips),
        *_summary(comparison, main, is_audited, not_found),
    ):
        console.print(line)
    if comparison.is_covered and isinstance(comparison, PatchedComparison):
        verdict = "COVERED: every claim's passage is the audited one, apart from our own edits."
        console.print(verdict, style="bold green")
        if comparison.mended != comparison.faults:
            console.print("But not everything is mended: see `geomatch patch`.", style="yellow")
    elif comparison.is_covered:
        console.print("COVERED: every claim's passage is the audited one.", style="bold green")
    else:
        console.print("NOT COVERED: the verdicts do not apply to what is listed.", style="bold red")


def _mended(comparison: PatchedComparison) -> Iterator[str]:
    for heading, is_erratum in [("Errata", True), ("Slips of the pen", False)]:
        if mended := [it for it in comparison.mended if bool(it.erratum) == is_erratum]:
            yield f"\n{heading} that are mended, with all our edits in place:"
            yield from (f"  {fault.place}: {fault}" for fault in mended)
    if comparison.partly_mended:
        yield "\nErrata and slips that have only some of our edits (see geomatch patch):"
        for fault in comparison.partly_mended:
            count = f"{fault.count_in(comparison.in_place)} of {len(fault.edits)} in place"
            yield f"  {fault.place}: {fault} [{count}]"


def _mending_summary(comparison: PatchedComparison) -> Iterator[str]:
    left = [fault for fault in comparison.faults if fault not in comparison.mended]
    errata, errata_left = (
        len({fault.counted_as for fault in faults if fault.erratum})
        for faults in (comparison.faults, left)
    )
    slips, slips_left = (
        sum(not fault.erratum for fault in faults) for faults in (comparison.faults, left)
    )
    yield (
        f"Errata mended: {errata - errata_left} of {errata}. "
        f"Slips mended: {slips - slips_left} of {slips}."
    )
    yield (
        "Patched passages hold our text, not the audited one. The verdicts are about the audited "
        "statements and our corrections of them, and no check reads the patch's LaTeX."
    )


def _passages(comparison: SourceComparison, slips: Sequence[Slip]) -> Iterator[str]:
    errata = [claim for claim in comparison.changed_claims if claim.correction]
    others = [claim for claim in comparison.changed_claims if not claim.correction]
    for heading, claims in [
        ("Errata whose passages have changed, and which may be mended", errata),
        ("Other claims whose passages have changed", others),
    ]:
        yield from [f"\n{heading}:"] * bool(claims)
        yield from (f"  {claim.place}: {claim.title} ({claim.id})" for claim in claims)
    if changed := [slip for slip in slips if comparison.has_slip_changed(slip)]:
        yield "\nSlips of the pen whose passages have changed:"
        yield from (f"  {slip.place}: {slip.text}" for slip in changed)


def _summary(
    comparison: SourceComparison, main: str, is_audited: bool, not_found: Sequence[str]
) -> Iterator[str]:
    rows, (gone, new) = comparison.rows, comparison.other_changes
    statements, tally = sum(it.block.is_statement for it in rows), Counter(it.status for it in rows)
    other = f"not the audited file (SHA-256 {places.SHA256[:12]}…), so its text was compared"
    yield f"\n{main} is {'the audited source, byte for byte' if is_audited else other}."
    equations = counted(len(rows) - statements, "labelled equation")
    shown = [it for it in Coverage if tally[it] or it not in (Coverage.PATCHED, Coverage.PARTIAL)]
    verdicts = ", ".join(f"{tally[status]} {status}" for status in shown)
    yield f"{counted(statements, 'statement')} and {equations}: {verdicts}."
    if comparison.absent:
        yield f"Absent from this source: {len(comparison.absent)} of the audited ones."
    if isinstance(comparison, PatchedComparison):
        yield from _mending_summary(comparison)
    changed = comparison.changed_claims
    errata = sum(bool(claim.correction) for claim in changed)
    yield f"Claims whose passages have changed: {len(changed)}, of which errata: {errata}."
    if gone:
        lost = [places.place_at(each.first) for each in gone]
        yield f"Audited text with no claim has changed in: {_some(lost)}."
    if new:
        starts = [f"{posixpath.basename(each.file)}:{each.first}" for each in new]
        yield f"New text, which is not audited, is at: {_some(starts)}."
    yield (
        "Not compared: figures' files, the bibliography, the preamble apart from its macros, and "
        "what "
        "classes and packages define." + f" Not found: {', '.join(not_found)}." * bool(not_found)
    )


def _some(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - MOST_PLACES
    return "; ".join(distinct[:MOST_PLACES]) + f"; and {more} more" * (more > 0)

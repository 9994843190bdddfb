"""Print the report of ``geomatch coverage``, with one plain line for each statement and labelled
equation, so that it can be searched and compared.
"""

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
    """Print how a user's LaTeX source compares with the audited one, and whether the verdicts
    apply.

    ``main`` names the source's main file, and ``is_audited`` says that this file is the audited one
    byte for byte. ``not_found`` lists the input files that were missing.
    """
    console = printing.console(soft_wrap=True)
    for row in comparison.rows:
        block = row.block
        claims = f" → {', '.join(claim.id for claim in row.claims)}" if row.claims else ""
        where = f"{posixpath.basename(block.file)}:{block.first:<5}"
        rest = f"{where} {block.kind:<12} {', '.join(block.labels) or '(no label)'}{claims}"
        console.print(Text.assemble((f"{row.coverage:<9}", STYLES[row.coverage]), rest))
    for block in comparison.absent:
        place = ", ".join(claim.place for claim in comparison.claims_on(block)[:1])
        console.print(
            Text.assemble(("absent   ", "bold red"), f"{place} {', '.join(block.labels)}")
        )
    for line in (
        *(_mended(comparison) if isinstance(comparison, PatchedComparison) else ()),
        *_passages(comparison, slips),
        *_summary(comparison, main, is_audited),
    ):
        console.print(line)
    if not_found:
        console.print(
            f"Warning: these input files were not found: {', '.join(not_found)}. If one of them "
            "redefines a macro that the paper uses, this comparison does not see the change.",
            style="bold yellow",
        )
    if comparison.is_covered and isinstance(comparison, PatchedComparison):
        console.print(
            "COVERED: the text of every claim is as audited, apart from our own corrections.",
            style="bold green",
        )
        if comparison.mended != comparison.faults:
            console.print(
                "But not everything is mended: `geomatch patch` gives the remaining corrections.",
                style="yellow",
            )
    elif comparison.is_covered:
        console.print(
            "COVERED: the text of every claim is as audited, so the verdicts apply to this source.",
            style="bold green",
        )
    else:
        console.print(
            "NOT COVERED: the verdicts do not apply to the text that is listed above as reworded, "
            "missing, absent or changed.",
            style="bold red",
        )


def _mended(comparison: PatchedComparison) -> Iterator[str]:
    """Yield the report's lines that list the errata and slips which a copy has wholly or partly
    mended.
    """
    for heading, is_erratum in [("Errata", True), ("Slips of the pen", False)]:
        if mended := [fault for fault in comparison.mended if bool(fault.erratum) == is_erratum]:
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
    """Yield the report's lines on the claims and slips whose text in the paper has changed."""
    errata = [claim for claim in comparison.changed_claims if claim.correction]
    others = [claim for claim in comparison.changed_claims if not claim.correction]
    for heading, claims in [
        ("Errata whose passages have changed, and which may be mended", errata),
        ("Other claims whose passages have changed", others),
    ]:
        if claims:
            yield f"\n{heading}:"
        yield from (f"  {claim.place}: {claim.title} ({claim.id})" for claim in claims)
    if changed := [slip for slip in slips if comparison.has_slip_changed(slip)]:
        yield "\nSlips of the pen whose passages have changed:"
        yield from (f"  {slip.place}: {slip.text}" for slip in changed)


def _summary(comparison: SourceComparison, main: str, is_audited: bool) -> Iterator[str]:
    rows, (gone, new) = comparison.rows, comparison.other_changes
    statements = sum(row.block.is_statement for row in rows)
    tally = Counter(row.coverage for row in rows)
    other = f"not the audited file (SHA-256 {places.SHA256[:12]}…), so its text was compared"
    yield f"\n{main} is {'the audited source, byte for byte' if is_audited else other}."
    equations = counted(len(rows) - statements, "labelled equation")
    only_if_present = (Coverage.PATCHED, Coverage.PARTIAL)
    counts = ", ".join(
        f"{tally[coverage]} {coverage}"
        for coverage in Coverage
        if tally[coverage] or coverage not in only_if_present
    )
    yield f"{counted(statements, 'statement')} and {equations}: {counts}."
    if comparison.absent:
        yield (
            "Audited statements and labelled equations that are absent from this source: "
            f"{len(comparison.absent)}."
        )
    if isinstance(comparison, PatchedComparison):
        yield from _mending_summary(comparison)
    changed = comparison.changed_claims
    errata = sum(bool(claim.correction) for claim in changed)
    yield f"Claims whose passages have changed: {len(changed)}, of which errata: {errata}."
    if gone:
        lost = [places.place_at(block.first) for block in gone]
        yield f"Audited text on which no claim depends has changed in: {_some(lost)}."
    if new:
        starts = [f"{posixpath.basename(block.file)}:{block.first}" for block in new]
        yield f"New text, which is not audited, is at: {_some(starts)}."
    yield (
        "Not compared: figures' files, the bibliography, the preamble apart from its macros, and "
        "what classes and packages define."
    )


def _some(names: Sequence[str]) -> str:
    """Join the first 12 distinct names with semicolons, and say how many more there are."""
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - MOST_PLACES
    listed = "; ".join(distinct[:MOST_PLACES])
    return f"{listed}; and {more} more" if more > 0 else listed

"""What ``patch`` says on standard error: what it skipped, and how to apply the diff."""

import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from proofs_checks import places
from proofs_checks.findings import counted
from proofs_checks.paper.repairs import Repair
from verify.locating.faults import faults
from verify.locating.survey import Survey
from verify.printing import printable_lines


@dataclass(frozen=True)
class Target:
    folder: Path
    """Where the diff is to be applied: on disk, or within the archive."""
    files: Sequence[str]
    archive: Path | None
    output: Path | None


def show(found: Survey, repairs: Sequence[Repair], target: Target) -> None:
    print(printable_lines([*_skipped(found, repairs), *_summary(found, target)]), file=sys.stderr)


def _skipped(found: Survey, repairs: Sequence[Repair]) -> Iterator[str]:
    if not (skipped := [it for it in found.findings if it.obstacle]):
        return
    from proofs_checks.catalogue import all_claims  # slow, and needed only for the titles

    known = faults(repairs, all_claims().values())
    yield "Skipped, with the line numbers of the audited source:"
    for finding in skipped:
        first, last = finding.site.lines[0], finding.site.lines[-1]
        lines = f"line {first}" if first == last else f"lines {first}–{last}"
        yield f"  {places.place_at(first)}, {lines}: {finding.obstacle}."
        for fault in known:
            if fault.count_in(finding.pending):
                yield f"    {'Erratum' if fault.erratum else 'Slip'}: {fault}"
        for edit in finding.pending:
            old = f"“{edit.old}”" if edit.old else "the whole passage"
            yield f"    Our edit replaces {old} by:"
            yield from (f"      {line}" for line in edit.new.splitlines() or ["nothing"])
    left = {edit for finding in skipped for edit in finding.pending}
    if partly := [it for it in known if 0 < it.count_in(left) < len(it.edits)]:
        yield ""
        yield "Left only partly mended, so that these passages may now disagree with each other:"
        for fault in partly:
            yield f"  {fault.place}: {fault} [{fault.count_in(left)} of {len(fault.edits)} skipped]"
    yield ""


def _summary(found: Survey, target: Target) -> Iterator[str]:
    made = sum(len(it.pending) for it in found.findings if it.change)
    skipped = sum(len(it.pending) for it in found.findings if it.obstacle)
    edits = counted(made + skipped + len(found.in_place), "edit")
    if not made and not skipped:
        yield f"Nothing is left to do: this source already has our {edits}. The diff is empty."
        yield "Whether its other text is still the audited one is for `geomatch coverage` to say."
        return
    yield f"{edits}: {made} in the diff, {len(found.in_place)} already in place, {skipped} skipped."
    if not made:
        yield "The diff is empty."
        return
    yield f"The diff changes {', '.join(target.files)}. Nothing has been changed yet."
    saved = shlex.quote(str(target.output.absolute())) if target.output else "FILE"
    first = "" if target.output else "save it as FILE, and "
    if target.archive:
        inside = f"its folder {target.folder}" if target.folder.parts else "the unpacked folder"
        yield f"To apply it, {first}unpack {target.archive}. Then run one of these in {inside}:"
    else:
        yield f"To apply it, {first}run one of these in {target.folder}:"
    yield f"  git apply --whitespace=nowarn {saved}"
    yield f"  patch -p1 < {saved}"

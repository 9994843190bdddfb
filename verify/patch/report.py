"""Print the report of ``geomatch patch`` on standard error: which corrections were skipped and why,
and how to apply the diff.
"""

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
    """What a user must know to apply the diff from ``geomatch patch``: the folder to apply it in,
    the files that it changes, any archive to unpack first, and the file to which it was saved.
    """

    folder: Path
    """The folder in which the user must apply the diff: a path on disk, or a path within the
    archive that holds the LaTeX source.
    """
    files: Sequence[str]
    archive: Path | None
    output: Path | None


def show(found: Survey, repairs: Sequence[Repair], target: Target) -> None:
    print(printable_lines([*_skipped(found, repairs), *_summary(found, target)]), file=sys.stderr)


def _skipped(found: Survey, repairs: Sequence[Repair]) -> Iterator[str]:
    """Yield the report's lines on each correction that does not fit the user's copy of the paper:
    its place, the reason, and the text to type in by hand.
    """
    if not (skipped := [state for state in found.states if state.obstacle]):
        return
    from proofs_checks.catalogue import all_claims  # slow, and needed only for the titles

    known = faults(repairs, all_claims().values())
    yield "These edits do not fit your copy, and are skipped (line numbers of the audited source):"
    for state in skipped:
        first, last = state.site.lines[0], state.site.lines[-1]
        lines = f"line {first}" if first == last else f"lines {first}–{last}"
        yield f"  {places.place_at(first)}, {lines}: {state.obstacle}."
        for fault in known:
            if fault.count_in(state.pending):
                yield f"    {'Erratum' if fault.erratum else 'Slip'}: {fault}"
        for edit in state.pending:
            old = f"“{edit.old}”" if edit.old else "the whole passage"
            yield f"    Our edit replaces {old} by:"
            yield from (f"      {line}" for line in edit.new.splitlines() or ["nothing"])
    left = {edit for state in skipped for edit in state.pending}
    if partly := [fault for fault in known if 0 < fault.count_in(left) < len(fault.edits)]:
        yield ""
        yield "These faults are left only partly mended, so their passages may disagree:"
        for fault in partly:
            yield f"  {fault.place}: {fault} [{fault.count_in(left)} of {len(fault.edits)} skipped]"
    yield ""


def _summary(found: Survey, target: Target) -> Iterator[str]:
    made = sum(len(state.pending) for state in found.states if state.change)
    skipped = sum(len(state.pending) for state in found.states if state.obstacle)
    edits = counted(made + skipped + len(found.in_place), "edit")
    if not made and not skipped:
        yield f"Nothing is left to do: this source already has our {edits}. The diff is empty."
        yield "To see whether the rest of its text is as audited, run `geomatch coverage`."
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

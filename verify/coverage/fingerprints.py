"""Compute the hashes by which the commands recognise the audited LaTeX source of the paper, both
before and after our corrections.

``python -m verify.coverage.fingerprints PAPER.tex`` prints them as JSON. The paper must be in one
file.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from proofs_checks.paper.repairs import Edit, Repair, all_repairs
from verify.errors import ExitStatus
from verify.latex.blocks import Block, read_blocks
from verify.latex.project import Project, open_project
from verify.latex.source import Source
from verify.locating.fingerprints import Audited, to_json
from verify.locating.sites import Hashes, Site, applied, completed, edits_by_site, hashes, line_hash
from verify.locating.survey import Change, new_lines, survey, touching, with_changes


def audit(path: Path, repairs: Sequence[Repair] = ()) -> Audited:
    """Return the hashes of a LaTeX source of the paper, before and after the edits in ``repairs``.

    Raise ValueError if an edit does not apply, if the edits add or remove a statement or a labelled
    equation, or if ``geomatch patch`` would not find an edit's place.
    """
    project = open_project(path)
    blocks = read_blocks(source := Source(project))
    main, groups = project.main, edits_by_site(repairs)
    lines = source.texts[main].split("\n")
    olds = ["\n".join(lines[edits[0].line - 1 : edits[0].lines.stop - 1]) for edits in groups]
    changes = [
        Change(main, edits[0].lines, applied(edits, old))
        for edits, old in zip(groups, olds, strict=True)
    ]
    text = with_changes(source.texts[main], changes).encode()
    ours = replace(project, read=lambda name: text if name == main else project.read(name))
    patched, moved = read_blocks(Source(ours)), new_lines(changes)
    kinds = [[block.kind for block in side if block.is_item] for side in (blocks, patched)]
    if kinds[0] != kinds[1]:
        raise ValueError(
            "the edits add or remove a statement or a labelled equation, but the patched paper "
            "must keep the numbering of the audited one"
        )
    sites = []
    for edits, old, change in zip(groups, olds, changes, strict=True):
        before = touching(blocks, {(main, number) for number in change.lines})
        if not (before and (after := touching(patched, moved[change]))):
            raise ValueError(
                f"line {edits[0].line} must hold text that LaTeX typesets, both before and after "
                "its edit"
            )
        site = Site(edits, _versions(edits, old), before, after)
        if site.only_adds_lines:  # the neighbouring blocks show that nothing else was added here
            site = replace(site, patched_blocks=range(max(after.start - 1, 0), after.stop + 1))
        sites.append(site)
    known = Audited(
        sorted(source.definitions.macros),
        blocks,
        list(map(line_hash, lines)),
        _at_audited_lines(patched, changes, len(lines)),
        sites,
        repairs,
    )
    _rehearse(project, ours, known)
    return known


def _versions(edits: Sequence[Edit], old: str) -> dict[Hashes, Sequence[int]]:
    """Return the recognisable versions of a passage of the paper: a map from each version's line
    hashes to the indices of the edits that it already holds.

    The versions are the original text ``old``, the fully edited text, and each partly edited text
    to which the remaining edits can still be applied.
    """
    wanted, positions = hashes(applied(edits, old)), range(len(edits))
    found: dict[Hashes, Sequence[int]] = {}
    for held in (subset for count in positions for subset in combinations(positions, count)):
        try:
            text = applied((edits[at] for at in held), old)
        except ValueError:
            continue
        rest = [edits[at] for at in positions if at not in held]
        if hashes(text) != wanted and completed(rest, text, wanted) is not None:
            found.setdefault(hashes(text), list(held))
    return found | {wanted: list(positions)}


def _at_audited_lines(patched: list[Block], changes: list[Change], count: int) -> list[Block]:
    """Return the blocks of the patched paper with the line numbers of the audited source, which has
    ``count`` lines. A line of new text gets the whole range of lines that its edit replaced.
    """
    origins = [range(number, number + 1) for number in range(count + 1)]
    for change in reversed(changes):
        size = change.text.count("\n") + 1
        origins[change.lines.start : change.lines.stop] = [change.lines] * size
    return [
        replace(block, first=origins[block.first][0], last=origins[block.last][-1])
        for block in patched
    ]


def _rehearse(original: Project, patched: Project, known: Audited) -> None:
    """Raise ValueError unless ``geomatch patch`` would make every edit in the original source, and
    would find every edit already made in the patched source.
    """
    states = survey(original, known).states, survey(patched, known).states
    for before, after in zip(*states, strict=True):
        if before.in_place or not before.change or after.pending:
            why = before.obstacle or after.obstacle or "it changes nothing that can be recognised"
            raise ValueError(
                "geomatch patch would not make, or not recognise, our correction at line "
                f"{before.site.lines.start} of the paper's LaTeX source: {why}"
            )


if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise ValueError("give exactly one argument, the path of the audited LaTeX source")
        print(to_json(audit(Path(sys.argv[1]), all_repairs())))
    except ValueError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(ExitStatus.NO_ANSWER)

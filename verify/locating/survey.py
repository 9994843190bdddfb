"""Which of our edits a copy of the paper already has, which it can take, and which it cannot.

A site is found by the hashes of its lines. Its edits are then made in memory, and are kept only if
the statements, displays and sentences around it come out as they do in our patched source.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from proofs_checks.paper.repairs import Edit
from verify.latex.blocks import Block, read_blocks
from verify.latex.project import Project
from verify.latex.source import Source
from verify.locating.fingerprints import Audited
from verify.locating.lines import Lines
from verify.locating.names import (
    broken_labels,
    missing_commands,
    names_in,
    relabelled,
    renamed_labels,
)
from verify.locating.sites import Site, completed


class Obstacle(StrEnum):
    LINE = "the line has changed, or is gone"
    PASSAGE = "a line of the passage has been changed, added or removed"
    REWRAPPED = "the words are the audited ones, but the line breaks, spaces or comments are not"
    SURROUNDINGS = "the statement, display or sentence around it has changed"
    HIDDEN = "it is commented out, or in other text that LaTeX skips"
    AMBIGUOUS = "the text occurs more than once, so the place is ambiguous"
    LABEL = "with this edit, a label would be undefined, defined twice, or another item's"
    PACKAGE = "this edit needs dsfont or cleveref, which the source does not seem to load"


@dataclass(frozen=True)
class Change:
    file: str
    lines: range
    text: str
    """What replaces those lines, without a last line end."""


@dataclass(frozen=True)
class SiteState:
    """What a copy of the paper has at one site of our edits, and what is left to do there.

    Unless all the site's edits are in place, it holds the change to make or the obstacle to that.
    """

    site: Site
    in_place: Sequence[Edit] = ()
    change: Change | None = None
    obstacle: Obstacle | None = None

    @property
    def pending(self) -> list[Edit]:
        return [edit for edit in self.site.edits if edit not in self.in_place]


@dataclass(frozen=True)
class Survey:
    """A copy of the paper, with a finding for each site of our edits."""

    source: Source
    blocks: list[Block]
    findings: list[SiteState]
    completed: list[Block]
    """The blocks that the copy has once the findings' changes are made."""

    @property
    def in_place(self) -> set[Edit]:
        return {edit for finding in self.findings for edit in finding.in_place}


def survey(project: Project, known: Audited) -> Survey:
    blocks = read_blocks(source := Source(project, known.macros))
    lines, renamed = Lines(source, known), renamed_labels(blocks, known.patched + known.blocks)
    as_audited = relabelled(blocks, renamed)
    findings = [
        SiteState(site, site.edits)
        if site.only_adds_lines and _reads_as_patched(site, as_audited, known)
        else _by_lines(site, lines, source)
        for site in known.sites
    ]

    def read_with(changes: list[Change]) -> list[Block]:
        if not changes:
            return blocks
        texts = _changed_texts(source, changes)
        edited = replace(project, read=lambda it: texts.get(it) or project.read(it))
        return read_blocks(Source(edited, known.macros))

    tried = [it.change for it in findings if it.change]
    after, moved = read_with(tried), new_lines(tried)
    findings = [
        replace(it, change=None, obstacle=Obstacle.SURROUNDINGS)
        if it.change and not _fits(it.site, touching(after, moved[it.change]), after, known)
        else it
        for it in findings
    ]
    lacking = missing_commands(source.texts.values())
    # An edit that is skipped may be the one that defines a label, so others may have to follow it.
    while True:
        if (kept := [it.change for it in findings if it.change]) != tried:
            tried, after = kept, read_with(kept)
        broken = broken_labels(blocks, after) | set(renamed.values())
        usable = [_with_its_names(it, source, broken, lacking) for it in findings]
        if usable == findings:
            break
        findings = usable
    as_audited = relabelled(after, renamed)
    return Survey(source, blocks, [_by_words(it, as_audited, known) for it in findings], after)


def new_lines(changes: Iterable[Change]) -> dict[Change, set[tuple[str, int]]]:
    """Give the file and the lines at which each change lies, once all of them are made."""
    shift, found = Counter[str](), {}
    for change in sorted(changes, key=lambda it: it.lines.start):
        first, count = change.lines.start + shift[change.file], change.text.count("\n") + 1
        found[change] = {(change.file, first + offset) for offset in range(count)}
        shift[change.file] += count - len(change.lines)
    return found


def touching(blocks: Sequence[Block], lines: set[tuple[str, int]]) -> range:
    """Give the positions from the first to the last block that has text on these lines."""
    found = [at for at, block in enumerate(blocks) if not lines.isdisjoint(block.lines)]
    return range(found[0], found[-1] + 1) if found else range(0)


def _changed_texts(source: Source, changes: Iterable[Change]) -> dict[str, bytes]:
    by_file = defaultdict(list)
    for change in changes:
        by_file[change.file].append(change)
    return {file: with_changes(source.texts[file], own).encode() for file, own in by_file.items()}


def with_changes(text: str, changes: Iterable[Change]) -> str:
    lines = text.split("\n")
    for change in sorted(changes, key=lambda it: -it.lines.start):
        lines[change.lines.start - 1 : change.lines.stop - 1] = [change.text]
    return "\n".join(lines)


def _by_lines(site: Site, lines: Lines, source: Source) -> SiteState:
    differs = Obstacle.PASSAGE if len(site.lines) > 1 else Obstacle.LINE
    if not (matches := lines.matches(site)):
        return SiteState(site, obstacle=Obstacle.HIDDEN if lines.hides(site) else differs)
    if all(it.is_certain and it.version == site.patched for it in matches):
        return SiteState(site, site.edits)
    if matches[1:] or not matches[0].is_certain:
        return SiteState(site, obstacle=Obstacle.AMBIGUOUS)
    file, numbers, version, _ = matches[0]
    finding = SiteState(site, [site.edits[at] for at in site.versions[version]])
    if (text := completed(finding.pending, _text(source, file, numbers), site.patched)) is None:
        return replace(finding, obstacle=Obstacle.REWRAPPED)
    return replace(finding, change=Change(file, numbers, text))


def _text(source: Source, file: str, lines: range) -> str:
    return "\n".join(source.texts[file].split("\n")[lines.start - 1 : lines.stop - 1])


def _with_its_names(
    finding: SiteState, source: Source, labels: set[str], commands: set[str]
) -> SiteState:
    """Skip a change that adds or removes one of these labels, or uses one of these commands."""
    if not (change := finding.change):
        return finding
    if any(command in change.text for command in commands):
        return replace(finding, change=None, obstacle=Obstacle.PACKAGE)
    if labels & (names_in(change.text) ^ names_in(_text(source, change.file, change.lines))):
        return replace(finding, change=None, obstacle=Obstacle.LABEL)
    return finding


def _by_words(finding: SiteState, blocks: list[Block], known: Audited) -> SiteState:
    """Look again at a site that could not be patched: its text may only have been re-wrapped."""
    site = finding.site
    if finding.obstacle and _reads_as_patched(site, blocks, known):
        return SiteState(site, site.edits)
    if finding.obstacle in (Obstacle.LINE, Obstacle.PASSAGE):
        run = _run(known.blocks, site.audited_blocks)
        if len(_starts(run, blocks, _in_full)) == len(_starts(run, known.blocks, _in_full)):
            return replace(finding, obstacle=Obstacle.REWRAPPED)
    return finding


def _fits(site: Site, touched: range, blocks: list[Block], known: Audited) -> bool:
    """Are the blocks at these positions the ones that our patched source has around the site?"""
    run = _run(known.patched, site.patched_blocks)
    return bool(touched) and any(
        start <= touched.start and touched.stop <= start + len(run)
        for start in _starts(run, blocks, _words)
    )


def _reads_as_patched(site: Site, blocks: list[Block], known: Audited) -> bool:
    """Do the site's new words and its old ones each occur as often as in our patched source?"""
    old, new = _run(known.blocks, site.audited_blocks), _run(known.patched, site.patched_blocks)
    # Not every renaming of a label can be undone, so labels count only where edits change them.
    names = [[name for it in run for name in (*it.labels, *it.references)] for run in (old, new)]
    key = _words if names[0] == names[1] else _in_full
    return all(
        len(_starts(run, blocks, key)) == len(_starts(run, known.patched, key))
        for run in (new, old)
    )


def _run(blocks: list[Block], positions: range) -> list[Block]:
    return blocks[positions.start : positions.stop]


def _starts(run: list[Block], blocks: list[Block], key: Callable[[Block], Hashable]) -> list[int]:
    """Give each position in ``blocks`` at which the whole run occurs."""
    wanted = list(map(key, run))
    return [
        at
        for at, block in enumerate(blocks)
        if block.fingerprint == run[0].fingerprint
        and list(map(key, blocks[at : at + len(run)])) == wanted
    ]


def _words(block: Block) -> Hashable:
    return block.fingerprint


def _in_full(block: Block) -> Hashable:
    return block.fingerprint, block.labels, block.references

"""Work out which of our corrections a user's copy of the paper already has, which can be made in
it, and which cannot.

Each passage that we edit (a *site*) is found by the hashes of its lines. Its edits are then made in
memory, and are kept only if the statements, equations and sentences around it come out as they do
in our patched version of the paper.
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
    """A reason why one of our corrections cannot be made in a user's copy of the paper, worded for
    the report of ``geomatch patch``.
    """

    LINE = "the line has changed, or is gone"
    PASSAGE = "a line of the passage has been changed, added or removed"
    REWRAPPED = "the words are the audited ones, but the line breaks, spaces or comments are not"
    SURROUNDINGS = "the statement, display or sentence around it has changed"
    HIDDEN = "it is commented out, or in other text that LaTeX skips"
    AMBIGUOUS = "the text to edit occurs more than once, so the place is ambiguous"
    LABEL = "with this edit, a label would be undefined, defined twice, or another item's"
    PACKAGE = (
        "this edit needs the LaTeX package dsfont or cleveref, which the source does not seem "
        "to load"
    )


@dataclass(frozen=True)
class Change:
    """A replacement of a range of lines in one file of a user's copy of the paper."""

    file: str
    lines: range
    text: str
    """The new text that replaces a range of lines in a LaTeX file, without a line feed at its end.
    """


@dataclass(frozen=True)
class SiteState:
    """The state, in a user's copy of the paper, of one passage that our corrections edit.

    It lists the edits that are already in place. If any remain, it holds either the change that
    makes them or the obstacle that prevents that change.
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
    """A user's copy of the paper, with the state of each passage that our corrections edit: already
    corrected, ready to be corrected, or changed so that the correction does not fit.
    """

    source: Source
    blocks: list[Block]
    states: list[SiteState]
    completed: list[Block]
    """The statements, displayed equations and sentences that a user's copy of the paper would have
    after every correction that fits it was made.
    """

    @property
    def in_place(self) -> set[Edit]:
        return {edit for state in self.states for edit in state.in_place}


def survey(project: Project, known: Audited) -> Survey:
    """Read a user's copy of the paper, and return which of our corrections it already has, which
    can be made in it, and why the others cannot. No file is changed.
    """
    blocks = read_blocks(source := Source(project, known.macros))
    lines, renamed = Lines(source, known), renamed_labels(blocks, known.patched + known.blocks)
    as_audited = relabelled(blocks, renamed)
    states = [
        SiteState(site, site.edits)
        if site.only_adds_lines and _reads_as_patched(site, as_audited, known)
        else _by_lines(site, lines, source)
        for site in known.sites
    ]

    def read_with(changes: list[Change]) -> list[Block]:
        if not changes:
            return blocks
        texts = _changed_texts(source, changes)
        edited = replace(project, read=lambda name: texts.get(name) or project.read(name))
        return read_blocks(Source(edited, known.macros))

    tried = [state.change for state in states if state.change]
    after, moved = read_with(tried), new_lines(tried)
    states = [
        replace(state, change=None, obstacle=Obstacle.SURROUNDINGS)
        if state.change
        and not _fits(state.site, touching(after, moved[state.change]), after, known)
        else state
        for state in states
    ]
    lacking = missing_commands(source.texts.values())
    # A skipped edit may be the one that defines a label, so edits that use it are skipped in turn.
    while True:
        if (kept := [state.change for state in states if state.change]) != tried:
            tried, after = kept, read_with(kept)
        broken = broken_labels(blocks, after) | set(renamed.values())
        usable = [_with_its_names(state, source, broken, lacking) for state in states]
        if usable == states:
            break
        states = usable
    as_audited = relabelled(after, renamed)
    return Survey(source, blocks, [_by_words(state, as_audited, known) for state in states], after)


def new_lines(changes: Iterable[Change]) -> dict[Change, set[tuple[str, int]]]:
    """Return, for each change to a LaTeX source, the pairs (file, line number) that its new text
    occupies once all the changes are made.
    """
    shift, found = Counter[str](), {}
    for change in sorted(changes, key=lambda change: change.lines.start):
        first, count = change.lines.start + shift[change.file], change.text.count("\n") + 1
        found[change] = {(change.file, first + offset) for offset in range(count)}
        shift[change.file] += count - len(change.lines)
    return found


def touching(blocks: Sequence[Block], lines: set[tuple[str, int]]) -> range:
    """Return the range of positions in ``blocks``, from the first to the last statement, equation
    or sentence that has text on any of the given pairs (file, line number).
    """
    found = [at for at, block in enumerate(blocks) if not lines.isdisjoint(block.lines)]
    return range(found[0], found[-1] + 1) if found else range(0)


def _changed_texts(source: Source, changes: Iterable[Change]) -> dict[str, bytes]:
    by_file = defaultdict(list)
    for change in changes:
        by_file[change.file].append(change)
    return {file: with_changes(source.texts[file], own).encode() for file, own in by_file.items()}


def with_changes(text: str, changes: Iterable[Change]) -> str:
    lines = text.split("\n")
    for change in sorted(changes, key=lambda change: -change.lines.start):
        lines[change.lines.start - 1 : change.lines.stop - 1] = [change.text]
    return "\n".join(lines)


def _by_lines(site: Site, lines: Lines, source: Source) -> SiteState:
    """Look for a passage that we edit in a user's copy of the paper, by the hashes of its lines,
    and return which edits it holds and whether the others can be made.
    """
    differs = Obstacle.PASSAGE if len(site.lines) > 1 else Obstacle.LINE
    if not (matches := lines.matches(site)):
        return SiteState(site, obstacle=Obstacle.HIDDEN if lines.hides(site) else differs)
    if all(match.is_certain and match.version == site.patched for match in matches):
        return SiteState(site, site.edits)
    if matches[1:] or not matches[0].is_certain:
        return SiteState(site, obstacle=Obstacle.AMBIGUOUS)
    file, numbers, version, _ = matches[0]
    state = SiteState(site, [site.edits[at] for at in site.versions[version]])
    if (text := completed(state.pending, _text(source, file, numbers), site.patched)) is None:
        return replace(state, obstacle=Obstacle.REWRAPPED)
    return replace(state, change=Change(file, numbers, text))


def _text(source: Source, file: str, lines: range) -> str:
    return "\n".join(source.texts[file].split("\n")[lines.start - 1 : lines.stop - 1])


def _with_its_names(
    state: SiteState, source: Source, labels: set[str], commands: set[str]
) -> SiteState:
    """Return the state of a passage that we edit, with its change cancelled if that change would
    add or remove a mention of one of the LaTeX ``labels``, or would use one of the ``commands``.
    """
    if not (change := state.change):
        return state
    if any(command in change.text for command in commands):
        return replace(state, change=None, obstacle=Obstacle.PACKAGE)
    if labels & (names_in(change.text) ^ names_in(_text(source, change.file, change.lines))):
        return replace(state, change=None, obstacle=Obstacle.LABEL)
    return state


def _by_words(state: SiteState, blocks: list[Block], known: Audited) -> SiteState:
    """Return the state of a passage that we could not edit, after a second look that ignores line
    breaks.

    The user's copy may turn out to hold our edits already, or to differ only in how its lines are
    wrapped. A state with no obstacle is returned unchanged.
    """
    site = state.site
    if state.obstacle and _reads_as_patched(site, blocks, known):
        return SiteState(site, site.edits)
    if state.obstacle in (Obstacle.LINE, Obstacle.PASSAGE):
        run = _run(known.blocks, site.audited_blocks)
        if len(_starts(run, blocks, _in_full)) == len(_starts(run, known.blocks, _in_full)):
            return replace(state, obstacle=Obstacle.REWRAPPED)
    return state


def _fits(site: Site, touched: range, blocks: list[Block], known: Audited) -> bool:
    """Tell whether an edit made in a user's copy of the paper gives the same statements, equations
    and sentences around it as in our patched version. ``touched`` holds the positions of the blocks
    that the edit changed.
    """
    run = _run(known.patched, site.patched_blocks)
    return bool(touched) and any(
        start <= touched.start and touched.stop <= start + len(run)
        for start in _starts(run, blocks, _words)
    )


def _reads_as_patched(site: Site, blocks: list[Block], known: Audited) -> bool:
    """Tell whether a user's copy of the paper already holds our edits to a passage, whatever its
    line breaks.

    It does if the passage's new wording and its old wording each occur as often in the copy as in
    our patched version of the paper.
    """
    old, new = _run(known.blocks, site.audited_blocks), _run(known.patched, site.patched_blocks)
    # Not every renaming of a label can be undone, so labels count only where edits change them.
    names = [
        [name for block in run for name in (*block.labels, *block.references)] for run in (old, new)
    ]
    key = _words if names[0] == names[1] else _in_full
    return all(
        len(_starts(run, blocks, key)) == len(_starts(run, known.patched, key))
        for run in (new, old)
    )


def _run(blocks: list[Block], positions: range) -> list[Block]:
    return blocks[positions.start : positions.stop]


def _starts(run: list[Block], blocks: list[Block], key: Callable[[Block], Hashable]) -> list[int]:
    """Return each position in ``blocks`` at which the sequence ``run`` starts, comparing blocks by
    ``key``.
    """
    wanted = list(map(key, run))
    return [
        at
        for at, block in enumerate(blocks)
        if block.fingerprint == run[0].fingerprint
        and list(map(key, blocks[at : at + len(run)])) == wanted
    ]


def _words(block: Block) -> Hashable:
    """Return a key that compares pieces of a LaTeX source by their text, ignoring label names."""
    return block.fingerprint


def _in_full(block: Block) -> Hashable:
    """Return a key that compares pieces of a LaTeX source by their text, labels and references."""
    return block.fingerprint, block.labels, block.references

"""Find, by the hashes of its lines, where a user's copy of the paper has each passage that our
corrections edit.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from verify.latex.source import Source
from verify.locating.fingerprints import Audited
from verify.locating.sites import Hashes, Site, line_hash


class Line(NamedTuple):
    file: str
    number: int
    hash: str
    is_typeset: bool


class Match(NamedTuple):
    """A run of lines in a user's copy of the paper that equals a passage which we edit, in its
    original, partly edited or fully edited version.
    """

    file: str
    lines: range
    version: Hashes
    is_certain: bool
    """Whether the matched lines are surely the passage to edit. It is False if the paper repeats
    the same text elsewhere, and the surrounding lines do not tell which occurrence this is.
    """


class Lines:
    """An index of the non-blank lines of a user's LaTeX source, by hash and in the order in which
    LaTeX reads them, for finding the passages that our corrections edit.
    """

    def __init__(self, source: Source, known: Audited) -> None:
        self._lines = [line for _, line in sorted(_ranked(source))]
        self._positions = defaultdict(list)
        for at, line in enumerate(self._lines):
            self._positions[line.hash].append(at)
        self._hidden = {
            line_hash(text.lstrip("% \t"))
            for file, whole in source.texts.items()
            for number, text in enumerate(whole.split("\n"), 1)
            if (file, number) not in source.typeset
        }
        # For each hash, the audited lines that can have it. Every line of a passage that we edit
        # counts as that passage's first line.
        self._origins: dict[str, set[int]] = defaultdict(set)
        edited = {number for site in known.sites for number in site.lines}
        for number, digest in enumerate(known.lines, 1):
            if number not in edited:
                self._origins[digest].add(number)
        for site in known.sites:
            for digest in set().union(*site.versions):
                self._origins[digest].add(site.lines.start)

    def matches(self, site: Site) -> list[Match]:
        """Return each place where a user's copy of the paper has the passage ``site``, with none,
        some or all of our edits to it. A match that lies within a longer match is left out.
        """
        found = [
            match
            for version in site.versions
            for at in self._positions[version[0]]
            if (match := self._match(site, version, at))
        ]
        return [
            match
            for match in found
            if not any(
                other.file == match.file and set(match.lines) < set(other.lines) for other in found
            )
        ]

    def hides(self, site: Site) -> bool:
        """Tell whether every line of a passage that we edit occurs in a user's copy of the paper
        within a comment, or in other text that LaTeX skips.
        """
        return any(self._hidden.issuperset(version) for version in site.versions)

    def _match(self, site: Site, version: Hashes, at: int) -> Match | None:
        """Return a match if the copy's lines from position ``at`` are this version of a passage
        that we edit. Return None if they differ, or if they are another occurrence of the same
        text.
        """
        lines = self._lines[at : at + len(version)]
        file, own = lines[0].file, site.lines.start
        if [(line.file, line.hash) for line in lines] != [(file, digest) for digest in version]:
            return None
        if not any(line.is_typeset for line in lines):
            return None
        match = Match(file, range(lines[0].number, lines[-1].number + 1), version, True)
        twins = set.intersection(*(self._origins[digest] for digest in version))
        if twins == {own}:
            return match
        # The paper repeats this text, so the nearest unique lines must tell which occurrence it is.
        start, low = self._landmark(range(at - 1, -1, -1)) or (-1, 0)
        end, high = self._landmark(range(at + 1, len(self._lines))) or (len(self._lines), math.inf)
        between = sorted(twin for twin in twins if low <= twin <= high)
        if own not in between:
            return None
        here = [
            position
            for position in range(start + 1, end)
            if self._lines[position].is_typeset
            and twins & self._origins[self._lines[position].hash]
        ]
        if between == [own]:
            return match
        if len(here) != len(between):
            return match._replace(is_certain=False)
        return match if here[between.index(own)] == at else None

    def _landmark(self, positions: range) -> tuple[int, float] | None:
        """Find the first of ``positions`` in a user's copy whose line occurs only once in the
        audited paper. Return that position and the line's number in the audited source, or None.
        """
        for at in positions:
            line = self._lines[at]
            if line.is_typeset and len(origins := self._origins[line.hash]) == 1:
                return at, min(origins)
        return None


def _ranked(source: Source) -> Iterator[tuple[int, Line]]:
    """Yield each non-blank line of a LaTeX source with its rank in the order in which LaTeX reads.

    A line that gives no text, such as a comment, gets the rank of the last line before it in its
    file that does.
    """
    for file, text in source.texts.items():
        rank = next((at for (name, _), at in source.typeset.items() if name == file), -1)
        for number, line in enumerate(text.split("\n"), 1):
            rank = source.typeset.get((file, number), rank)
            if digest := line_hash(line):
                yield rank, Line(file, number, digest, (file, number) in source.typeset)

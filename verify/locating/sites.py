"""Group our corrections to the paper by the line or passage of its LaTeX that they change, called a
*site*, and hash and edit the text of such passages.
"""

import hashlib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from proofs_checks.paper.repairs import Edit, Repair

Hashes = tuple[str, ...]


@dataclass(frozen=True)
class Site:
    """One line or passage of the paper's audited LaTeX source, with all our edits to it."""

    edits: Sequence[Edit]
    versions: Mapping[Hashes, Sequence[int]]
    """For each version of a passage that we edit, a map from the hashes of its lines to the indices
    of the edits that it already holds.

    The original text comes first, and the fully edited text last.
    """
    audited_blocks: range
    """The positions of the blocks that an edited passage overlaps, in the list of all blocks
    (statements, displayed equations and sentences) of the paper before our corrections.
    """
    patched_blocks: range
    """The positions of the blocks that an edited passage overlaps, in the list of all blocks
    (statements, displayed equations and sentences) of the paper after our corrections.

    Where the edits only add lines, the range includes one more block on each side.
    """

    @property
    def lines(self) -> range:
        return self.edits[0].lines

    @property
    def audited(self) -> Hashes:
        return next(iter(self.versions))

    @property
    def patched(self) -> Hashes:
        return list(self.versions)[-1]

    @property
    def only_adds_lines(self) -> bool:
        """Whether our edits to a passage keep all its original lines and only add new ones. Finding
        the original lines in a copy then does not show that the edits are still to be made.
        """
        return set(self.audited) <= set(self.patched)


def line_hash(line: str) -> str:
    """Hash a line without regard to its indentation or to the width of its spaces."""
    words = unicodedata.normalize("NFC", line).split()
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:12] if words else ""


def hashes(text: str) -> Hashes:
    """Return the hash of each non-blank line of a text, in order."""
    return tuple(filter(None, map(line_hash, text.split("\n"))))


def edits_by_site(repairs: Iterable[Repair]) -> list[list[Edit]]:
    """Return our edits to the paper in groups, one for each line or passage that they change, in
    the order of the source. Edits to the same line keep the order that ``repairs`` gives them.

    Raise ValueError if a passage that one edit rewrites whole overlaps another edit.
    """
    groups = defaultdict(list)
    for repair in repairs:
        for edit in repair.edits:
            groups[edit.line].append(edit)
    ordered = [groups[line] for line in sorted(groups)]
    for one, other in pairwise(edit for group in ordered for edit in group):
        if other.line in one.lines and (one.is_rewrite or other.is_rewrite):
            raise ValueError(
                f"line {other.line} is both rewritten and edited, but a passage that one edit "
                "rewrites whole may have no other edit"
            )
    return ordered


def applied(edits: Iterable[Edit], text: str) -> str:
    for edit in edits:
        text = edit.applied_to(text)
    return text


def completed(edits: Sequence[Edit], text: str, wanted: Hashes) -> str | None:
    """Apply edits to a passage from a user's copy of the paper, and return the edited text. Return
    None if they do not apply, or if the result's line hashes are not ``wanted``.

    An edit may quote a space that the copy has widened, or trimmed from an end of the line. So a
    second attempt is made on the text with single spaces, and with one space at each end.
    """
    indent = text[: len(text) - len(text.lstrip())]
    for attempt in (text, f" {' '.join(text.split())} "):
        try:
            result = applied(edits, attempt)
        except ValueError:
            continue
        if hashes(result) == wanted:
            return result if attempt == text else indent + result.strip()
    return None

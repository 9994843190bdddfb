"""Load our edits to the paper's LaTeX source, which mend each erratum and each slip of the pen.

The TOML files beside this module hold the edits, in the paper's order. They quote only the few
symbols that locate an edit within its line. A passage that is rewritten is named by its line
numbers alone.
"""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from proofs_checks import places

ELLIPSIS = " … "


@dataclass(frozen=True)
class Edit:
    """One change to the paper's LaTeX source: a replacement within a line, or new text for a range
    of whole lines.

    >>> Edit(7, old="For … holds", new="It holds").applied_to("For all x it holds.")
    'It holds.'
    """

    line: int
    new: str
    old: str = ""
    """The text to replace within the edit's line of LaTeX. An ellipsis in it matches whatever lies
    between the pieces before and after the ellipsis.
    """
    times: int = 1
    """How often the text to replace must occur in the edit's line. Each occurrence is replaced."""
    last: int | None = None
    """For an edit that replaces whole lines, the number of the last of them. It is None for an edit
    that replaces the text ``old`` within one line.
    """

    def __post_init__(self) -> None:
        if bool(self.old) == self.is_rewrite:
            raise ValueError(
                f"the edit at line {self.line} must give exactly one of `old`, the text to "
                "replace, and `last`, the last line to rewrite"
            )

    @property
    def is_rewrite(self) -> bool:
        return self.last is not None

    @property
    def lines(self) -> range:
        return range(self.line, (self.last or self.line) + 1)

    def applied_to(self, text: str) -> str:
        """Return the edited version of ``text``, which is the line or passage of the paper that
        this edit changes. Raise ``ValueError`` if the text to replace does not occur as often as
        expected.
        """
        if self.is_rewrite:
            return self.new.removesuffix("\n")
        pattern = ".*?".join(map(re.escape, self.old.split(ELLIPSIS)))
        edited, count = re.subn(pattern, lambda _: self.new, text)
        if count != self.times:
            raise ValueError(
                f"cannot apply an edit to line {self.line} of the paper's LaTeX source: the text "
                f"to replace, {self.old!r}, occurs there {count} times, not {self.times}"
            )
        return edited


@dataclass(frozen=True)
class Repair:
    """A group of edits to the paper's source, with the errata or the slip of the pen that they mend
    together.
    """

    edits: Sequence[Edit]
    errata: Sequence[str] = ()
    """The ids of the refuted claims that this repair's edits mend."""
    slip: str = ""
    """A description of the slip of the pen that this repair mends: a fault that was found by
    reading, and that no claim refutes. It is empty if the repair mends only errata.
    """
    line: int | None = None
    """The line of the paper's source that holds the slip of the pen. None stands for the line of
    the repair's first edit.
    """


@dataclass(frozen=True)
class Slip:
    """A minor fault in the paper that no check refutes, with the edits that mend it: wrong
    notation, a step that is left out, or a formula that is true but not what is meant.
    """

    line: int
    text: str
    edits: Sequence[Edit]

    @property
    def place(self) -> str:
        return places.place_around(self.line)


def read_repairs(text: str) -> list[Repair]:
    return [
        Repair(**entry | {"edits": [Edit(**edit) for edit in entry.get("edits", [])]})
        for entry in tomllib.loads(text)["repair"]
    ]


@cache
def all_repairs() -> list[Repair]:
    tables = sorted(files(__name__).iterdir(), key=lambda file: file.name)
    return [
        repair
        for file in tables
        if file.name.endswith(".toml")
        for repair in read_repairs(file.read_text(encoding="utf-8"))
    ]


def edits_for(claim_id: str, repairs: Iterable[Repair]) -> list[Edit]:
    """Return every edit to the paper's source that mends an erratum, sorted by line."""
    edits = (edit for repair in repairs if claim_id in repair.errata for edit in repair.edits)
    return sorted(edits, key=lambda edit: edit.line)


def slips(repairs: Sequence[Repair]) -> list[Slip]:
    """Return the paper's slips of the pen, sorted by line, each with the edits that mend it.

    A slip may lie in a passage that another repair rewrites, and then needs no edit of its own.
    """
    rewrites = [edit for repair in repairs for edit in repair.edits if edit.is_rewrite]
    found = []
    for repair in repairs:
        if repair.slip:
            line = repair.line or repair.edits[0].line
            around = [edit for edit in rewrites if line in edit.lines and edit not in repair.edits]
            edits = [*repair.edits, *around]
            found.append(Slip(line, repair.slip, edits))
    return sorted(found, key=lambda slip: slip.line)


def all_slips() -> list[Slip]:
    return slips(all_repairs())

"""Columns by their meaning, and how to tell the meaning from a name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from geomatch.arguments import Floats, Indices
from verify.errors import InputError

LARGEST_FILE = 250 * 10**6
MOST_ROWS = 5 * 10**6

# For each meaning, its names from the surest to the least sure.
_NAMES = {
    "x": [
        "ell l ℓ",
        "x",
        "centre center xcentre xcenter xmid xc grid gap size length position edges",
    ],
    "value": ["f g fk gk", "density value solution", "y u p"],
    "tau": ["tau τ", "t time"],
    "left": ["left xleft xlo xlow xmin lower"],
    "right": ["right xright xhi xhigh xmax upper"],
    "step": ["dt dtau", "h"],
}


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: dict[str, Floats]
    """By meaning: value; x, or left and right; perhaps tau and step."""
    lines: Indices | None = None
    """Where each row stands in a text file."""

    def place(self, row: int) -> str:
        return (
            f"{self.name}, row {row + 1}"
            if self.lines is None
            else f"{self.name}, line {self.lines[row]}"
        )


def _plain(name: str) -> str:
    """Without case, punctuation, arguments or units: "F_k(l, t) [1]" is "fk"."""
    return re.sub(r"\(.*|\[.*|[\W_]", "", name).casefold()


def meanings(names: Sequence[str], where: str) -> dict[str, int]:
    """The position of each column whose name is known."""
    found = {}
    for meaning, ranks in _NAMES.items():
        for rank in ranks:
            known = {word + plural for word in rank.split() for plural in ("", "s")}
            matches = [at for at, name in enumerate(names) if _plain(name) in known]
            if len(matches) > 1:
                both = " and ".join(repr(names[at]) for at in matches[:2])
                raise InputError(f"{where}: both {both} could be the {meaning} column; rename one")
            if matches:
                found[meaning] = matches[0]
                break
    return found


def is_known(name: str) -> bool:
    return bool(meanings([name], ""))


def assign(names: Sequence[str], where: str, first_is_index: bool) -> dict[str, int]:
    """Every needed column: by name or, where only one reading is left, by position."""
    found = meanings(names, where)
    if not {"left", "right"} <= found.keys():
        found = {meaning: at for meaning, at in found.items() if meaning not in ("left", "right")}
    wanted = [
        each
        for each in ("x", "value")
        if each not in found and not (each == "x" and "left" in found)
    ]
    spare = [at for at in range(len(names)) if at not in found.values()]
    if first_is_index and len(spare) == len(wanted) + 1 and spare[0] == 0:
        del spare[0]
    if wanted and len(spare) != len(wanted):
        seen = (
            f"the columns {', '.join(map(repr, names[:8]))}"
            if any(names)
            else f"{len(names)} unnamed columns"
        )
        raise InputError(
            f"{where}: cannot tell x and the values among {seen}; name them x and f (and tau)"
        )
    return found | dict(zip(wanted, spare, strict=False))


def require_few_rows(count: int, name: object) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{name} has {count:,} rows, more than the limit of {MOST_ROWS:,}")

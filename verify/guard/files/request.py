"""Say which columns to look for in a result file, and recognise columns by their names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.table import Table

Vocabulary = Mapping[str, Sequence[str]]
"""For each kind of column, such as "x" or "time", regular expressions for the names it may have.

The surest names come first. Within one string, spaces separate expressions that are equally sure.
"""

MOMENTS = ("M0", "M1", "M2")
_TIME = re.compile(r"(?:.*[\W_])?(?:t|tau|τ|time)\s*=\s*([-+.,\deE]*[\d.])[^=\d]*", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    """What a command looks for in a result file: the names it knows, and the user's own choices.

    Making a request checks nothing. ``read_table`` raises InputError if a file cannot satisfy it.

    >>> request = Request({"x": ["radius r", "size"], "value": ["n"]})
    >>> request.named("x", ["size", "Radius [µm]", "N"])
    [1]
    >>> request.knows("N"), request.knows("error")
    (True, False)
    """

    vocabulary: Vocabulary
    x: tuple[str, ...] = ()
    """The user's ``--x``: the name or position, from 1, of the sizes or of left and right edges."""
    y: str | None = None
    """The user's ``--y``: the name or the position, from 1, of the column of values."""
    time: float | None = None
    """The time at which the user asked for the result to be judged, if any."""
    time_from: str | None = None
    """The user's ``--time-from``: the name or the position of the column that holds the times."""
    sizes: Table | None = None
    """The table that was read from the user's ``--sizes``, if the sizes are in a separate file."""
    needs_values: bool = True
    """Whether the file must have a column of values. A list of particles may have only sizes."""
    has_two_moments: bool = False
    """Whether the file may hold both the number and the volume in each bin, for ``--y`` to name."""
    moments: Mapping[str, str] | None = None
    """For a file of moments over time: the columns that the user chose for M0, M1 and M2, if any.

    None means that the file holds a size distribution.
    """
    has_replicas: bool = False
    """Whether the user gave ``--replicas``, so that an axis of the file's array of values that is
    neither size nor time is taken to count independent random runs.
    """
    counts_monomers: bool = False
    """Whether columns with names such as n1, n2 and n3 hold the values for the sizes 1, 2 and 3."""

    @property
    def needs_x(self) -> bool:
        return self.sizes is None and self.moments is None

    @property
    def least_numbers(self) -> int:
        """Return how many numbers a line of text must hold to count as a row of data."""
        return 2 if self.moments is not None else max(1, self.needs_x + self.needs_values)

    def knows(self, name: str) -> bool:
        """Tell whether a column's name is one that the user chose, or has a known meaning."""
        chosen = (*self.x, self.y, *split_names(self.y), self.time_from)
        return (
            name.strip().casefold() in (choice.casefold() for choice in chosen if choice)
            or (time_in(name) is not None and "=" in name)
            or any(self.named(meaning, [name]) for meaning in self.vocabulary)
        )

    def named(self, meaning: str, names: Sequence[str]) -> list[int]:
        """Return the indices of the column names that best match the known names for a role in a
        result file, such as "x" or "time". The list is empty if none matches.
        """
        bare = [plain(name) for name in names]
        if meaning == "time" and self.time_from:
            return [at for at, name in enumerate(bare) if name == plain(self.time_from) != ""]
        for rank in self.vocabulary.get(meaning, ()):
            pattern = re.compile(f"({rank.replace(' ', '|')})s?")
            if matches := [at for at, name in enumerate(bare) if pattern.fullmatch(name)]:
                return matches
        return []


GAPS = Request(
    {
        "x": [
            "ell l ℓ",
            "x",
            "centre center xcentre xcenter xmid xc grid gap size length position edges",
        ],
        "value": ["f g fk gk", "density value solution", "y u p"],
        "time": ["tau τ", "t time"],
        "left": ["left xleft xlo xlow xmin lower .*(left|lower)(edge|bound)"],
        "right": ["right xright xhi xhigh xmax upper .*(right|upper)(edge|bound)"],
        "step": ["dt dtau"],
        "spacing": ["h"],
    }
)
"""The column names that ``geomatch guard`` knows, for a density of the lengths of gaps."""


def split_names(text: str | None) -> tuple[str, ...]:
    """Split an option's value at the commas that are not in brackets."""
    return () if text is None else tuple(map(str.strip, re.split(r",(?![^(\[]*[)\]])", text)))


def x_option(text: str | None) -> tuple[str, ...]:
    """Return the column names in the value of ``--x``. Raise InputError for more than two."""
    if len(names := split_names(text)) > 2 or not all(names):
        raise InputError(f"--x takes one column, or two for left and right edges, got {text!r}")
    return names


def position_in(chosen: str, count: int) -> int | None:
    """Return the index of a column that the user chose by its position from 1, or else None."""
    is_position = chosen.isdecimal() and len(chosen) < 9 and 1 <= int(chosen) <= count
    return int(chosen) - 1 if is_position else None


def time_in(name: str) -> float | None:
    """Return the time that a column's name states, or None if it states none.

    >>> [time_in(name) for name in ["t=0.5", "f(τ = 1e-2)", "N_time=600 s", "0.25", "dt=1", "t"]]
    [0.5, 0.01, 600.0, 0.25, None, None]
    """
    time = parse_number(found[1] if (found := _TIME.fullmatch(name[-99:])) else name)
    return time if time is not None and np.isfinite(time) else None


def plain(name: str) -> str:
    """Return a column's name in lower case, without its group, punctuation, arguments or unit.

    >>> plain(InGroup("run.", "F_k(l, t) [1]"))
    'fk'
    """
    bare = re.sub(r"\(.*|\[.*", "", name[len(group_of(name)) :][:200])
    return re.sub(r"[\W_]", "", bare).casefold()


class InGroup(str):
    """The full name of a variable, which remembers the prefix that names its struct or group."""

    group: str

    def __new__(cls, group: str, name: str) -> "InGroup":
        whole = super().__new__(cls, group + name)
        whole.group = group
        return whole


def group_of(name: str) -> str:
    return name.group if isinstance(name, InGroup) else ""

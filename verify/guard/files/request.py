"""What to look for in a file, and the names by which a column is known."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.table import Table

Vocabulary = Mapping[str, Sequence[str]]
"""For each meaning, patterns of its names, from the surest to the least sure."""

MOMENTS = ("M0", "M1", "M2")
_TIME = re.compile(r"(?:.*[\W_])?(?:t|tau|τ|time)\s*=\s*([-+.,\deE]*[\d.])[^=\d]*", re.IGNORECASE)


@dataclass(frozen=True)
class Request:
    vocabulary: Vocabulary
    x: tuple[str, ...] = ()
    """The user's choice, by name or by position from 1. Two are left and right edges."""
    y: str | None = None
    time: float | None = None
    time_from: str | None = None
    """The user's choice of the column that holds the times."""
    sizes: Table | None = None
    """The values' x, where that is in a file of its own."""
    needs_values: bool = True
    """A list of particles may have none."""
    has_two_moments: bool = False
    """A file may hold both the number and the volume of each bin, and ``y`` may name both."""
    moments: Mapping[str, str] | None = None
    """If the file holds totals over time and no spectrum: the columns that the user chose."""
    has_replicas: bool = False
    """An axis of the values that has no other meaning counts random runs."""
    counts_monomers: bool = False
    """Columns with names such as n1, n2, n3 are for the sizes 1, 2, 3."""

    @property
    def needs_x(self) -> bool:
        return self.sizes is None and self.moments is None

    @property
    def least_numbers(self) -> int:
        """How many numbers a row of data has at the least."""
        return 2 if self.moments is not None else max(1, self.needs_x + self.needs_values)

    def knows(self, name: str) -> bool:
        chosen = (*self.x, self.y, *split_names(self.y), self.time_from)
        return (
            name.strip().casefold() in (each.casefold() for each in chosen if each)
            or (time_in(name) is not None and "=" in name)
            or any(self.named(meaning, [name]) for meaning in self.vocabulary)
        )

    def named(self, meaning: str, names: Sequence[str]) -> list[int]:
        """The positions of the names that most surely have this meaning."""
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


def split_names(text: str | None) -> tuple[str, ...]:
    """Split an option's value at the commas that are not in brackets."""
    return () if text is None else tuple(map(str.strip, re.split(r",(?![^(\[]*[)\]])", text)))


def x_option(text: str | None) -> tuple[str, ...]:
    if len(names := split_names(text)) > 2 or not all(names):
        raise InputError(f"--x takes one column, or two for left and right edges, got {text!r}")
    return names


def position_in(chosen: str, count: int) -> int | None:
    """The index of one of ``count`` columns, if the user chose it by its position from 1."""
    is_position = chosen.isdecimal() and len(chosen) < 9 and 1 <= int(chosen) <= count
    return int(chosen) - 1 if is_position else None


def time_in(name: str) -> float | None:
    """
    >>> [time_in(name) for name in ["t=0.5", "f(τ = 1e-2)", "N_time=600 s", "0.25", "dt=1", "t"]]
    [0.5, 0.01, 600.0, 0.25, None, None]
    """
    time = parse_number(found[1] if (found := _TIME.fullmatch(name[-99:])) else name)
    return time if time is not None and np.isfinite(time) else None


def plain(name: str) -> str:
    """Without group, case, punctuation, arguments or units: "run.F_k(l, t) [1]" is "fk"."""
    bare = re.sub(r"\(.*|\[.*", "", name[len(group_of(name)) :][:200])
    return re.sub(r"[\W_]", "", bare).casefold()


class InGroup(str):
    """The name of a variable in a struct or a group."""

    group: str

    def __new__(cls, group: str, name: str) -> "InGroup":
        whole = super().__new__(cls, group + name)
        whole.group = group
        return whole


def group_of(name: str) -> str:
    return name.group if isinstance(name, InGroup) else ""

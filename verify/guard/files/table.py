"""Columns by their meaning."""

from dataclasses import dataclass, field

from geomatch.arguments import Floats, Indices
from verify.errors import InputError

LARGEST_FILE = 250 * 10**6
MOST_ROWS = 5 * 10**6


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: dict[str, Floats]
    """By meaning: value; x, or left and right; perhaps volume, time, step, spacing and replica."""
    labels: dict[str, str]
    """What the file calls them."""
    by_time: dict[float, str] = field(default_factory=dict)
    """The labels of the values, where each time has a column."""
    lines: Indices | None = None
    """Where each row stands in a text file."""
    notes: tuple[str, ...] = ()
    other_moment: str | None = None
    """The label of a column that was not read, but seems to hold the bins' other moment."""

    def place(self, row: int) -> str:
        return (
            f"{self.name}, row {row + 1}"
            if self.lines is None
            else f"{self.name}, line {self.lines[row]}"
        )

    def judged(self, row: int) -> str:
        """The columns that this row was read from."""
        labels = dict(self.labels)
        if self.by_time:
            labels["value"] = self.by_time[self.columns["time"][row]]
        x = ("x from {x}" if "x" in labels else "edges from {left} and {right}").format(**labels)
        if "volume" in labels:
            return x + ", numbers from {value}, volumes from {volume}".format(**labels)
        return x + (f", values from {labels['value']}" if "value" in labels else "")


def require_few_rows(count: int, name: object) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{name} has {count:,} rows, more than the limit of {MOST_ROWS:,}")


def require_small(size: int, name: str) -> None:
    if size > LARGEST_FILE:
        raise ValueError(
            f"unpacked, {name!r} is larger than the limit of {LARGEST_FILE // 10**6} MB"
        )

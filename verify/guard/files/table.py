"""The table that a result file is read into, whatever the format and layout of the file."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices

_ROLES = {
    **{meaning: meaning for meaning in ("x", "edges", "M0", "M1", "M2")},
    "pivot": "pivots",
    "value": "values",
    "volume": "volumes",
    "weight": "weights",
    "time": "times",
    "step": "the time step",
    "spacing": "the grid's step",
    "replica": "replicas",
}
"""For each kind of column, the words by which a report says what the column was taken for."""


@dataclass(frozen=True, eq=False)
class Table:
    """The numbers that were read from one result file, as columns of equal length.

    Making a table checks nothing. ``length`` raises StopIteration if the table has no columns.

    >>> columns = {"x": np.array([1.0, 2.0]), "value": np.array([0.7, 0.3])}
    >>> table = Table("out.csv", columns, labels={"x": "'radius'", "value": "'n'"})
    >>> table.length, table.place(1), table.judged(1)
    (2, 'out.csv, row 2', "x from 'radius', values from 'n'")
    """

    name: str
    columns: dict[str, Floats]
    """The columns of numbers, each under the key that says what it means.

    The keys are x (the size), left and right (bin edges), pivot (the size that stands for a bin),
    value, volume, M0, M1 and M2 (moments), time, step (the time step), spacing (the grid's step)
    and replica (the random run). A table has x beside left and right only if its file gives all
    three.
    """
    labels: dict[str, str]
    """The name that the file gives each column, under the key that says what the column means."""
    by_time: dict[float, str] = field(default_factory=dict)
    """For a file with a column of values for each time: the name of that column, by the time."""
    lines: Indices | None = None
    """For a text file: the number of the line that each row of the table was read from."""
    notes: tuple[str, ...] = ()
    other_moment: str | None = None
    """The name of an unread column that seems to hold each bin's volume where the values are its
    number of particles, or the number where the values are volumes.
    """
    x_at: str | None = None
    """"left" or "right" if the name of the x column says that x is that edge of each bin."""
    unused: tuple[str, ...] = ()
    """The names of the columns that stand beside the values in the file, but were not read."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit that the file states for a column, under the key that says what the column means."""
    missing: dict[str, NDArray[np.bool_]] = field(default_factory=dict)
    """For each column in which the file marks some entries as missing: True in those rows."""

    @property
    def length(self) -> int:
        return len(next(iter(self.columns.values())))

    def place(self, row: int) -> str:
        """Return the name of the file with the line or the number of a row, to begin a message."""
        return (
            f"{self.name}, row {row + 1}"
            if self.lines is None
            else f"{self.name}, line {self.lines[row]}"
        )

    def judged(self, row: int) -> str:
        """Say which columns a row was read from, as in "x from 'r', values from 'n'"."""
        labels = dict(self.labels)
        if self.by_time:
            labels["value"] = self.by_time[self.columns["time"][row]]
        if "x" not in labels or "left" in labels:
            edges = [labels.pop(side) for side in ("left", "right") if side in labels]
            labels |= {"edges": " and ".join(dict.fromkeys(edges))} if edges else {}
        roles = _ROLES | ({"value": "numbers"} if "volume" in labels else {})
        return ", ".join(
            f"{roles[meaning]} from {labels[meaning]}" for meaning in roles if meaning in labels
        )

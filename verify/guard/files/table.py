"""Columns by their meaning."""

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


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: dict[str, Floats]
    """By meaning: x, left, right, pivot, value, volume, M0, M1, M2, time, step, spacing, replica.

    A table has x beside left and right only if its file gives both a place and bounds.
    """
    labels: dict[str, str]
    """What the file calls them."""
    by_time: dict[float, str] = field(default_factory=dict)
    """The labels of the values, where each time has a column."""
    lines: Indices | None = None
    """Where each row stands in a text file."""
    notes: tuple[str, ...] = ()
    other_moment: str | None = None
    """The label of a column that was not read, but seems to hold the bins' other moment."""
    x_at: str | None = None
    """The edge of each bin, left or right, that the name of x says that it is."""
    unused: tuple[str, ...] = ()
    """The labels of the columns that stand beside the values, but were not read."""
    units: dict[str, str] = field(default_factory=dict)
    """By meaning, where the file states them."""
    missing: dict[str, NDArray[np.bool_]] = field(default_factory=dict)
    """By meaning: the rows that the file itself marks as missing, if there are any."""

    @property
    def length(self) -> int:
        return len(next(iter(self.columns.values())))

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
        if "x" not in labels or "left" in labels:
            edges = [labels.pop(side) for side in ("left", "right") if side in labels]
            labels |= {"edges": " and ".join(dict.fromkeys(edges))} if edges else {}
        roles = _ROLES | ({"value": "numbers"} if "volume" in labels else {})
        return ", ".join(f"{roles[it]} from {labels[it]}" for it in roles if it in labels)

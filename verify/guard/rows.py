"""The rows of a table that make one result: those of one time, checked and in order."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.edges import Edges
from verify.guard.files import Table

SAME_TIME = 1e-6
"""Relative: times are often saved with few digits, or in single precision."""


def own_time(tables: Sequence[Table], option: str, usual: float | None = None) -> float | None:
    """That of the first table that has one. Of several, only the usual one is taken unasked."""
    for table in tables:
        times = np.unique(table.columns.get("time", []))
        if usual and len(times) > 1 and (abs(times - usual) <= SAME_TIME * usual).any():
            return usual
        if len(times) > 1:
            raise InputError(
                f"{table.name} holds the times {_listed(times)}; choose one with --{option}"
            )
        if len(times):
            return float(times[0])
    return None


def rows_at(table: Table, time: float, option: str) -> Indices:
    everything = np.arange(len(next(iter(table.columns.values()))))
    if not len(everything):
        raise InputError(f"{table.name} has no values")
    if "time" not in table.columns:
        return everything
    times = table.columns["time"]
    refuse(table, everything, ~np.isfinite(times), f"{option} must be finite", times)
    distances = abs(times - time)
    if distances.min() > SAME_TIME * time:
        raise InputError(
            f"{table.name} has no rows at {option} = {time:g}, only at {_listed(np.unique(times))}"
        )
    return np.flatnonzero(distances == distances.min())


def places(table: Table, rows: Indices, largest: float) -> Floats:
    """For all rows: x, or the middle of the cell. Those of ``rows`` are checked."""
    columns = [table.columns[each] for each in ("x", "left", "right") if each in table.columns]
    for column in columns:
        allowed = (column[rows] >= 0) & (column[rows] <= largest)
        refuse(table, rows, ~allowed, f"x must be in [0, {largest:g}]", column)
    return np.asarray(sum(column / len(columns) for column in columns))


def in_order(table: Table, rows: Indices, x: Floats, several: str) -> Indices:
    """Sorted by x, without rows that repeat another exactly."""
    rows = rows[np.argsort(x[rows], kind="stable")]
    values = table.columns["value"][rows]
    repeats = np.diff(x[rows]) == 0
    same = (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    for at in np.flatnonzero(repeats & ~same)[:1]:
        raise InputError(
            f"{table.place(rows[at + 1])}: x = {x[rows[at]]:g} already has another value "
            f"({table.place(rows[at])}); {several}"
        )
    return np.compress(np.append(True, ~repeats), rows)


def cells(table: Table, rows: Indices) -> Edges | None:
    if "left" not in table.columns:
        return None
    left, right = table.columns["left"][rows], table.columns["right"][rows]
    overlaps = np.append(False, left[1:] < right[:-1] - (right - left)[1:] / 100)
    refuse(
        table,
        rows,
        right < left,
        "the left edge must come before the right one",
        table.columns["left"],
    )
    rule = "a cell must have a width, and overlap no other"
    refuse(table, rows, (right <= left) | overlaps, rule, table.columns["left"])
    return left, right


def stated_step(table: Table, rows: Indices, meaning: str = "step") -> float | None:
    """The time step, or the spacing, if a column gives the same one in all these rows."""
    steps = np.unique(table.columns[meaning][rows]) if meaning in table.columns else np.empty(0)
    return float(steps[0]) if len(steps) == 1 and 0 < steps[0] < np.inf else None


def refuse(table: Table, rows: Indices, bad: NDArray[np.bool_], rule: str, column: Floats) -> None:
    for row in rows[bad][:1]:
        raise InputError(f"{table.place(row)}: {rule}, got {column[row]:g}")


def _listed(times: Floats) -> str:
    return ", ".join(f"{time:.10g}" for time in times[:8]) + ", …" * (len(times) > 8)

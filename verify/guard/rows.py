"""Select the rows of a solver's table that belong to one time, check them and sort them by size."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.edges import Edges, cells_after, cells_before
from verify.guard.files import Table
from verify.guard.judgement import FEWEST_POINTS

PLACES = ("left", "right", "centre", "point")
"""The values of the option ``--x-at``, which says where in its bin each size x lies."""
SAME_TIME = 1e-6
"""Two times count as equal if they differ by at most this fraction.

Times are often saved with few digits, or in single precision.
"""


def own_time(tables: Sequence[Table], option: str, usual: float | None = None) -> float | None:
    """Return the time that is stored in the first table that has one, or None if none has.

    If that table holds several times, return ``usual`` if it is among them. If it is not, raise
    InputError and ask for the command-line option named ``option``.
    """
    for table in tables:
        times = stored_times(table)
        if usual and len(times) > 1 and (abs(times - usual) <= SAME_TIME * usual).any():
            return usual
        if len(times) > 1:
            raise InputError(
                f"{table.name} holds the times {_listed(times)}; choose one with --{option}"
            )
        if len(times):
            return float(times[0])
    return None


def stored_times(table: Table) -> Floats:
    """Return the distinct times in a table in ascending order, without those marked as missing."""
    times = table.columns.get("time", np.empty(0))
    return np.unique(times[~table.missing["time"]] if "time" in table.missing else times)


def rows_at(table: Table, time: float, option: str) -> Indices:
    """Return the indices of a table's rows at a time, or of all its rows if it stores no times.

    Raise InputError if the table stores only other times. ``option`` names the time in the message.
    """
    rows = timed_rows(table, option)
    if "time" not in table.columns:
        return rows
    times = table.columns["time"][rows]
    distances = abs(times - time)
    if distances.min() > SAME_TIME * time:
        unit = f" {unit:.40}" if (unit := table.units.get("time")) else ""
        advice = "; ask for one of those times"
        if len(table.by_time) >= FEWEST_POINTS:
            advice += ". If the header holds sizes, and each row one time, give --time-from 1"
        raise InputError(
            f"{table.name} has no rows at {option} = {time:g}, only at "
            f"{_listed(np.unique(times))}{unit}{advice}"
        )
    return np.compress(distances == distances.min(), rows)


def timed_rows(table: Table, option: str) -> Indices:
    """Return the indices of a table's rows, except those whose time the file marks as missing.

    Raise InputError if no row is left, or if a time is not finite.
    """
    rows = np.arange(table.length)
    if "time" in table.missing:
        rows = rows[~table.missing["time"]]
    if not len(rows):
        raise InputError(f"{table.name} has no values; check that the solver wrote its result")
    if (times := table.columns.get("time")) is not None:
        refuse(table, rows, ~np.isfinite(times[rows]), f"{option} must be finite", times)
    return rows


def require_present(table: Table, rows: Indices) -> None:
    """Raise InputError if the file marks an entry in some rows as missing, except for a step size.

    Such an entry is no result of the user's solver, so the solver must not be judged by it.
    """
    for meaning, is_missing in table.missing.items():
        if meaning not in ("step", "spacing") and (count := int(is_missing[rows].sum())):
            raise InputError(
                f"{table.name}: {count} of {len(rows)} values of "
                f"{table.labels.get(meaning, table.labels.get('x'))} are missing: they were never "
                "written, or lie outside the file's valid range. Write every value, with 0 for an "
                "empty bin, and a range that holds them all"
            )


def places(table: Table, rows: Indices, largest: float) -> Floats:
    """Return the size in every row of a table: its x, or else the middle of its bin.

    Raise InputError if one of ``rows`` has a missing entry, or a size outside 0 to ``largest``.
    """
    require_present(table, rows)
    columns = [
        table.columns[meaning] for meaning in ("x", "left", "right") if meaning in table.columns
    ]
    for column in columns:
        allowed = (column[rows] >= 0) & (column[rows] <= largest)
        refuse(table, rows, ~allowed, f"the size x must be in [0, {largest:g}]", column)
    return table.columns["x"] if "x" in table.columns else columns[0] / 2 + columns[1] / 2


def in_order(table: Table, rows: Indices, x: Floats, several: str) -> Indices:
    """Return the indices of some rows sorted by size, without rows that repeat another exactly.

    Raise InputError if one size has two values. If many have, the message ends in the advice
    ``several``.
    """
    rows = rows[np.argsort(x[rows], kind="stable")]
    values = table.columns["value"][rows]
    repeats = np.diff(x[rows]) == 0
    same = (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    for at in np.flatnonzero(repeats & ~same)[:1]:
        if (repeats & ~same).sum() < len(rows) / 3:
            several = "save x with enough digits to tell all its values apart"
        raise InputError(
            f"{table.place(rows[at + 1])}: x = {x[rows[at]]:g} already has another value "
            f"({table.place(rows[at])}); {several}"
        )
    return np.compress(np.append(True, ~repeats), rows)


def cells(table: Table, rows: Indices) -> Edges | None:
    """Return the left and right bin edges in some sorted rows, or None if the table gives none.

    Raise InputError if a bin is reversed, has no width, or overlaps another.
    """
    if "left" not in table.columns:
        return None
    left, right = table.columns["left"][rows], table.columns["right"][rows]
    overlaps = np.append(False, left[1:] < right[:-1] - (right - left)[1:] / 100)
    refuse(
        table,
        rows,
        right < left,
        "a bin's left edge must come before its right edge",
        table.columns["left"],
    )
    rule = "a bin must have a width, and overlap no other bin"
    refuse(table, rows, (right <= left) | overlaps, rule, table.columns["left"])
    return left, right


def cells_beside(table: Table, rows: Indices, side: str) -> Edges:
    """Return the edges of adjoining bins from a table whose x is one edge of each bin."""
    x = table.columns["x"][rows]
    if len(x) < 3:
        raise InputError(
            f"{table.name} has {len(x)} sizes, too few to tell their bins; give at least 3 sizes, "
            "or both edges of each bin"
        )
    return cells_after(x) if side == "left" else cells_before(x)


def checked_x_at(x_at: object, tables: Sequence[Table] = ()) -> str | None:
    """Return the value of the option ``--x-at`` in its standard spelling, or None if it is absent.

    Raise InputError if the value is unknown, or if a table has two bin edges and no x.
    """
    place = None if x_at is None else str(x_at).casefold().replace("center", "centre")
    if place not in (None, *PLACES):
        raise InputError(f"--x-at must be one of {', '.join(PLACES)}, got {x_at!r:.60}")
    for table in tables:
        if place and "x" not in table.columns:
            raise InputError(f"{table.name} gives both edges of each bin, so leave out --x-at")
    return place


def reading_notes(tables: Sequence[Table]) -> list[str]:
    """Return notes for the user on what was skipped or left out in reading the result files."""
    notes = [note for table in tables for note in table.notes]
    is_alike = len({table.unused for table in tables}) == 1
    for table in tables[:1] if is_alike else tables:
        if unused := table.unused:
            where = "" if is_alike else f" in {table.name}"
            more = ", …" if len(unused) > 6 else ""
            notes.append(f"columns that were not read{where}: {', '.join(unused[:6])}{more}")
    for table in tables:
        if "time" in table.missing:
            notes.append(
                f"the rows of {table.name} whose time is marked as missing in the file are not "
                "judged"
            )
        if "step" in table.columns and not (table.columns["step"] > 0).any():
            notes.append(f"the time step of {table.name} is not above 0, so it is not used")
    return list(dict.fromkeys(notes))


def stated_step(table: Table, rows: Indices, meaning: str = "step") -> float | None:
    """Return the time step, or the grid's spacing, if a column gives one positive value for all
    rows.
    """
    steps = np.unique(table.columns[meaning][rows]) if meaning in table.columns else np.empty(0)
    return float(steps[0]) if len(steps) == 1 and 0 < steps[0] < np.inf else None


def refuse(table: Table, rows: Indices, bad: NDArray[np.bool_], rule: str, column: Floats) -> None:
    """Raise InputError for the first row that breaks a rule, with its line and its value."""
    for row in rows[bad][:1]:
        raise InputError(f"{table.place(row)}: {rule}, got {column[row]:g}")


def _listed(times: Floats) -> str:
    more = ", …" if len(times) > 8 else ""
    return ", ".join(f"{time:.10g}" for time in times[:8]) + more

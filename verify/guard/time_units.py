"""Convert the times in a result file that stores them in minutes, in hours or since a date."""

import re
from dataclasses import replace
from itertools import product

from verify.guard.files import Table
from verify.guard.rows import SAME_TIME, stored_times

_REFERENCE = re.compile(r"\s+(?:since|after|from|ref)\s|@", re.IGNORECASE)
_SECONDS = {
    "ns nanosec nanosecond": 1e-9,
    "us µs μs microsec microsecond": 1e-6,
    "ms msec millisec millisecond": 1e-3,
    "s sec second": 1,
    "min minute": 60,
    "h hr hour": 3600,
    "d day": 86400,
    "week": 7 * 86400,
    "yr year": 31556925.9747,  # the tropical year, as the CF conventions define it
}


def seconds_in(unit: str) -> float | None:
    """Return the seconds in a unit of time as NetCDF files write it, or None for an unknown unit.

    >>> [seconds_in(unit) for unit in ("Minutes since 2000-01-01", "ms", "s", "m", "")]
    [60, 0.001, 1, None, None]
    """
    word = _REFERENCE.split(unit.casefold())[0].strip()
    for names, seconds in _SECONDS.items():
        if word in names.split() or (len(word) > 2 and word.removesuffix("s") in names.split()):
            return seconds
    return None


def in_the_unit_of(table: Table, time: float | None) -> Table:
    """Return a table with its times converted, if that makes one of them the time the user asked
    for.

    The times are tried as stored, then in seconds and, if they count from a date, as the time since
    the first record. A time step that has a unit of its own is converted to the unit of the times.
    """
    unit, stored = table.units.get("time", ""), stored_times(table)
    if not (seconds := seconds_in(unit)) or not len(stored):
        return table
    first = float(stored[0]) if _REFERENCE.search(unit) and len(stored) > 1 else 0
    fitting = (
        (origin, factor)
        for origin, factor in product((0, first), (1, seconds))
        if time and (abs((stored - origin) * factor - time) <= SAME_TIME * time).any()
    )
    (origin, factor), notes = next(fitting, (0, 1)), list(table.notes)
    stores = f"{table.name} stores its times in {unit:.50}"
    if factor != 1:
        notes.append(
            f"{stores}, so the requested time {time:g} is taken in seconds, as it then matches a "
            "stored time"
        )
    if origin:
        notes.append(
            f"{stores}, so the requested time {time:g} is counted from the file's first record, "
            "as it then matches a stored time"
        )
    elif first:
        notes.append(
            f"{stores}, and the date in that unit is taken for the start of the solver's run. If "
            f"the run starts with the first record, at {first:.9g}, count --time from there"
        )
    columns = table.columns | {"time": (table.columns["time"] - origin) * factor}
    if "step" in columns:
        step_unit = seconds_in(table.units.get("step", "")) or seconds
        columns["step"] = columns["step"] * factor * step_unit / seconds
    return replace(
        table,
        columns=columns,
        notes=tuple(notes),
        by_time={(at_time - origin) * factor: label for at_time, label in table.by_time.items()},
        units=table.units | ({"time": "s"} if factor != 1 else {}),
    )

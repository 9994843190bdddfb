"""Times that a file stores in another unit than seconds."""

import re
from dataclasses import replace

from verify.guard.files import Table
from verify.guard.rows import SAME_TIME, stored_times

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
    """The length of a CF unit of time. A date of reference is taken for the start of the run.

    >>> [seconds_in(unit) for unit in ("Minutes since 2000-01-01", "ms", "s", "m", "")]
    [60, 0.001, 1, None, None]
    """
    word = re.split(r"\s+(?:since|after|from|ref)\s|@", unit.casefold())[0].strip()
    for names, seconds in _SECONDS.items():
        if word in names.split() or (len(word) > 2 and word.removesuffix("s") in names.split()):
            return seconds
    return None


def in_the_unit_of(table: Table, time: float | None) -> Table:
    """Convert a table's times to seconds, if only then they hold the time that the user gave.

    A time step that has a unit of its own is converted to the unit of the times.
    """
    unit = table.units.get("time", "")
    if not (seconds := seconds_in(unit)):
        return table
    stored, factor, notes = stored_times(table), 1.0, table.notes
    if time and not (abs(stored - time) <= SAME_TIME * time).any():
        factor = seconds if (abs(stored * seconds - time) <= SAME_TIME * time).any() else 1
    if time and factor != 1:
        notes += (
            f"{table.name} stores its times in {unit:.40}, so the time {time:g} is taken in "
            f"seconds, which is {time / seconds:.7g} in that unit",
        )
    columns = table.columns | {"time": table.columns["time"] * factor}
    if "step" in columns:
        step_unit = seconds_in(table.units.get("step", "")) or seconds
        columns["step"] = columns["step"] * factor * step_unit / seconds
    return replace(
        table,
        columns=columns,
        notes=notes,
        by_time={each * factor: label for each, label in table.by_time.items()},
        units=table.units | ({"time": "s"} if factor != 1 else {}),
    )

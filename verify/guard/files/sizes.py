"""Join a table of values with their sizes, which the option ``--sizes`` gives in another file."""

from dataclasses import replace

import numpy as np

from verify.errors import InputError
from verify.guard.files.request import Request
from verify.guard.files.table import Table

_PLACES = ("x", "left", "right")


def request_for_sizes(request: Request) -> Request:
    """Return the description of the columns to find in the separate file of sizes given with
    ``--sizes``: only x or bin edges, which the user's ``--x`` may name.
    """
    return Request(
        {meaning: request.vocabulary[meaning] for meaning in _PLACES}, request.x, needs_values=False
    )


def with_sizes(table: Table, sizes: Table) -> Table:
    """Return a table of values with the sizes from another table added as its x or its bin edges.

    The values of each time and each random run get the sizes in order. Raise InputError unless
    there are as many sizes as values, or one more.
    """
    labels = {meaning: f"{label} of {sizes.name}" for meaning, label in sizes.labels.items()}
    table = replace(table, labels=table.labels | labels, notes=sizes.notes + table.notes)
    if not table.columns.keys().isdisjoint(_PLACES):  # a matrix gets its sizes as it is read
        return replace(table, x_at=sizes.x_at)
    keys = [table.columns.get(meaning, np.zeros(table.length)) for meaning in ("time", "replica")]
    # A time or a run that is not finite is refused later, where the message can give its line.
    keys = [np.where(np.isfinite(key), key, -1) for key in keys]
    order = np.lexsort(keys)
    [starts] = np.nonzero(np.append(True, np.diff(np.array(keys)[:, order]).any(axis=0)))
    counts = np.diff(starts, append=table.length)
    places = {meaning: sizes.columns[meaning] for meaning in _PLACES if meaning in sizes.columns}
    if places.keys() == {"x"} and counts[0] == sizes.length - 1:
        places = {"left": places["x"][:-1], "right": places["x"][1:]}
    for count in counts[counts != len(next(iter(places.values())))][:1]:
        raise InputError(
            f"{table.name} has {count} values for one time, but {sizes.name} has {sizes.length} "
            "sizes. There must be as many sizes as values, or one more if they are bin edges. If "
            "the values are for several times, name the column of times with --time-from"
        )
    position = np.empty(table.length, int)
    position[order] = np.arange(table.length) % counts[0]
    columns = {meaning: column[position] for meaning, column in places.items()}
    return replace(table, columns=table.columns | columns, x_at=sizes.x_at)

"""Values whose x is in a file of its own."""

from dataclasses import replace

import numpy as np

from verify.errors import InputError
from verify.guard.files.request import Request
from verify.guard.files.table import Table

_PLACES = ("x", "left", "right")


def request_for_sizes(request: Request) -> Request:
    """What to look for in the file of sizes. The user's ``--x`` refers to that file."""
    return Request({it: request.vocabulary[it] for it in _PLACES}, request.x, needs_values=False)


def with_sizes(table: Table, sizes: Table) -> Table:
    """Give the sizes, in their order, to the values of each time and each replica."""
    labels = {meaning: f"{label} of {sizes.name}" for meaning, label in sizes.labels.items()}
    table = replace(table, labels=table.labels | labels, notes=sizes.notes + table.notes)
    if not table.columns.keys().isdisjoint(_PLACES):  # a matrix of values has them already
        return replace(table, x_at=sizes.x_at)
    keys = [table.columns.get(it, np.zeros(table.length)) for it in ("time", "replica")]
    keys = [np.where(np.isfinite(each), each, -1) for each in keys]  # refused later, by their line
    order = np.lexsort(keys)
    [starts] = np.nonzero(np.append(True, np.diff(np.array(keys)[:, order]).any(axis=0)))
    counts = np.diff(starts, append=table.length)
    places = {it: sizes.columns[it] for it in _PLACES if it in sizes.columns}
    if places.keys() == {"x"} and counts[0] == sizes.length - 1:
        places = {"left": places["x"][:-1], "right": places["x"][1:]}
    for count in counts[counts != len(next(iter(places.values())))][:1]:
        raise InputError(
            f"{table.name} has {count} values for one time, but {sizes.name} has {sizes.length} "
            "sizes. There must be as many sizes as values, or one more if they are edges. If the "
            "values are for several times, name the column of times with --time-from"
        )
    position = np.empty(table.length, int)
    position[order] = np.arange(table.length) % counts[0]
    columns = {meaning: each[position] for meaning, each in places.items()}
    return replace(table, columns=table.columns | columns, x_at=sizes.x_at)

"""Tables with one row for each time, and one column for each size."""

import re

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.request import Request
from verify.guard.files.table import Table, require_few_rows

FEWEST_SIZES = 3
_LABELLED = re.compile(r"(?![tτ]\b|time|tau)[^\W\d]\w*\s*[=(]\s*([-+.,\deE]*\d)[^=\d]*", re.I)
_NUMBERED = re.compile(r"([^\W\d_]+)[_ (\[]?(\d{1,7})[)\]]?")


def beside_the_values(names: list[str], request: Request) -> dict[str, int]:
    """The positions of the columns that hold the time, the time step and the replica."""
    found = {
        meaning: at
        for meaning in ("time", "step", "replica")
        for at in request.named(meaning, names)[:1]
    }
    position = request.time_from or ""
    if position.isdecimal() and len(position) < 9 and 1 <= int(position) <= len(names):
        found["time"] = int(position) - 1
    return found


def sizes_in(names: list[str], request: Request) -> Floats | None:
    """The sizes that a header gives beside the name of the time, as in "t,0.1,0.2" or "t,r=1,…"."""
    beside = beside_the_values(names, request)
    names = [name.strip() for at, name in enumerate(names) if at not in beside.values()]
    if "time" not in beside or len(names) < FEWEST_SIZES:
        return None
    labelled = [_LABELLED.fullmatch(name[:99]) for name in names]
    sizes = [parse_number(it[1] if it else name) for it, name in zip(labelled, names, strict=True)]
    numbered = [_NUMBERED.fullmatch(name[:99]) for name in names]
    if request.counts_monomers and all(numbered):
        prefixes, sizes = (
            {it[1].casefold() for it in numbered if it},
            [float(it[2]) for it in numbered if it],
        )
        return np.array(sizes) if len(prefixes) == 1 and sizes[0] == 1 else None
    return None if None in sizes else np.array(sizes)


def starts_with_times(width: int, request: Request) -> bool:
    """Whether unnamed rows of this width hold a time, and then a value for each given size."""
    if not request.sizes or request.sizes.length <= FEWEST_SIZES:
        return False
    count = request.sizes.length
    return width == count + 1 or (width == count and bool(request.time_from))


def as_table(
    names: list[str], matrix: Floats, source: str, request: Request, lines: Indices | None = None
) -> Table:
    """The sizes are those of the request, or else those that the names give."""
    require_few_rows(matrix.size, source)
    beside = beside_the_values(names, request)
    if request.time_from and "time" not in beside:
        raise InputError(f"{source}: there is no column {request.time_from!r:.60}")
    if not beside and starts_with_times(len(names), request):
        beside = {"time": 0}
    values = np.delete(matrix, list(beside.values()), axis=1)
    count = values.shape[1]
    columns = {meaning: np.repeat(matrix[:, at], count) for meaning, at in beside.items()}
    labels = {
        meaning: f"{names[at].strip()!r:.60}" if names[at].strip() else f"column {at + 1}"
        for meaning, at in beside.items()
    }
    labels["value"] = "one row for each time" if "time" in beside else "the rows"
    if len(matrix) > 1 and beside.keys().isdisjoint({"time", "replica"}):
        if not request.has_replicas:
            runs = ", or give --replicas if they are independent random runs"
            raise InputError(
                f"{source} has {len(matrix)} rows of {count} values, and nothing says what a row "
                "is. Name the column of times with --time-from, or keep only one row"
                + runs
                * ("replica" in request.vocabulary)
            )
        columns["replica"] = np.repeat(np.arange(len(matrix), dtype=float), count)
        labels["replica"] = "the rows"
    if not request.sizes and (sizes := sizes_in(names, request)) is not None:
        columns["x"], labels["x"] = np.tile(sizes, len(matrix)), "the header"
    places = None if lines is None else np.repeat(lines, count)
    return Table(source, columns | {"value": values.ravel()}, labels, lines=places)

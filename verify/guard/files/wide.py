"""Read tables that have one row for each time and one column for each size."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.request import Request, position_in
from verify.guard.files.table import Table

FEWEST_SIZES = 3
"""A table's header is taken to list particle sizes or gap lengths, one for each column, only if at
least this many of its names hold a number, as "0.1", "r=2" and "n3" do.
"""
_LABELLED = re.compile(r"(?![tτ]\b|time|tau)[^\W\d]\w*\s*[=(]\s*([-+.,\deE]*\d)[^=\d]*", re.I)
_NUMBERED = re.compile(r"([^\W\d_]+)[_ (\[]?(\d{1,7})[)\]]?")


@dataclass(frozen=True)
class Layout:
    """What each column holds, in a table with a row for each time and a column for each size."""

    names: list[str]
    beside: dict[str, int]
    """In a table with a column for each size: the indices of the other columns that are read, under
    the keys "time", "step" (the time step) and "replica" (the random run).
    """
    values: list[int]
    """The positions of the columns of values, of which there is one for each size."""
    sizes: Floats | None
    """The particle size or gap length that each column of values belongs to, as the table's header
    states it, or None if the header states no sizes.
    """

    def label(self, at: int) -> str:
        return f"{name!r:.60}" if (name := self.names[at].strip()) else f"column {at + 1}"


def layout_of(names: list[str], request: Request) -> Layout:
    """Tell from the header of a table with a row for each time which columns hold the values.

    The header may give their sizes, as "t,0.1,0.2,0.4" and "t,r=1,r=2,r=4" do, or number them.
    """
    beside = {
        meaning: at
        for meaning in ("time", "step", "replica")
        for at in request.named(meaning, names)[:1]
    }
    if (position := position_in(request.time_from or "", len(names))) is not None:
        beside["time"] = position
    others = {at: name.strip()[:99] for at, name in enumerate(names) if at not in beside.values()}
    stated = {at: size for at, name in others.items() if (size := _size_in(name)) is not None}
    numbered = _numbered(others)
    for found in (stated, numbered):
        # A few other columns, such as totals, may stand beside the sizes if they have names.
        rest = [name for at, name in others.items() if at not in found]
        if len(found) >= max(FEWEST_SIZES, 2 * len(rest)) and all(
            name[:1].isalpha() for name in rest
        ):
            are_sizes = found is stated or (request.counts_monomers and min(found.values()) == 1)
            values = sorted(found, key=found.__getitem__) if found is numbered else list(found)
            sizes = np.array([found[at] for at in values]) if are_sizes else None
            return Layout(names, beside, values, sizes)
    if not beside and starts_with_times(len(names), request):
        return Layout(names, {"time": 0}, list(others)[1:], None)
    return Layout(names, beside, list(others), None)


def _size_in(name: str) -> float | None:
    return parse_number(found[1] if (found := _LABELLED.fullmatch(name)) else name)


def _numbered(names: dict[int, str]) -> dict[int, float]:
    """Find the largest family of numbered column names, such as n1, n2, n3, and return a mapping
    from each such column's index to the number in its name.
    """
    found = {
        at: match for at, name in names.items() if (match := _NUMBERED.fullmatch(name.casefold()))
    }
    commonest = [
        prefix for prefix, _ in Counter(match[1] for match in found.values()).most_common(1)
    ]
    return {at: float(match[2]) for at, match in found.items() if match[1] in commonest}


def starts_with_times(width: int, request: Request) -> bool:
    """Tell whether the first column of a table with no header holds times. It does if the number of
    columns, ``width``, leaves one value for each size, or each bin between the sizes, in the
    ``--sizes`` file. The second case needs ``--time-from``.
    """
    if not request.sizes or request.sizes.length <= FEWEST_SIZES:
        return False
    count = request.sizes.length
    return width == count + 1 or (width == count and bool(request.time_from))


def as_table(
    layout: Layout,
    numbers: Mapping[int, Floats],
    source: str,
    request: Request,
    lines: Indices | None = None,
) -> Table:
    """Turn a row for each time into a table with a row for each pair of a time and a size.

    ``numbers`` holds the parsed columns by position. Raise InputError if there are several rows and
    nothing says whether they are times or random runs.
    """
    if request.time_from and "time" not in layout.beside:
        raise InputError(
            f"{source}: there is no column {request.time_from!r:.60}; give --time-from the name of "
            "the column of times, or its position from 1"
        )
    # With as many columns as sizes, the first is the time only if it holds the user's time.
    is_open = request.sizes and not layout.beside and len(layout.values) == request.sizes.length
    if (
        is_open
        and request.time
        and np.isclose(numbers[layout.values[0]], request.time, atol=0).any()
    ):
        layout = Layout(layout.names, {"time": layout.values[0]}, layout.values[1:], None)
    values = np.column_stack([numbers[at] for at in layout.values])
    rows, count = values.shape
    columns = {meaning: np.repeat(numbers[at], count) for meaning, at in layout.beside.items()}
    labels = {meaning: layout.label(at) for meaning, at in layout.beside.items()}
    labels["value"] = "one row for each time" if "time" in columns else "the rows"
    if rows > 1 and columns.keys().isdisjoint({"time", "replica"}):
        if not request.has_replicas:
            advice = "Name the column of times with --time-from, or keep only one row"
            if "replica" in request.vocabulary:
                advice += ", or give --replicas if the rows are independent random runs"
            raise InputError(
                f"{source} has {rows} rows of {count} values, and nothing says what a row is, "
                f"such as one time of the run. {advice}"
            )
        columns["replica"] = np.repeat(np.arange(rows, dtype=float), count)
        labels["replica"] = "the rows"
    if not request.sizes and layout.sizes is not None:
        columns["x"], labels["x"] = np.tile(layout.sizes, rows), "the header"
    used = {*layout.values, *layout.beside.values()}
    return Table(
        source,
        columns | {"value": values.ravel()},
        labels,
        lines=None if lines is None else np.repeat(lines, count),
        unused=tuple(layout.label(at) for at in range(len(layout.names)) if at not in used),
    )

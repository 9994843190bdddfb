"""Tables with one row for each time, and one column for each size."""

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
_LABELLED = re.compile(r"(?![tτ]\b|time|tau)[^\W\d]\w*\s*[=(]\s*([-+.,\deE]*\d)[^=\d]*", re.I)
_NUMBERED = re.compile(r"([^\W\d_]+)[_ (\[]?(\d{1,7})[)\]]?")


@dataclass(frozen=True)
class Layout:
    """Which column of a row holds what."""

    names: list[str]
    beside: dict[str, int]
    """The positions of the time, the time step and the replica, where there are any."""
    values: list[int]
    """The positions of the values, in the order of their sizes."""
    sizes: Floats | None
    """The sizes, if the names give them."""

    def label(self, at: int) -> str:
        return f"{name!r:.60}" if (name := self.names[at].strip()) else f"column {at + 1}"


def layout_of(names: list[str], request: Request) -> Layout:
    """A header may give the sizes, as "t,0.1,0.2" and "t,r=1,r=2" do, or number the columns."""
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
        # Totals may stand beside the sizes, but a column that is neither has to have a name.
        rest = [name for at, name in others.items() if at not in found]
        if len(found) >= max(FEWEST_SIZES, 2 * len(rest)) and all(it[:1].isalpha() for it in rest):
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
    """The number in each name that has the commonest prefix, as in n1, n2, n3."""
    found = {at: it for at, name in names.items() if (it := _NUMBERED.fullmatch(name.casefold()))}
    commonest = [prefix for prefix, _ in Counter(it[1] for it in found.values()).most_common(1)]
    return {at: float(each[2]) for at, each in found.items() if each[1] in commonest}


def starts_with_times(width: int, request: Request) -> bool:
    """Whether unnamed rows of this width hold a time, and then a value for each given size."""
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
    """``numbers`` holds, by its position, each column that the layout uses."""
    if request.time_from and "time" not in layout.beside:
        raise InputError(f"{source}: there is no column {request.time_from!r:.60}")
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
            runs = ", or give --replicas if they are independent random runs"
            raise InputError(
                f"{source} has {rows} rows of {count} values, and nothing says what a row is. "
                "Name the column of times with --time-from, or keep only one row"
                + runs
                * ("replica" in request.vocabulary)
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

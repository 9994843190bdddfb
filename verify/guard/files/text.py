"""Read a table of numbers from text. A line that could be read in two ways is refused."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, dropwhile, islice
from pathlib import Path

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.files import header, limits, wide
from verify.guard.files.columns import Choice, Columns, choose
from verify.guard.files.fields import Delimiter, find_delimiter, has_content, split
from verify.guard.files.numbers import parse_number
from verify.guard.files.request import Request
from verify.guard.files.table import Table
from verify.guard.files.variables import from_arrays

Row = tuple[int, list[str]]
"""One line of a text file: its number, counted from 1, and its fields."""


def read_text(text: str, path: Path, request: Request) -> Table:
    """Find the delimiter, the header and the layout of a text, and return the requested columns."""
    limits.require_few_lines(text.count("\n"), path)
    lines = text.split("\n")
    content = [at for at, line in enumerate(lines) if has_content(line)]
    sample = [lines[at] for at in content[:: max(1, len(content) // 200)]]
    delimiter = find_delimiter(sample)

    def rows(start: int) -> Iterator[Row]:
        return ((at + 1, split(lines[at], delimiter)) for at in islice(content, start, None))

    sampled = [row for line in sample if _is_data(row := split(line, delimiter), request)]
    widths = Counter(map(len, sampled))
    width = max(widths, key=lambda count: (widths[count], count), default=0)
    if table := _with_a_row_for_each_time(lines, content, delimiter, width, path, request):
        return table
    is_spectrum = request.moments is None and request.needs_x
    if is_spectrum and len(content) == len(sampled) == request.least_numbers and min(widths) > 3:
        return _from_long_rows(path, list(rows(0)), request)
    first, names, notes = _first_data_row(rows, len(content), width, path, request)
    header_line = content[first - 1] + 1
    if not names:
        header_line, names = header.find_names(lines[: content[first]], delimiter, width, request)
    head = [fields for _, fields in islice(rows(first), 3)]
    if (
        is_spectrum
        and len(content) - first == request.least_numbers
        and width > 3
        and not any(names)
    ):
        return _from_long_rows(path, list(rows(first)), request)

    def peek(at: int) -> Floats:
        fields = [row[at] for row in sampled[1:] if len(row) == width and at < width]
        return np.array([parse_number(field) for field in fields], float)

    labels = [parse_number(fields[0]) for fields in head]
    has_row_names = labels[0] is None or labels in ([0, 1, 2], [1, 2, 3])
    where = f"{path}, line {header_line or content[first] + 1}"
    columns = Columns(names, where, peek, has_row_names)
    choice = choose(columns, request)
    needed = {*choice.positions.values(), *choice.times}
    fewest = _fewest_fields(width, delimiter, needed)
    # Files that were appended to each other repeat their header.
    headers = (names, names[1:]) if header_line and any(names) else ()
    data: Iterator[Row] = (row for row in rows(first) if row[1] not in headers)
    [(line, last)], x = rows(len(content) - 1), choice.positions.get("x", width)
    ends_in_an_edge = len(last) == x + 1 < fewest and (
        bool(request.x) or "edge" in names[x].lower()
    )
    if ends_in_an_edge:
        data = chain(
            islice(data, len(content) - first - 1), [(line, last + ["0"] * (fewest - x - 1))]
        )
    widths_allowed, replica = range(fewest, len(names) + 1), choice.positions.get("replica")
    numbers, places = _numbers(path, needed, widths_allowed, data, replica, len(choice.times) or 1)
    return replace(
        _table(path, numbers, places, columns, choice, ends_in_an_edge),
        notes=notes,
        other_moment=choice.other_moment,
        x_at=choice.x_at,
        unused=tuple(columns.label(at) for at in choice.unused if at < width),
        units={meaning: header.unit_in(names[at]) for meaning, at in choice.positions.items()},
    )


def _with_a_row_for_each_time(
    lines: list[str],
    content: list[int],
    delimiter: Delimiter,
    width: int,
    path: Path,
    request: Request,
) -> Table | None:
    """Read a text table that has a row for each time and a column for each size.

    Return None if the table has another layout.
    """
    if not request.needs_values or request.y or request.x or width <= wide.FEWEST_SIZES:
        return None
    start, names = header.find_sizes(lines[: content[0] + 50], delimiter, width, request)
    if not names and request.sizes and width >= request.sizes.length - 1 > wide.FEWEST_SIZES:
        start, names = header.find_start(lines, content, delimiter, width, request)
    if not names:
        return None
    layout = wide.layout_of(names, request)
    rows = ((at + 1, split(lines[at], delimiter)) for at in content if at >= start)
    rows_below_units = dropwhile(lambda row: not _is_data(row[1], request), rows)
    data = (row for row in rows_below_units if row[1] != names)  # appended files repeat the header
    needed = {*layout.values, *layout.beside.values()}
    widths = range(_fewest_fields(width, delimiter, needed), width + 1)
    replica = layout.beside.get("replica")
    numbers, places = _numbers(path, needed, widths, data, replica, len(layout.values) or 1)
    # In a header such as "t,0,0.5,1", the t may say that the numbers are times, with x below it.
    if not request.sizes and layout.beside == {"time": 0} and layout.sizes is not None:
        time = request.time
        if time is not None and time in layout.sizes and not np.isclose(numbers[0], time).any():
            return None
    table = wide.as_table(layout, numbers, str(path), request, places)
    return replace(
        table, units={meaning: header.unit_in(names[at]) for meaning, at in layout.beside.items()}
    )


def _fewest_fields(width: int, delimiter: Delimiter, needed: set[int]) -> int:
    """Return how many fields a row must have for the columns at some positions to be read."""
    # Between spaces an empty field leaves no trace, and would shift the ones after it.
    return max(width if delimiter is None else 0, max(needed) + 1)


def _is_data(fields: list[str], request: Request) -> bool:
    return sum(parse_number(field) is not None for field in fields[:50]) >= request.least_numbers


def _is_header(rows: Iterator[Row], request: Request) -> bool:
    """Tell whether the first of some rows has a known column name in it, and no number."""
    return any(
        any(map(request.knows, fields[:50]))
        and all(parse_number(field) is None for field in fields)
        for _, fields in islice(rows, 1)
    )


def _first_data_row(
    rows: Callable[[int], Iterator[Row]], count: int, width: int, path: Path, request: Request
) -> tuple[int, list[str], tuple[str, ...]]:
    """Find the first row of numbers in a text table, below any titles and headers.

    Return the row's index, the header above it if that lists times as bare numbers, and a note for
    each line of numbers that was skipped as a header.
    """
    named, notes = False, list[str]()
    for index, (line, fields) in enumerate(rows(0)):
        numbers = [parse_number(field) is not None for field in fields]
        if not _is_data(fields, request) and any(map(request.knows, fields[:50])):
            named = len(fields) == width and (not any(numbers) or "=" in "".join(fields))
            continue
        if fields and fields[0][:1].isalpha() and _is_header(rows(index + 1), request):
            continue  # a title with a number in it, as "Run 3"
        if any(numbers) and not named and not notes:
            below = [row for _, row in islice(rows(index + 1), 3)]
            # At time 0 the row "0,1" is no header of pandas, but the first point of exp(−x).
            if (
                header.only_counts_columns(fields)
                and below
                and (request.time != 0 or not fields[0])
            ):
                notes.append(
                    f"line {line} of {path} is skipped, as it looks like pandas' header of column "
                    "numbers"
                )
                continue
            if header.counts_rows(fields, below, count - index - 1):
                notes.append(
                    f"line {line} of {path} is skipped, as it looks like a header with the number "
                    "of rows"
                )
                continue
            if len(fields) == width and below and header.names_times(fields, below[0]):
                return index + 1, fields, ()
        if len(fields) == width and _is_data(fields, request):
            return index, [], tuple(notes)
        # A damaged first row must not pass for a title.
        damaged = len(fields) == width and any(numbers) and (named or not fields[0][:1].isalpha())
        if damaged or (len(fields) > 1 and all(numbers)):
            raise InputError(
                f"{path}, line {line}: expected {width} numbers, found {_shown(fields)}. Correct "
                "that line, or begin it with # if it is no row of the table"
            )
    wanted = "a number" if request.least_numbers == 1 else "two numbers"
    raise InputError(
        f"{path} has no rows with {wanted}; save the result as a table with one row on each line"
    )


def _from_long_rows(path: Path, rows: list[Row], request: Request) -> Table:
    """Read a text in which each line is a whole array, such as x on one line and f on the next."""
    arrays = {}
    for line, fields in rows:
        numbers, _ = _numbers(path, {0}, range(1, 2), ((line, [field]) for field in fields))
        arrays[f"line {line}"] = numbers[0]
    return from_arrays(arrays, str(path), request)


def _numbers(
    path: Path,
    needed: set[int],
    widths: range,
    rows: Iterator[Row],
    replica: int | None = None,
    values_per_row: int = 1,
) -> tuple[dict[int, Floats], Indices]:
    """Parse the needed columns of some rows, and return them by position with each row's line
    number.

    The column at the position ``replica`` labels random runs with any text, and the labels are
    numbered from 1. Raise InputError for a field that is no number, a row whose length is not in
    ``widths``, mixed decimal marks, or more values than the limit.
    """
    runs: dict[str, int] = {}
    columns = {at: array("d") for at in sorted(needed)}
    lines = array("q")
    marks: dict[bool, int] = {}  # the first line with a decimal comma (True) or point (False)
    for line, fields in islice(rows, limits.MOST_VALUES // values_per_row + 1):
        if len(fields) not in widths:
            raise InputError(
                f"{path}, line {line}: expected {widths[-1]} fields, found {_shown(fields)}. "
                "Correct that line, or begin it with # if it is no row of the table"
            )
        for at, column in columns.items():
            field = fields[at]
            if at == replica:  # a seed can have more digits than a float
                column.append(runs.setdefault(field.strip(), len(runs) + 1))
                continue
            if (number := parse_number(field)) is None:
                raise InputError(
                    f"{path}, line {line}: {field.strip()!r:.40} is not a number; correct it, or "
                    "begin the line with # if it is no row of the table"
                )
            if "," in field or "." in field:
                marks.setdefault("," in field, line)
            column.append(number)
        lines.append(line)
    limits.require_few_values(len(lines) * values_per_row, path)
    if len(marks) == 2:
        first, second = sorted(marks.values())
        earlier = f" (the first on line {first})" if first < second else ""
        raise InputError(
            f"{path}, line {second}: the numbers have both commas and points{earlier}; use one "
            "decimal mark, and no thousands separators"
        )
    return {at: np.array(column) for at, column in columns.items()}, np.array(lines)


def _table(
    path: Path,
    numbers: dict[int, Floats],
    lines: Indices,
    columns: Columns,
    choice: Choice,
    ends_in_an_edge: bool,
) -> Table:
    """Arrange parsed columns as a table, with the columns of several times end to end."""
    kept, copies = slice(len(lines) - ends_in_an_edge), max(1, len(choice.times))
    found = {meaning: numbers[at][kept] for meaning, at in choice.positions.items()}
    if ends_in_an_edge:
        found |= {"left": found.pop("x"), "right": numbers[choice.positions["x"]][1:]}
    found = {meaning: np.tile(column, copies) for meaning, column in found.items()}
    if choice.times:
        found["value"] = np.concatenate([numbers[at][kept] for at in choice.times])
        found["time"] = np.repeat(list(choice.times.values()), len(lines[kept]))
    labels = {meaning: columns.label(at) for meaning, at in choice.positions.items()}
    by_time = {time: columns.label(at) for at, time in choice.times.items()}
    return Table(str(path), found, labels, by_time, np.tile(lines[kept], copies))


def _shown(fields: list[str]) -> str:
    return f"{len(fields)} fields: {[field.strip() for field in fields[:6]]!r:.100}"

"""Tables saved as text. Whatever could be read in two ways is refused, with its line."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from verify.errors import InputError
from verify.guard.files.fields import COMMENT, Delimiter, find_delimiter, has_content, split
from verify.guard.files.numbers import parse_number
from verify.guard.files.table import Table, assign, is_known, require_few_rows

Row = tuple[int, list[str]]
"""A line's number and its fields."""


def read_text(text: str, path: Path) -> Table:
    require_few_rows(text.count("\n") - 1, path)
    lines = text.split("\n")
    content = [at for at, line in enumerate(lines) if has_content(line)]
    sample = [lines[at] for at in content[:: max(1, len(content) // 200)]]
    delimiter = find_delimiter(sample)

    def rows(start: int) -> Iterator[Row]:
        return ((at + 1, split(lines[at], delimiter)) for at in islice(content, start, None))

    widths = Counter(len(fields) for line in sample if _is_data(fields := split(line, delimiter)))
    width = max(widths, key=widths.__getitem__, default=0)
    first = _first_data_row(rows(0), width, path)
    head = [fields for _, fields in islice(rows(first), 3)]
    if len(content) == len(head) == 2 and width > 3:
        return _from_two_long_rows(path, *head)

    header_line, names = _header(lines[: content[first]], delimiter, width)
    labels = [parse_number(fields[0]) for fields in head]
    has_row_names = labels[0] is None or labels in ([0, 1, 2], [1, 2, 3])
    positions = assign(names, f"{path}, line {header_line or content[first] + 1}", has_row_names)
    # Between spaces an empty field leaves no trace, and would shift the ones after it.
    fewest = width if delimiter is None else max(positions.values()) + 1
    headers = (names, names[1:]) if header_line else ()  # appended files repeat theirs
    data = (row for row in rows(first) if row[1] not in headers)
    return _table(path, positions, range(fewest, len(names) + 1), data)


def _is_data(fields: list[str]) -> bool:
    return sum(parse_number(field) is not None for field in fields[:50]) >= 2


def _first_data_row(rows: Iterator[Row], width: int, path: Path) -> int:
    named = False
    for index, (line, fields) in enumerate(rows):
        if fields == ["", "0", "1"]:  # pandas' header for two unnamed columns
            continue
        if not _is_data(fields) and any(map(is_known, fields[:50])):
            named = len(fields) == width and all(parse_number(each) is None for each in fields)
            continue
        if len(fields) == width and _is_data(fields):
            return index
        # A damaged first row must not pass for a title.
        numbers = [parse_number(field) is not None for field in fields]
        damaged = len(fields) == width and any(numbers) and (named or not fields[0][:1].isalpha())
        if damaged or (len(fields) > 1 and all(numbers)):
            raise InputError(
                f"{path}, line {line}: expected {width} numbers, found {_shown(fields)}"
            )
    raise InputError(f"{path} has no rows with two numbers, x and the value")


def _header(above: list[str], delimiter: Delimiter, width: int) -> tuple[int, list[str]]:
    """The nearest line above the data that names the columns, even in a comment."""
    for at in reversed(range(max(0, len(above) - 50), len(above))):
        comment = COMMENT.match(line := above[at].strip(" "))
        text = re.sub(r"\([^)]*\)", "", line[comment.end() :] if comment else line)
        for names in () if "=" in text else (split(text, each) for each in (delimiter, ",", None)):
            # R leaves out the first name, and trailing columns may be empty.
            names = [""] * (len(names) == width - 1) + names
            enough = 1 if len(names) == width and names[0] and not comment else 2
            if len(names) >= width and sum(map(is_known, names[:width])) >= enough:
                return at + 1, names
    return 0, [""] * width


def _from_two_long_rows(path: Path, x: list[str], values: list[str]) -> Table:
    if len(x) != len(values):
        raise InputError(f"{path}: its two rows have {len(x)} and {len(values)} numbers")
    require_few_rows(len(x), path)
    pairs = ((1, list(pair)) for pair in zip(x, values, strict=True))
    return _table(path, {"x": 0, "value": 1}, range(2, 3), pairs)


def _table(path: Path, positions: dict[str, int], widths: range, rows: Iterator[Row]) -> Table:
    columns = {meaning: array("d") for meaning in positions}
    lines = array("q")
    marks: dict[bool, int] = {}  # the first line with a decimal comma, and with a point
    for line, fields in rows:
        if len(fields) not in widths:
            raise InputError(
                f"{path}, line {line}: expected {widths[-1]} fields, found {_shown(fields)}"
            )
        for meaning, at in positions.items():
            field = fields[at]
            if (number := parse_number(field)) is None:
                raise InputError(f"{path}, line {line}: {field.strip()!r:.40} is not a number")
            if "," in field or "." in field:
                marks.setdefault("," in field, line)
            columns[meaning].append(number)
        lines.append(line)
    if len(marks) == 2:
        first, second = sorted(marks.values())
        earlier = f" (the first on line {first})" if first < second else ""
        raise InputError(
            f"{path}, line {second}: the numbers have both commas and points{earlier}; use one "
            "decimal mark, and no thousands separators"
        )
    return Table(
        str(path), {meaning: np.array(each) for meaning, each in columns.items()}, np.array(lines)
    )


def _shown(fields: list[str]) -> str:
    return f"{len(fields)} fields: {[field.strip() for field in fields[:6]]!r:.100}"

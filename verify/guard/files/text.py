"""Tables saved as text. Whatever could be read in two ways is refused, with its line."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.table import Table, assign, is_known, require_few_rows

# A spreadsheet's #REF! or #N/A is a damaged number, not a comment.
_COMMENT = re.compile(r"""["']?(#(?![A-Z/0]+[!?]|N/A)|%|!|//|```)+""")
_QUOTED_OR_BARE = re.compile(r'"[^"]*"|(?:[^\s(]|\([^)]*\)|\()+')
_BLANK = ' \t,;|"\xa0\ufeff\x1a'

Row = tuple[int, list[str]]


def read_text(text: str, path: Path) -> Table:
    require_few_rows(text.count("\n") - 1, path)
    lines = text.split("\n")
    content = [
        at
        for at, line in enumerate(lines)
        if line.strip(_BLANK) and not _COMMENT.match(line.lstrip())
    ]
    sample = [lines[at] for at in content[:: max(1, len(content) // 200)]]
    delimiter = _delimiter([line for line in sample if re.search(r"\d", line)])

    def rows(numbers: list[int]) -> Iterator[Row]:
        return ((at + 1, _split(lines[at], delimiter)) for at in numbers)

    widths = Counter(len(fields) for line in sample if _is_data(fields := _split(line, delimiter)))
    if not widths:
        raise InputError(f"{path} has no rows with two numbers, x and the value")
    [(width, _)] = widths.most_common(1)
    first = _first_data_row(rows(content), width, path)
    head = [fields for _, fields in islice(rows(content[first:]), 3)]
    if len(content) - first == 2 and width > 3 and first == 0:  # saved as two long rows
        return _table(
            path,
            ["", ""],
            ((content[0] + 1, list(pair)) for pair in zip(*_same_length(head, path), strict=True)),
            False,
        )

    line, names = _header(lines[: content[first]], delimiter, width)
    start = parse_number(head[0][0])
    counts = start in (0, 1) and all(
        parse_number(row[0]) == start + at for at, row in enumerate(head)
    )
    if delimiter is None:  # an empty field leaves no trace, and would shift the ones after it
        for at, fields in rows(content[first:]) if width > 2 else ():
            if len(fields) < width and fields != names[1:]:
                raise InputError(
                    f"{path}, line {at}: expected {width} fields, found {_shown(fields)}"
                )
    data = (row for row in rows(content[first:]) if row[1] != names)  # appended files repeat it
    return _table(path, names, data, counts or start is None, line or content[first] + 1)


def _delimiter(lines: list[str]) -> str | None:
    """None is white space."""
    bare = [re.sub(r'"[^"]*"', "q", line).strip() for line in lines]
    for delimiter in ";\t|,":
        if 2 * sum(delimiter in line for line in bare) > len(bare):
            # As in "0,5 0,25", where the commas are decimal.
            spaced = delimiter == "," and 2 * sum(
                bool(re.search(r"\d\s+[-+]?\d", line)) for line in bare
            ) > len(bare)
            return (
                None
                if spaced or (delimiter == "\t" and any("\t\t" in line for line in bare[1:]))
                else delimiter
            )
    return None


def _split(line: str, delimiter: str | None) -> list[str]:
    if "#" in line:
        line = re.sub(r"\s#\s.*", "", line)
    if delimiter is None:
        return (
            [field.strip('"') for field in _QUOTED_OR_BARE.findall(line)]
            if '"' in line or "(" in line
            else line.split()
        )
    try:
        fields = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if '"' in line
            else line.split(delimiter)
        )
    except csv.Error:
        fields = [line]
    while fields and not fields[-1].strip():
        fields.pop()
    return fields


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


def _header(above: list[str], delimiter: str | None, width: int) -> tuple[int, list[str]]:
    """The nearest line above the data that names the columns, even in a comment."""
    for at in reversed(range(max(0, len(above) - 50), len(above))):
        comment = _COMMENT.match(line := above[at].strip(" "))
        text = re.sub(r"\([^)]*\)", "", line[comment.end() :] if comment else line)
        for names in () if "=" in text else (_split(text, each) for each in (delimiter, ",", None)):
            # R leaves out the first name, and trailing columns may be empty.
            names = [""] * (len(names) == width - 1) + names
            enough = 1 if len(names) == width and names[0] and not comment else 2
            if len(names) >= width and sum(map(is_known, names[:width])) >= enough:
                return at + 1, names
    return 0, [""] * width


def _same_length(rows: list[list[str]], path: Path) -> list[list[str]]:
    if len(rows[0]) != len(rows[1]):
        raise InputError(f"{path}: its two rows have {len(rows[0])} and {len(rows[1])} numbers")
    require_few_rows(len(rows[0]), path)
    return rows


def _table(
    path: Path, names: list[str], rows: Iterator[Row], first_is_index: bool, line: int = 1
) -> Table:
    positions = assign(names, f"{path}, line {line}", first_is_index)
    columns = {meaning: array("d") for meaning in positions}
    lines = array("q")
    marks: dict[bool, int] = {}  # the first line with a decimal comma, and with a point
    needed = max(positions.values()) + 1
    for line, fields in rows:
        if not needed <= len(fields) <= len(names):
            raise InputError(
                f"{path}, line {line}: expected {len(names)} fields, found {_shown(fields)}"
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
        raise InputError(
            f"{path}, line {max(marks.values())}: line {marks[True]} has a comma in a "
            "number and line "
            f"{marks[False]} a point; use one decimal mark, and no thousands separators"
        )
    return Table(
        str(path), {meaning: np.array(each) for meaning, each in columns.items()}, np.array(lines)
    )


def _shown(fields: list[str]) -> str:
    return f"{len(fields)}: {[field.strip() for field in fields[:6]]!r:.100}"

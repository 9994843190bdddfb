"""Recognise the lines above the numbers of a text table: column names, sizes, times and counts."""

import re
from collections.abc import Iterator
from itertools import pairwise

from verify.guard.files import wide
from verify.guard.files.fields import COMMENT, Delimiter, split
from verify.guard.files.numbers import parse_number
from verify.guard.files.request import Request, time_in

_SEPARATORS, _STAND_INS = " ,;\t|", "\ue000\ue001\ue002\ue003\ue004"


def find_names(
    above: list[str], delimiter: Delimiter, width: int, request: Request
) -> tuple[int, list[str]]:
    """Find the line that names a table's columns, even in a comment, among the lines above it.

    Return the line's number, counted from 1, and the names. If there is none, return 0 and empty
    names.
    """
    unknown = 0, [""] * width
    for at in reversed(range(max(0, len(above) - 50), len(above))):
        comment = COMMENT.match(above[at])
        for names in _readings(_uncommented(above[at]), delimiter):
            if len(names) == width - 1:  # R gives no name to its column of row names
                names = ["", *names]
            if len(names) < width or not any(names):
                continue
            is_plain = len(names) == width and bool(names[0]) and not comment
            if sum(map(request.knows, names[:width])) >= (1 if is_plain else min(2, width)):
                return at + 1, names
            is_words = all(parse_number(name) is None for name in names)
            if is_plain and is_words and at == len(above) - 1 and not unknown[0]:
                unknown = at + 1, names
    return unknown


def find_sizes(
    top: list[str], delimiter: Delimiter, width: int, request: Request
) -> tuple[int, list[str]]:
    """Find a header that names a column of times and gives a size for each other column.

    Return the line's number, counted from 1, and its fields. If there is none, return 0 and no
    fields.
    """
    for at, line in enumerate(top):
        for names in _splits(_uncommented(line), delimiter):
            if len(names) != width or all(parse_number(name) is not None for name in names):
                continue
            layout = wide.layout_of(names, request)
            if "time" in layout.beside and layout.sizes is not None:
                return at + 1, names
    return 0, []


def find_start(
    lines: list[str], content: list[int], delimiter: Delimiter, width: int, request: Request
) -> tuple[int, list[str]]:
    """Return the index of a text's first full row of numbers, and the column names above it."""
    for at in content:
        fields = split(lines[at], delimiter)
        words = sum(parse_number(field) is None for field in fields)
        is_data = len(fields) == width and words <= min(2, width // 10)
        if is_data and not only_counts_columns(fields):
            return at, find_names(lines[:at], delimiter, width, request)[1][:width]
    return 0, []


def unit_in(name: str) -> str:
    """Return the unit in brackets at the end of a column's name, or the empty string.

    >>> unit_in("time [min]"), unit_in("t (h)"), unit_in("t")
    ('min', 'h', '')
    """
    return found[1].strip() if (found := re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", name)) else ""


def _uncommented(line: str) -> str:
    comment = COMMENT.match(line := line.strip(" "))
    return line[comment.end() :] if comment else line


def _splits(line: str, delimiter: Delimiter) -> Iterator[list[str]]:
    """Yield a header line cut into names by the table's delimiter, by commas and by spaces.

    Arguments and units in brackets stay with their name.
    """
    hidden = re.sub(
        r" *(\([^()]*\)|\[[^\[\]]*\]|= *)",
        lambda found: found[0].translate(str.maketrans(_SEPARATORS, _STAND_INS)),
        re.sub(r" {2,}", " ", line),
    )
    shown = str.maketrans(_STAND_INS, _SEPARATORS)
    for separator in (delimiter, ",", None):
        yield [name.translate(shown).strip() for name in split(hidden, separator)]


def _readings(line: str, delimiter: Delimiter) -> Iterator[list[str]]:
    """Yield each way to cut a line into column names. A line such as "c = 1" has none."""
    for names in _splits(line, delimiter):
        with_settings = [name for name in names if "=" in re.sub(r"\(.*\)", "", name)]
        if all(time_in(name) is not None for name in with_settings) and with_settings != names[:1]:
            yield names


def names_times(fields: list[str], below: list[str]) -> bool:
    """Tell whether a line is a header of rising times after one name, such as "x,0,0.5,1".

    The name may be empty, as pandas leaves it.
    """
    times = [parse_number(field) for field in fields[1:]]
    known = [time for time in times if time is not None]
    return (
        len(known) == len(times) >= 2
        and all(earlier < later for earlier, later in pairwise(known))
        and parse_number(fields[0]) is None
        and (not fields[0].strip() or fields[0].strip()[0].isalpha())
        and bool(below)
        and parse_number(below[0]) is not None
    )


def only_counts_columns(fields: list[str]) -> bool:
    """Tell whether a line is 0, 1, 2, …, the header that pandas writes for unnamed columns."""
    numbered = fields[1:] if fields[:1] == [""] else fields
    return bool(numbered) and numbered == [str(at) for at in range(len(numbered))]


def counts_rows(fields: list[str], below: list[list[str]], rows: int) -> bool:
    """Tell whether a line of numbers is a header that gives the number of rows or intervals.

    Fortran programs often begin a file with such a count, perhaps with the time beside it.
    """
    numbers = [parse_number(field) for field in fields]
    if None in numbers or not {str(rows), str(rows - 1)} & {field.strip() for field in fields}:
        return False
    if not below or len(fields) != len(below[0]):
        return bool(below)
    if len(fields) == 1:
        return len(below) > 1 and not any(row[0].strip().isdecimal() for row in below)
    starts = [parse_number(row[0]) for row in (fields, *below)]
    known = [start for start in starts if start is not None]
    # A first row of data would begin the rising sizes of the first column, and a count does not.
    return len(known) >= 3 and known[0] >= known[1] < known[2]

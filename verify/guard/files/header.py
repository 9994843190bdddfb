"""What stands above the numbers of a text table."""

import re
from collections.abc import Iterator
from itertools import pairwise

from verify.guard.files.columns import Request, time_in
from verify.guard.files.fields import COMMENT, Delimiter, split
from verify.guard.files.numbers import parse_number

_SEPARATORS, _STAND_INS = " ,;\t|", "\ue000\ue001\ue002\ue003\ue004"


def find_names(
    above: list[str], delimiter: Delimiter, width: int, request: Request
) -> tuple[int, list[str]]:
    """The nearest line that names the columns, even in a comment, and its number; else 0."""
    unknown = 0, [""] * width
    for at in reversed(range(max(0, len(above) - 50), len(above))):
        comment = COMMENT.match(line := above[at].strip(" "))
        for names in _readings(line[comment.end() :] if comment else line, delimiter):
            # R leaves out the first name, and trailing columns may be empty.
            names = [""] * (len(names) == width - 1) + names
            if len(names) < width or not any(names):
                continue
            is_plain = len(names) == width and bool(names[0]) and not comment
            if sum(map(request.knows, names[:width])) >= (1 if is_plain else min(2, width)):
                return at + 1, names
            is_words = all(parse_number(name) is None for name in names)
            if is_plain and is_words and at == len(above) - 1 and not unknown[0]:
                unknown = at + 1, names
    return unknown


def _readings(line: str, delimiter: Delimiter) -> Iterator[list[str]]:
    """Arguments and units stay with their name. A line of settings, as "c = 1", has no names."""
    hidden = re.sub(
        r" *(\([^()]*\)|\[[^\[\]]*\]|= *)",
        lambda found: found[0].translate(str.maketrans(_SEPARATORS, _STAND_INS)),
        re.sub(r" {2,}", " ", line),
    )
    for each in (delimiter, ",", None):
        shown = str.maketrans(_STAND_INS, _SEPARATORS)
        names = [name.translate(shown).strip() for name in split(hidden, each)]
        with_settings = [name for name in names if "=" in re.sub(r"\(.*\)", "", name)]
        if all(time_in(name) is not None for name in with_settings) and with_settings != names[:1]:
            yield names


def names_times(fields: list[str], below: list[str]) -> bool:
    """As "x,0,0.5,1", or as pandas writes that: ",0.0,0.5,1.0"."""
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
    """The header that pandas gives to unnamed columns, with or without an index."""
    numbered = fields[1:] if fields[:1] == [""] else fields
    return bool(numbered) and numbered == [str(at) for at in range(len(numbered))]


def counts_rows(fields: list[str], below: list[list[str]], rows: int) -> bool:
    """As a Fortran program starts: the number of rows or intervals, perhaps with the time."""
    numbers = [parse_number(field) for field in fields]
    if None in numbers or not {str(rows), str(rows - 1)} & {field.strip() for field in fields}:
        return False
    if not below or len(fields) != len(below[0]):
        return bool(below)
    if len(fields) == 1:
        return len(below) > 1 and not any(each[0].strip().isdecimal() for each in below)
    starts = [parse_number(each[0]) for each in (fields, *below)]
    known = [start for start in starts if start is not None]
    return len(known) >= 3 and known[0] >= known[1] < known[2]  # it does not begin the rising x

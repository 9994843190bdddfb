"""Cutting a line of text into fields."""

import csv
import re
from collections.abc import Sequence

# A spreadsheet's #REF! or #N/A is a damaged number, not a comment.
COMMENT = re.compile(r"""\s*["']?(#(?![A-Z/0]+[!?]|N/A)|%|!|//|```)+""")
_QUOTED_OR_BARE = re.compile(r'"[^"]*"|(?:[^\s(]|\([^)]*\)|\()+')
_BLANK = ' \t,;|"\xa0\ufeff\x1a'

Delimiter = str | None
"""None is white space."""


def has_content(line: str) -> bool:
    return bool(line.strip(_BLANK)) and not COMMENT.match(line)


def find_delimiter(lines: Sequence[str]) -> Delimiter:
    lines = [line for line in lines if re.search(r"\d", line)]
    # Where the rows are few, a title could outvote them.
    lines = [line for line in lines if not line.lstrip(' "')[:1].isalpha()] or lines
    bare = [re.sub(r'"[^"]*"', "q", line).strip() for line in lines]

    def most_have(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    delimiter = next((each for each in ";\t|," if most_have(re.escape(each))), None)
    commas_are_decimal = delimiter == "," and most_have(r"\d\s+[-+]?\d")  # as in "0,5 0,25"
    # In one column of numbers such as "0,05", the zero shows that the comma parts no two numbers.
    commas_are_decimal |= most_have(r"^-?\d+,\d+([eE][-+]?\d+)?$") and any(
        re.search(r",0\d", line) for line in bare
    )
    tabs_align = delimiter == "\t" and any("\t\t" in line for line in bare[1:])
    return None if commas_are_decimal or tabs_align else delimiter


def split(line: str, delimiter: Delimiter) -> list[str]:
    """Without a trailing comment, or empty fields at the end."""
    if "#" in line:
        line = re.sub(r"\s#\s.*", "", line)
    if '"' in line or "(" in line:
        fields = _split_with_quotes(line, delimiter)
    else:
        fields = line.split(delimiter)
    while fields and not fields[-1].strip():
        fields.pop()
    return fields


def _split_with_quotes(line: str, delimiter: Delimiter) -> list[str]:
    if delimiter is None:
        return [field.strip('"') for field in _QUOTED_OR_BARE.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a field too long to be anything we need
        return [line]

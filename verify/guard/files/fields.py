"""Find the delimiter of a text table, and cut its lines into fields."""

import csv
import re
from collections.abc import Sequence

# A spreadsheet's #REF! or #N/A is a damaged number, not a comment.
COMMENT = re.compile(r"""\s*["']?(#(?![A-Z/0]+[!?]|N/A)|%|!|//|```)+""")
_QUOTED_OR_BARE = re.compile(r'"[^"]*"|(?:[^\s(]|\([^)]*\)|\()+')
_BLANK = ' \t,;|"\xa0\ufeff\x1a'

Delimiter = str | None
"""The character between the fields of a line, or None if white space separates them."""


def has_content(line: str) -> bool:
    """Tell whether a line is no comment, and holds more than blanks and delimiters."""
    return bool(line.strip(_BLANK)) and not COMMENT.match(line)


def find_delimiter(lines: Sequence[str]) -> Delimiter:
    """Return the character that separates the fields in most of some lines, or None for spaces."""
    lines = [line for line in lines if re.search(r"\d", line)]
    # Lines that begin with a letter are left out, as titles could outnumber a few rows of data.
    lines = [line for line in lines if not line.lstrip(' "')[:1].isalpha()] or lines
    bare = [re.sub(r'"[^"]*"', "q", line).strip() for line in lines]

    def most_have(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    delimiter = next((sign for sign in ";\t|," if most_have(re.escape(sign))), None)
    commas_are_decimal = delimiter == "," and most_have(r"\d\s+[-+]?\d")  # as in "0,5 0,25"
    # In one column of numbers such as "0,05", the zero shows that the comma parts no two numbers.
    commas_are_decimal |= most_have(r"^-?\d+,\d+([eE][-+]?\d+)?$") and any(
        re.search(r",0\d", line) for line in bare
    )
    tabs_align = delimiter == "\t" and any("\t\t" in line for line in bare[1:])
    return None if commas_are_decimal or tabs_align else delimiter


def split(line: str, delimiter: Delimiter) -> list[str]:
    """Cut a line into its fields, and drop a trailing comment and any empty fields at its end."""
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
    except csv.Error:  # a field is too long to be a number or a column's name
        return [line]

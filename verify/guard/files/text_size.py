"""Refuse a text table that is past a limit, in the time that counting its lines takes.

Parsing millions of lines takes many seconds. So only the first few lines are parsed, to learn
where the numbers start and how many values a line holds, and the other lines are counted as bytes.
The count errs on the low side, and ``read_text`` refuses the few files that slip through.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from verify.errors import InputError
from verify.guard.files import limits
from verify.guard.files.fields import Delimiter, find_delimiter, has_content
from verify.guard.files.request import Request
from verify.guard.files.text import read_text

_SAMPLED_LINES = 20
"""How many lines are parsed from the top of a file, not counting comments and empty lines."""
_KEPT_FIELDS = 500
"""When the top of a large text file is sampled to estimate how many values it holds, only this many
fields are parsed at each end of a very long line.
"""
_BLOCK = 2**16
"""How many bytes of a file are copied at a time."""

_TO_MARKS = bytes.maketrans(b"123456789%!/`\r", b"000000000####\n")
"""Turns each digit into 0, each sign that can start a comment into #, and CR into a line feed."""
_UNMARKED = bytes(set(range(256)) - set(b"0123456789#%!/`\r\n"))
_TO_BLANK_OR_X = bytes(b" "[0] if bytes([byte]).isspace() else b"x"[0] for byte in range(256))


def require_within_limits(data: bytes, path: Path, request: Request) -> None:
    """Raise PastLimitError if a text table surely has too many lines or too many values.

    The encoding of ``data`` must give each ASCII character its one byte, as UTF-8 does.
    """
    if len(data) <= limits.MOST_VALUES:  # no value and no line is shorter than a byte
        return
    line_end = b"\n" if b"\n" in data else b"\r"
    limits.require_few_lines(data.count(line_end), path)
    spans = _first_lines(data, line_end)
    start, values_per_line = _first_row(data, spans, path, request)
    above = [span for span in spans[:start] if has_content(_head(data, span))]
    last_above = [data[span].removeprefix(BOM_UTF8) for span in above[-2:]]
    body = spans[start].start if start < len(spans) else len(data)
    # Files that were appended to each other repeat their header, which may hold digits.
    repeats = sum(data.count(line_end + line, body) for line in last_above if _is_header(line))
    rows = -repeats
    for offset in range(body, len(data), _BLOCK):
        rows += _rows_in(data, offset, body)
        if (rows - 1) * values_per_line > limits.MOST_VALUES:
            break
    # A first line such as "5000 0.5" can give the number of rows, and is then no row itself.
    first_fields = re.split(r"[\s,;|]+", _head(data, spans[start]))[:10] if spans[start:] else []
    if rows > _SAMPLED_LINES and {str(rows - 1), str(rows - 2)} & set(first_fields):
        rows -= 1
    limits.require_few_values(rows * values_per_line, path)


def _is_header(line: bytes) -> bool:
    """Tell whether a line above a text table's numbers would be miscounted as a row of data
    wherever it is repeated: it contains a digit, but is not just one whole number.
    """
    return b"0" in line.translate(_TO_MARKS) and not line.strip().isdigit()


def _rows_in(data: bytes, offset: int, body: int) -> int:
    """Count the lines of a block of bytes that have a digit before any sign of a comment.

    A line that starts in one block and has its first digit in the next is counted in the first.
    """
    before = b"\n" if offset == body or data[offset - 1 : offset] in b"\r\n" else b""
    block = data[offset : offset + _BLOCK]
    marks = before + block.translate(_TO_MARKS, _UNMARKED)
    if marks.endswith(b"\n") and not block.endswith((b"\r", b"\n")):
        marks += data[offset + _BLOCK : offset + _BLOCK + 200].translate(_TO_MARKS, _UNMARKED)[:1]
    return marks.count(b"\n0")


def _first_lines(data: bytes, line_end: bytes) -> list[slice]:
    """Return the byte range of each line at the top of a text file, up to the 20th that is neither
    empty nor a comment. These lines are parsed to learn the table's layout.
    """

    def every_line() -> Iterator[slice]:
        start = 0
        while start < len(data):
            stop = found if (found := data.find(line_end, start)) >= 0 else len(data)
            yield slice(start, stop)
            start = stop + 1

    spans, with_content = [], 0
    for span in islice(every_line(), 10_000):
        spans.append(span)
        with_content += has_content(_head(data, span))
        if with_content == _SAMPLED_LINES:
            break
    return spans


def _first_row(data: bytes, spans: list[slice], path: Path, request: Request) -> tuple[int, int]:
    """Return the index of the first line of numbers, and how many values each such line holds.

    If the top of the file makes no table, return the index of its last line, and 1.
    Raise PastLimitError if one line alone has too many values.
    """
    with_content = [span for span in spans if has_content(_head(data, span))]
    if not with_content:
        return len(spans), 1
    delimiter = find_delimiter([_head(data, span) for span in with_content])
    # The last line is left aside if possible, as it may be cut short or hold only a last edge.
    typical = with_content[-2 if len(with_content) == _SAMPLED_LINES else -1]
    width = _count_fields(data, typical, delimiter)
    dropped = max(0, width - 2 * _KEPT_FIELDS)
    if request.sizes and request.sizes.length > dropped + _KEPT_FIELDS:
        columns = {meaning: column[dropped:] for meaning, column in request.sizes.columns.items()}
        request = replace(request, sizes=replace(request.sizes, columns=columns))
    try:
        sample = "\n".join(_shortened(data, span, delimiter) for span in spans)
        table = read_text(sample, path, request)
    except limits.PastLimitError:
        raise
    except InputError:
        limits.require_few_values(width, path)
        return len(spans) - 1, 1
    per_line = table.length if table.lines is None else int((table.lines == table.lines[0]).sum())
    # Unless --time picks one of the columns, the fields in the middle of a line are values too.
    if per_line > 1.8 * _KEPT_FIELDS and not (table.by_time and request.time is not None):
        per_line += dropped
    if table.lines is None:  # the whole of x is on one line, and all the values are on the next
        limits.require_few_values(per_line, path)
        return len(spans), 1
    return int(table.lines[0]) - 1, per_line


def _head(data: bytes, span: slice) -> str:
    """Return the text of a line, or only its beginning if the line is very long."""
    return data[span.start : min(span.stop, span.start + _BLOCK)].decode("utf-8-sig", "replace")


def _shortened(data: bytes, span: slice, delimiter: Delimiter) -> str:
    """Return one line of a text file as a string, cut to its first and last 500 fields if it has
    more, so that the table's layout can be learnt quickly.
    """
    head = _head(data, span).rstrip("\r")
    if len(fields := head.split(delimiter)) <= 2 * _KEPT_FIELDS:
        return head
    tail = data[max(span.start, span.stop - _BLOCK) : span.stop].decode(errors="replace")
    last_fields = tail.rstrip("\r").split(delimiter)[-_KEPT_FIELDS:]
    return (delimiter or " ").join(fields[:_KEPT_FIELDS] + last_fields)


def _count_fields(data: bytes, span: slice, delimiter: Delimiter) -> int:
    """Count the fields of one line without splitting it."""
    if delimiter:
        return data.count(delimiter.encode(), span.start, span.stop) + 1
    count, before = 0, b" "
    for offset in range(span.start, span.stop, _BLOCK):
        block = data[offset : min(span.stop, offset + _BLOCK)].translate(_TO_BLANK_OR_X)
        count, before = count + (before + block).count(b" x"), block[-1:]
    return count

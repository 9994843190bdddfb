"""Build a unified diff, as bytes, that both ``git apply`` and ``patch -p1`` accept."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from verify.errors import InputError
from verify.locating.survey import Change

CONTEXT = 3


def patched(data: bytes, changes: Sequence[Change]) -> bytes:
    """Return a LaTeX file's bytes with the changes made, keeping its encoding and its line ends.

    Raise InputError if ``git apply`` and ``patch`` cannot handle that encoding or those line ends,
    or if the encoding lacks a character of the new text.
    """
    file = changes[0].file
    if b"\0" in data:
        raise InputError(
            f"{file} is in UTF-16 or UTF-32, which neither git apply nor patch can change. "
            "Save it as UTF-8, and run this command again."
        )
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    lines, encoding = data.removeprefix(mark).splitlines(keepends=True), _encoding(data)
    for change in sorted(changes, key=lambda change: -change.lines.start):
        start, stop = change.lines.start - 1, change.lines.stop - 1
        last = _line_end(lines[stop - 1])
        inner = _line_end(lines[start]) or _line_end(lines[max(start - 1, 0)]) or b"\n"
        if b"\r" in (inner, last):
            raise InputError(
                f"{file} has lines that end in a bare carriage return, which git apply and patch "
                "do not take for a line end. Save it with LF or CRLF line ends, and run this "
                "command again."
            )
        try:
            lines[start:stop] = [change.text.encode(encoding).replace(b"\n", inner) + last]
        except UnicodeEncodeError as error:
            raise InputError(
                f"{file} is in Windows-1252, which lacks the {error.object[error.start]!r} that "
                "an edit needs. Save it as UTF-8, and run this command again."
            ) from None
    return mark + b"".join(lines)


def unified(name: str, old: bytes, new: bytes) -> bytes:
    """Return the unified diff between the old and the new contents of the file ``name``.

    The diff has no ``diff --git`` line. With one, ``git apply`` would take the name as relative to
    the top of a repository, and in a sub-folder it would silently skip the file.
    """
    head = b"--- %s\n+++ %s\n" % (_header_name(f"a/{name}"), _header_name(f"b/{name}"))
    return head + b"".join(_hunks(*(re.findall(rb"[^\n]*\n|[^\n]+", data) for data in (old, new))))


def _hunks(old: list[bytes], new: list[bytes]) -> Iterator[bytes]:
    for group in SequenceMatcher(None, old, new, autojunk=False).get_grouped_opcodes(CONTEXT):
        (_, start, _, new_start, _), (_, _, stop, _, new_stop) = group[0], group[-1]
        sizes = start + 1, stop - start, new_start + 1, new_stop - new_start
        yield b"@@ -%d,%d +%d,%d @@\n" % sizes
        for tag, *ends in group:
            removed, added = old[ends[0] : ends[1]], new[ends[2] : ends[3]]
            parts = [(b" ", removed)] if tag == "equal" else [(b"-", removed), (b"+", added)]
            for sign, lines in parts:
                for line in lines:
                    yield sign + line
                    if not line.endswith(b"\n"):
                        yield b"\n\\ No newline at end of file\n"


def _header_name(name: str) -> bytes:
    """Return a file name as the header of a unified diff must write it.

    A name with spaces is followed by a tab. A name with quotes, backslashes, control characters or
    a trailing space is quoted and escaped as in C.
    """
    raw, special = os.fsencode(name), rb'["\\\x00-\x1f\x7f]| \Z'
    if re.search(special, raw):
        return b'"%s"' % re.sub(special, lambda found: b"\\%03o" % ord(found[0]), raw)
    return raw + b"\t" if b" " in raw else raw


def _encoding(data: bytes) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _line_end(line: bytes) -> bytes:
    return line[len(line.rstrip(b"\r\n")) :]

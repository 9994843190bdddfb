"""A solver's output file as a table, whatever wrote it. The content decides, not the name."""

import errno
import io
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from verify.errors import InputError
from verify.guard.files import limits, octave
from verify.guard.files.formats import find_lister
from verify.guard.files.request import GAPS, Request
from verify.guard.files.sizes import request_for_sizes, with_sizes
from verify.guard.files.table import Table
from verify.guard.files.text import read_text
from verify.guard.files.text_size import require_within_limits
from verify.guard.files.variables import from_variables
from verify.reading import decode, read_bytes

__all__ = ["Request", "Table", "read_table", "read_with_sizes"]


def read_table(path: Path, request: Request = GAPS) -> Table:
    with ExitStack() as opened, warnings.catch_warnings(action="ignore"):
        try:
            # Files of named variables may be of any size, as only some of those are read.
            file: BinaryIO = (
                opened.enter_context(path.open("rb"))
                if path.is_file()
                else io.BytesIO(read_bytes(path, limits.MOST_BYTES))
            )
            lister = find_lister(file, path)
            file.seek(0)
            if lister:
                return from_variables(lister(file, opened), str(path), request)
        except (InputError, MemoryError, ImportError):  # the last two say nothing about the file
            raise
        except Exception as error:  # each parser has its own ways of failing on a damaged file
            if getattr(error, "errno", None) == errno.ENOMEM:
                raise MemoryError from error
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {path}: {reason}") from None
        if isinstance(file, io.BytesIO):
            data = file.read()
        else:
            limits.require_small_text(file.seek(0, io.SEEK_END), path)
            data = read_bytes(path, limits.MOST_BYTES)
    if b"\0" in data[:2000]:  # UTF-16 and UTF-32 are recoded, so that lines can be counted as bytes
        data = decode(data, path).encode()
    if variables := octave.variables(data, path):
        return from_variables(variables, str(path), request)
    require_within_limits(data, path, request)
    return read_text(decode(data, path), path, request)


def read_with_sizes(
    results: Sequence[Any],
    sizes: Sequence[Any],
    request: Request,
    read: Callable[[Any, Request], Table] = read_table,
) -> list[Table]:
    """Read each result. Its x is its own, or comes from one file of sizes for all or for each."""
    if not sizes:
        return [read(each, request) for each in results]
    if len(sizes) not in (1, len(results)):
        raise InputError(
            f"give --sizes once, or once for each result: got {len(sizes)} for {len(results)}"
        )
    places = [read(each, request_for_sizes(request)) for each in sizes]
    return [
        with_sizes(read(each, replace(request, x=(), sizes=own)), own)
        for each, own in zip(results, places * (len(results) // len(sizes)), strict=True)
    ]

"""Read a solver's output file as a table. The content of the file decides its format, and its name
plays no part.
"""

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
    r"""Read the columns that a request asks for from a result file, in any supported format.

    Raise InputError if the file cannot be read, is past a limit on its size, lacks a column that is
    needed, or could be read in two ways. The default request is that of ``geomatch guard``.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "result.csv")
    ...     _ = path.write_text("x,f\n0,1\n0.5,0.6\n1,0.4\n")
    ...     table = read_table(path)
    >>> table.columns["x"].tolist(), table.columns["value"].tolist()
    ([0.0, 0.5, 1.0], [1.0, 0.6, 0.4])
    """
    with ExitStack() as opened, warnings.catch_warnings(action="ignore"):
        try:
            # A binary file may be of any size, as only the variables that are needed are read.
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
    r"""Read a table for each result, and take its x from a separate file of sizes if there is one.

    ``sizes`` holds no file, one file for all results, or one for each. Raise InputError for any
    other number of files, if the sizes and the values differ in number, or if a file cannot be
    read. If there is one more size than values, the sizes are the edges of bins.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     values, edges = Path(folder, "values.txt"), Path(folder, "edges.txt")
    ...     _ = values.write_text("7\n8\n"), edges.write_text("1\n2\n4\n")
    ...     [table] = read_with_sizes([values], [edges], GAPS)
    >>> [table.columns[meaning].tolist() for meaning in ("left", "right", "value")]
    [[1.0, 2.0], [2.0, 4.0], [7.0, 8.0]]
    """
    if not sizes:
        return [read(result, request) for result in results]
    if len(sizes) not in (1, len(results)):
        raise InputError(
            f"give --sizes once, or once for each result: got {len(sizes)} for {len(results)} "
            "results"
        )
    places = [read(source, request_for_sizes(request)) for source in sizes]
    return [
        with_sizes(read(result, replace(request, x=(), sizes=own)), own)
        for result, own in zip(results, places * (len(results) // len(sizes)), strict=True)
    ]

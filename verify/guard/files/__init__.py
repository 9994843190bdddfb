"""A solver's output file as a table, whatever wrote it. The content decides, not the name."""

import io
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from verify.errors import InputError
from verify.guard.files import matlab
from verify.guard.files.columns import GAPS, Request
from verify.guard.files.formats import find_lister
from verify.guard.files.table import LARGEST_FILE, Table
from verify.guard.files.text import read_text
from verify.guard.files.variables import from_variables
from verify.reading import decode, read_bytes

__all__ = ["Request", "Table", "read_table"]


def read_table(path: Path, request: Request = GAPS) -> Table:
    with ExitStack() as opened, warnings.catch_warnings(action="ignore"):
        try:
            # Files of named variables may be of any size, as only some of those are read.
            file: BinaryIO = (
                opened.enter_context(path.open("rb"))
                if path.is_file()
                else io.BytesIO(read_bytes(path, LARGEST_FILE))
            )
            lister = find_lister(file, path)
            file.seek(0)
            if lister:
                return from_variables(lister(file, opened), str(path), request)
        except InputError:
            raise
        except Exception as error:  # each parser has its own ways of failing on a damaged file
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {path}: {reason}") from None
        data = file.read() if isinstance(file, io.BytesIO) else read_bytes(path, LARGEST_FILE)
    text = decode(data, path)
    if variables := matlab.from_octave_text(text, path):
        return from_variables(variables, str(path), request)
    return read_text(text, path, request)

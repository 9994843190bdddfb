"""A solver's output file as a table, whatever wrote it. The content decides, not the name."""

import io
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from verify.errors import InputError
from verify.guard.files import hdf5, matlab, netcdf, numpy_files
from verify.guard.files.columns import GAPS, Request
from verify.guard.files.table import LARGEST_FILE, Table
from verify.guard.files.text import read_text
from verify.guard.files.variables import Variable, from_variables
from verify.reading import decode, read_bytes

__all__ = ["Request", "Table", "read_table"]

Lister = Callable[[BinaryIO, ExitStack], list[Variable]]


def read_table(path: Path, request: Request = GAPS) -> Table:
    with ExitStack() as opened, warnings.catch_warnings(action="ignore"):
        try:
            # Files of named variables may be of any size, as only some of those are read.
            file: BinaryIO = (
                opened.enter_context(path.open("rb"))
                if path.is_file()
                else io.BytesIO(read_bytes(path, LARGEST_FILE))
            )
            lister = _lister(file.read(2056), path)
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


def _lister(start: bytes, path: Path) -> Lister | None:
    """None for text."""
    if start[:1] == b"\x80" and start[1:2] <= b"\x05":
        raise InputError(f"{path} is a pickle, which is never loaded; save it with numpy.savez")
    is_hdf5 = any(start.startswith(b"\x89HDF", at) for at in (0, 512, 1024, 2048))
    if is_hdf5 or start.startswith(b"MATLAB 7.3 MAT-file"):
        return hdf5.variables
    if start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI"):
        return matlab.variables
    if path.suffix.lower() == ".mat" and b"\0\0\0" in start[:20]:  # version 4 has no signature
        return matlab.variables
    listers: dict[bytes, Lister] = {
        b"\x93NUMPY": numpy_files.of_npy,
        b"PK\x03\x04": numpy_files.of_npz,
        **dict.fromkeys([b"CDF\x01", b"CDF\x02", b"CDF\x05"], netcdf.variables),
    }
    return next((each for magic, each in listers.items() if start.startswith(magic)), None)

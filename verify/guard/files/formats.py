"""Recognise the format of a result file from its first bytes."""

import io
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from verify.errors import InputError
from verify.guard.files import hdf5, matlab, netcdf, numpy_files
from verify.guard.files.variables import Variable
from verify.installation import require_modules

Lister = Callable[[BinaryIO, ExitStack], list[Variable]]


def find_lister(file: BinaryIO, path: Path) -> Lister | None:
    """Return the function that lists the variables of a binary file, or None for a text file.

    Raise InputError for a Python pickle, and for an HDF5 file if h5py is not installed.
    """
    start = file.read(1024)
    if _is_hdf5(file) or start.startswith(b"MATLAB 7.3 MAT-file"):
        require_modules(f"reading {path}, which is in the HDF5 format,", ["h5py"])
        return hdf5.variables
    if start[:1] == b"\x80" and start[1:2] <= b"\x05":
        raise InputError(
            f"{path} is a pickle, which is never loaded because loading one can run code; save "
            "the arrays with numpy.savez"
        )
    if start.startswith(b"MATLAB") and start[124:128] in (b"\0\1IM", b"\1\0MI"):
        return matlab.of_version_5
    if matlab.is_version_4(start):
        return matlab.of_version_4
    listers: dict[bytes, Lister] = {
        b"\x93NUMPY": numpy_files.of_npy,
        b"PK\x03\x04": numpy_files.of_npz,
        **dict.fromkeys([b"CDF\x01", b"CDF\x02", b"CDF\x05"], netcdf.variables),
    }
    return next((lister for magic, lister in listers.items() if start.startswith(magic)), None)


def _is_hdf5(file: BinaryIO) -> bool:
    """Tell whether a file has HDF5's signature at byte 0, or at 512 times a power of two."""
    end, position = file.seek(0, io.SEEK_END), 0
    while position < end:
        file.seek(position)
        if file.read(8) == b"\x89HDF\r\n\x1a\n":
            return True
        position = max(512, 2 * position)
    return False

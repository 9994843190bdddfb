"""Which format a file has."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from verify.errors import InputError
from verify.guard.files import hdf5, matlab, netcdf, numpy_files
from verify.guard.files.variables import Variable

Lister = Callable[[BinaryIO, ExitStack], list[Variable]]


def find_lister(file: BinaryIO, path: Path) -> Lister | None:
    """None for text."""
    start = file.read(2056)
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

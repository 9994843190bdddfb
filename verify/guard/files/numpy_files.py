"""Arrays saved by NumPy. Nothing is ever unpickled."""

import math
import zipfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import IO, Any, BinaryIO

from numpy.lib import format as npy

from verify.guard.files.table import require_small
from verify.guard.files.variables import Variable, in_memory, unreadable


def of_npy(file: BinaryIO, _: ExitStack) -> list[Variable]:
    return list(in_memory({"": _load("the array", lambda: file)}))


def of_npz(file: BinaryIO, opened: ExitStack) -> list[Variable]:
    archive = opened.enter_context(zipfile.ZipFile(file))
    if not all(entry.endswith(".npy") for entry in archive.namelist()):
        raise ValueError("it is a spreadsheet or an archive, not .npz; save it as CSV")
    found: list[Variable] = []
    for entry in archive.namelist():
        name = entry.removesuffix(".npy")
        load = partial(_load, name, partial(archive.open, entry))
        try:
            with archive.open(entry) as member:
                shape, dtype = _header(member)
            if dtype.names and not dtype.hasobject:
                found += in_memory({name: load()}, f"{name}.")
            elif dtype.kind in "iufcO":
                shape = shape if dtype.kind != "O" else (0,) * bool(shape)
                found.append(Variable(name, shape, load))
        except (ValueError, zipfile.BadZipFile, zlib.error) as error:
            found.append(unreadable(name, f"cannot be loaded ({error}); save it again by itself"))
    return found


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    return shape, dtype


def _load(name: str, opener: Callable[[], IO[bytes]]) -> Any:
    with opener() as file:
        shape, dtype = _header(file)
        if dtype.hasobject:
            raise ValueError(f"{name!r} holds Python objects, which are never unpickled")
        require_small(math.prod(shape) * dtype.itemsize, name)
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)

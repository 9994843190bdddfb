"""List the arrays in NumPy's .npy and .npz files. Nothing is ever unpickled."""

import math
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import cache, partial
from typing import IO, Any, BinaryIO

from numpy.lib import format as npy

from verify.guard.files.limits import require_small_block
from verify.guard.files.request import InGroup
from verify.guard.files.variables import Variable, unreadable


def of_npy(file: BinaryIO, _: ExitStack) -> list[Variable]:
    shape, dtype = _header(file)
    _require_no_objects("the array", dtype)
    load = partial(_load, "the array", lambda: nullcontext(file))
    return list(_fields("", "", shape, dtype, cache(load)))


def of_npz(file: BinaryIO, opened: ExitStack) -> list[Variable]:
    archive = opened.enter_context(zipfile.ZipFile(file))
    if not all(entry.endswith(".npy") for entry in archive.namelist()):
        raise ValueError(
            "it is a spreadsheet or a zip archive, and no .npz file; save the table as CSV"
        )
    found: list[Variable] = []
    for entry in archive.namelist():
        name = entry.removesuffix(".npy")
        load = partial(_load, name, partial(archive.open, entry))
        try:
            with archive.open(entry) as member:
                shape, dtype = _header(member)
            if dtype.names and not dtype.hasobject:
                found += _fields(f"{name}.", name, shape, dtype, cache(load))
            elif dtype.kind in "iufcO":
                if dtype.kind == "O" and shape:
                    shape = (0,)
                found.append(Variable(name, shape, load))
        except (ValueError, zipfile.BadZipFile, zlib.error) as error:
            found.append(unreadable(name, f"cannot be loaded ({error}); save it again by itself"))
    return found


def _fields(
    group: str, name: str, shape: tuple[int, ...], dtype: Any, load: Callable[[], Any]
) -> Iterator[Variable]:
    """Yield an array of numbers, or each numeric field of an array of records, without loading."""
    if dtype.kind in "iufc":
        yield Variable(InGroup(group, name), shape, load)
    for field in dtype.names or ():
        load_field = partial(lambda key: load()[key], field)
        yield from _fields(group, field, shape + dtype[field].shape, dtype[field].base, load_field)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    """Return the shape and the data type of the array in a .npy file."""
    file.seek(0)
    is_version_1 = npy.read_magic(file) == (1, 0)
    read = npy.read_array_header_1_0 if is_version_1 else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _require_no_objects(name: str, dtype: Any) -> None:
    if dtype.hasobject:
        raise ValueError(
            f"{name!r} holds Python objects, which are never unpickled; save it as an array of "
            "numbers"
        )


def _load(name: str, opener: Callable[[], AbstractContextManager[IO[bytes]]]) -> Any:
    with opener() as file:
        shape, dtype = _header(file)
        _require_no_objects(name, dtype)
        require_small_block(math.prod(shape) * dtype.itemsize, name)
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)

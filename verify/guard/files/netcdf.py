"""Read NetCDF 3 files in their three variants: classic, 64-bit offsets and 64-bit data (CDF-5).

The layout is that of "File Format Specifications" in the NetCDF User Guide. No library is used: the
NetCDF library reads the lost end of a truncated file as zeros, and SciPy's reader breaks on
attributes that are named like its own fields.
"""

import io
import math
import unicodedata
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from verify.guard.files import cf
from verify.guard.files.variables import Variable

_TYPES = dict(enumerate(["i1", "S1", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"], 1))
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_MOST_AXES = 1024
_DAMAGED = "its NetCDF header is damaged or cut short; write or copy the file again"


@dataclass(frozen=True)
class _Entry:
    """What the header of a NetCDF 3 file says about one variable."""

    name: str
    dimensions: tuple[str, ...]
    lengths: tuple[int, ...]
    """The length of each of the variable's dimensions, with 0 for NetCDF's unlimited dimension."""
    attributes: cf.Attributes
    dtype: np.dtype[Any]
    start: int

    @property
    def has_records(self) -> bool:
        return self.lengths[:1] == (0,)

    @property
    def slab_size(self) -> int:
        """Return the bytes in one NetCDF record of a variable, or in all of it if it has no
        records.
        """
        return math.prod(self.lengths[self.has_records :]) * self.dtype.itemsize


class _Header:
    """Reads the fields of a NetCDF 3 header in turn. Raises ValueError if the file ends."""

    def __init__(self, content: memoryview) -> None:
        self.content, self.position = content, 0
        version = self.take(4)[3]
        self.count_size = 8 if version == 5 else 4
        self.offset_size = 4 if version == 1 else 8

    def take(self, size: int) -> memoryview:
        start = self.position
        self.position += _padded(size)
        if self.position > len(self.content):
            raise ValueError(_DAMAGED)
        return self.content[start : start + size]

    def integer(self, size: int | None = None) -> int:
        return int.from_bytes(self.take(size or self.count_size), "big")

    def name(self) -> str:
        if not (name := cf.text_of(bytes(self.take(self.integer())))):
            raise ValueError(_DAMAGED)
        return unicodedata.normalize("NFC", name)

    def dtype(self) -> np.dtype[Any]:
        if (code := self.integer(4)) not in _TYPES:
            raise ValueError(_DAMAGED)
        return np.dtype(">" + _TYPES[code])

    def items(self, expected_tag: int) -> range:
        tag, count = self.integer(4), self.integer()
        if tag not in (0, expected_tag):
            raise ValueError(_DAMAGED)
        return range(count)

    def attributes(self) -> cf.Attributes:
        found: dict[str, Any] = {}
        for _ in self.items(_ATTRIBUTES):
            name, dtype = self.name(), self.dtype()
            data = self.take(self.integer() * dtype.itemsize)
            found[name] = bytes(data) if dtype.kind == "S" else np.frombuffer(data, dtype).squeeze()
        return found

    def entry(self, dimensions: list[tuple[str, int]]) -> _Entry:
        name, rank = self.name(), self.integer()
        indices = [self.integer() for _ in range(min(rank, _MOST_AXES))]
        if rank > _MOST_AXES or any(index >= len(dimensions) for index in indices):
            raise ValueError(_DAMAGED)
        names = tuple(dimensions[index][0] for index in indices)
        lengths = tuple(dimensions[index][1] for index in indices)
        attributes, dtype = self.attributes(), self.dtype()
        self.integer()  # the variable's size, which overflows at 4 GB and follows from its shape
        return _Entry(name, names, lengths, attributes, dtype, self.integer(self.offset_size))


def variables(file: BinaryIO, _: ExitStack) -> list[Variable]:
    """List a NetCDF 3 file's numeric variables, and its global attributes of one number."""
    in_memory = isinstance(file, io.BytesIO)
    content = memoryview(file.read()) if in_memory else np.memmap(file, np.uint8, "r").data
    header = _Header(content)
    records = header.integer()
    dimensions = [(header.name(), header.integer()) for _ in header.items(_DIMENSIONS)]
    attributes = header.attributes()
    entries = [header.entry(dimensions) for _ in header.items(_VARIABLES)]
    if any(0 in entry.lengths[1:] or entry.start < header.position for entry in entries):
        raise ValueError(_DAMAGED)

    # A record holds one slab of each record variable, padded unless there is only one of those.
    slabs = [entry.slab_size for entry in entries if entry.has_records]
    record_size = slabs[0] if len(slabs) == 1 else sum(map(_padded, slabs))
    if slabs and records == 256**header.count_size - 1:  # a stream does not count its records
        first = min(entry.start for entry in entries if entry.has_records)
        records = max(len(content) - first, 0) // record_size

    numeric = {entry.name: entry for entry in entries if entry.dtype.kind != "S"}
    found = []
    for name, entry in numeric.items():
        shape = tuple(length or records for length in entry.lengths)
        load = partial(_load, content, entry, shape, record_size)
        units, bounds = (cf.text_of(entry.attributes.get(key)) for key in ("units", "bounds"))
        bounds = cf.find_bounds(unicodedata.normalize("NFC", bounds), "", numeric)
        found.append(Variable(name, shape, load, entry.dimensions, units=units, bounds=bounds))
    return found + cf.settings(attributes, "", numeric)


def _padded(size: int) -> int:
    return size + -size % 4


def _load(content: memoryview, entry: _Entry, shape: tuple[int, ...], record_size: int) -> Any:
    count, stride = (shape[0], record_size) if entry.has_records else (1, entry.slab_size)
    if not count:
        return np.ma.zeros(shape)
    if entry.start + (count - 1) * stride + entry.slab_size > len(content):
        raise ValueError(
            f"the file ends before the last value of {entry.name!r}; write or copy the file again"
        )
    item_size = entry.dtype.itemsize
    slabs = np.ndarray(
        (count, entry.slab_size // item_size),
        entry.dtype,
        content,
        entry.start,
        (stride, item_size),
    )
    return cf.decode(slabs.reshape(shape), entry.attributes, entry.name, is_netcdf=True)

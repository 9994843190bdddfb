"""Locate the arrays in a MAT file of version 5 to 7, following MathWorks' "MAT-File Format".

SciPy reads the values of the arrays, but cannot list a file that holds an object, and can crash on
a damaged array. So SciPy is given one array at a time, whose layout has been checked here.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

from verify.guard.files.limits import MOST_VALUES

# The classes of arrays.
CELL, STRUCT, OBJECT, CHAR, SPARSE, FUNCTION, OPAQUE = 1, 2, 3, 4, 5, 16, 17
NUMERIC = range(6, 16)
_LOGICAL_FLAG, _COMPLEX_FLAG = 0x200, 0x800

# The types of the data elements that an array is made of.
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS_OR_TEXT = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}

_HEADER_SIZE = 128
_DAMAGED = "it is a MAT file that is damaged or cut short; save or copy it again"


@dataclass(frozen=True)
class MatVariable:
    name: str
    shape: tuple[int, ...]
    flags: int
    size: int
    """The length of the MATLAB array in bytes, once it is decompressed."""
    place: range
    """The positions of the bytes that the array takes up in its MAT file."""

    @property
    def kind(self) -> int:
        return self.flags & 0xFF

    @property
    def is_logical(self) -> bool:
        return bool(self.flags & _LOGICAL_FLAG)


def arrays(file: BinaryIO) -> Iterator[MatVariable]:
    """Yield the name, shape and place of each array in a MAT file, without loading its numbers."""
    _, order = _header(file)
    end, position = file.seek(0, io.SEEK_END), _HEADER_SIZE
    while position < end:
        file.seek(position)
        start = file.read(8192)
        try:
            kind, size = struct.unpack_from(order + "2I", start)
            place = range(position, position + 8 + size)
            if kind == _COMPRESSED:
                start = zlib.decompressobj().decompress(start[8 : 8 + size], 1024)
                kind, size = struct.unpack_from(order + "2I", start)
            name, shape, flags, _ = _description(memoryview(start), 8, order)
        except (struct.error, zlib.error):
            raise ValueError(_DAMAGED) from None
        if kind != _MATRIX or place.stop > end:
            raise ValueError(_DAMAGED)
        yield MatVariable(name, shape, flags, size, place)
        position = place.stop


def as_file(file: BinaryIO, array: MatVariable) -> bytes:
    """Return the bytes of an uncompressed MAT file that holds only one array of a given file."""
    header, order = _header(file)
    file.seek(array.place.start)
    data = file.read(len(array.place))
    if struct.unpack_from(order + "I", data)[0] == _COMPRESSED:
        stream = zlib.decompressobj()
        data = stream.decompress(memoryview(data)[8:], array.size + 16)  # room for tag and padding
        if stream.unconsumed_tail:
            raise ValueError(
                "once decompressed, the MATLAB array is longer than its header declares"
            )
    _check_layout(memoryview(data), order)
    return header + data


def _header(file: BinaryIO) -> tuple[bytes, str]:
    """Return the header of a MAT file, and its byte order as "<" or ">"."""
    file.seek(0)
    header = file.read(_HEADER_SIZE)
    return header, "<" if header.endswith(b"IM") else ">"


def _element(data: memoryview, position: int, order: str) -> tuple[int, memoryview, int]:
    """Return the type and content of a MAT file's data element, and the position of the next."""
    kind, size = struct.unpack_from(order + "2I", data, position)
    if small_size := kind >> 16:  # a small element packs its size beside its type
        return kind & 0xFFFF, data[position + 4 : position + 4 + small_size], position + 8
    return kind, data[position + 8 : position + 8 + size], position + 8 + size + -size % 8


def _description(
    data: memoryview, position: int, order: str
) -> tuple[str, tuple[int, ...], int, int]:
    """Return the name, shape and flags of a MATLAB array, and the position of its content."""
    (flags,) = struct.unpack_from(order + "I", data, position + 8)
    position += 16
    shape: tuple[int, ...] = ()
    if flags & 0xFF != OPAQUE:  # an object of a class has no shape
        _, lengths, position = _element(data, position, order)
        shape = struct.unpack(f"{order}{len(lengths) // 4}I", lengths)
    _, name, position = _element(data, position, order)
    return str(name, "latin-1"), shape, flags, position


def _check_layout(data: memoryview, order: str) -> None:
    """Raise ValueError if a MATLAB array, or one nested in it, is damaged so as to crash SciPy."""
    position = 0
    while position + 8 <= len(data):
        kind, content, following = _element(data, position, order)
        if kind != _MATRIX or not content:
            position = following
            continue
        _, shape, flags, position = _description(data, position + 8, order)
        kind = flags & 0xFF
        if kind in (CELL, STRUCT, OBJECT) and math.prod(shape) > max(len(data), MOST_VALUES):
            raise ValueError(
                "a MATLAB cell array, struct or object declares more elements than it holds"
            )
        parts = 1 if kind == CHAR else 0
        if kind in NUMERIC or kind == SPARSE:  # a sparse array starts with two lists of indices
            parts = (3 if kind == SPARSE else 1) + bool(flags & _COMPLEX_FLAG)
        for _part in range(parts):
            part_type, _, position = _element(data, position, order)
            if part_type not in _NUMBERS_OR_TEXT:
                raise ValueError(
                    "the MATLAB array's data has a type code that is not one for numbers or text"
                )

"""The small result that the tests of binary formats save, and a writer of NetCDF 3 files."""

import struct
from dataclasses import replace

import numpy as np
import pytest

from verify.errors import InputError
from verify.guard.files import read_table
from verify.guard.files.request import GAPS

X = np.arange(12) / 4
F = (40 - np.arange(12)) / 1000
FLOAT_FILL = 9.969209968386869e36


def assert_reads_x_and_f(path, **choice):
    columns = read_table(path, replace(GAPS, **choice)).columns
    assert (columns["x"].tolist(), columns["value"].tolist()) == (X.tolist(), F.tolist())


def assert_refused(path, message, **choice):
    with pytest.raises(InputError, match=message):
        read_table(path, replace(GAPS, **choice))


def netcdf3(dimensions, variables, attributes=None, version=1, records=0):
    """Return the bytes of a NetCDF 3 file. Give each variable as (dimensions, values, attributes).

    SciPy cannot write CDF-5, names in UTF-8, or attributes that are named like its own fields.
    """
    types = ["", "i1", "S1", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8"]

    def count(number):
        return number.to_bytes(8 if version == 5 else 4, "big", signed=True)

    def padded(data):
        return data + bytes(-len(data) % 4)

    def raw(array):
        return np.asarray(array, array.dtype.newbyteorder(">")).tobytes()

    def code(array):
        return struct.pack(">i", types.index(array.dtype.str[1:]))

    def items(tag, named, encode):
        entries = [count(len(key.encode())) + padded(key.encode()) + encode(key) for key in named]
        return struct.pack(">i", tag if named else 0) + count(len(named)) + b"".join(entries)

    def attribute_list(named):
        def encode(key):
            value = named[key]
            is_text = isinstance(value, str)
            array = np.frombuffer(value.encode(), "S1") if is_text else np.asarray(value)
            return code(array) + count(array.size) + padded(raw(array))

        return items(12, named, encode)

    growing = [name for name, (axes, _, _) in variables.items() if axes and not dimensions[axes[0]]]
    slabs = {name: values for name, (_, values, _) in variables.items() if name not in growing}
    slabs |= {name: variables[name][1][:1] for name in growing}
    sizes = {name: len(padded(raw(slab))) for name, slab in slabs.items()}
    offsets = dict(zip(sizes, np.cumsum([0, *sizes.values()]).tolist(), strict=False))

    def header(length):
        def encode(name):
            axes, values, own = variables[name]
            indices = b"".join(count(list(dimensions).index(axis)) for axis in axes)
            start = (length + offsets[name]).to_bytes(4 if version == 1 else 8, "big")
            described = count(len(axes)) + indices + attribute_list(own)
            return described + code(values) + count(sizes[name]) + start

        start = b"CDF" + bytes([version]) + count(records)
        start += items(10, dimensions, lambda name: count(dimensions[name]))
        return start + attribute_list(attributes or {}) + items(11, variables, encode)

    data = [padded(raw(slab)) for name, slab in slabs.items() if name not in growing]
    for record in zip(*(variables[name][1] for name in growing), strict=True):
        data += [padded(raw(slab)) if len(growing) > 1 else raw(slab) for slab in record]
    return header(len(header(0))) + b"".join(data)

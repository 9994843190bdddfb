"""List the variables in a MAT file that MATLAB saved in a format from version 4 to version 7."""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from scipy.io import loadmat, whosmat
from scipy.io.matlab import MatlabFunction, MatlabOpaque, mat_struct

from verify.guard.files import limits, mat5
from verify.guard.files.stand_ins import MATLAB_OBJECT, not_an_array
from verify.guard.files.variables import Variable, in_memory, unreadable


def is_version_4(start: bytes) -> bool:
    """Tell whether a file's first bytes are a matrix header of MATLAB 4, which has no signature.

    No text passes for such a header: in any encoding, the flag for complex numbers would be the
    control character 0 or 1.
    """
    if len(start) < 20:
        return False
    for machine, order in enumerate("<>"):
        code, rows, columns, is_complex, length = struct.unpack_from(order + "5i", start)
        # The decimal digits of the code are the byte order, 0, the precision and the class.
        is_known = code // 100 in (0, 10 * machine) and code // 10 % 10 <= 5 and code % 10 <= 2
        is_named = length > 0 and re.fullmatch(rb"[^\0-\x1f]+\0*", start[20 : 20 + length])
        if is_known and is_named and min(rows, columns) >= 0 and is_complex in (0, 1):
            return True
    return False


def of_version_4(file: Any, _: ExitStack) -> list[Variable]:
    def load(name: str) -> Any:
        file.seek(0)
        return _dense(loadmat(file, variable_names=[name])[name])

    return [
        Variable(name, shape, partial(load, name))
        for name, shape, kind in whosmat(file)
        if kind == "double" or (kind == "sparse" and min(shape) == 1)
    ]


def of_version_5(file: BinaryIO, _: ExitStack) -> list[Variable]:
    """List the variables in a MAT file of version 5, 6 or 7, which share one layout."""
    found: list[Variable] = []
    objects: list[str] = []
    for array in mat5.arrays(file):
        name, shape, kind = array.name, array.shape, array.kind
        load = partial(_load, file, array)
        if not name or array.is_logical:  # the nameless array holds the state of all objects
            continue
        if kind in mat5.NUMERIC or (kind == mat5.SPARSE and min(shape) == 1):
            found.append(Variable(name, shape, load))
        elif kind in (mat5.OBJECT, mat5.FUNCTION, mat5.OPAQUE):
            objects.append(name)
        elif kind == mat5.STRUCT and array.size > limits.MOST_BYTES:  # a struct is read whole
            reason = limits.block_too_large()
            found.append(replace(unreadable(name, reason), why_unlisted=f"{name!r} {reason}"))
        elif kind == mat5.STRUCT:
            try:
                found += _members("", name, load(), objects)
            except ValueError:
                found.append(unreadable(name, "is a damaged struct; save it again"))
    return found + [not_an_array(name, MATLAB_OBJECT) for name in objects]


def _load(file: BinaryIO, array: mat5.MatVariable) -> Any:
    limits.require_small_block(array.size, array.name)
    try:
        alone: Any = io.BytesIO(mat5.as_file(file, array))
        return _dense(loadmat(alone, squeeze_me=True, struct_as_record=False)[array.name])
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # SciPy has many ways of failing on a damaged array
        raise ValueError(f"{array.name!r} is damaged ({error}); save it again") from None


def _dense(value: Any) -> Any:
    if hasattr(value, "check_format"):
        value.check_format()  # toarray trusts the indices, which may be damaged
    return value.toarray() if hasattr(value, "toarray") else value


def _members(group: str, name: str, value: Any, objects: list[str]) -> Iterator[Variable]:
    """Yield the numeric arrays in a MATLAB value and in the structs nested in it.

    The names of any MATLAB objects among them are appended to ``objects``.
    """
    if isinstance(value, MatlabOpaque | MatlabFunction):
        objects.append(group + name)
    elif isinstance(value, mat_struct):
        for field in vars(value)["_fieldnames"]:
            yield from _members(f"{group}{name}.", field, vars(value)[field], objects)
    elif isinstance(value, np.ndarray) and value.dtype.kind == "O":
        for number, element in enumerate(value.ravel("F"), 1):
            if isinstance(element, mat_struct):
                yield from _members(group, f"{name}({number})", element, objects)
    else:
        yield from in_memory({name: value}, group)

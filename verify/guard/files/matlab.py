"""Variables saved by MATLAB up to version 7, and by Octave as text."""

import re
import zlib
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from scipy.io import loadmat, whosmat

from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.table import LARGEST_FILE, require_few_rows
from verify.guard.files.variables import Variable, in_memory, unreadable

_COMPRESSED = 15
_NUMERIC = re.compile(r"double|single|u?int\d+")


def variables(file: Any, _: ExitStack) -> list[Variable]:
    def load(name: str) -> Any:
        file.seek(0)
        value = loadmat(file, variable_names=[name], simplify_cells=True)[name]
        return value.toarray() if hasattr(value, "toarray") else value

    listed = whosmat(file)
    has_structs = any(kind == "struct" for _, _, kind in listed)
    sizes = _unpacked_sizes(file) if has_structs else [0] * len(listed)
    found: list[Variable] = []
    for (name, shape, kind), size in zip(listed, sizes, strict=True):
        if _NUMERIC.fullmatch(kind) or (kind == "sparse" and min(shape) == 1):
            found.append(Variable(name, shape, partial(load, name)))
        elif kind == "struct" and size > LARGEST_FILE:
            found.append(unreadable(name, f"is larger than {LARGEST_FILE // 10**6} MB, unpacked"))
        elif kind == "struct":
            found += in_memory({name: load(name)})
    return found


def _unpacked_sizes(file: BinaryIO) -> list[int]:
    """Of each variable. A struct is read whole, and its shape says nothing of its size."""
    file.seek(126)
    integer = "<u4" if file.read(2) == b"IM" else ">u4"
    sizes = []
    while len(tag := file.read(8)) == 8:
        kind, size = np.frombuffer(tag, integer).tolist()
        end = file.tell() + size
        if kind == _COMPRESSED:
            inner = zlib.decompressobj().decompress(file.read(min(size, 4096)), 8)
            size = int(np.frombuffer(inner, integer)[1])
        sizes.append(size)
        file.seek(end)
    return sizes


def from_octave_text(text: str, path: Path) -> list[Variable]:
    """Empty for any other text."""
    if not re.search(r"^# name: .*\n# type: ", text[:2000], re.MULTILINE):
        return []
    found: list[Variable] = []
    groups: list[str] = []  # one entry for each field still to come
    for name, kind, body in re.findall(
        r"^# name: (.*)\n# type: (.*)\n((?:(?!# name: ).*\n?)*)", text, re.MULTILINE
    ):
        group = groups.pop() if groups and name != "<cell-element>" else ""
        if kind == "scalar struct" and (length := re.search(r"# length: (\d{1,4})\n", body)):
            groups += [f"{group}{name}."] * int(length[1])
        elif re.fullmatch(r"(global |float |u?int\d+ )*(scalar|matrix)|(double_)?range", kind):
            numbers = _octave_numbers(kind, body, f"{path}, variable {name!r:.40}")
            found += in_memory({name: numbers}, group)
    return [each for each in found if each.name != "<cell-element>"]


def _octave_numbers(kind: str, body: str, where: str) -> Any:
    lines = [line.split() for line in body.split("\n") if line.strip() and line[0] != "#"]
    rows = [[parse_number(field) for field in line] for line in lines]
    try:
        if any(None in row for row in rows):
            raise ValueError
        if "# ndims:" in body:  # the shape, then one number a line, by columns
            return np.reshape(np.array(rows[1:]), np.array(rows[0], int), order="F")
        if kind.endswith("range"):
            start, end, step = np.array(rows[0][:3]).tolist()
            count = int((end - start) / step + 1e-9) + 1
            require_few_rows(count, where)
            return start + step * np.arange(count)
        return np.array(rows, float)
    except InputError:
        raise
    except (ValueError, IndexError, ArithmeticError):
        raise InputError(f"{where} is damaged") from None

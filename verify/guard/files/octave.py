"""List the variables in a file of Octave's text format. Each is parsed only when it is needed."""

import math
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.guard.files.numbers import parse_number
from verify.guard.files.request import InGroup
from verify.guard.files.variables import Variable

_HEADING = re.compile(rb"# name: ([^\r\n]*)(?:\r\n?|\n)# type: ([^\r\n]*)(?:\r\n?|\n)")
_NUMERIC = re.compile(r"(global |float |u?int\d+ )*(scalar|matrix)|(double_)?range")
_SHAPE = re.compile(rb"# rows: (\d+)\s+# columns: (\d+)\s|# ndims: \d+\s+([\d ]+)")
_CELL_ELEMENT = "<cell-element>"


def variables(data: bytes, path: Path) -> list[Variable]:
    """List the numeric variables in text that Octave saved. For any other text, list none."""
    if not _HEADING.search(data[:2000]):
        return []
    headings = list(_HEADING.finditer(data))
    ends = [heading.start() for heading in headings[1:]] + [len(data)]
    found: list[Variable] = []
    groups: list[str] = []  # the struct of each field that is still to come
    for heading, end in zip(headings, ends, strict=True):
        name, kind = (part.decode(errors="replace") for part in heading.groups())
        group = groups.pop() if groups and name != _CELL_ELEMENT else ""
        body = memoryview(data)[heading.end() : end]
        if kind == "scalar struct" and (length := re.search(rb"# length: (\d{1,4})\s", body)):
            groups += [f"{group}{name}."] * int(length[1])
        elif _NUMERIC.fullmatch(kind) and name != _CELL_ELEMENT:
            damaged = InputError(f"{path}, variable {name!r:.40} is damaged; save it again")
            found.append(_variable(InGroup(group, name), kind, body, damaged))
    return found


def _variable(name: str, kind: str, body: memoryview, damaged: InputError) -> Variable:
    """Return one numeric variable of an Octave text file. If its heading states its shape, its
    numbers are parsed only when they are needed; otherwise they are parsed now.
    """
    try:
        if kind.endswith("range"):
            start, end, step = _rows(body)[0][:3]
            count = max(0, int((end - start) / step + 1e-9) + 1)
            return Variable(name, (count,), lambda: start + step * np.arange(count))
        if stated := _SHAPE.match(body):
            shape = tuple(map(int, b" ".join(stated.groups(b"")).split()))
            return Variable(name, shape, partial(_matrix, body, shape, damaged))
        numbers = np.array(_rows(body), float)
    except (ValueError, IndexError, ArithmeticError):
        raise damaged from None
    return Variable(name, numbers.shape, lambda: numbers)


def _matrix(body: memoryview, shape: tuple[int, ...], damaged: InputError) -> Any:
    try:
        rows = _rows(body)
        if bytes(body[:8]) == b"# ndims:":  # the shape, and then one number a line, by columns
            return np.reshape(np.array(rows[1:]), shape, order="F")
        numbers = np.array(rows, float)
    except ValueError:
        raise damaged from None
    if numbers.size != math.prod(shape) or (numbers.size and numbers.shape != shape):
        raise damaged
    return numbers.reshape(shape)


def _rows(body: memoryview) -> list[list[Any]]:
    """Return the numbers on each line. Raise ValueError if a field is no number."""
    lines = str(body, errors="replace").splitlines()
    rows = [
        [parse_number(field) for field in line.split()]
        for line in lines
        if line.strip() and line[0] != "#"
    ]
    if any(None in row for row in rows):
        raise ValueError
    return rows

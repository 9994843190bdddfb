"""Named arrays as a table. Each is read only when it is needed."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.columns import GAPS, Columns, InGroup, Request, choose
from verify.guard.files.table import Table, require_few_rows, require_small

MOST_COLUMNS = 10_000
MOST_PEEKED = 10**6


@dataclass(frozen=True)
class Variable:
    name: str
    shape: tuple[int, ...]
    load: Callable[[], Any]
    dimensions: tuple[str, ...] = ()
    """The names of its axes, where the format has them."""
    units: str = ""
    """The CF attribute ``units``."""
    bounds: str = ""
    """The full name of the variable that holds the edges of this one's cells, if there is one."""

    @property
    def axes(self) -> list[tuple[int, str]]:
        """The length and the name of each that is longer than 1."""
        names = self.dimensions or [""] * len(self.shape)
        return [each for each in zip(self.shape, names, strict=True) if each[0] != 1]

    def read(self, source: str) -> Floats:
        require_small(8 * math.prod(self.shape), self.name)
        require_few_rows(math.prod(self.shape), source)
        array = np.squeeze(self.load())
        largest = abs(array).max(initial=0) if array.dtype.kind == "c" else None
        if largest is not None and not abs(array.imag).max(initial=0) <= 1e-12 * largest:
            raise InputError(f"{source} holds complex numbers")
        return np.array(array.real, np.float64)


def unreadable(name: str, reason: str) -> Variable:
    """It is an error only if it is chosen."""

    def refuse() -> None:
        raise ValueError(f"{name!r} {reason}")

    return Variable(name, (0,), refuse)


def in_memory(named: Mapping[str, Any], group: str = "") -> Iterator[Variable]:
    """The numbers among these, and in the structs among them."""
    for name, value in named.items():
        if isinstance(value, Mapping):
            yield from in_memory(value, f"{group}{name}.")
        elif isinstance(value, list) and all(isinstance(each, Mapping) for each in value):
            for number, each in enumerate(value, 1):
                yield from in_memory(each, f"{group}{name}({number}).")
        elif isinstance(value, np.ndarray | int | float | np.number):
            array = np.asarray(value)
            if array.dtype.names:
                yield from in_memory({field: array[field] for field in array.dtype.names}, group)
            elif array.dtype.kind in "iufc":
                yield Variable(InGroup(group, name), array.shape, partial(np.asarray, array))


def from_arrays(named: Mapping[str, Any], source: str, request: Request = GAPS) -> Table:
    return from_variables(list(in_memory(named)), source, request)


def from_variables(variables: list[Variable], source: str, request: Request) -> Table:
    variables = _with_a_lone_matrix_split(variables, source, request)
    read = cache(lambda at: variables[at].read(source))

    def peek(at: int) -> Floats | None:
        return read(at) if 0 < math.prod(variables[at].shape) <= MOST_PEEKED else None

    scalars = frozenset(at for at, each in enumerate(variables) if not each.axes)
    is_vector = bool(variables) and len(variables[0].axes) == 1
    first = peek(0) if is_vector and not request.x else None
    columns = Columns(
        [each.name for each in variables],
        source,
        peek,
        first_is_index=first is not None and bool((np.diff(first) == 1).all()),
        scalars=scalars if len(scalars) < len(variables) else frozenset(),
    )
    choice = choose(columns, request)
    found = {meaning: read(at) for meaning, at in choice.positions.items()}
    axes = {meaning: variables[at].axes for meaning, at in choice.positions.items()}
    if choice.times:
        if len({tuple(variables[at].axes) for at in choice.times}) > 1:
            raise InputError(f"{source}: the values of its times differ in shape")
        require_few_rows(len(choice.times) * found["value"].size, source)
        found["time"] = np.array(list(choice.times.values()))
        found["value"] = np.array([read(at) for at in choice.times])
        axes["time"] = [(len(choice.times), "time")]
        axes["value"] = axes["time"] + axes["value"]
    return Table(
        source,
        _as_rows(found, axes, source),
        {meaning: columns.label(at) for meaning, at in choice.positions.items()},
        {time: columns.label(at) for at, time in choice.times.items()},
        other_moment=choice.other_moment,
    )


def _with_a_lone_matrix_split(
    variables: list[Variable], source: str, request: Request
) -> list[Variable]:
    """Its shorter side counts the columns."""
    arrays = [it for it in variables if it.axes and not request.named("time", [it.name])]
    if len(arrays) != 1 or len(arrays[0].axes) != 2:
        return variables
    matrix = arrays[0].read(source)
    columns = (matrix.T if len(matrix) >= matrix.shape[1] else matrix)[:MOST_COLUMNS]
    split = [Variable("", each.shape, partial(np.asarray, each)) for each in columns]
    return split + [each for each in variables if each is not arrays[0]]


def _as_rows(
    found: dict[str, Floats], axes: dict[str, list[tuple[int, str]]], source: str
) -> dict[str, Floats]:
    """Spread single numbers, cell edges, and the axes of a matrix of values into columns."""
    whole = "value" if "value" in found else "x"
    shape = np.atleast_1d(found[whole]).shape
    shapes = ", ".join(f"{meaning} {each.shape}" for meaning, each in found.items())
    misfit = InputError(f"{source}: the shapes do not fit together: {shapes}")
    if "volume" in found and found["volume"].shape != shape:
        raise misfit
    fitting = len(found["x"]) if "x" in found and found["x"].ndim == 1 else None
    has_edges = fitting is not None and fitting - 1 in shape
    others = [each.size for meaning, each in found.items() if meaning in ("time", "replica")]
    if has_edges and shape.count(fitting or 0) <= others.count(fitting or 0):
        edges, (_, name) = found.pop("x"), axes["x"][0]
        found |= {"left": edges[:-1], "right": edges[1:]}
        axes |= {side: [(len(edges) - 1, name)] for side in ("left", "right")}
    rows, taken = {}, dict[int, str]()
    for meaning in sorted(found, key=lambda each: each not in ("time", "replica")):
        array = found[meaning]
        if array.shape != shape and array.ndim:
            free = [at for at, size in enumerate(shape) if (size,) == array.shape]
            kind = "x" if meaning in ("left", "right") else meaning
            free = [at for at in free if taken.get(at, kind) == kind]
            named = [
                at for at in free if axes[whole][at] == axes[meaning][0] and axes[whole][at][1]
            ]
            if len(free := named or free) > 1:
                raise InputError(
                    f"{source}: the values form a square, so its sides cannot be told apart"
                )
            if not free:
                raise misfit
            taken[free[0]] = kind
            array = array.reshape([-1 if at == free[0] else 1 for at in range(len(shape))])
        elif not array.ndim and meaning in ("x", "left", "right") and shape != (1,):
            raise misfit
        rows[meaning] = np.broadcast_to(array, shape).ravel()
    if taken and len(taken) < len(shape) and "x" in taken.values():
        raise InputError(f"{source}: nothing says what the values' other axis is: {shapes}")
    return rows

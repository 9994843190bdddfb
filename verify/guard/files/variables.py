"""Named arrays as a table. Each is read only when it is needed."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files import limits, wide
from verify.guard.files.axes import as_rows
from verify.guard.files.columns import Choice, Columns, choose
from verify.guard.files.request import GAPS, MOMENTS, InGroup, Request
from verify.guard.files.table import Table

MOST_PEEKED = 10**6
"""The most numbers in a variable that is loaded only to help in guessing what it holds."""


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
    why_unlisted: str = ""
    """For a struct whose fields could not be listed, a message that says why."""

    @property
    def axes(self) -> list[tuple[int, str]]:
        """The length and the name of each that is longer than 1."""
        names = self.dimensions or [""] * len(self.shape)
        return [each for each in zip(self.shape, names, strict=True) if each[0] != 1]

    def require_few_values(self, source: str) -> None:
        """Raise PastLimitError if the shape of the variable shows that it is too large to read."""
        subject = f"{source}: {self.name!r:.60}" if self.name else source
        limits.require_few_values(math.prod(self.shape), subject)

    def read(self, source: str) -> Any:
        """The numbers as floats. Those that the file marks as missing are masked."""
        self.require_few_values(source)
        loaded = np.squeeze(self.load())
        array = np.ma.getdata(loaded)
        largest = abs(array).max(initial=0) if array.dtype.kind == "c" else None
        if largest is not None and not abs(array.imag).max(initial=0) <= 1e-12 * largest:
            raise InputError(f"{source} holds complex numbers")
        return np.ma.array(array.real, np.float64, mask=np.ma.getmask(loaded), copy=True)


def unreadable(name: str, reason: str) -> Variable:
    """Stand in for a variable that cannot be read, and raise only if the user selects it."""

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
    variables = [*variables, *_counted_replicas(variables, request)]
    if lone := _lone_matrix(variables, request):
        matrix = lone.read(source)
        if wide.starts_with_times(matrix.shape[1], request):
            layout = wide.layout_of([""] * matrix.shape[1], request)
            return wide.as_table(layout, dict(enumerate(matrix.filled(np.nan).T)), source, request)
        # The shorter side counts the columns.
        split = matrix.T if len(matrix) >= matrix.shape[1] else matrix
        others = [each for each in variables if each is not lone]
        variables = [Variable("", it.shape, partial(np.ma.asarray, it)) for it in split] + others
    read = cache(lambda at: variables[at].read(source))
    columns = _offered(variables, read, source, request)
    try:
        choice = choose(columns, request)
    except InputError as error:  # what is lacking may be inside a struct that was not opened
        reasons = [variable.why_unlisted for variable in variables if variable.why_unlisted]
        raise InputError(". ".join([str(error), *reasons[:1]])) from None
    positions = _without_a_stray_seed(choice.positions, variables)
    for at in positions.values():  # check all before any is loaded
        variables[at].require_few_values(source)
    limits.require_few_values(sum(math.prod(variables[at].shape) for at in choice.times), source)
    found = {meaning: read(at) for meaning, at in positions.items()}
    axes = {meaning: variables[at].axes for meaning, at in positions.items()}
    labels = {meaning: columns.label(at) for meaning, at in positions.items()}
    if choice.times:
        if len({tuple(variables[at].axes) for at in choice.times}) > 1:
            raise InputError(f"{source}: the values of its times differ in shape")
        found["time"] = np.ma.array(list(choice.times.values()))
        found["value"] = np.ma.stack([read(at) for at in choice.times])
        axes["time"] = [(len(choice.times), "time")]
        axes["value"] = axes["time"] + axes["value"]
    if (at := _bounds(positions, variables)) is not None:
        pairs = np.ma.sort(read(at), axis=-1)  # a coordinate may descend, and its bounds with it
        if at == positions["x"]:
            del found["x"], labels["x"]
        for side, edges in zip(("left", "right"), np.moveaxis(pairs, -1, 0), strict=True):
            found[side], axes[side], labels[side] = (
                edges,
                variables[at].axes[:-1],
                columns.label(at),
            )
    unused = _beside_the_values(choice, variables)
    vectors = {str(it.name): it.axes[0][0] for it in unused.values() if len(it.axes) == 1}
    rows, missing, pooled = as_rows(found, axes, source, request, vectors)
    if "replica" in rows:
        labels.setdefault("replica", "the other axes of the values")
    return Table(
        source,
        rows,
        labels,
        {time: columns.label(at) for at, time in choice.times.items()},
        other_moment=choice.other_moment,
        x_at=choice.x_at,
        unused=(*map(columns.label, unused), *pooled),
        units={meaning: variables[at].units for meaning, at in positions.items()},
        missing=missing,
    )


def _offered(
    variables: list[Variable], read: Callable[[int], Any], source: str, request: Request
) -> Columns:
    def peek(at: int) -> Floats | None:
        try:
            is_small = 0 < math.prod(variables[at].shape) <= MOST_PEEKED
            return read(at).filled(np.nan) if is_small else None
        except (MemoryError, ImportError):
            raise
        except Exception:  # a variable that the user did not select may be unreadable in any way
            return None

    scalars = frozenset(at for at, each in enumerate(variables) if not each.axes)
    is_vector = bool(variables) and len(variables[0].axes) == 1
    first = peek(0) if is_vector and not request.x else None
    bounds = {each.bounds for each in variables if each.bounds}
    return Columns(
        [each.name for each in variables],
        source,
        peek,
        first_is_index=first is not None and bool((np.diff(first) == 1).all()),
        scalars=scalars if len(scalars) < len(variables) else frozenset(),
        hidden=frozenset(at for at, each in enumerate(variables) if each.name in bounds),
        dimensions=[frozenset(name for _, name in each.axes if name) for each in variables],
    )


def _counted_replicas(variables: list[Variable], request: Request) -> Iterator[Variable]:
    """Number the runs along a dimension that is named for them, unless a variable does."""
    if any(each.axes and request.named("replica", [each.name]) for each in variables):
        return
    axes = list(dict.fromkeys(axis for each in variables for axis in each.axes))
    for at in request.named("replica", [name for _, name in axes])[:1]:
        length, name = axes[at]
        yield Variable(name, (length,), partial(np.arange, length), (name,))


def _lone_matrix(variables: list[Variable], request: Request) -> Variable | None:
    """The file's only array, if that is a table whose columns have no names."""
    times = [it for it in variables if it.axes and request.named("time", [it.name])]
    arrays = [it for it in variables if it.axes and it not in times]
    if len(arrays) != 1 or len(arrays[0].axes) != 2:
        return None
    if request.moments is not None:
        is_one_quantity = any(request.named(it, [arrays[0].name]) for it in MOMENTS)
    else:  # where one quantity is all that is needed, its second axis can be times or runs
        is_one_quantity = request.least_numbers == 1 and (bool(times) or request.has_replicas)
    return None if is_one_quantity else arrays[0]


def _main(positions: dict[str, int]) -> int:
    """The position of the variable that has one entry for each row of the table."""
    return next(positions[it] for it in ("value", "x", "left", *MOMENTS) if it in positions)


def _without_a_stray_seed(positions: dict[str, int], variables: list[Variable]) -> dict[str, int]:
    """A variable that is named for the runs, but fits no axis of the values, is something else."""
    if "replica" not in positions:
        return positions
    runs, main = (
        [length for length, _ in variables[at].axes]
        for at in (positions["replica"], _main(positions))
    )
    fits = runs == main or (len(runs) == 1 < len(main) and runs[0] in main)
    return {meaning: at for meaning, at in positions.items() if fits or meaning != "replica"}


def _bounds(positions: dict[str, int], variables: list[Variable]) -> int | None:
    """The position of the variable that holds two edges for each x, which may be x itself."""
    if "x" not in positions:
        return None
    x = variables[positions["x"]]
    names = [each.name for each in variables]
    at = names.index(x.bounds) if x.bounds and x.bounds in names else positions["x"]
    axes, values = variables[at].axes, variables[_main(positions)].axes
    has_pairs = (
        len(axes) > 1 and axes[-1][0] == 2 and [it[0] for it in axes] != [it[0] for it in values]
    )
    return at if has_pairs else None


def _beside_the_values(choice: Choice, variables: list[Variable]) -> dict[int, Variable]:
    """The unused variables that have an entry for each value, or for each along one axis."""
    main = variables[_main(choice.positions)]
    lengths = [length for length, _ in main.axes]
    return {
        at: variables[at]
        for at in choice.unused
        if (own := [length for length, _ in variables[at].axes]) == lengths
        or (len(own) == 1 and own[0] in lengths)
    }

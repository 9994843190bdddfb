"""Make a table from the named arrays of a result file. Each is loaded only if it is needed."""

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
"""A variable of a result file with more numbers than this is not loaded merely to guess what it
holds, such as whether it is a row index.
"""


@dataclass(frozen=True)
class Variable:
    """One named array of a result file, whose shape is known before its numbers are loaded."""

    name: str
    shape: tuple[int, ...]
    load: Callable[[], Any]
    dimensions: tuple[str, ...] = ()
    """The names of the array's axes, in a file format that names them."""
    units: str = ""
    """The unit that a NetCDF or HDF5 file states for the variable in its attribute ``units``."""
    bounds: str = ""
    """The full name of the variable that holds two bin edges for each entry of this one, if any."""
    why_unlisted: str = ""
    """If this variable is a MATLAB struct whose fields could not be listed, a message that says
    why. It is added to the error that the user sees if a needed column is not found.
    """

    @property
    def axes(self) -> list[tuple[int, str]]:
        """Return the length and the name of each axis of the array, except those of length 1."""
        names = self.dimensions or [""] * len(self.shape)
        return [axis for axis in zip(self.shape, names, strict=True) if axis[0] != 1]

    def require_few_values(self, source: str) -> None:
        """Raise PastLimitError if the shape of the variable shows that it is too large to read."""
        subject = f"{source}: {self.name!r:.60}" if self.name else source
        limits.require_few_values(math.prod(self.shape), subject)

    def read(self, source: str) -> Any:
        """Load the array as floats, masked where the file marks an entry as missing.

        Raise InputError, naming the file ``source``, if the array is too large or complex.
        """
        self.require_few_values(source)
        loaded = np.squeeze(self.load())
        array = np.ma.getdata(loaded)
        largest = abs(array).max(initial=0) if array.dtype.kind == "c" else None
        if largest is not None and not abs(array.imag).max(initial=0) <= 1e-12 * largest:
            raise InputError(f"{source} holds complex numbers; save the result as real numbers")
        return np.ma.array(array.real, np.float64, mask=np.ma.getmask(loaded), copy=True)


def unreadable(name: str, reason: str) -> Variable:
    """Return a placeholder for a variable of a result file that cannot be read. It raises
    ValueError with ``reason`` only when it is loaded, so the file's other variables stay usable.
    """

    def refuse() -> None:
        raise ValueError(f"{name!r} {reason}")

    return Variable(name, (0,), refuse)


def in_memory(named: Mapping[str, Any], group: str = "") -> Iterator[Variable]:
    """Yield each numeric array or number in a mapping as a named variable of a result file. Nested
    mappings, such as MATLAB structs, are included under dotted names.
    """
    for name, value in named.items():
        if isinstance(value, Mapping):
            yield from in_memory(value, f"{group}{name}.")
        elif isinstance(value, list) and all(isinstance(item, Mapping) for item in value):
            for number, item in enumerate(value, 1):
                yield from in_memory(item, f"{group}{name}({number}).")
        elif isinstance(value, np.ndarray | int | float | np.number):
            array = np.asarray(value)
            if array.dtype.names:
                yield from in_memory({field: array[field] for field in array.dtype.names}, group)
            elif array.dtype.kind in "iufc":
                yield Variable(InGroup(group, name), array.shape, partial(np.asarray, array))


def from_arrays(named: Mapping[str, Any], source: str, request: Request = GAPS) -> Table:
    """Make a table from a mapping of names to arrays, as if they were the variables of a file."""
    return from_variables(list(in_memory(named)), source, request)


def from_variables(variables: list[Variable], source: str, request: Request) -> Table:
    """Choose among a file's variables, load the chosen ones, and spread them into columns.

    ``source`` names the file in messages. Raise InputError if the choice is ambiguous, or if the
    shapes do not fit together.
    """
    variables = [*variables, *_counted_replicas(variables, request)]
    if lone := _lone_matrix(variables, request):
        matrix = lone.read(source)
        if wide.starts_with_times(matrix.shape[1], request):
            layout = wide.layout_of([""] * matrix.shape[1], request)
            return wide.as_table(layout, dict(enumerate(matrix.filled(np.nan).T)), source, request)
        # A table has more rows than columns, whichever way round the matrix was saved.
        split = matrix.T if len(matrix) >= matrix.shape[1] else matrix
        others = [variable for variable in variables if variable is not lone]
        variables = [
            Variable("", column.shape, partial(np.ma.asarray, column)) for column in split
        ] + others
    read = cache(lambda at: variables[at].read(source))
    columns = _offered(variables, read, source, request)
    try:
        choice = choose(columns, request)
    except InputError as error:  # what is lacking may be inside a struct that was not opened
        reasons = [variable.why_unlisted for variable in variables if variable.why_unlisted]
        raise InputError(". ".join([str(error), *reasons[:1]])) from None
    positions = _without_a_stray_seed(choice.positions, variables)
    for position in positions.values():  # none is loaded until all are known to be small enough
        variables[position].require_few_values(source)
    limits.require_few_values(sum(math.prod(variables[at].shape) for at in choice.times), source)
    found = {meaning: read(at) for meaning, at in positions.items()}
    axes = {meaning: variables[at].axes for meaning, at in positions.items()}
    labels = {meaning: columns.label(at) for meaning, at in positions.items()}
    if choice.times:
        if len({tuple(variables[at].axes) for at in choice.times}) > 1:
            raise InputError(
                f"{source}: the arrays for the different times differ in shape; choose one of "
                "them with --y"
            )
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
    vectors = {
        str(variable.name): variable.axes[0][0]
        for variable in unused.values()
        if len(variable.axes) == 1
    }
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
    """Describe a file's variables as columns to choose from."""

    def peek(at: int) -> Floats | None:
        try:
            is_small = 0 < math.prod(variables[at].shape) <= MOST_PEEKED
            return read(at).filled(np.nan) if is_small else None
        except (MemoryError, ImportError):
            raise
        except Exception:  # a variable that the user did not select may be unreadable in any way
            return None

    scalars = frozenset(at for at, variable in enumerate(variables) if not variable.axes)
    is_vector = bool(variables) and len(variables[0].axes) == 1
    first = peek(0) if is_vector and not request.x else None
    bounds = {variable.bounds for variable in variables if variable.bounds}
    return Columns(
        [variable.name for variable in variables],
        source,
        peek,
        first_is_index=first is not None and bool((np.diff(first) == 1).all()),
        scalars=scalars if len(scalars) < len(variables) else frozenset(),
        hidden=frozenset(at for at, variable in enumerate(variables) if variable.name in bounds),
        dimensions=[frozenset(name for _, name in variable.axes if name) for variable in variables],
    )


def _counted_replicas(variables: list[Variable], request: Request) -> Iterator[Variable]:
    """Yield an extra variable 0, 1, 2, … that numbers a solver's random runs, if its file has an
    axis with a name such as "replica" but no array of such a name.
    """
    if any(variable.axes and request.named("replica", [variable.name]) for variable in variables):
        return
    axes = list(dict.fromkeys(axis for variable in variables for axis in variable.axes))
    for at in request.named("replica", [name for _, name in axes])[:1]:
        length, name = axes[at]
        yield Variable(name, (length,), partial(np.arange, length), (name,))


def _lone_matrix(variables: list[Variable], request: Request) -> Variable | None:
    """Return a file's only array if it is a table of unnamed columns, and otherwise None."""
    times = [
        variable
        for variable in variables
        if variable.axes and request.named("time", [variable.name])
    ]
    arrays = [variable for variable in variables if variable.axes and variable not in times]
    if len(arrays) != 1 or len(arrays[0].axes) != 2:
        return None
    if request.moments is not None:
        is_one_quantity = any(request.named(moment, [arrays[0].name]) for moment in MOMENTS)
    else:  # where one quantity is all that is needed, its second axis can be times or runs
        is_one_quantity = request.least_numbers == 1 and (bool(times) or request.has_replicas)
    return None if is_one_quantity else arrays[0]


def _main(positions: dict[str, int]) -> int:
    """Return the index, among a result file's variables, of the one whose shape the others must
    fit: the solver's values or, if there are none, its sizes or a moment.
    """
    return next(
        positions[meaning] for meaning in ("value", "x", "left", *MOMENTS) if meaning in positions
    )


def _without_a_stray_seed(positions: dict[str, int], variables: list[Variable]) -> dict[str, int]:
    """Return the choice of a file's variables to read, without the one that was taken to number the
    random runs if its shape fits no axis of the solver's values.

    A single number called seed, for example, is a parameter of the run and numbers nothing.
    """
    if "replica" not in positions:
        return positions
    runs, main = (
        [length for length, _ in variables[at].axes]
        for at in (positions["replica"], _main(positions))
    )
    fits = runs == main or (len(runs) == 1 < len(main) and runs[0] in main)
    return {meaning: at for meaning, at in positions.items() if fits or meaning != "replica"}


def _bounds(positions: dict[str, int], variables: list[Variable]) -> int | None:
    """Return the position of the variable that holds two bin edges for each size, or None.

    The variable that was chosen as x may hold such pairs itself.
    """
    if "x" not in positions:
        return None
    x = variables[positions["x"]]
    names = [variable.name for variable in variables]
    at = names.index(x.bounds) if x.bounds and x.bounds in names else positions["x"]
    axes, values = variables[at].axes, variables[_main(positions)].axes
    has_pairs = (
        len(axes) > 1
        and axes[-1][0] == 2
        and [axis[0] for axis in axes] != [axis[0] for axis in values]
    )
    return at if has_pairs else None


def _beside_the_values(choice: Choice, variables: list[Variable]) -> dict[int, Variable]:
    """Return the variables of a result file that were not read but may matter, as they have the
    shape of the solver's values or the length of one of their axes. The user is told of them.
    """
    main = variables[_main(choice.positions)]
    lengths = [length for length, _ in main.axes]
    return {
        at: variables[at]
        for at in choice.unused
        if (own := [length for length, _ in variables[at].axes]) == lengths
        or (len(own) == 1 and own[0] in lengths)
    }

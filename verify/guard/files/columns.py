"""Decide which column of a result file holds the sizes, the values, the times and so on.

The user's options decide first, then the names of the columns, and then their positions.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.request import (
    MOMENTS,
    Request,
    group_of,
    plain,
    position_in,
    split_names,
    time_in,
)

_REFERENCE = re.compile(
    r"(?<![a-z])([fgn]?ref(erence)?|true)(?![a-z])|exact|analyt|theor|expected|golovin"
)
"""Matches the name of a column that holds an exact solution, saved for comparison."""
_RESULT = re.compile(r"numeric|comput|approx|result|simul|solver|mine")
"""Matches the name of a column that holds what a solver computed."""
_NO_RESULT = re.compile(r"err|diff|resid|delta|std|sigma|init|start|^[fgn]_?0$|^d[fg]")
"""Matches the name of a column of errors, differences or initial values."""
ALIKE = 0.9
"""If another column of a result file has a correlation coefficient above this with the column
chosen as the solver's values, either could be the result, and the user is asked to choose.
"""


@dataclass(frozen=True)
class Columns:
    """The columns or variables of a result file, before it is decided which of them to read."""

    names: Sequence[str]
    where: str
    """The name of the file, perhaps with the line of its header, with which a message begins."""
    peek: Callable[[int], Floats | None]
    """A function that takes a column's index in a result file and returns a sample of its numbers,
    to help guess what the column holds, or None if it cannot be read.

    Every column is sampled at the same rows.
    """
    first_is_index: bool = False
    """Whether the first column seems only to number or name the rows."""
    scalars: frozenset[int] = frozenset()
    """The indices of a result file's variables that hold one number and no array. Such a variable
    may be a time or a step, but is never guessed to be the sizes or the values of a spectrum.
    """
    hidden: frozenset[int] = frozenset()
    """The positions of the columns that are read only if the user names them in an option."""
    dimensions: Sequence[frozenset[str]] = ()
    """The names of each variable's axes, in a file format that names them."""

    def label(self, at: int) -> str:
        name = self.names[at].strip()
        return f"{name!r:.60}" if name else f"column {at + 1}"


@dataclass(frozen=True)
class Choice:
    """Which columns of a result file are to be read, and as what."""

    positions: dict[str, int]
    """The position of each column to read, by what it means, such as "x", "value" or "time"."""
    times: dict[int, float] = field(default_factory=dict)
    """For each column of values that is named for a time, as "t=0.5" is: the time, by position."""
    other_moment: str | None = None
    """The name of an unread column that seems to hold each bin's volume where the values are its
    number of particles, or the number where the values are volumes.
    """
    x_at: str | None = None
    """"left" or "right" if the name of the x column says that x is that edge of each bin."""
    unused: tuple[int, ...] = ()


def choose(columns: Columns, request: Request) -> Choice:
    """Decide which of a file's columns to read as what. Raise InputError if that is ambiguous."""
    names = columns.names
    found = _chosen_by_the_user(columns, request)
    times = _time_columns(columns, request, found)
    if times:
        found["value"] = min(times)

    def candidates(meaning: str) -> list[int]:
        may_be_scalar = meaning in ("time", "step", "spacing", *MOMENTS)
        barred = {*found.values(), *times, *columns.hidden}
        barred |= set() if may_be_scalar else columns.scalars
        if meaning == "value":  # an axis is often named for the values, as in n_bin_left_edges
            barred |= {*request.named("left", names), *request.named("right", names)}
        return request.named(
            meaning, ["" if at in barred else name for at, name in enumerate(names)]
        )

    places = {} if request.x or not request.needs_x else _places(candidates, columns)
    others = ["step", "spacing", "replica"]
    if not times:
        others.append("time")
    others += MOMENTS if request.moments == {} else ()
    sought = places | {meaning: meaning for meaning in others}
    # Meanings with one candidate are settled first, and then the values, whose struct or group
    # decides between the candidates for the remaining meanings.
    sure = [meaning for meaning, name in sought.items() if len(candidates(name)) == 1]
    for meaning in dict.fromkeys([*sure, "value", *sought]):
        if meaning not in found and (matches := candidates(sought.get(meaning, meaning))):
            found[meaning] = _one_of(matches, meaning, found, columns)

    for at in candidates("pivot") if {"left", "value"} <= found.keys() else ():
        if _lies_between(*map(columns.peek, (found["left"], at, found["right"]))):
            found.setdefault("pivot", at)

    taken = {*found.values(), *times, *columns.scalars, *columns.hidden}
    spare = [at for at in range(len(names)) if at not in taken]
    wanted = _still_wanted(found, request)
    if columns.first_is_index and len(spare) > len(wanted) and spare[0] == 0:
        is_an_index = len(spare) == len(wanted) + 1 and bool(wanted or not names[0].strip())
        if is_an_index:
            spare = spare[1:]
    if wanted and len(spare) != len(wanted):
        raise InputError(f"{columns.where}: cannot tell {_what_to_choose(columns, request)}")
    unused = spare[len(wanted) :]
    if "value" in found and not request.y and not times:
        _require_no_rival(found["value"], unused, columns)
    found |= dict(zip(wanted, spare, strict=False))
    x_name = [names[found["x"]]] if "x" in found else []
    x_at = next((side for side in ("left", "right") if request.named(side, x_name)), None)
    unused = [at for at in unused if not times or time_in(names[at]) is None]
    return Choice(found, times, _other_moment(found, unused, columns, request), x_at, tuple(unused))


def _chosen_by_the_user(columns: Columns, request: Request) -> dict[str, int]:
    edges = ("x",) if len(request.x) < 2 else ("left", "right")
    given = dict(zip(edges, request.x, strict=False))
    given |= _values_given(columns, request) if request.moments is None else request.moments
    given |= {"time": request.time_from} if request.time_from else {}
    found = {meaning: _find(name, columns) for meaning, name in given.items()}
    if len(set(found.values())) < len(found):
        raise InputError(
            f"{columns.where}: one column is chosen twice; give --x, --y and --time-from "
            "different columns"
        )
    return found


def _places(candidates: Callable[[str], list[int]], columns: Columns) -> dict[str, str]:
    """Decide whether a file's sizes are read as two columns of bin edges or as one column x.

    Return, for each column to be read, the kind of name to look for. A lone column of left edges is
    read as x, which gives ``{"x": "left"}``.
    """
    sides = [side for side in ("left", "right") if candidates(side)]
    if len(sides) == 2:
        return {side: side for side in sides}
    if not sides:
        return {"x": "x"}
    # A variable x on another axis than the bin edges is a coordinate in space, and no size.
    axes, edge = columns.dimensions, candidates(sides[0])[0]
    rivals = [
        at
        for at in candidates("x")
        if at != edge and not (axes and axes[at] and axes[edge] and axes[at] != axes[edge])
    ]
    return {"x": "x" if rivals else sides[0]}


def _lies_between(left: Floats | None, inner: Floats | None, right: Floats | None) -> bool:
    if (
        left is None
        or inner is None
        or right is None
        or not left.shape == inner.shape == right.shape
    ):
        return False
    return bool(((left <= inner) & (inner <= right)).all())


def _still_wanted(found: dict[str, int], request: Request) -> list[str]:
    """Return the roles, such as "x" and "value", for which no column of a result file has been
    identified yet. The file's remaining columns are assigned to them in this order.
    """
    if request.moments is not None:
        has_any = not found.keys().isdisjoint(MOMENTS)
        return (
            [] if has_any else [meaning for meaning in ("time", *MOMENTS) if meaning not in found]
        )
    wanted = ["x"] if request.needs_x and found.keys().isdisjoint({"x", "left"}) else []
    return [*wanted, "value"] if request.needs_values and "value" not in found else wanted


def _what_to_choose(columns: Columns, request: Request) -> str:
    """Return the end of the error message for a result file whose columns could not be identified:
    what was sought, which columns there are, and the options with which to choose. It follows the
    words "cannot tell".
    """
    if request.moments is not None:
        return (
            f"the moments among {_listed(columns)}; name them M0, M1 and M2, or choose them with "
            "--y M0,M1,M2, leaving empty the place of any that is absent"
        )
    if not request.needs_x:
        return f"the values among {_listed(columns)}; choose with --y"
    elsewhere = len(columns.names) - len(columns.scalars) == 1 or len(columns.names) > 8
    advice = ". If the sizes are in a separate file, give that with --sizes" if elsewhere else ""
    return (
        f"x and the values among {_listed(columns)}; choose the sizes with --x and the values "
        f"with --y{advice}"
    )


def _values_given(columns: Columns, request: Request) -> dict[str, str]:
    """Return the one or two column names in the option ``--y``, under "value" and "volume".

    A name with a comma in it counts as one column if the file has a column of that name.
    """
    if not request.y:
        return {}
    names, whole = split_names(request.y), request.y.strip().casefold()
    is_one = any(whole == name[len(group_of(name)) :].strip().casefold() for name in columns.names)
    if is_one or len(names) == 1 or not request.has_two_moments:
        return {"value": request.y}
    if len(names) > 2 or not all(names):
        raise InputError(f"--y takes one column, or two for number and volume, got {request.y!r}")
    return dict(zip(("value", "volume"), names, strict=True))


@np.errstate(all="ignore")
def _other_moment(
    found: dict[str, int], spare: list[int], columns: Columns, request: Request
) -> str | None:
    """Return the name of an unread column that seems to hold bins' volumes beside their numbers.

    Numbers beside volumes count too. The column is known by its name, or by being the values times
    a power of the size. Return None if there is no such column.
    """
    if not request.has_two_moments or "volume" in found:
        return None
    for at in spare[:50]:
        name = columns.names[at].strip().casefold()
        if _NO_RESULT.search(name) or _REFERENCE.search(name):
            continue
        other, values = columns.peek(at), columns.peek(found["value"])
        x = columns.peek(found.get("x", found.get("right", at)))
        if request.sizes:
            x = request.sizes.columns.get("x", request.sizes.columns.get("right"))
        if other is None or values is None or x is None or other.shape != values.shape:
            continue
        if other.size < 2 or _share_by_a_power(x, other) > 0.95:  # a column of sizes or edges
            continue
        is_named = request.named("other moment", [columns.names[at]])
        if is_named or _share_by_a_power(x, other / values) > 0.6:
            return columns.label(at)
    return None


def _share_by_a_power(x: Floats, column: Floats) -> float:
    """Return the share of rows in which a file's column is locally proportional to x, x³, 1/x or
    1/x³, for the power that fits best.

    A particle's volume is proportional to its size x or to x³, so this helps to recognise a column
    of sizes, or of volumes beside numbers.
    """
    x, column = x.ravel()[-column.shape[-1] :], column.reshape(-1, column.shape[-1])[-1]
    if len(x) != len(column):
        return 0
    slopes = np.diff(np.log(column)) / np.diff(np.log(x))
    if len(slopes := slopes[np.isfinite(slopes)]) < 5:
        return 0
    return max(float(np.mean(abs(slopes / power - 1) < 0.2)) for power in (-3, -1, 1, 3))


def _find(wanted: str, columns: Columns) -> int:
    """Return the position of the one column that a user's name or number selects, or raise."""
    names = columns.names
    if (position := position_in(wanted, len(names))) is not None:
        return position
    readings: list[Callable[[str], str]] = [
        lambda name: name.strip().lstrip("/"),
        lambda name: name.strip().lstrip("/").replace("/", "."),
        lambda name: name[len(group_of(name)) :].strip().casefold(),
        plain,
    ]
    for read in readings:
        matches = [at for at, name in enumerate(names) if read(name) == read(wanted) != ""]
        if len(matches) > 1:
            both = " and ".join(map(columns.label, matches[:2]))
            raise InputError(
                f"{columns.where}: {wanted!r} could be both {both}; give the full name of one, or "
                "its position from 1"
            )
        if matches:
            return matches[0]
    raise InputError(
        f"{columns.where}: there is no {wanted!r} among {_listed(columns)}; choose one of those, "
        "by its name or by its position from 1"
    )


def _time_columns(columns: Columns, request: Request, found: dict[str, int]) -> dict[int, float]:
    """Return, by position, the time of each column of values that is named for one, as "t=0.5" is.

    If the user chose a column, or a time that a column has, return only that column.
    """
    names = columns.names
    times = {at: time for at, name in enumerate(names) if (time := time_in(name)) is not None}
    if 0 in times and "=" not in names[0]:  # numbers that only count the columns
        return {}
    if "volume" in found or "time" in found or request.moments is not None:
        return {}
    if "value" in found:
        return {at: time for at, time in times.items() if at == found["value"]}
    times = {at: time for at, time in times.items() if at not in found.values()}
    first: dict[float, int] = {}
    for at, time in times.items():
        if first.setdefault(time, at) != at:
            raise _both(first[time], at, "value", columns)
    at_the_time = {at: time for at, time in times.items() if time == request.time}
    return at_the_time or times


def _one_of(matches: list[int], meaning: str, found: dict[str, int], columns: Columns) -> int:
    """Return the index of the column to read, when the names of several in a result file fit one
    role, such as the time. The one in the same struct or group as the solver's values, or on the
    same axes, wins.

    Raise InputError if that leaves more than one.
    """
    if "value" in found:
        group = group_of(columns.names[found["value"]])
        matches = [at for at in matches if group_of(columns.names[at]) == group] or matches
        if axes := columns.dimensions:
            matches = [at for at in matches if axes[at] <= axes[found["value"]]] or matches
    if len(matches) > 1:
        raise _both(matches[0], matches[1], meaning, columns)
    return matches[0]


def _require_no_rival(chosen: int, spare: list[int], columns: Columns) -> None:
    """Raise InputError if another column could be the solver's result just as well as the chosen
    one.

    An exact solution that was saved beside the result must never be judged in its place.
    """
    is_reference = _REFERENCE.search(columns.names[chosen].casefold())
    values = columns.peek(chosen) if spare else None
    for at in spare[:50]:
        name = columns.names[at].strip().casefold()
        if _NO_RESULT.search(name) or _REFERENCE.search(name) or (at == 0 and not name):
            continue
        if is_reference or _RESULT.search(name) or _alike(values, columns.peek(at)):
            raise _both(min(at, chosen), max(at, chosen), "value", columns)


@np.errstate(all="ignore")
def _alike(values: Floats | None, other: Floats | None) -> bool:
    if values is None or other is None or values.shape != other.shape:
        return False
    values, other = (
        np.nan_to_num(column.ravel(), posinf=0, neginf=0) for column in (values, other)
    )
    values, other = values - values.mean(), other - other.mean()
    return bool(values @ other > ALIKE * np.linalg.norm(values) * np.linalg.norm(other))


def _both(first: int, second: int, meaning: str, columns: Columns) -> InputError:
    """Return the error that two columns could both have one meaning, with how to choose."""
    what, remedy = {
        "value": ("the result", "choose with --y"),
        "x": ("the size x", "choose with --x"),
        "left": ("the left edges", "choose with --x"),
        "right": ("the right edges", "choose with --x"),
        "time": ("the time", "choose with --time-from"),
        "step": ("the time step", "rename one"),
        "spacing": ("the spacing of the grid", "rename one"),
        "replica": ("the label of the random run", "rename one"),
        **{moment: (moment, "choose with --y M0,M1,M2") for moment in MOMENTS},
    }.get(meaning, (f"the {meaning}", "rename one"))
    both = f"both {columns.label(first)} and {columns.label(second)}"
    return InputError(f"{columns.where}: {both} could be {what}; {remedy}")


def _listed(columns: Columns) -> str:
    shown = [at for at in range(len(columns.names)) if at not in columns.scalars]
    if not any(columns.names[at].strip() for at in shown):
        return "1 unnamed column" if len(shown) == 1 else f"{len(shown)} unnamed columns"
    more = ", …" if len(shown) > 24 else ""
    return f"the columns {', '.join(map(columns.label, shown[:24]))}{more}"

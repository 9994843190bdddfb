"""Which column is which: by the user's choice, by its name, or as the only one left."""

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
_RESULT = re.compile(r"numeric|comput|approx|result|simul|solver|mine")
_NO_RESULT = re.compile(r"err|diff|resid|delta|std|sigma|init|start|^[fgn]_?0$|^d[fg]")
ALIKE = 0.9
"""The cosine above which another column has the shape of the values."""


@dataclass(frozen=True)
class Columns:
    """What a file offers."""

    names: Sequence[str]
    where: str
    peek: Callable[[int], Floats | None]
    """Some of a column's numbers, from the same rows for each; None if it cannot be read."""
    first_is_index: bool = False
    scalars: frozenset[int] = frozenset()
    hidden: frozenset[int] = frozenset()
    """Columns that are read only if the user names them."""
    dimensions: Sequence[frozenset[str]] = ()
    """The names of each column's axes, where the format has them."""

    def label(self, at: int) -> str:
        name = self.names[at].strip()
        return f"{name!r:.60}" if name else f"column {at + 1}"


@dataclass(frozen=True)
class Choice:
    positions: dict[str, int]
    times: dict[int, float] = field(default_factory=dict)
    """For columns of values that are named for their time."""
    other_moment: str | None = None
    """The label of a column that is not read, but seems to hold the bins' other moment."""
    x_at: str | None = None
    """The edge of each bin, left or right, that the name of x says that it is."""
    unused: tuple[int, ...] = ()


def choose(columns: Columns, request: Request) -> Choice:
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
        return request.named(meaning, ["" if at in barred else it for at, it in enumerate(names)])

    places = {} if request.x or not request.needs_x else _places(candidates, columns)
    others = ["step", "spacing", "replica"] + ["time"] * (not times)
    others += MOMENTS if request.moments == {} else ()
    sought = places | {meaning: meaning for meaning in others}
    # What has one candidate is settled first. The values' group then settles any others.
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
        spare = spare[is_an_index:]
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
        raise InputError(f"{columns.where}: one column is named twice, in --x, --y or --time-from")
    return found


def _places(candidates: Callable[[str], list[int]], columns: Columns) -> dict[str, str]:
    """For x or for the two edges, the meaning whose names are to be looked for."""
    sides = [side for side in ("left", "right") if candidates(side)]
    if len(sides) == 2:
        return {side: side for side in sides}
    if not sides:
        return {"x": "x"}
    # An x on another axis than the bins' edges is a place in space.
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
    """The meanings that no name has settled, in the order in which unnamed columns take them."""
    if request.moments is not None:
        has_any = not found.keys().isdisjoint(MOMENTS)
        return [] if has_any else [it for it in ("time", *MOMENTS) if it not in found]
    wanted = ["x"] if request.needs_x and found.keys().isdisjoint({"x", "left"}) else []
    return [*wanted, "value"] if request.needs_values and "value" not in found else wanted


def _what_to_choose(columns: Columns, request: Request) -> str:
    if request.moments is not None:
        return (
            f"the moments among {_listed(columns)}; name them M0, M1 and M2, or choose them with "
            "--y M0,M1,M2, leaving empty the place of any that is absent"
        )
    if not request.needs_x:
        return f"the values among {_listed(columns)}; choose with --y"
    elsewhere = len(columns.names) - len(columns.scalars) == 1 or len(columns.names) > 8
    advice = ". If x is in a file of its own, give that with --sizes" * elsewhere
    return f"x and the values among {_listed(columns)}; choose with --x and --y{advice}"


def _values_given(columns: Columns, request: Request) -> dict[str, str]:
    """The columns that ``y`` names. A name that holds a comma is one column, if the file has it."""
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
    """Look for a column that is named as the other moment, or is the values times a power of x."""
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
        if other.size < 2 or _share_by_a_power(x, other) > 0.95:  # these are sizes, or edges
            continue
        is_named = request.named("other moment", [columns.names[at]])
        if is_named or _share_by_a_power(x, other / values) > 0.6:
            return columns.label(at)
    return None


def _share_by_a_power(x: Floats, column: Floats) -> float:
    """The share of rows over which a column goes as a volume or its inverse, if x is a size."""
    x, column = x.ravel()[-column.shape[-1] :], column.reshape(-1, column.shape[-1])[-1]
    if len(x) != len(column):
        return 0
    slopes = np.diff(np.log(column)) / np.diff(np.log(x))
    if len(slopes := slopes[np.isfinite(slopes)]) < 5:
        return 0
    return max(float(np.mean(abs(slopes / power - 1) < 0.2)) for power in (-3, -1, 1, 3))


def _find(wanted: str, columns: Columns) -> int:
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
            raise InputError(f"{columns.where}: {wanted!r} could be both {both}")
        if matches:
            return matches[0]
    raise InputError(f"{columns.where}: there is no {wanted!r} among {_listed(columns)}")


def _time_columns(columns: Columns, request: Request, found: dict[str, int]) -> dict[int, float]:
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
    if "value" in found:
        group = group_of(columns.names[found["value"]])
        matches = [at for at in matches if group_of(columns.names[at]) == group] or matches
        if axes := columns.dimensions:
            matches = [at for at in matches if axes[at] <= axes[found["value"]]] or matches
    if len(matches) > 1:
        raise _both(matches[0], matches[1], meaning, columns)
    return matches[0]


def _require_no_rival(chosen: int, spare: list[int], columns: Columns) -> None:
    """A reference saved beside the result must never pass in its place."""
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
    values, other = (np.nan_to_num(each.ravel(), posinf=0, neginf=0) for each in (values, other))
    values, other = values - values.mean(), other - other.mean()
    return bool(values @ other > ALIKE * np.linalg.norm(values) * np.linalg.norm(other))


def _both(first: int, second: int, meaning: str, columns: Columns) -> InputError:
    what, remedy = {
        "value": ("the result", "choose with --y"),
        "x": ("x", "choose with --x"),
        "left": ("the left edges", "choose with --x"),
        "right": ("the right edges", "choose with --x"),
        "time": ("the time", "choose with --time-from"),
        **{moment: (moment, "choose with --y M0,M1,M2") for moment in MOMENTS},
    }.get(meaning, (f"the {meaning}", "rename one"))
    both = f"both {columns.label(first)} and {columns.label(second)}"
    return InputError(f"{columns.where}: {both} could be {what}; {remedy}")


def _listed(columns: Columns) -> str:
    shown = [at for at in range(len(columns.names)) if at not in columns.scalars]
    if not any(columns.names[at].strip() for at in shown):
        return f"{len(shown)} unnamed column{'s' * (len(shown) != 1)}"
    return "the columns " + ", ".join(map(columns.label, shown[:24])) + ", …" * (len(shown) > 24)

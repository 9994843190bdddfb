"""Which column is which: by the user's choice, by its name, or as the only one left."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from geomatch.arguments import Floats
from verify.errors import InputError
from verify.guard.files.numbers import parse_number

Vocabulary = Mapping[str, Sequence[str]]
"""For each meaning, patterns of its names, from the surest to the least sure."""

_REFERENCE = re.compile(
    r"(?<![a-z])([fgn]?ref(erence)?|true)(?![a-z])|exact|analyt|theor|expected|golovin"
)
_RESULT = re.compile(r"numeric|comput|approx|result|simul|solver|mine")
_NO_RESULT = re.compile(r"err|diff|resid|delta|std|sigma|init|start|^[fgn]_?0$|^d[fg]")
_TIME = re.compile(r"(?:.*[\W_])?(?:t|tau|τ|time)\s*=\s*([-+.,\deE]*[\d.])[^=\d]*", re.IGNORECASE)
ALIKE = 0.9
"""The cosine above which another column has the shape of the values."""


@dataclass(frozen=True)
class Request:
    """What to look for in a file."""

    vocabulary: Vocabulary
    x: tuple[str, ...] = ()
    """The user's choice, by name or by position from 1. Two are left and right edges."""
    y: str | None = None
    time: float | None = None
    needs_values: bool = True
    """A list of particles may have none."""
    has_moments: bool = False
    """A file may hold both the number and the volume of each bin, and ``y`` may name both."""

    def knows(self, name: str) -> bool:
        return (
            name.strip() in (*self.x, self.y, *split_names(self.y))
            or (time_in(name) is not None and "=" in name)
            or any(self.named(meaning, [name]) for meaning in self.vocabulary)
        )

    def named(self, meaning: str, names: Sequence[str]) -> list[int]:
        """The positions of those with the surest name."""
        plain = [_plain(name) for name in names]
        for rank in self.vocabulary.get(meaning, ()):
            pattern = re.compile(f"({rank.replace(' ', '|')})s?")
            if matches := [at for at, name in enumerate(plain) if pattern.fullmatch(name)]:
                return matches
        return []


GAPS = Request(
    {
        "x": [
            "ell l ℓ",
            "x",
            "centre center xcentre xcenter xmid xc grid gap size length position edges",
        ],
        "value": ["f g fk gk", "density value solution", "y u p"],
        "time": ["tau τ", "t time"],
        "left": ["left xleft xlo xlow xmin lower"],
        "right": ["right xright xhi xhigh xmax upper"],
        "step": ["dt dtau"],
        "spacing": ["h"],
    }
)


@dataclass(frozen=True)
class Columns:
    """What a file offers."""

    names: Sequence[str]
    where: str
    peek: Callable[[int], Floats | None]
    """Some of a column's numbers, from the same rows for each."""
    first_is_index: bool = False
    scalars: frozenset[int] = frozenset()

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


def split_names(text: str | None) -> tuple[str, ...]:
    """Split an option's value at the commas that are not in brackets."""
    return () if text is None else tuple(map(str.strip, re.split(r",(?![^(\[]*[)\]])", text)))


def x_option(text: str | None) -> tuple[str, ...]:
    if len(names := split_names(text)) > 2 or not all(names):
        raise InputError(f"--x takes one column, or two for left and right edges, got {text!r}")
    return names


def time_in(name: str) -> float | None:
    """
    >>> [time_in(name) for name in ["t=0.5", "f(τ = 1e-2)", "N_time=600 s", "0.25", "dt=1", "t"]]
    [0.5, 0.01, 600.0, 0.25, None, None]
    """
    time = parse_number(found[1] if (found := _TIME.fullmatch(name[-99:])) else name)
    return time if time is not None and np.isfinite(time) else None


def choose(columns: Columns, request: Request) -> Choice:
    names = columns.names
    edges = ("x",) if len(request.x) < 2 else ("left", "right")
    given = dict(zip(edges, request.x, strict=False)) | _values_given(columns, request)
    found = {meaning: _find(name, columns) for meaning, name in given.items()}
    if len(set(found.values())) < len(found):
        raise InputError(f"{columns.where}: one column is named twice, in --x or --y")
    times = _time_columns(columns, request, found)
    if times:
        found["value"] = min(times)

    def candidates(meaning: str) -> list[int]:
        barred = {
            *found.values(),
            *times,
            *(() if meaning in ("time", "step", "spacing") else columns.scalars),
        }
        return request.named(meaning, ["" if at in barred else it for at, it in enumerate(names)])

    places = ["left", "right"] if candidates("left") and candidates("right") else ["x"]
    meanings = [*places * (not request.x), *["time"] * (not times), "step", "spacing", "replica"]
    # What has one candidate is settled first. The values' group then settles any others.
    sure = [each for each in meanings if len(candidates(each)) == 1]
    for meaning in dict.fromkeys([*sure, "value", *meanings]):
        if meaning not in found and (matches := candidates(meaning)):
            found[meaning] = _one_of(matches, meaning, found, columns)

    taken = {*found.values(), *times, *columns.scalars}
    spare = [at for at in range(len(names)) if at not in taken]
    wanted = ["x"] * found.keys().isdisjoint({"x", "left"})
    wanted += ["value"] * (request.needs_values and "value" not in found)
    if columns.first_is_index and len(spare) == len(wanted) + 1 and spare[0] == 0:
        del spare[0]
    if wanted and len(spare) != len(wanted):
        raise InputError(
            f"{columns.where}: cannot tell x and the values among {_listed(columns)}; choose "
            "with --x and --y"
        )
    if "value" in found and not request.y and not times:
        _require_no_rival(found["value"], spare[len(wanted) :], columns)
    found |= dict(zip(wanted, spare, strict=False))
    return Choice(found, times, _other_moment(found, spare[len(wanted) :], columns, request))


def _values_given(columns: Columns, request: Request) -> dict[str, str]:
    """The columns that ``y`` names. A name that holds a comma is one column, if the file has it."""
    if not request.y:
        return {}
    names, whole = split_names(request.y), request.y.strip().casefold()
    is_one = any(whole == name[len(_group(name)) :].strip().casefold() for name in columns.names)
    if is_one or len(names) == 1 or not request.has_moments:
        return {"value": request.y}
    if len(names) > 2 or not all(names):
        raise InputError(f"--y takes one column, or two for number and volume, got {request.y!r}")
    return dict(zip(("value", "volume"), names, strict=True))


@np.errstate(all="ignore")
def _other_moment(
    found: dict[str, int], spare: list[int], columns: Columns, request: Request
) -> str | None:
    """Look for a column that is named as the other moment, or is the values times a power of x."""
    if not request.has_moments or "volume" in found:
        return None
    for at in spare[:50]:
        name = columns.names[at].strip().casefold()
        if _NO_RESULT.search(name) or _REFERENCE.search(name):
            continue
        try:
            other, values = columns.peek(at), columns.peek(found["value"])
            x = columns.peek(found.get("x", found.get("right", at)))
        except Exception:  # a variable that the user did not select may be unreadable in any way
            continue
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


def _plain(name: str) -> str:
    """Without group, case, punctuation, arguments or units: "run.F_k(l, t) [1]" is "fk"."""
    bare = re.sub(r"\(.*|\[.*", "", name[len(_group(name)) :][:200])
    return re.sub(r"[\W_]", "", bare).casefold()


class InGroup(str):
    """The name of a variable in a struct or a group."""

    group: str

    def __new__(cls, group: str, name: str) -> "InGroup":
        whole = super().__new__(cls, group + name)
        whole.group = group
        return whole


def _group(name: str) -> str:
    return name.group if isinstance(name, InGroup) else ""


def _find(wanted: str, columns: Columns) -> int:
    names = columns.names
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    readings: list[Callable[[str], str]] = [
        lambda name: name.strip().lstrip("/"),
        lambda name: name[len(_group(name)) :].strip().casefold(),
        _plain,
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
    if "volume" in found:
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
        group = _group(columns.names[found["value"]])
        matches = [at for at in matches if _group(columns.names[at]) == group] or matches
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
    }.get(meaning, (f"the {meaning}", "rename one"))
    both = f"both {columns.label(first)} and {columns.label(second)}"
    return InputError(f"{columns.where}: {both} could be {what}; {remedy}")


def _listed(columns: Columns) -> str:
    shown = [at for at in range(len(columns.names)) if at not in columns.scalars]
    if not any(columns.names[at].strip() for at in shown):
        return f"{len(shown)} unnamed column{'s' * (len(shown) != 1)}"
    return "the columns " + ", ".join(map(columns.label, shown[:24])) + ", …" * (len(shown) > 24)

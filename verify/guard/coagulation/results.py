"""A solver's result in its own units: bins with their values, or a list of particles."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from geomatch import arguments
from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard import rows as selection
from verify.guard.coagulation.setup import Setup
from verify.guard.edges import Edges, cells_around, cells_between
from verify.guard.files import Request, Table, read_table
from verify.guard.files.variables import from_arrays

LARGEST_SIZE = 1e100
MOST_REPLICAS = 10_000
MOST_TRIED = 2000
"""Bins or particles on which a cause is tried."""

_SIZES = {
    "volume": ["x v m masskg vm3 mg mkg pivot cent(re|er) size bin grid", "(volume|mass).*"],
    "radius": ["x r rm rum .*radi(us|i).*", "pivot cent(re|er) size bin grid"],
    "diameter": ["x d dp .*diam.*", "pivot cent(re|er) size bin grid"],
}
_VALUES = {
    "dN": ["n dn.* .*(number|count).*", "f g y value"],
    "dV": ["dv.* dm.*", "(volume|mass).*", "y value"],
    "pa": ["w xi weight.* multiplicit.*"],
}
_OTHER_MOMENT = {"dN": "dv.* dm.* m1 q lwc .*(vol|mass).*", "dV": "n dn.* m0 .*(num|count).*"}
"""The names of the volume in each bin beside its number, and of the number beside its volume."""


def request_for(setup: Setup, x: tuple[str, ...], y: str | None, time: float | None) -> Request:
    if setup.of_particles and (len(x) > 1 or (y and setup.weight)):
        raise InputError("particles have one size each, and either one weight or a column of them")
    vocabulary = {
        "x": [*_SIZES[setup.size], ".*edge"],
        "value": [] if setup.weight else _VALUES[setup.values[:2]],
        "left": [] if setup.of_particles else [".*(left|lower).* [xvmrd]?(lo|low|min)"],
        "right": [] if setup.of_particles else [".*(right|upper).* [xvmrd]?(hi|high|max)"],
        "time": ["t time", "elapsedtime"],
        "step": ["dt"],
        "replica": ["replica"],
        "other moment": [] if setup.of_particles else [_OTHER_MOMENT[setup.values[:2]]],
    }
    has_bins = not setup.of_particles
    return Request(vocabulary, x, y, time, needs_values=has_bins, has_moments=has_bins)


def as_table(given: Any, name: str, request: Request) -> Table:
    """From a path, named arrays, a pair (x, values), or the sizes of particles."""
    if isinstance(given, str | os.PathLike):
        return read_table(Path(given), request)
    if hasattr(given, "keys"):  # a data frame is no Mapping
        return from_arrays({str(key): np.asarray(given[key]) for key in given}, name, request)
    is_pair = isinstance(given, tuple | list) and len(given) == 2 and np.iterable(given[0])
    if not is_pair and request.needs_values:
        raise InputError(
            f"{name} must be a path, a mapping or a pair (x, values), got {given!r:.60}"
        )
    arrays = {
        key: arguments.reals(f"{key} of {name}", each)
        for key, each in zip(("x", "values"), given if is_pair else [given], strict=False)
    }
    if (last := arrays.get("values", arrays["x"])).ndim == 2:
        arrays = {
            key: it if it.ndim != 1 else np.tile(it, (len(last), 1)) for key, it in arrays.items()
        }
        arrays["replica"] = np.indices(last.shape)[0].astype(float)
    if is_pair and request.needs_values and arrays["x"].shape[-1:] == (sum(last.shape[-1:]) + 1,):
        arrays |= {"left": arrays["x"][..., :-1], "right": arrays["x"][..., 1:]}
    chosen = ("left", "right") if "left" in arrays else ("x",)
    return from_arrays(arrays, name, replace(request, x=chosen, y="values" if is_pair else None))


@dataclass(frozen=True, eq=False)
class Bins:
    name: str
    judged: str
    x: Floats
    values: Floats
    """A row for each replica."""
    cells: Edges | None
    step: float | None
    reading: str = "in bins with the given edges"
    at_points: bool = False
    """A density is its value at x, not its average over the bin."""
    volumes: Floats | None = None
    """The solver's own volumes, where it carries two moments. The values are then its numbers."""
    other_moment: str | None = None
    """The label of a column that seems to hold the bins' other moment, but was not read."""

    def readings(self, setup: Setup) -> Iterator["Bins"]:
        """What x can mean where no edges are given. They differ at second order."""
        if self.cells:
            yield self
            return
        halfway = cells_between(self.x, geometric=False)
        geometric = cells_between(self.x, geometric=True) if self.x[0] > 0 else None
        if setup.per:
            yield replace(self, cells=geometric or halfway, reading="at points", at_points=True)
        for reading, cells in {
            "in bins with x at the geometric centres": geometric,
            "in bins with x at the centres": cells_around(self.x) if geometric else None,
            "in bins that end halfway between the pivots": halfway,
        }.items():
            if cells and cells[0][0] >= 0 and (cells[0][0] > 0 or setup.per in ("", "dx")):
                yield replace(self, cells=cells, reading=reading)

    def thinned(self) -> "Bins":
        assert self.cells
        kept = slice(None, None, 1 + len(self.x) // MOST_TRIED)
        cells = self.cells[0][kept], self.cells[1][kept]
        volumes = None if self.volumes is None else self.volumes[:, kept]
        values = self.values[:, kept]
        return replace(self, x=self.x[kept], values=values, cells=cells, volumes=volumes)


@dataclass(frozen=True, eq=False)
class Particles:
    name: str
    judged: str
    x: Floats
    weights: Floats | None
    replica: Indices
    """Counted from 0."""
    step = volumes = other_moment = None
    reading = "counted in bins of two to an octave"

    def readings(self, _: Setup) -> Iterator["Particles"]:
        yield self

    def thinned(self) -> "Particles":
        return self


Result = Bins | Particles


def make_result(table: Table, setup: Setup) -> Result:
    columns = table.columns
    rows = selection.rows_at(table, setup.time, "time")
    x = selection.places(table, rows, LARGEST_SIZE)
    labels = columns.get("replica", np.zeros(len(x)))
    selection.refuse(table, rows, ~np.isfinite(labels[rows]), "replica must be finite", labels)
    names, replica = np.unique(labels[rows], return_inverse=True)
    if len(names) > MOST_REPLICAS:
        raise InputError(f"{table.name} has more than the limit of {MOST_REPLICAS:,} replicas")
    judged = table.judged(rows[0])
    if setup.of_particles:
        if "left" in columns:
            raise InputError(f"{table.name}: there must be as many weights as particles")
        weights = columns["value"][rows] if "value" in columns else None
        return Particles(table.name, judged, x[rows], weights, replica)

    several = "several runs need a column named replica, and several times one named time"
    by_replica = np.split(
        rows[np.argsort(replica, kind="stable")], np.bincount(replica).cumsum()[:-1]
    )
    first, *others = [selection.in_order(table, each, x, several) for each in by_replica]
    for name, other in zip(names[1:], others, strict=True):
        if len(other) != len(first) or not np.allclose(x[other], x[first], rtol=1e-6, atol=0):
            raise InputError(
                f"{table.name}: replica {name:g} has other bins than replica {names[0]:g}; give "
                "every bin of each, the empty ones too"
            )
    cells = selection.cells(table, first)
    if len(first) < 3 and not cells:
        raise InputError(f"{table.name} has {len(first)} sizes, too few to tell their bins")
    if cells and setup.per.startswith("dl"):
        rule = f"a bin of {setup.values} must start above 0"
        selection.refuse(table, first, cells[0] == 0, rule, columns["left"])
    elif not cells and x[first[0]] == 0 and setup.per.startswith("dl"):
        first, others = first[1:], [each[1:] for each in others]  # no logarithm reaches it
    runs = np.array([first, *others])
    return Bins(
        table.name,
        judged,
        x[first],
        columns["value"][runs],
        cells,
        selection.stated_step(table, first),
        volumes=columns["volume"][runs] if "volume" in columns else None,
        other_moment=table.other_moment,
    )

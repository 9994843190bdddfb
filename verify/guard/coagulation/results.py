"""A solver's result in its own units: bins with their values, or a list of particles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard import rows as selection
from verify.guard.coagulation.setup import Setup
from verify.guard.edges import Edges
from verify.guard.files import Table

LARGEST_SIZE = 1e100
MOST_REPLICAS = 10_000
MOST_TRIED = 2000
"""Bins or particles on which a cause is tried."""
GIVEN_EDGES = "in bins with the given edges"


class Holds(Enum):
    """What of the exact solution a result's value is compared with."""

    BIN = auto()
    POINT = auto()
    """The density at x."""
    WHOLE_SIZE = auto()
    """The particles of just this many monomers."""
    SHARE = auto()
    """The share of each whole size that goes to this pivot, if number and volume are both kept."""


@dataclass(frozen=True, eq=False)
class Bins:
    name: str
    judged: str
    x: Floats
    values: Floats
    """A row for each replica."""
    cells: Edges | None
    step: float | None
    reading: str = GIVEN_EDGES
    holds: Holds = Holds.BIN
    volumes: Floats | None = None
    """The solver's own volumes, where it carries two moments. The values are then its numbers."""
    other_moment: str | None = None
    """The label of a column that seems to hold the bins' other moment, but was not read."""
    points: Floats | None = None
    """The file's own x, where its cells are known too. A density may be the value there."""
    counts_monomers: bool = False
    """Whether x is in units of V0, and not in the units of the options."""
    nudge: float = 0
    """An edge at a whole size is moved by this many monomers, to settle which bin holds it."""

    @property
    def at_points(self) -> bool:
        return self.holds is Holds.POINT

    def thinned(self, setup: Setup) -> "Bins":
        """A sample of the bins. Whole sizes are all kept, as the first few hold nearly all."""
        assert self.cells
        kept = slice(None, None, 1 if setup.start.is_discrete else 1 + len(self.x) // MOST_TRIED)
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
    reading: str = "counted in bins of two to an octave"
    counts_monomers: bool = False
    step = volumes = other_moment = None

    def thinned(self, _: Setup) -> "Particles":
        return self


Result = Bins | Particles


def replicas_of(table: Table, rows: Indices) -> Indices:
    """For each of the rows, the number of its replica, counted from 0."""
    labels = table.columns.get("replica", np.zeros(table.length))
    selection.refuse(table, rows, ~np.isfinite(labels[rows]), "replica must be finite", labels)
    names, replica = np.unique(labels[rows], return_inverse=True)
    if len(names) > MOST_REPLICAS:
        raise InputError(f"{table.name} has more than the limit of {MOST_REPLICAS:,} replicas")
    return replica


def without_false_replicas(table: Table, setup: Setup) -> Table:
    """Leave a column such as seed or member unread, if its groups are the parts of one run."""
    label = table.labels.get("replica", "replica")
    if "replica" in label.casefold() or setup.values == "moments":
        return table
    rows = selection.rows_at(table, time_in(table, setup), "time")
    groups = len(np.unique(table.columns["replica"][rows]))
    if setup.of_particles:
        weights = table.columns.get("value", np.full(table.length, setup.weight or 1))[rows]
        runs = np.nansum(weights) / (setup.n0 * setup.solution.total(0))
        is_one_run = 1 / groups < runs < math.sqrt(groups)
    else:
        x = table.columns["x" if "x" in table.columns else "left"][rows]
        is_one_run = len(np.unique(x)) == len(x)
    if groups == 1 or not (is_one_run or groups > len(rows) / 2):
        return table
    columns, labels = dict(table.columns), dict(table.labels)
    del columns["replica"], labels["replica"]
    note = f"{label} does not count runs in {table.name}, as all its groups together are one run"
    return replace(table, columns=columns, labels=labels, notes=(*table.notes, note))


def time_in(table: Table, setup: Setup) -> float:
    """The time to read from a table. One that holds a single time is read whatever that is."""
    times = selection.stored_times(table)
    return float(times[0]) if len(times) == 1 else setup.time


def split_by(replica: Indices, rows: Indices) -> list[Indices]:
    return np.split(rows[np.argsort(replica, kind="stable")], np.bincount(replica).cumsum()[:-1])


def make_result(table: Table, setup: Setup) -> Result:
    rows = selection.rows_at(table, time_in(table, setup), "time")
    if setup.of_particles:
        return _particles(table, rows)
    columns, x = table.columns, selection.places(table, rows, LARGEST_SIZE)
    several = (
        "name the column of several times with --time-from, and call that of several runs replica"
    )
    by_replica = split_by(replicas_of(table, rows), rows)
    first, *others = [selection.in_order(table, each, x, several) for each in by_replica]
    for other in others:
        if not are_same(x[other], x[first]):
            raise InputError(
                f"{table.place(other[0])}: this replica has other bins than the first; give "
                "every bin of each, the empty ones too"
            )
    runs, reading = np.array([first, *others]), GIVEN_EDGES
    cells = None if setup.x_at == "point" else selection.cells(table, first)
    if (side := setup.x_at or (None if cells else table.x_at)) in ("left", "right"):
        runs = runs[:, x[first] > 0] if side == "right" else runs  # no bin ends at 0
        cells = selection.cells_beside(table, runs[0], str(side))
        reading = f"in bins with x at the {side} edges"
    if len(runs[0]) < 3 and not cells:
        raise InputError(f"{table.name} has {len(first)} sizes, too few to tell their bins")
    if cells and setup.per.startswith("dl"):
        rule = f"a bin of {setup.values} must start above 0"
        selection.refuse(table, runs[0], cells[0] == 0, rule, columns.get("left", x))
    elif not cells and x[first[0]] == 0 and setup.per.startswith("dl"):
        runs = runs[:, 1:]  # no logarithm reaches it
    points = x[runs[0]] if cells and "x" in columns and not setup.x_at else None
    if cells and "pivot" in columns:
        points = np.clip(columns["pivot"][runs[0]], *cells)
    return Bins(
        table.name,
        table.judged(rows[0]),
        (cells[0] + cells[1]) / 2 if cells else x[runs[0]],
        columns["value"][runs],
        cells,
        selection.stated_step(table, runs[0]),
        reading,
        volumes=columns["volume"][runs] if "volume" in columns else None,
        other_moment=table.other_moment,
        points=points,
    )


def _particles(table: Table, rows: Indices) -> Particles:
    if "left" in table.columns:
        raise InputError(f"{table.name}: there must be as many weights as particles")
    labels = {"weight" if it == "value" else it: label for it, label in table.labels.items()}
    judged = replace(table, labels=labels).judged(rows[0])
    # Lists of several lengths are padded to one matrix with missing values.
    padding = np.isnan(table.columns["x"][rows]) & (
        "x" in table.missing and table.missing["x"][rows]
    )
    if 0 < padding.sum() < len(rows):
        rows = rows[~padding]
        judged += f", without {padding.sum()} entries whose size is missing"
    x = selection.places(table, rows, LARGEST_SIZE)
    weights = table.columns["value"][rows] if "value" in table.columns else None
    return Particles(table.name, judged, x[rows], weights, replicas_of(table, rows))


def are_same(first: Floats, second: Floats) -> bool:
    """Whether two lists of sizes or of times agree to rounding."""
    return len(first) == len(second) and np.allclose(first, second, rtol=1e-6, atol=0)


def name_of_several(names: Sequence[str]) -> str:
    return f"{names[0]} and {len(names) - 1} more" if len(names) > 1 else names[0]


def as_replicas(results: Sequence[Result]) -> Result:
    """Join the results of independent random runs into one."""
    first, name = results[0], name_of_several([each.name for each in results])
    if isinstance(first, Particles):
        lists = [each for each in results if isinstance(each, Particles)]
        weights = [each.weights for each in lists if each.weights is not None]
        if 0 < len(weights) < len(lists):
            raise InputError("either every replica gives its particles' weights, or none does")
        counts = np.cumsum([0, *(each.replica.max() + 1 for each in lists)])
        return replace(
            first,
            name=name,
            x=np.concatenate([each.x for each in lists]),
            weights=np.concatenate(weights) if weights else None,
            replica=np.concatenate(
                [it.replica + at for it, at in zip(lists, counts, strict=False)]
            ),
        )
    for other in results:
        if not are_same(other.x, first.x):
            raise InputError(
                f"{other.name} has other bins than {first.name}, so the two are no replicas; give "
                "every bin of each, the empty ones too"
            )
    volumes = [each.volumes for each in results if each.volumes is not None]
    values = np.concatenate([each.values for each in results if isinstance(each, Bins)])
    return replace(
        first, name=name, values=values, volumes=np.concatenate(volumes) if volumes else None
    )

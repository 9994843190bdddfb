"""Turn the table from a solver's file into a result: bins with their values, or a list of
particles.
"""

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
"""The search for the cause of an error uses a sample of at most this many bins, to stay fast."""
GIVEN_EDGES = "in bins with the given edges"


class Holds(Enum):
    """What each value in a coagulation solver's size spectrum stands for, such as the content of a
    bin or a density at a point. It decides which quantity of the exact solution the value is
    compared with.
    """

    BIN = auto()
    """Each value of the solver's size spectrum is a total, or a mean density, over one bin, and is
    compared with the exact solution over that bin.
    """
    POINT = auto()
    """Each value of the solver's size spectrum is a density at one particle size, and is compared
    with the exact density there.
    """
    WHOLE_SIZE = auto()
    """Each value of the solver's size spectrum is the amount of particles made of one exact number
    of monomers, and is compared with the exact amount of those.
    """
    SHARE = auto()
    """Each value of the solver's size spectrum is the amount at a pivot, the one volume at which
    the solver keeps a bin's particles.

    For comparison, each particle of the exact solution is split between the two pivots around it,
    keeping number and volume.
    """


@dataclass(frozen=True, eq=False)
class Bins:
    """A solver's size spectrum at one time, in the units of its file."""

    name: str
    judged: str
    """The words that tell the user which columns of the file were read as what."""
    x: Floats
    values: Floats
    """The solver's values, with a row for each random run and a column for each bin."""
    cells: Edges | None
    """The left and the right edges of the bins, or None while they are not known."""
    step: float | None
    """The solver's time step, if its file states one."""
    reading: str = GIVEN_EDGES
    """The words that tell the user how the file's sizes were interpreted, such as "at points"."""
    holds: Holds = Holds.BIN
    volumes: Floats | None = None
    """The volume in each bin, if a two-moment solver saved it beside the number of particles."""
    other_moment: str | None = None
    """The name of an unread column that seems to hold the bins' volumes beside their numbers, or
    the reverse.
    """
    points: Floats | None = None
    """The size that the file gives within each bin, if it gives the edges too. A density may be the
    value at that size.
    """
    counts_monomers: bool = False
    """Whether the particle sizes in the solver's file count monomers (1, 2, 3, …), instead of being
    volumes, radii or diameters in the units of the user's options.
    """
    nudge: float = 0
    """The small shift, in monomers, given to each bin edge that lies at a whole number of monomers.
    Particles of exactly that size then count in the lower bin if it is positive, and in the upper
    bin if it is negative.
    """
    has_given_edges: bool = True
    """Whether the file gives both edges of each bin, so that neither had to be inferred."""
    assumes_centres: bool = False
    """Whether the particles' sizes are assumed to lie at the centres of the bins."""

    @property
    def at_points(self) -> bool:
        return self.holds is Holds.POINT

    def thinned(self, setup: Setup) -> "Bins":
        """Return an evenly spaced sample of the bins, for a faster search for the cause of an
        error.

        If all particles begin as equal monomers, every bin is kept, as the first few hold nearly
        everything.
        """
        assert self.cells
        kept = slice(None, None, 1 if setup.start.is_discrete else 1 + len(self.x) // MOST_TRIED)
        cells = self.cells[0][kept], self.cells[1][kept]
        volumes = None if self.volumes is None else self.volumes[:, kept]
        values = self.values[:, kept]
        return replace(self, x=self.x[kept], values=values, cells=cells, volumes=volumes)


@dataclass(frozen=True, eq=False)
class Particles:
    """A solver's list of particles at one time, with their sizes in the units of its file."""

    name: str
    judged: str
    x: Floats
    weights: Floats | None
    replica: Indices
    """For each particle, the number of the random run that it belongs to, counted from 0."""
    reading: str = "counted in bins of two to an octave"
    counts_monomers: bool = False
    step = volumes = other_moment = None

    def thinned(self, _: Setup) -> "Particles":
        return self


Result = Bins | Particles


def replicas_of(table: Table, rows: Indices) -> Indices:
    """Return, for each of these rows of a table, the number of its random run, counted from 0."""
    labels = table.columns.get("replica", np.zeros(table.length))
    rule = "the number of a random run must be finite"
    selection.refuse(table, rows, ~np.isfinite(labels[rows]), rule, labels)
    names, replica = np.unique(labels[rows], return_inverse=True)
    if len(names) > MOST_REPLICAS:
        raise InputError(
            f"{table.name} has more than the limit of {MOST_REPLICAS:,} random runs; save fewer"
        )
    return replica


def without_false_replicas(table: Table, setup: Setup) -> Table:
    """Return a solver's table without the column that was taken to number independent random runs,
    if its groups of rows turn out to be parts of one run. That can happen with a column named
    "seed" or "member".
    """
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
    note = (
        f"the column {label} of {table.name} is not taken to number random runs, as all its "
        "groups together make up one run"
    )
    return replace(table, columns=columns, labels=labels, notes=(*table.notes, note))


def time_in(table: Table, setup: Setup) -> float:
    """Return the time whose rows to read from a table: its only time if it has just one, or else
    the user's.
    """
    times = selection.stored_times(table)
    return float(times[0]) if len(times) == 1 else setup.time


def split_by(replica: Indices, rows: Indices) -> list[Indices]:
    """Split the row numbers of a table into one array for each random run."""
    return np.split(rows[np.argsort(replica, kind="stable")], np.bincount(replica).cumsum()[:-1])


def make_result(table: Table, setup: Setup) -> Result:
    """Return the spectrum or the list of particles that a table holds at the time to be judged.

    Raise InputError if its sizes do not form valid bins.
    """
    rows = selection.rows_at(table, time_in(table, setup), "time")
    if setup.of_particles:
        return _particles(table, rows)
    columns, x = table.columns, selection.places(table, rows, LARGEST_SIZE)
    several = (
        "if the file holds several times, name their column with --time-from; if it holds several "
        "random runs, number them in a column named replica"
    )
    by_replica = split_by(replicas_of(table, rows), rows)
    first, *others = [selection.in_order(table, run, x, several) for run in by_replica]
    for other in others:
        if not are_same(x[other], x[first]):
            raise InputError(
                f"{table.place(other[0])}: this random run has other bins than the first; save "
                "every bin of every run, the empty ones too"
            )
    runs, reading = np.array([first, *others]), GIVEN_EDGES
    cells = None if setup.x_at == "point" else selection.cells(table, first)
    has_given_edges = cells is not None
    if (side := setup.x_at or (None if cells else table.x_at)) in ("left", "right"):
        runs = runs[:, x[first] > 0] if side == "right" else runs  # no bin ends at 0
        cells = selection.cells_beside(table, runs[0], str(side))
        reading, has_given_edges = f"in bins with x at the {side} edges", False
    if len(runs[0]) < 3 and not cells:
        raise InputError(
            f"{table.name} has {len(first)} sizes, too few to infer the edges of their bins; save "
            "more bins, or their left and right edges"
        )
    if cells and setup.per.startswith("dl"):
        rule = f"a bin of {setup.values} must start above 0"
        selection.refuse(table, runs[0], cells[0] == 0, rule, columns.get("left", x))
    elif not cells and x[first[0]] == 0 and setup.per.startswith("dl"):
        runs = runs[:, 1:]  # the size 0 has no logarithm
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
        has_given_edges=has_given_edges,
    )


def _particles(table: Table, rows: Indices) -> Particles:
    if "left" in table.columns:
        raise InputError(f"{table.name}: there must be as many weights as particles")
    labels = {"weight" if role == "value" else role: label for role, label in table.labels.items()}
    judged = replace(table, labels=labels).judged(rows[0])
    # Lists of particles of different lengths are often padded with missing values to one matrix.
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
    """Return whether two lists of sizes, or of times, agree to about six digits."""
    return len(first) == len(second) and np.allclose(first, second, rtol=1e-6, atol=0)


def name_of_several(names: Sequence[str]) -> str:
    return f"{names[0]} and {len(names) - 1} more" if len(names) > 1 else names[0]


def as_replicas(results: Sequence[Result]) -> Result:
    """Join the results of independent random runs into one result that holds all the runs.

    Raise InputError if their bins differ, or if only some give their particles' weights.
    """
    first, name = results[0], name_of_several([run.name for run in results])
    if isinstance(first, Particles):
        lists = [run for run in results if isinstance(run, Particles)]
        weights = [run.weights for run in lists if run.weights is not None]
        if 0 < len(weights) < len(lists):
            raise InputError(
                "only some of the random runs give their particles' weights; save the weights in "
                "every file, or in none"
            )
        counts = np.cumsum([0, *(run.replica.max() + 1 for run in lists)])
        return replace(
            first,
            name=name,
            x=np.concatenate([run.x for run in lists]),
            weights=np.concatenate(weights) if weights else None,
            replica=np.concatenate(
                [run.replica + at for run, at in zip(lists, counts, strict=False)]
            ),
        )
    for other in results:
        if not are_same(other.x, first.x):
            raise InputError(
                f"{other.name} has other bins than {first.name}, so --replicas cannot average the "
                "two; save every bin of every run, the empty ones too"
            )
    volumes = [run.volumes for run in results if run.volumes is not None]
    values = np.concatenate([run.values for run in results if isinstance(run, Bins)])
    return replace(
        first, name=name, values=values, volumes=np.concatenate(volumes) if volumes else None
    )

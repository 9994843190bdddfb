"""One result of a solver: its table reduced to one time, in order, with what each value means."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard import rows as selection
from verify.guard.edges import Edges, cells_after, cells_around
from verify.guard.equations.problem import Problem
from verify.guard.files import Table

LARGEST_X = 1e15


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    x: Floats
    """Ascending lengths; ℓ/k on a grid."""
    values: Floats
    cells: Edges | None = None
    """Where the values are averages."""
    on_grid: bool = False
    step: float | None = None
    """The size of the discretisation, where the spacing of x does not show it."""
    judged: str = ""
    """The columns that it was read from."""
    time_step: float | None = None

    @cached_property
    def weights(self) -> Floats:
        if self.cells:
            return self.cells[1] - self.cells[0]
        if self.on_grid or len(self.x) == 1:
            return np.ones(len(self.x))
        halves = np.diff(self.x) / 2
        return np.asarray(np.append(halves, 0) + np.append(0, halves))

    @property
    def moment_weights(self) -> Floats:
        """Two rows, which turn the values into the mass and into the length around each point."""
        return np.array([self.weights, self.weights * self.x])

    @property
    def extent(self) -> tuple[float, float]:
        left, right = self.cells or (self.x, self.x)
        return float(left[0]), float(right[-1])

    def expected(self, problem: Problem) -> Floats:
        return problem.averages(*self.cells) if self.cells else problem.values(self.x)

    def error(self, expected: Floats) -> float:
        """Relative, in L1."""
        return float(self.weights @ abs(self.values - expected) / (self.weights @ abs(expected)))


def common_time(tables: Sequence[Table]) -> float:
    """The tables' own τ, or else 1."""
    tau = selection.own_time(tables, "tau", usual=1)
    if tau is not None and not 0 <= tau <= 1 + selection.SAME_TIME:
        table = next(each for each in tables if "time" in each.columns)
        raise InputError(f"{table.place(0)}: tau must be in [0, 1], got {tau:g}")
    return 1.0 if tau is None else min(tau, 1.0)


def make_samples(
    tables: Sequence[Table], problem: Problem, cell_averages: bool, x_at: str | None
) -> list[Sample]:
    """Where a file gives both an x and its cell, the values may be at x or over the cell.

    Unless the user says which, the reading that fits better is taken.
    """
    if x_at or cell_averages:
        averages = x_at != "point"
        return [make_sample(it, problem, averages, x_at or it.x_at) for it in tables]
    readings = [[make_sample(each, problem, False) for each in tables]]
    has_cells = [each.x_at or {"x", "left"} <= each.columns.keys() for each in tables]
    if all(has_cells) and not problem.k:
        readings.insert(0, [make_sample(each, problem, True, each.x_at) for each in tables])
        with np.errstate(all="ignore"):
            readings.sort(key=lambda samples: sum(it.error(it.expected(problem)) for it in samples))
    return readings[0]


def make_sample(
    table: Table, problem: Problem, cell_averages: bool, x_at: str | None = None
) -> Sample:
    if problem.k and ("x" not in table.columns or cell_averages):
        raise InputError(
            f"{table.name}: the grid systems have values at cells ℓ, not cell averages"
        )
    rows = selection.rows_at(table, problem.tau, "tau")
    x = selection.places(table, rows, LARGEST_X)
    rows = selection.in_order(table, rows, x, "name the column of times with --time-from")
    time_step = selection.stated_step(table, rows)
    cells = selection.cells(table, rows) if cell_averages or "x" not in table.columns else None
    if x_at in ("left", "right"):
        rows = rows[x[rows] > 0] if x_at == "right" else rows  # no cell ends at 0
        cells = selection.cells_beside(table, rows, x_at)
    sample = Sample(
        table.name,
        (cells[0] + cells[1]) / 2 if cells else x[rows],
        table.columns["value"][rows],
        cells,
        step=None if time_step else selection.stated_step(table, rows, "spacing"),
        judged=table.judged(rows[0]),
        time_step=time_step,
    )
    if problem.k:
        return _on_the_grid(sample, table, rows, problem.k)
    if sample.cells or not cell_averages or len(rows) < 3:
        return sample
    if cells := cells_after(sample.x) if sample.x[0] == 0 else cells_around(sample.x):
        return replace(sample, x=(cells[0] + cells[1]) / 2, cells=cells)
    raise InputError(
        f"{table.name}: x cannot be the centres of adjoining cells; give columns left and right"
    )


def _on_the_grid(sample: Sample, table: Table, rows: Indices, k: int) -> Sample:
    """Whole numbers are the cells ℓ; anything else is x = ℓ/k."""
    cells = sample.x if (sample.x == np.rint(sample.x)).all() else sample.x * k
    off_grid = abs(cells - np.rint(cells)) > np.minimum(0.2, 1e-2 + 1e-5 * cells)
    selection.refuse(
        table, rows, off_grid, f"x must be a whole ℓ, or a multiple of 1/{k}", table.columns["x"]
    )
    kept = np.rint(cells) > 0
    selection.refuse(
        table,
        rows,
        ~kept & (sample.values != 0) | ~kept.any(),
        "the cells start at ℓ = 1",
        table.columns["x"],
    )
    return replace(sample, x=np.rint(cells[kept]) / k, values=sample.values[kept], on_grid=True)

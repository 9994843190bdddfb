"""Turn the table from a solver's file into a density at one time, sorted by x, as point values or
cell averages.
"""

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
    """One result of a solver: a density at one time, as point values or cell averages."""

    name: str
    x: Floats
    """The gap lengths at which the density is given, ascending. In a discrete system they are
    multiples of 1/k.
    """
    values: Floats
    cells: Edges | None = None
    """The left and right edges of the cells, if the values are cell averages; None for point
    values.
    """
    on_grid: bool = False
    """Whether the solver's values are for the discrete version of the paper's equations, in which
    gap lengths are multiples of 1/k.
    """
    step: float | None = None
    """The solver's step size, if it was stated because the spacing of x does not show it."""
    judged: str = ""
    """The words that tell the user which columns of the file were read as what."""
    time_step: float | None = None

    @cached_property
    def weights(self) -> Floats:
        """The quadrature weight of each value: its cell's width, its trapezoid weight, or 1 in a
        discrete system.
        """
        if self.cells:
            return self.cells[1] - self.cells[0]
        if self.on_grid or len(self.x) == 1:
            return np.ones(len(self.x))
        halves = np.diff(self.x) / 2
        return np.asarray(np.append(halves, 0) + np.append(0, halves))

    @property
    def moment_weights(self) -> Floats:
        """The quadrature weights of the solver's values f: one row for ∫f, and one for ∫x f."""
        return np.array([self.weights, self.weights * self.x])

    @property
    def extent(self) -> tuple[float, float]:
        left, right = self.cells or (self.x, self.x)
        return float(left[0]), float(right[-1])

    def expected(self, problem: Problem) -> Floats:
        """Return the exact solution in the form of the solver's values: at its points, or averaged
        over its cells.
        """
        return problem.averages(*self.cells) if self.cells else problem.values(self.x)

    def error(self, expected: Floats) -> float:
        """Return the relative L1 error of the solver's values against the ``expected`` ones."""
        return float(self.weights @ abs(self.values - expected) / (self.weights @ abs(expected)))


def common_time(tables: Sequence[Table]) -> float:
    """Return the time τ that a solver's files state, or 1 if they state none.

    Raise InputError if it lies outside [0, 1], or if a file has several times and 1 is not among
    them.
    """
    tau = selection.own_time(tables, "tau", usual=1)
    if tau is not None and not 0 <= tau <= 1 + selection.SAME_TIME:
        table = next(table for table in tables if "time" in table.columns)
        raise InputError(f"{table.place(0)}: tau must be in [0, 1], got {tau:g}")
    return 1.0 if tau is None else min(tau, 1.0)


def make_samples(
    tables: Sequence[Table], problem: Problem, cell_averages: bool, x_at: str | None
) -> list[Sample]:
    """Return the density that each of a solver's tables holds at the problem's time.

    If the files give both an x and its cell, the values may be at x or averages over the cell.
    Unless the user says which, the interpretation that fits the exact solution better is taken.
    """
    if x_at or cell_averages:
        averages = x_at != "point"
        return [make_sample(table, problem, averages, x_at or table.x_at) for table in tables]
    readings = [[make_sample(table, problem, False) for table in tables]]
    has_cells = [table.x_at or {"x", "left"} <= table.columns.keys() for table in tables]
    if all(has_cells) and not problem.k:
        readings.insert(0, [make_sample(table, problem, True, table.x_at) for table in tables])
        with np.errstate(all="ignore"):
            readings.sort(
                key=lambda samples: sum(
                    sample.error(sample.expected(problem)) for sample in samples
                )
            )
    return readings[0]


def make_sample(
    table: Table, problem: Problem, cell_averages: bool, x_at: str | None = None
) -> Sample:
    """Return the density that one table holds at the problem's time, sorted by x.

    Raise InputError if its x do not fit the cells or the discrete system that the options describe.
    """
    if problem.k and ("x" not in table.columns or cell_averages):
        raise InputError(
            f"{table.name}: with --k, the values must be at single lengths x, and not averages "
            "over cells; save one column of x, and leave --cell-averages out"
        )
    rows = selection.rows_at(table, problem.tau, "tau")
    x = selection.places(table, rows, LARGEST_X)
    advice = "if the file holds several times, name their column with --time-from"
    rows = selection.in_order(table, rows, x, advice)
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
        f"{table.name}: x cannot be the centres of adjoining cells; save the cells' edges in "
        "columns named left and right"
    )


def _on_the_grid(sample: Sample, table: Table, rows: Indices, k: int) -> Sample:
    """Return a solver's result for the paper's discrete equations with its gap lengths x rounded to
    multiples of 1/k. Raise InputError if they are not close to such multiples.

    If all x are whole numbers, they are taken to count cells of length 1/k.
    """
    cells = sample.x if (sample.x == np.rint(sample.x)).all() else sample.x * k
    off_grid = abs(cells - np.rint(cells)) > np.minimum(0.2, 1e-2 + 1e-5 * cells)
    rule = f"with --k {k}, x must be a whole number of cells, or a multiple of 1/{k}"
    selection.refuse(table, rows, off_grid, rule, table.columns["x"])
    kept = np.rint(cells) > 0
    selection.refuse(
        table,
        rows,
        ~kept & (sample.values != 0) | ~kept.any(),
        "with --k, the shortest gap is one cell long, so x must be above 0",
        table.columns["x"],
    )
    return replace(sample, x=np.rint(cells[kept]) / k, values=sample.values[kept], on_grid=True)

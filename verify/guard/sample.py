"""One result of a solver: its table reduced to one time, in order, with what each value means."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard.edges import Edges, cells_after, cells_around
from verify.guard.files import Table
from verify.guard.problem import Problem

LARGEST_X = 1e15
SAME_TIME = 1e-6
"""Relative: times are often saved with few digits, or in single precision."""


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

    @cached_property
    def weights(self) -> Floats:
        if self.cells:
            return self.cells[1] - self.cells[0]
        if self.on_grid or len(self.x) == 1:
            return np.ones(len(self.x))
        halves = np.diff(self.x) / 2
        return np.asarray(np.append(halves, 0) + np.append(0, halves))

    @property
    def extent(self) -> tuple[float, float]:
        left, right = self.cells or (self.x, self.x)
        return float(left[0]), float(right[-1])

    def expected(self, problem: Problem) -> Floats:
        return problem.averages(*self.cells) if self.cells else problem.values(self.x)

    def error(self, expected: Floats) -> float:
        """Relative, in L1."""
        return float(self.weights @ abs(self.values - expected) / (self.weights @ abs(expected)))


def common_time(tables: Sequence[Table]) -> float | None:
    """The time of the first table that has one."""
    for table in tables:
        if len(times := np.unique(table.columns.get("tau", []))) > 1:
            raise InputError(
                f"{table.name} holds the times {_listed(times)}; choose one with --tau"
            )
        if len(times):
            if not 0 <= times[0] <= 1 + SAME_TIME:
                raise InputError(f"{table.place(0)}: tau must be in [0, 1], got {times[0]:g}")
            return min(float(times[0]), 1)
    return None


def make_sample(table: Table, problem: Problem, cell_averages: bool) -> Sample:
    columns = table.columns
    has_edges = "left" in columns
    if problem.k and (has_edges or cell_averages):
        raise InputError(
            f"{table.name}: the grid systems have values at cells ℓ, not cell averages"
        )
    places = columns["left"] / 2 + columns["right"] / 2 if has_edges else columns["x"]
    rows = _rows_at(table, problem.tau)
    for column in (columns["left"], columns["right"]) if has_edges else (places,):
        _refuse(
            table,
            rows,
            ~((column[rows] >= 0) & (column[rows] <= LARGEST_X)),
            f"x must be in [0, {LARGEST_X:g}]",
            column,
        )
    rows = _in_order(table, rows, places)
    steps = np.unique(columns["step"][rows]) if "step" in columns else np.empty(0)
    step = float(steps[0]) if len(steps) == 1 and 0 < steps[0] < np.inf else None
    sample = Sample(table.name, places[rows], columns["value"][rows], step=step)
    if problem.k:
        return _on_the_grid(sample, table, rows, problem.k)
    if has_edges:
        left, right = columns["left"][rows], columns["right"][rows]
        overlaps = np.append(False, left[1:] < right[:-1] - (right - left)[1:] / 100)
        _refuse(
            table,
            rows,
            (right <= left) | overlaps,
            "a cell must have a width, and overlap no other",
            columns["left"],
        )
        return replace(sample, cells=(left, right))
    if not cell_averages or len(rows) < 3:
        return sample
    if cells := cells_after(sample.x) if sample.x[0] == 0 else cells_around(sample.x):
        return replace(sample, x=(cells[0] + cells[1]) / 2, cells=cells)
    raise InputError(
        f"{table.name}: x cannot be the centres of adjoining cells; give columns left and right"
    )


def _rows_at(table: Table, tau: float) -> Indices:
    if not len(table.columns["value"]):
        raise InputError(f"{table.name} has no values")
    if "tau" not in table.columns:
        return np.arange(len(table.columns["value"]))
    times = table.columns["tau"]
    _refuse(table, np.arange(len(times)), ~np.isfinite(times), "tau must be finite", times)
    distances = abs(times - tau)
    if distances.min() > SAME_TIME * tau:
        raise InputError(
            f"{table.name} has no rows at tau = {tau:g}, only at {_listed(np.unique(times))}"
        )
    return np.flatnonzero(distances == distances.min())


def _in_order(table: Table, rows: Indices, places: Floats) -> Indices:
    """Sorted by x, without rows that repeat another exactly."""
    rows = rows[np.argsort(places[rows], kind="stable")]
    values = table.columns["value"][rows]
    repeats = np.diff(places[rows]) == 0
    same = (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    for at in np.flatnonzero(repeats & ~same)[:1]:
        raise InputError(
            f"{table.place(rows[at + 1])}: x = {places[rows[at]]:g} already has another value "
            f"({table.place(rows[at])}); several times need a column named tau"
        )
    return np.compress(np.append(True, ~repeats), rows)


def _on_the_grid(sample: Sample, table: Table, rows: Indices, k: int) -> Sample:
    """Whole numbers are the cells ℓ; anything else is x = ℓ/k."""
    cells = sample.x if (sample.x == np.rint(sample.x)).all() else sample.x * k
    off_grid = abs(cells - np.rint(cells)) > np.minimum(0.2, 1e-2 + 1e-5 * cells)
    _refuse(
        table, rows, off_grid, f"x must be a whole ℓ, or a multiple of 1/{k}", table.columns["x"]
    )
    kept = np.rint(cells) > 0
    _refuse(
        table,
        rows,
        ~kept & (sample.values != 0) | ~kept.any(),
        "the cells start at ℓ = 1",
        table.columns["x"],
    )
    return replace(sample, x=np.rint(cells[kept]) / k, values=sample.values[kept], on_grid=True)


def _refuse(table: Table, rows: Indices, bad: NDArray[np.bool_], rule: str, column: Floats) -> None:
    for row in rows[bad][:1]:
        raise InputError(f"{table.place(row)}: {rule}, got {column[row]:g}")


def _listed(times: Floats) -> str:
    return ", ".join(f"{time:.10g}" for time in times[:8]) + ", …" * (len(times) > 8)

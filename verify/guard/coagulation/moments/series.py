"""Read a solver's moments over time from its tables, and compare them with the exact moments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomatch.arguments import Floats, Indices
from verify.errors import InputError
from verify.guard import rows as selection
from verify.guard.coagulation.results import are_same, name_of_several, replicas_of, split_by
from verify.guard.coagulation.setup import Setup
from verify.guard.digits import REFERENCE_NOISE, rounding
from verify.guard.files import Table
from verify.guard.files.request import MOMENTS


def exact_moments(setup: Setup, powers: Sequence[int], times: Floats) -> Floats:
    """Return the exact moments of these orders in the user's units, with a row for each order and a
    column for each time.
    """
    solutions = [setup.solution.at(setup.rate * time if time else 0) for time in times.tolist()]
    units = setup.n0 * np.float64(setup.v0 * (setup.density or 1)) ** np.array(powers)
    totals = [[solution.total(power) for solution in solutions] for power in powers]
    return np.asarray(units[:, None] * np.array(totals))


@dataclass(frozen=True, eq=False)
class MomentSeries:
    """The moments that a coagulation solver saved at a series of times, beside the exact ones."""

    name: str
    judged: str
    """The words that tell the user which columns of the file were read as what."""
    setup: Setup
    powers: tuple[int, ...]
    """The orders of the moments that the solver saved: 0 for the number, 1 for the volume, 2 for
    the second moment.
    """
    times: Floats
    runs: Floats
    """The solver's moments in the user's units, indexed by moment, random run and time."""
    step: float | None
    """The longest time step that the solver's file states, or None if it states none."""

    @property
    def names(self) -> list[str]:
        return [MOMENTS[power] for power in self.powers]

    @property
    def replicas(self) -> int:
        return int(self.runs.shape[1])

    @property
    def found(self) -> Floats:
        return np.asarray(self.runs.mean(axis=1))

    @cached_property
    def exact(self) -> Floats:
        return exact_moments(self.setup, self.powers, self.times)

    @cached_property
    def residuals(self) -> Floats:
        """The solver's signed relative error in each moment at each time."""
        return np.asarray(self.found / self.exact - 1)

    @property
    def log_errors(self) -> Floats:
        """ln(solver's moment / exact moment), by moment and time. The errors of successive time
        steps add up in this logarithm.
        """
        return np.log(np.maximum(self.found / self.exact, 1e-300))

    @property
    def errors(self) -> list[float]:
        """For each moment, the solver's largest relative error over all times."""
        return [float(error) for error in abs(self.residuals).max(axis=1)]

    @cached_property
    def changes(self) -> Floats:
        """d ln M / d ln b for each exact moment M at each time, where b is the kernel's
        coefficient.
        """
        earlier = exact_moments(self.setup, self.powers, self.times * (1 - 1e-6))
        return np.asarray(np.log(self.exact / earlier) / 1e-6)

    @cached_property
    def noise(self) -> list[float]:
        """For each moment, the relative error that could come just from the limited digits in the
        solver's file.
        """
        # A time that is a multiple of a round step has few digits, but is not rounded.
        blur = rounding(self.times) / np.where(self.times > 0, self.times, 1)
        shifts = abs(self.changes) * np.where(blur < 1e-3, blur, 0)
        blurs = np.array([rounding(moment[0]) for moment in self.runs]) / self.exact + shifts
        return [REFERENCE_NOISE + float(largest) for largest in blurs.max(axis=1)]

    def at(self, kept: Indices) -> "MomentSeries":
        """Return a copy of a coagulation solver's moments over time that keeps only the saved times
        with the indices ``kept``.
        """
        return replace(self, times=self.times[kept], runs=self.runs[..., kept])

    def thinned(self, most: int) -> "MomentSeries":
        """Return the series of moments at no more than ``most`` of its times, evenly spread and
        including the first and the last.
        """
        return self.at(np.unique(np.linspace(0, len(self.times) - 1, most).round().astype(int)))


def last_time(tables: Sequence[Table]) -> float | None:
    """Return the latest simulated time that all the tables reach, or None if none of them states
    times.
    """
    ends = [
        table.columns["time"][selection.timed_rows(table, "time")].max()
        for table in tables
        if "time" in table.columns
    ]
    return float(min(ends)) if ends else None


def make_series(tables: Sequence[Table], setup: Setup, are_replicas: bool) -> list[MomentSeries]:
    """Return one series of moments for each table or, if the tables are random runs, one series
    that holds them all.

    Raise InputError if the tables hold different moments, or if random runs have different times.
    """
    first, *others = series = [_read(table, setup) for table in tables]
    for other in others:
        if other.powers != first.powers:
            raise InputError(
                f"{other.name} holds {', '.join(other.names)}, but {first.name} holds "
                f"{', '.join(first.names)}; choose the same moments with --y"
            )
        if are_replicas and not are_same(other.times, first.times):
            raise InputError(
                f"{other.name} has other times than {first.name}, so --replicas cannot average the "
                "two; save every run at the same times"
            )
    if not are_replicas:
        return series
    name = name_of_several([run.name for run in series])
    return [replace(first, name=name, runs=np.concatenate([run.runs for run in series], axis=1))]


def _read(table: Table, setup: Setup) -> MomentSeries:
    """Return the moments that a table holds, at all its times up to the one to be judged."""
    rows = selection.timed_rows(table, "time")
    times = table.columns.get("time", np.full(table.length, setup.time))
    selection.refuse(table, rows, times[rows] < 0, "time must be in [0, inf)", times)
    # Times that a solver has summed step by step, or saved with few digits, overshoot a little.
    end = min(setup.time * (1 + selection.SAME_TIME), setup.latest / (setup.rate or 1))
    if not len(rows := rows[times[rows] <= max(end, setup.time)]):
        selection.rows_at(table, setup.time, "time")
        raise InputError(
            f"{table.name} has no rows up to time = {setup.time:g}; give a later --time"
        )
    selection.require_present(table, rows)
    powers = tuple(power for power, name in enumerate(MOMENTS) if name in table.columns)
    moments = np.array([table.columns[MOMENTS[power]] for power in powers])
    runs = [
        _by_time(table, run, times, moments) for run in split_by(replicas_of(table, rows), rows)
    ]
    for run in runs:
        if not are_same(times[run], times[runs[0]]):
            raise InputError(
                f"{table.place(run[0])}: this random run has other times than the first; save "
                "every run at the same times"
            )
    # An adaptive solver states many steps, and its longest one matters most.
    steps = table.columns.get("step", np.zeros(table.length))[rows]
    step = float(steps[np.isfinite(steps)].max(initial=0)) or None
    judged = table.judged(rows[0])
    return MomentSeries(table.name, judged, setup, powers, times[runs[0]], moments[:, runs], step)


def _by_time(table: Table, rows: Indices, times: Floats, moments: Floats) -> Indices:
    """Sort the rows of a table of moments by time, and leave out exact repeats.

    Raise InputError if two rows give different moments for the same time.
    """
    rows = rows[np.argsort(times[rows], kind="stable")]
    repeats = np.diff(times[rows]) == 0
    differs = ~np.isclose(moments[:, rows[1:]], moments[:, rows[:-1]], 0, 0, equal_nan=True)
    for at in np.flatnonzero(repeats & differs.any(axis=0))[:1]:
        raise InputError(
            f"{table.place(rows[at + 1])}: the time {times[rows[at]]:g} already has other moments "
            f"({table.place(rows[at])}); name the right column of times with --time-from or, if "
            "the file holds several random runs, number them in a column named replica"
        )
    return np.compress(np.append(True, ~repeats), rows)

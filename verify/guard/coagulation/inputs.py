"""Judge the tables read from a coagulation solver's files.

If a failure could come from an ambiguity in a file, such as the unit of time, ask the user about it
and do not blame the solver.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from verify.errors import InputError
from verify.guard import rows
from verify.guard.coagulation.comparison import best_reading
from verify.guard.coagulation.judgement import SpectrumJudgement, judge
from verify.guard.coagulation.moments.judgement import MomentJudgement, judge_moments
from verify.guard.coagulation.moments.series import last_time, make_series
from verify.guard.coagulation.results import (
    Bins,
    Particles,
    as_replicas,
    make_result,
    time_in,
    without_false_replicas,
)
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import VOLUME
from verify.guard.files import Table
from verify.guard.judgement import Status
from verify.guard.time_units import in_the_unit_of, seconds_in


@dataclass(frozen=True)
class Settings:
    """The options that say how a solver's results are to be judged, such as the tolerance."""

    time: float | None = None
    """The simulated time to judge, or None to take it from the files."""
    tol: float | None = None
    order: float | None = None
    steps: Sequence[float] | None = None
    """One over each result's resolution, if the user gave --resolution."""
    are_replicas: bool = False
    chose_values: bool = False
    """Whether the user has said where a solver's values or particle weights come from, with --y or
    --weight. If so, an unread column of the file is no reason to stop and ask.
    """


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge_tables(
    tables: Sequence[Table], setup: Setup, settings: Settings
) -> SpectrumJudgement | MomentJudgement:
    """Judge a coagulation solver by the tables read from its files, as spectra or as moments.

    Raise InputError if the tables do not fit the options, or leave the time open.
    """
    rows.checked_x_at(setup.x_at, tables)
    if settings.are_replicas and (settings.order or settings.steps):
        raise InputError(
            "--order and --resolution are for runs at different resolutions, not for --replicas"
        )
    tables = [in_the_unit_of(table, settings.time) for table in tables]
    if settings.time is None:
        of_moments = setup.values == "moments"
        if (time := last_time(tables) if of_moments else rows.own_time(tables, "time")) is None:
            raise InputError(
                f"{tables[0].name} does not state its simulated time; give the time with --time, "
                "or name its column with --time-from"
            )
        setup = replace(setup, time=time)
        setup.require_in_reach()
    tables = [without_false_replicas(table, setup) for table in tables]
    judgement = _judged(tables, setup, settings)
    if settings.time is None:
        _settle_the_unit_of_time(judgement, tables[0])
    if isinstance(judgement, SpectrumJudgement) and judgement.status is not Status.PASSED:
        _ask_about_unused_columns(judgement, tables[0], settings)
        _ask_where_x_lies(judgement, tables, settings)
    judgement.notes += rows.reading_notes(tables)
    return judgement


def _judged(
    tables: Sequence[Table], setup: Setup, settings: Settings
) -> SpectrumJudgement | MomentJudgement:
    if settings.are_replicas and len(tables) == 1 and "replica" not in tables[0].columns:
        raise InputError(
            f"--replicas needs several files, or one with a column named replica, but "
            f"{tables[0].name} holds one run"
        )
    if setup.values == "moments":
        series = make_series(tables, setup, settings.are_replicas)
        return judge_moments(series, setup, settings.tol, settings.order, settings.steps)
    results = [make_result(table, setup) for table in tables]
    notes = [
        f"{table.name} gives its time as {time:g}, not {setup.time:g} as it is judged"
        for table in tables
        if not abs((time := time_in(table, setup)) - setup.time) <= rows.SAME_TIME * setup.time
    ]
    if settings.are_replicas:
        results = [as_replicas(results)]
    judgement = judge(results, setup, settings.tol, settings.order, settings.steps)
    judgement.notes += notes
    return judgement


def _settle_the_unit_of_time(judgement: SpectrumJudgement | MomentJudgement, table: Table) -> None:
    """Warn if a file's times are not in seconds, as the kernel's coefficient may well be per
    second.

    Add a note to the judgement. If the solver has failed, raise InputError instead, and ask for
    --time.
    """
    unit, time = table.units.get("time", ""), judgement.setup.time
    if not (seconds := seconds_in(unit)) or seconds == 1 or not time:
        return
    if judgement.status is Status.FAILED:
        raise InputError(
            f"{table.name} stores its times in {unit:.40}, and the kernel's coefficient b may use "
            f"another unit of time. Give --time {time * seconds:.9g} if b is per second, or "
            f"--time {time:.9g} if b uses the file's unit"
        )
    judgement.notes.append(
        f"the file's times are in {unit:.40}, and the kernel's coefficient b is taken to be per "
        "that unit too"
    )


def _ask_about_unused_columns(
    judgement: SpectrumJudgement, table: Table, settings: Settings
) -> None:
    """Ask the user about the columns of a file that were not read, if its list of particles has
    failed the check and has a wrong total volume.

    Such a column may hold the particles' weights, or tell several times or runs apart. The question
    is raised as InputError, or added as a note if the user has already chosen the weights.
    """
    finest = judgement.spectra[-1]
    if not (isinstance(finest.result, Particles) and table.unused and judgement.failures):
        return
    # Dropping weights, or pooling times or runs, changes the total volume. A wrong kernel does not.
    volume = finest.factors[VOLUME]
    if volume < 1.5 if finest.result.weights is not None else 1 / 1.2 < volume < 1.2:
        return
    others = "If it holds times, give --time-from NAME. If it numbers random runs, name it replica"
    unused = ", ".join(table.unused[:6])
    if settings.chose_values:
        judgement.notes.append(
            "the solver's failure may come from a column of its file that was not read: "
            f"{unused}. {others}"
        )
        return
    weights = table.labels.get("value")
    confirm = f"--y {weights}" if weights else "--weight 1, or the weight that all particles have"
    raise InputError(
        f"{table.name}: the particles do not fit the exact solution, but the data in {unused} was "
        f"not read. If it holds their weights, give --y NAME. {others}. If it is none of these, "
        f"confirm the weights by giving {confirm}"
    )


def _ask_where_x_lies(
    judgement: SpectrumJudgement, tables: Sequence[Table], settings: Settings
) -> None:
    """Make the judgement inconclusive, and ask for --x-at, if the sizes fit far better as bin
    edges.

    A solver must not be blamed because edges without a label were taken for the bins' centres.
    """
    setup, finest = judgement.setup, judgement.spectra[-1]
    unread = judgement.comparison.unread[-1]
    if setup.x_at or not isinstance(unread, Bins) or unread.cells or finest.has_exact_bins:
        return
    table = max(
        (source for source in tables if unread.name.startswith(source.name)),
        key=lambda source: source.name,
    )
    rival = judgement.cause.error if judgement.cause else None
    for side in ("left", "right"):
        other = replace(setup, x_at=side)
        try:
            error = best_reading(make_result(table, other), other).error
            is_nearer = error < min(finest.error / 2, math.inf if rival is None else 2 * rival)
            # Noise can hide the improvement in the L1 error of random runs, but not in their tests.
            if not (is_nearer or (judgement.tests and judgement.failures)):
                continue
            status = _judged(tables, other, settings).status
        except InputError:  # the sizes cannot be edges on this side
            continue
        if status is Status.PASSED or (status is Status.INCONCLUSIVE and is_nearer):
            judgement.failures, judgement.cause = [], None
            judgement.doubts = [
                "the file does not say where in its bin each size x lies, and the result fits far "
                f"better if x is the {side} edge. If it is, give --x-at {side}; if not, give "
                "--x-at centre or --x-at point"
            ]
            return

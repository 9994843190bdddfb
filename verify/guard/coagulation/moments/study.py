"""Extrapolate a solver's moments, saved at several resolutions, to infinitely fine resolution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from verify.errors import InputError
from verify.guard.coagulation.moments.series import MomentSeries
from verify.guard.coagulation.replicas import FLOOR, IF_RANDOM_RUNS, RUNS_ARE_NO_STUDY
from verify.guard.convergence import Convergence, Level
from verify.guard.extrapolation import Limit, extrapolate
from verify.guard.refinement import find_refinement, time_step_keeps_up
from verify.guard.study import CLEAR_RATIO, LEAST_RATIO, spread

MOST_TIMES = 200


@dataclass(frozen=True, eq=False)
class MomentRun:
    """The moments of one run of a solver, with the time step or inverse resolution that ranks the
    run.
    """

    series: MomentSeries
    step: float


@dataclass(frozen=True, eq=False)
class MomentStudy:
    """A refinement study of moments: runs of one solver at several resolutions."""

    runs: list[MomentRun]
    """The solver's runs, from the coarsest resolution to the finest."""

    @cached_property
    def extrapolated(self) -> list[MomentRun]:
        """The solver's two or three finest runs whose step sizes differ enough to extrapolate its
        errors to a step size of 0.
        """
        return spread(self.runs, LEAST_RATIO)[-3:]

    @property
    def refines_the_time_step(self) -> bool:
        """Whether the solver's two finest runs used in extrapolation state their time steps, and
        these shrink about as fast as the resolution grows. If not, extrapolation may leave the time
        step's error.
        """
        coarse, fine = self.extrapolated[-2:]
        if not (coarse.series.step and fine.series.step):
            return False
        return time_step_keeps_up(coarse.series.step / fine.series.step, coarse.step / fine.step)

    @cached_property
    def common(self) -> MomentSeries:
        """The moments of the solver's finest run, at only the times at which it can be compared
        with the coarser runs that are used in extrapolation.

        These are the times that all those runs saved or, if none is late enough, the times within
        the range of each.
        """
        finest = self.runs[-1].series
        is_shared, is_reached = np.ones((2, len(finest.times)), bool)
        for times in (run.series.times for run in self.extrapolated):
            low, high = finest.times * (1 - 1e-5), finest.times * (1 + 1e-5)
            is_shared &= np.searchsorted(times, low) < np.searchsorted(times, high, side="right")
            is_reached &= (times[0] <= high) & (low <= times[-1])
        kept = (
            is_shared if (is_shared & (finest.times >= finest.times[-1] / 2)).any() else is_reached
        )
        if not kept.any():
            raise InputError(
                "the files of moments have no range of time in common; save all runs at the same "
                "times"
            )
        return finest.at(np.flatnonzero(kept)).thinned(MOST_TIMES)

    @cached_property
    def limits(self) -> list[Limit]:
        """For each moment, ln(solver's value / exact value) over time, extrapolated to infinitely
        fine resolution.
        """
        steps, limits = [run.step for run in self.extrapolated], []
        series = [run.series for run in self.extrapolated]
        for at in range(len(self.common.powers)):
            errors = [np.interp(self.common.times, run.times, run.log_errors[at]) for run in series]
            noise = sum(run.noise[at] for run in series[-2:]) / 2
            limits.append(extrapolate(steps, np.array(errors), noise))
        return limits

    @property
    def limit(self) -> MomentSeries:
        """The moments over time that the solver's runs converge to as they are refined."""
        errors = np.array([limit.errors for limit in self.limits])
        return replace(self.common, runs=(self.common.exact * np.exp(errors))[:, None])

    @property
    def margins(self) -> list[float]:
        """For each moment, the largest extrapolated error that still counts as agreement with the
        exact solution.
        """
        return [max(limit.uncertainty, FLOOR) for limit in self.limits]

    @property
    def hidden_bias(self) -> list[float]:
        """For each moment, a bound on the relative error that would remain however far the solver
        were refined.
        """
        return [float(np.expm1(limit.largest + limit.uncertainty)) for limit in self.limits]

    def convergence(self, moment: int, is_spread: bool = False) -> Convergence:
        """Return how a moment's largest relative error falls from run to run.

        With ``is_spread``, use only runs whose steps are far enough apart to show an order of
        convergence.
        """
        runs = spread(self.runs, CLEAR_RATIO) if is_spread else self.runs
        levels = [
            Level(run.step, run.series.errors[moment], run.series.noise[moment]) for run in runs
        ]
        return Convergence(f"error in {self.common.names[moment]}", levels)


def as_study(series: Sequence[MomentSeries], steps: Sequence[float] | None) -> MomentStudy:
    """Rank the moments of several runs from coarse to fine, by the given steps or else by their
    time steps.

    Raise InputError if they are random runs, or if two have the same step.
    """
    if any(run.replicas > 1 for run in series):
        raise InputError(RUNS_ARE_NO_STUDY)
    names, time_steps = [run.name for run in series], [run.step for run in series]
    found = find_refinement(names, [1] * len(series), time_steps, steps, IF_RANDOM_RUNS)
    pairs = zip(found.ranking, found.steps, strict=True)
    return MomentStudy([MomentRun(series[at], step) for at, step in pairs])

"""A refinement study of moments: the limit that each moment's errors converge to."""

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
    series: MomentSeries
    step: float


@dataclass(frozen=True, eq=False)
class MomentStudy:
    runs: list[MomentRun]
    """From the coarsest to the finest."""

    @cached_property
    def extrapolated(self) -> list[MomentRun]:
        return spread(self.runs, LEAST_RATIO)[-3:]

    @property
    def refines_the_time_step(self) -> bool:
        coarse, fine = self.extrapolated[-2:]
        if not (coarse.series.step and fine.series.step):
            return False
        return time_step_keeps_up(coarse.series.step / fine.series.step, coarse.step / fine.step)

    @cached_property
    def common(self) -> MomentSeries:
        """The finest result, at times that all results reach. Times that all have are preferred."""
        finest = self.runs[-1].series
        is_shared, is_reached = np.ones((2, len(finest.times)), bool)
        for times in (each.series.times for each in self.extrapolated):
            low, high = finest.times * (1 - 1e-5), finest.times * (1 + 1e-5)
            is_shared &= np.searchsorted(times, low) < np.searchsorted(times, high, side="right")
            is_reached &= (times[0] <= high) & (low <= times[-1])
        kept = (
            is_shared if (is_shared & (finest.times >= finest.times[-1] / 2)).any() else is_reached
        )
        if not kept.any():
            raise InputError("the results share no times; save all of them over the same times")
        return finest.at(np.flatnonzero(kept)).thinned(MOST_TIMES)

    @cached_property
    def limits(self) -> list[Limit]:
        """For each moment, the limit of the errors of its logarithm at the common times."""
        steps, limits = [each.step for each in self.extrapolated], []
        series = [each.series for each in self.extrapolated]
        for at in range(len(self.common.powers)):
            errors = [np.interp(self.common.times, it.times, it.log_errors[at]) for it in series]
            noise = sum(each.noise[at] for each in series[-2:]) / 2
            limits.append(extrapolate(steps, np.array(errors), noise))
        return limits

    @property
    def limit(self) -> MomentSeries:
        """The moments that the results converge to."""
        errors = np.array([each.errors for each in self.limits])
        return replace(self.common, runs=(self.common.exact * np.exp(errors))[:, None])

    @property
    def margins(self) -> list[float]:
        """For each moment, the largest error of its limit that is no bias."""
        return [max(each.uncertainty, FLOOR) for each in self.limits]

    @property
    def hidden_bias(self) -> list[float]:
        """For each moment, a bound on the relative error that further refinement would leave."""
        return [float(np.expm1(each.largest + each.uncertainty)) for each in self.limits]

    def convergence(self, moment: int, is_spread: bool = False) -> Convergence:
        """The largest errors of a moment: in all results, or in those that show an order."""
        runs = spread(self.runs, CLEAR_RATIO) if is_spread else self.runs
        levels = [Level(it.step, it.series.errors[moment], it.series.noise[moment]) for it in runs]
        return Convergence(f"error in {self.common.names[moment]}", levels)


def as_study(series: Sequence[MomentSeries], steps: Sequence[float] | None) -> MomentStudy:
    if any(each.replicas > 1 for each in series):
        raise InputError(RUNS_ARE_NO_STUDY)
    names, time_steps = [each.name for each in series], [each.step for each in series]
    found = find_refinement(names, [1] * len(series), time_steps, steps, IF_RANDOM_RUNS)
    pairs = zip(found.ranking, found.steps, strict=True)
    return MomentStudy([MomentRun(series[at], step) for at, step in pairs])

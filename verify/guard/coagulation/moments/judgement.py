"""Decide whether a coagulation solver's moments over time pass, fail or are inconclusive.

The input is one result, several at different resolutions, or independent random runs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from verify.guard import sensitivity
from verify.guard.baseline import Baseline
from verify.guard.coagulation import remedies
from verify.guard.coagulation.ageing import age, pace, time_step
from verify.guard.coagulation.baselines import baseline_for, baseline_of_errors
from verify.guard.coagulation.judgement import DEFAULT_TOL, REPLICAS
from verify.guard.coagulation.moments.causes import CHANCE, find_cause
from verify.guard.coagulation.moments.series import MomentSeries
from verify.guard.coagulation.moments.study import MomentStudy, as_study
from verify.guard.coagulation.replicas import (
    FEW_LARGE,
    FLOOR,
    TIME_STEP_FIRST,
    Tests,
    standard_errors,
)
from verify.guard.coagulation.setup import Setup
from verify.guard.convergence import ORDER_MARGIN
from verify.guard.extrapolation import LOWEST_ORDER, Limit
from verify.guard.judgement import FailureCause, Judgement, Status, above_tolerance, percent

SETTLED = 0.1
"""An extrapolated moment with a larger relative uncertainty than this is no evidence for or against
a solver.
"""
REFINE_THE_TIME_STEP = "two or more files, with the time step halved and stated in a column dt"


@dataclass(eq=False)
class MomentJudgement(Judgement):
    """The status of a solver that saved its moments over time, with the reasons and the figures
    behind it.
    """

    setup: Setup
    series: list[MomentSeries]
    """The moments of each result, from the coarsest resolution to the finest."""
    tol: float | None
    study: MomentStudy | None = None
    tests: Tests | None = None

    @property
    def mode(self) -> Literal["one result", "study", "replicas"]:
        return "replicas" if self.tests else "study" if self.study else "one result"

    @property
    def is_finite(self) -> bool:
        return all(np.isfinite(result.residuals).all() for result in self.series)

    @property
    def unnoticed_error_in_b(self) -> float | None:
        """The relative error in the kernel's coefficient b below which a mistake could go
        unnoticed.

        It is None if no saved moment depends on b, or if a value is not finite.
        """
        if not self.series[-1].changes.any() or not self.is_finite:
            return None
        if self.tests:
            return self.tests.noticed / self.setup.scaled_time
        if study := self.study:
            series = study.common
            bounds = np.add([limit.largest for limit in study.limits], study.margins)
        else:
            series = self.series[0]
            bounds = np.add(series.errors, self.tol or DEFAULT_TOL)
        return float((bounds / np.maximum(abs(series.changes).max(axis=1), 1e-300)).min())

    @property
    def baseline(self) -> Baseline:
        mode = f"{self.mode} of {', '.join(self.series[-1].names)}"
        if self.tests:
            return baseline_for(self.setup, mode, self.tests.stored, self.tests.regressions)

        names = [result.name for result in self.series]
        errors = [dict(zip(result.names, result.errors, strict=True)) for result in self.series]
        return baseline_of_errors(
            self.setup, mode, names, errors, lambda result, at: self.series[result].noise[at]
        )


@np.errstate(all="ignore")  # a solver that blew up can overflow any sum
def judge_moments(
    series: Sequence[MomentSeries],
    setup: Setup,
    tol: float | None,
    order: float | None,
    steps: Sequence[float] | None,
) -> MomentJudgement:
    """Judge a coagulation solver's moments over time against the exact ones.

    ``order`` is the order of convergence to require. ``steps`` holds one over each result's
    resolution, if the user stated the resolutions.
    """
    study = as_study(series, steps) if len(series) > 1 else None
    ranked = [run.series for run in study.runs] if study else list(series)
    judgement, finest = MomentJudgement(setup, ranked, tol, study), ranked[-1]
    if finest.replicas > 1:
        judgement.tests = _run_tests(finest, tol)
    for result in ranked:
        if count := int((~np.isfinite(result.runs / result.exact[:, None])).sum()):
            judgement.failures.append(f"{result.name} has {count} NaN or infinite values")
    if judgement.failures:
        return judgement
    if judgement.tests:
        _judge_replicas(judgement, judgement.tests)
    elif study:
        _judge_study(judgement, study, order)
    else:
        _judge_one(judgement)
    for result in ranked:
        if result.times[-1] < 0.9 * setup.time:
            judgement.doubts.append(
                f"{result.name} ends at t = {result.times[-1]:g}, well before the time to be "
                f"judged, {setup.time:g}; run longer, or give an earlier --time"
            )
    if judgement.status is Status.PASSED:
        _require_sensitivity(judgement)
    return judgement


def _from_the_time_step(series: MomentSeries) -> float:
    """Return a bound on the error that a first-order time step causes in a moment's logarithm."""
    setup, step = series.setup, series.step
    # If coagulation slows down with time, the first step makes the most progress, not the last.
    first = min((step or 0) * setup.rate * pace(setup.solution.at(0)), 1)
    return 4 * max(time_step(setup, step) * age(setup.solution), first / 4)


def _is_gross(series: MomentSeries) -> bool:
    """Return whether a moment's error is larger than noise, the time step and coarse bins can
    explain.
    """
    errors = series.log_errors
    # Bins that double in volume widen the spectrum, which raises ln M2 by up to about ``age``.
    is_widened = (np.array(series.powers)[:, None] == 2) & (errors > 0)
    widened = is_widened * age(series.setup.solution)
    return not (abs(errors) - widened).max() <= CHANCE + _from_the_time_step(series)


def _drift(series: MomentSeries, allowed: float) -> FailureCause | None:
    """Name the cause if the total volume M1, which merging conserves, changes by more than the
    share ``allowed``.
    """
    if 1 not in series.powers:
        return None
    volumes = series.found[series.powers.index(1)]
    changes = volumes / volumes[0] - 1
    change = float(changes[abs(changes).argmax()])
    if not allowed + series.noise[series.powers.index(1)] < abs(change) < math.inf:
        return None
    kind = "lost" if change < 0 else "gained"
    message = f"volume is {kind}: the total volume M1 changes by {percent(abs(change))} in the run"
    return FailureCause(f"{kind}-volume", message)


def _judge_one(judgement: MomentJudgement) -> None:
    """Judge the moments of a single run by the tolerance.

    An error above the default tolerance is only a doubt if a long time step or noise could explain
    it.
    """
    [series], tol = judgement.series, judgement.tol or DEFAULT_TOL
    if not (above := above_tolerance(series.names, series.errors, tol)):
        return
    judgement.cause = find_cause(series, has_time_step=True) or _drift(series, tol)
    if judgement.tol or judgement.cause or _is_gross(series):
        judgement.failures += above
        return
    judgement.doubts.append(
        f"{above[-1]}, which a long time step or noise could explain even in a correct solver. To "
        f"decide, supply a refinement study ({REFINE_THE_TIME_STEP}), or {REPLICAS}"
    )


def _judge_study(judgement: MomentJudgement, study: MomentStudy, required: float | None) -> None:
    """Judge moments at several resolutions by what they converge to, and by any ``required`` order
    of convergence.
    """
    finest = judgement.series[-1]
    if judgement.tol:
        judgement.failures += above_tolerance(finest.names, finest.errors, judgement.tol)
    excesses = [
        limit.largest / margin for limit, margin in zip(study.limits, study.margins, strict=True)
    ]
    is_known = [_is_known(limit, finest) for limit in study.limits]
    if max(known := np.where(is_known, excesses, 0)) > 1:
        _judge_the_bias(judgement, study, int(known.argmax()))
    elif not all(is_known) and _is_gross(finest):
        judgement.cause = find_cause(finest, has_time_step=True)
        worst = int(abs(finest.log_errors).max(axis=1).argmax())
        judgement.failures.append(
            f"the error in {finest.names[worst]}, {finest.errors[worst]:.3g}, is more than noise, "
            "the time step and coarse bins can explain"
        )
    elif not all(is_known):
        judgement.doubts.append(
            f"{finest.names[is_known.index(False)]} has not settled as the solver is refined, so "
            "the value that it converges to is not known: add finer results, or judge an earlier "
            "--time"
        )
    if len(study.extrapolated) == 2:
        judgement.notes.append(
            "two results cannot show how fast the solver converges, so the extrapolation assumes "
            "an order of at least 1. A third result, twice as fine, would measure the order"
        )
    for at, limit in enumerate(study.limits if required else []):
        assert required
        convergence = study.convergence(at, is_spread=True)
        # A small remaining bias, or rounding, lowers the order of the errors. The differences
        # between the results still show the true order.
        is_hidden = (limit.order or 0) >= required - ORDER_MARGIN
        is_constant = abs(limit.alternatives).max() <= limit.noise
        if convergence.falls_short_of(required, ORDER_MARGIN) and not (is_hidden or is_constant):
            judgement.failures.append(
                f"the observed order of convergence in {finest.names[at]}, "
                f"{convergence.observed_order:.2f}, is below the required {required:g}"
            )


def _is_known(limit: Limit, finest: MomentSeries) -> bool:
    """Return whether a solver's results are fine enough for a moment's extrapolated value to be
    trusted.

    If the solution changes much within one time step, as it does near gelation, the results can
    agree with each other long before they are right.
    """
    if limit.uncertainty <= max(FLOOR, limit.largest / 50):
        return True
    if limit.order is None:
        return limit.uncertainty <= SETTLED and _from_the_time_step(finest) <= 1
    return limit.uncertainty <= SETTLED and limit.order > LOWEST_ORDER


def _judge_the_bias(judgement: MomentJudgement, study: MomentStudy, moment: int) -> None:
    """Add a failure or a doubt for a moment that converges to a wrong value as the solver is
    refined.
    """
    finest, limit, margin = judgement.series[-1], study.limits[moment], study.margins[moment]
    at = int(abs(limit.errors).argmax())
    error = math.expm1(limit.errors[at])
    off = f"{percent(abs(error))} too {'large' if error > 0 else 'small'}"
    bias = (
        f"the results converge to an {finest.names[moment]} that is {off} "
        f"(± {percent(limit.uncertainty)}) at t = {study.common.times[at]:g}"
    )
    is_refined = study.refines_the_time_step
    judgement.cause = find_cause(study.limit, not is_refined) or _drift(study.limit, 2 * margin)
    if judgement.cause:
        judgement.failures.append(bias)
    elif not is_refined and limit.largest <= margin + _from_the_time_step(finest):
        judgement.doubts.append(
            f"{bias}. Rule out the time step first, as it could cause this error in a correct "
            "solver: shorten it from run to run, and state it in a column named dt"
        )
    elif limit.largest <= 2 * margin:
        judgement.doubts.append(
            f"{bias}, but the extrapolation to infinitely fine resolution is too uncertain to "
            "fail the solver: add a finer result"
        )
    else:
        judgement.failures.append(
            f"{bias}, although the time step was refined" if is_refined else bias
        )
        if finest.powers[moment] == 2:
            judgement.notes.append(
                "if the moments come from a solver with bins, the bins widen the spectrum and "
                "raise M2: refine the bins together with the time step"
            )


def _run_tests(series: MomentSeries, allowed: float | None) -> Tests:
    """Test the mean of each moment over random runs: at the last time, and near a half and a
    quarter of that time.
    """
    nearest = [abs(series.times - series.times[-1] / divisor).argmin() for divisor in (1, 2, 4)]
    series = series.at(np.unique(nearest)[::-1])
    names = [f"{name} at t = {time:g}" for name in series.names for time in series.times.tolist()]
    ratios = (series.runs / series.exact[:, None]).transpose(0, 2, 1).reshape(len(names), -1)
    slopes = series.changes.ravel() / (series.setup.scaled_time or 1)
    # Once a few particles hold most of M2, the finite number of simulated particles limits it.
    is_limited = ratios.std(axis=1, ddof=1) > FEW_LARGE * ratios.mean(axis=1)
    is_limited &= np.repeat(series.powers, len(series.times)) == 2
    return Tests(
        names,
        series.replicas,
        ratios.mean(axis=1) - 1,
        standard_errors(ratios),
        slopes * ~is_limited,
        allowed or FLOOR,
        above_the_bins=None,
        excused=1.0 * is_limited,
    )


def _judge_replicas(judgement: MomentJudgement, tests: Tests) -> None:
    """Judge the moments of independent random runs by the statistical tests on their mean."""
    [series] = judgement.series
    tests.judge(judgement, judgement.setup.solution)
    if np.any(tests.excused):
        judgement.notes.append(
            f"M2 scatters by over {FEW_LARGE:.0%} from run to run, so a few particles hold most of "
            "it. With so few particles, M2 may fall far short of the exact solution, and is "
            "hardly tested"
        )
    # A few wild runs widen a test so much that it rejects nothing.
    excess = np.where(tests.excused, tests.bias, abs(tests.bias))
    for at in np.flatnonzero(excess > CHANCE)[:1]:
        judgement.doubts.append(
            f"{tests.names[at]} is off by {100 * tests.bias[at]:+.3g}%, but the runs scatter too "
            "much to tell whether that is chance; supply more runs, or more particles in each"
        )
    if judgement.failures:
        if np.any(tests.excused) and len(series.powers) > 1:
            series = replace(series, powers=series.powers[:-1], runs=series.runs[:-1])
        judgement.cause = find_cause(series, has_time_step=True) or _drift(series, DEFAULT_TOL)
        if not judgement.cause:
            judgement.notes.append(TIME_STEP_FIRST)


def _require_sensitivity(judgement: MomentJudgement) -> None:
    """Make a pass inconclusive if a solver whose kernel is 20% off would have passed too."""
    setup, unnoticed = judgement.setup, judgement.unnoticed_error_in_b
    if not setup.scaled_time:
        judgement.notes.append(sensitivity.ONLY_THE_START)
    elif judgement.series[-1].powers == (1,):
        judgement.doubts.append(
            "the total volume M1 does not change as particles merge, so it cannot show a wrong "
            "rate: save M0 or M2 too"
        )
    elif unnoticed is None or unnoticed >= sensitivity.RATE_OFF:
        gain = sensitivity.needed_gain(unnoticed or 1e100)
        if judgement.tests:
            advice = remedies.for_replicas(setup, gain)
        elif judgement.study:
            advice = remedies.for_a_time_step(setup, gain)
        else:
            advice = remedies.for_a_tolerance(setup, gain, judgement.tol or DEFAULT_TOL)
        judgement.doubts.append(sensitivity.could_not_fail(advice))

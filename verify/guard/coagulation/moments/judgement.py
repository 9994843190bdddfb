"""The judgement on moments over time: from one run, from a refinement study, or from replicas."""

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
"""A limit with a larger relative uncertainty says nothing, for or against a solver."""
REFINE_THE_TIME_STEP = "two or more files, with the time step halved and stated in a column dt"


@dataclass(eq=False)
class MomentJudgement(Judgement):
    setup: Setup
    series: list[MomentSeries]
    """From the coarsest to the finest."""
    tol: float | None
    study: MomentStudy | None = None
    tests: Tests | None = None

    @property
    def mode(self) -> Literal["one result", "study", "replicas"]:
        return "replicas" if self.tests else "study" if self.study else "one result"

    @property
    def is_finite(self) -> bool:
        return all(np.isfinite(each.residuals).all() for each in self.series)

    @property
    def unnoticed_error_in_b(self) -> float | None:
        """The relative error in b that could hide, or that replicas would notice."""
        if not self.series[-1].changes.any() or not self.is_finite:
            return None
        if self.tests:
            return self.tests.noticed / self.setup.scaled_time
        if study := self.study:
            series = study.common
            bounds = np.add([each.largest for each in study.limits], study.margins)
        else:
            series = self.series[0]
            bounds = np.add(series.errors, self.tol or DEFAULT_TOL)
        return float((bounds / np.maximum(abs(series.changes).max(axis=1), 1e-300)).min())

    @property
    def baseline(self) -> Baseline:
        mode = f"{self.mode} of {', '.join(self.series[-1].names)}"
        if self.tests:
            return baseline_for(self.setup, mode, self.tests.stored, self.tests.regressions)

        names = [each.name for each in self.series]
        errors = [dict(zip(each.names, each.errors, strict=True)) for each in self.series]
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
    study = as_study(series, steps) if len(series) > 1 else None
    ranked = [each.series for each in study.runs] if study else list(series)
    judgement, finest = MomentJudgement(setup, ranked, tol, study), ranked[-1]
    if finest.replicas > 1:
        judgement.tests = _run_tests(finest, tol)
    for each in ranked:
        if count := int((~np.isfinite(each.runs / each.exact[:, None])).sum()):
            judgement.failures.append(f"{each.name} has {count} NaN or infinite values")
    if judgement.failures:
        return judgement
    if judgement.tests:
        _judge_replicas(judgement, judgement.tests)
    elif study:
        _judge_study(judgement, study, order)
    else:
        _judge_one(judgement)
    for each in ranked:
        if each.times[-1] < 0.9 * setup.time:
            judgement.doubts.append(
                f"{each.name} ends at t = {each.times[-1]:g}, well before {setup.time:g}"
            )
    if judgement.status is Status.PASSED:
        _require_sensitivity(judgement)
    return judgement


def _from_the_time_step(series: MomentSeries) -> float:
    """A bound on the error that a time step of order 1 makes in the logarithm of a moment."""
    setup, step = series.setup, series.step
    # Where the solution slows down, the first step is the longest in age.
    first = min((step or 0) * setup.rate * pace(setup.solution.at(0)), 1)
    return 4 * max(time_step(setup, step) * age(setup.solution), first / 4)


def _is_gross(series: MomentSeries) -> bool:
    """Whether an error is more than noise, the time step and coarse bins can explain."""
    errors = series.log_errors
    # Bins of a factor 2 widen the spectrum, which adds up to about the age to the error of ln M2.
    is_widened = (np.array(series.powers)[:, None] == 2) & (errors > 0)
    widened = is_widened * age(series.setup.solution)
    return not (abs(errors) - widened).max() <= CHANCE + _from_the_time_step(series)


def _drift(series: MomentSeries, allowed: float) -> FailureCause | None:
    """Merging conserves M1, whatever it was at the start."""
    if 1 not in series.powers:
        return None
    volumes = series.found[series.powers.index(1)]
    changes = volumes / volumes[0] - 1
    change = float(changes[abs(changes).argmax()])
    if not allowed + series.noise[series.powers.index(1)] < abs(change) < math.inf:
        return None
    kind = "lost" if change < 0 else "gained"
    return FailureCause(f"{kind}-volume", f"volume is {kind}: M1 changes by {percent(abs(change))}")


def _judge_one(judgement: MomentJudgement) -> None:
    [series], tol = judgement.series, judgement.tol or DEFAULT_TOL
    if not (above := above_tolerance(series.names, series.errors, tol)):
        return
    judgement.cause = find_cause(series, has_time_step=True) or _drift(series, tol)
    if judgement.tol or judgement.cause or _is_gross(series):
        judgement.failures += above
        return
    judgement.doubts.append(
        f"{above[-1]}, which a long time step or noise could explain. Supply a refinement study "
        f"({REFINE_THE_TIME_STEP}), or {REPLICAS}"
    )


def _judge_study(judgement: MomentJudgement, study: MomentStudy, required: float | None) -> None:
    finest = judgement.series[-1]
    judgement.failures += (
        above_tolerance(finest.names, finest.errors, judgement.tol) if judgement.tol else []
    )
    excesses = [it.largest / margin for it, margin in zip(study.limits, study.margins, strict=True)]
    is_known = [_is_known(limit, finest) for limit in study.limits]
    if max(known := np.where(is_known, excesses, 0)) > 1:
        _judge_the_bias(judgement, study, int(known.argmax()))
    elif not all(is_known) and _is_gross(finest):
        judgement.cause = find_cause(finest, has_time_step=True)
        worst = int(abs(finest.log_errors).max(axis=1).argmax())
        judgement.failures.append(
            f"the error in {finest.names[worst]}, {finest.errors[worst]:.3g}, is more than noise, "
            "the time step and coarse bins explain"
        )
    elif not all(is_known):
        judgement.doubts.append(
            f"{finest.names[is_known.index(False)]} has not settled from result to result, so its "
            "limit is not known: add finer results, or judge an earlier --time"
        )
    if len(study.extrapolated) == 2:
        judgement.notes.append(
            "two results cannot show the order of their differences, so the limit assumes an order "
            "of at least 1. A third result, twice as fine, would measure it"
        )
    for at, limit in enumerate(study.limits if required else []):
        assert required
        convergence = study.convergence(at, is_spread=True)
        # An error that nears a limit, or rounding, hides the order that its differences still show.
        is_hidden = (limit.order or 0) >= required - ORDER_MARGIN
        is_constant = abs(limit.alternatives).max() <= limit.noise
        if convergence.falls_short_of(required, ORDER_MARGIN) and not (is_hidden or is_constant):
            judgement.failures.append(
                f"the observed order {convergence.observed_order:.2f} in {finest.names[at]} is "
                f"below the required {required:g}"
            )


def _is_known(limit: Limit, finest: MomentSeries) -> bool:
    """Whether the results are fine enough for a moment's limit to be trusted.

    Where a step is long against the solution's pace, as near gelation, differences can be small
    long before the error is.
    """
    if limit.uncertainty <= max(FLOOR, limit.largest / 50):
        return True
    if limit.order is None:
        return limit.uncertainty <= SETTLED and _from_the_time_step(finest) <= 1
    return limit.uncertainty <= SETTLED and limit.order > LOWEST_ORDER


def _judge_the_bias(judgement: MomentJudgement, study: MomentStudy, moment: int) -> None:
    finest, limit, margin = judgement.series[-1], study.limits[moment], study.margins[moment]
    at = int(abs(limit.errors).argmax())
    error = math.expm1(limit.errors[at])
    off = f"{percent(abs(error))} too {'large' if error > 0 else 'small'}"
    bias = (
        f"the study converges to an {finest.names[moment]} that is {off} at t = "
        f"{study.common.times[at]:g} (± {percent(limit.uncertainty)})"
    )
    is_refined = study.refines_the_time_step
    judgement.cause = find_cause(study.limit, not is_refined) or _drift(study.limit, 2 * margin)
    if judgement.cause:
        judgement.failures.append(bias)
    elif not is_refined and limit.largest <= margin + _from_the_time_step(finest):
        judgement.doubts.append(
            f"{bias}. Rule out the time step first: refine it too, and state it in a column dt"
        )
    elif limit.largest <= 2 * margin:
        judgement.doubts.append(f"{bias}, but that limit is not sure: add a finer result")
    else:
        judgement.failures.append(bias + ", although the time step was refined" * is_refined)
        if finest.powers[moment] == 2:
            judgement.notes.append(
                "if these are the moments of a solver with bins, its bins widen the spectrum: "
                "refine them together with the time step"
            )


def _run_tests(series: MomentSeries, allowed: float | None) -> Tests:
    """Test each moment at the last time, and at the times nearest to a half and a quarter of it."""
    nearest = [abs(series.times - series.times[-1] / each).argmin() for each in (1, 2, 4)]
    series = series.at(np.unique(nearest)[::-1])
    names = [f"{name} at t = {time:g}" for name in series.names for time in series.times.tolist()]
    ratios = (series.runs / series.exact[:, None]).transpose(0, 2, 1).reshape(len(names), -1)
    slopes = series.changes.ravel() / (series.setup.scaled_time or 1)
    # Once a few particles hold most of M2, the size of the box limits it.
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
    [series] = judgement.series
    tests.judge(judgement, judgement.setup.solution)
    if np.any(tests.excused):
        judgement.notes.append(
            f"M2 scatters by over {FEW_LARGE:.0%} from run to run, so a few particles hold most of "
            "it. In so small a box it may fall far short of the solution, and hardly counts"
        )
    # A few wild runs widen a test so much that it rejects nothing.
    excess = np.where(tests.excused, tests.bias, abs(tests.bias))
    for at in np.flatnonzero(excess > CHANCE)[:1]:
        judgement.doubts.append(
            f"{tests.names[at]} is off by {100 * tests.bias[at]:+.3g}%, but the runs scatter too "
            "much to tell whether by chance; supply more replicas, or more particles in each"
        )
    if judgement.failures:
        if np.any(tests.excused) and len(series.powers) > 1:
            series = replace(series, powers=series.powers[:-1], runs=series.runs[:-1])
        judgement.cause = find_cause(series, has_time_step=True) or _drift(series, DEFAULT_TOL)
        if not judgement.cause:
            judgement.notes.append(TIME_STEP_FIRST)


def _require_sensitivity(judgement: MomentJudgement) -> None:
    """Doubt a pass that a solver with a wrong b would have got too."""
    setup, unnoticed = judgement.setup, judgement.unnoticed_error_in_b
    if not setup.scaled_time:
        judgement.notes.append(sensitivity.ONLY_THE_START)
    elif judgement.series[-1].powers == (1,):
        judgement.doubts.append(
            "M1 does not change, so it shows nothing of the rates: add M0 or M2"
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

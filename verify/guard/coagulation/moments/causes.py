"""Why a series of moments is off. A cause is named only where it accounts for the error."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from verify.guard.coagulation.moments.series import MomentSeries
from verify.guard.coagulation.other_cases import LEAST_OF_ANOTHER_CASE, other_case
from verify.guard.coagulation.rates import at_scaled_time, rate_from_a_time_step, wrong_rate
from verify.guard.coagulation.setup import Setup
from verify.guard.fitting import FIT_EXPLAINS
from verify.guard.judgement import FailureCause

MOST_TRIED = 40
"""Times at which a cause is tried."""
CHANCE = 0.25
"""A smaller error can be fitted by chance, if a table holds too few numbers to contradict a fit."""


def find_cause(series: MomentSeries, has_time_step: bool) -> FailureCause | None:
    """The known mistake that fits the series best, if any accounts for its error.

    ``has_time_step`` is false for the limit of a study in which the time step has vanished.
    """
    series = series.thinned(MOST_TRIED)
    error = _misfit(series, series.setup)
    if not 0 < error < math.inf:
        return None
    is_telling = np.count_nonzero(series.changes) >= 3 or error > CHANCE
    causes = [
        _other_rate(series, error, has_time_step),
        _other_case(series, error),
        _factors(series, error),
    ]
    found = [cause for cause in causes if cause and is_telling]
    # With nearly the same fit, the first of these is the likelier mistake.
    least = min((cause.error or 0 for cause in found), default=0)
    return next((cause for cause in found if (cause.error or 0) <= 2 * least + error / 30), None)


def _misfit(series: MomentSeries, setup: Setup) -> float:
    """The largest error of a logarithm, which treats a factor and its inverse alike."""
    worst = float(abs(replace(series, setup=setup).log_errors).max())
    return worst if worst >= 0 else math.inf


def _other_case(series: MomentSeries, error: float) -> FailureCause | None:
    if error < LEAST_OF_ANOTHER_CASE:
        return None
    allowed = 2 * np.array(series.errors) + error / 100

    def misfit(other: Setup) -> float:
        """A case that mends one moment by spoiling another is not the one that was solved."""
        # Only M2 shows the start, and its first values tell a start from errors that grow.
        if other.start != series.setup.start and series.times[0] > series.times[-1] / 4:
            return math.inf
        errors = np.array(replace(series, setup=other).errors)
        return max(_misfit(series, other), float((errors * (errors > allowed)).max()) * 20)

    return other_case(series.setup, misfit, error)


def _other_rate(series: MomentSeries, error: float, has_time_step: bool) -> FailureCause | None:
    setup = series.setup
    if not setup.scaled_time or not series.changes.any():
        return None

    def at(time: float) -> float:
        return min(_misfit(series, at_scaled_time(setup, time)), 1e9)

    latest = setup.latest * (1 - 1e-5)
    tried = np.append(0, np.minimum(setup.scaled_time * 2.0 ** np.arange(-14, 15), latest))
    best = int(np.argmin([at(time) for time in tried.tolist()]))
    bounds = tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)]
    fit = minimize_scalar(at, bounds=bounds, options={"xatol": 1e-9 * bounds[1]})
    if fit.fun > min(error, 1) / FIT_EXPLAINS:
        return None
    shows = [power for power, each in zip(series.powers, series.changes, strict=True) if each.any()]
    mended = replace(series, setup=at_scaled_time(setup, fit.x))
    for power, before, after, noise in zip(
        series.powers, series.errors, mended.errors, series.noise, strict=True
    ):
        if power in shows and after > before / 2 + noise:  # a wrong b would have moved it too
            return None
    # In one moment, a time step of order 1 looks just like a wrong b. Two moments tell them apart.
    unsure = 2 * rate_from_a_time_step(setup, series.step) * has_time_step
    if len(shows) > 1 and not series.step:
        unsure = 0
    elif shows == [2] and has_time_step:  # so does the smearing of a solver with bins
        unsure += CHANCE
    if abs(fit.x / setup.scaled_time - 1) <= unsure:
        return None
    return wrong_rate(setup, float(fit.x), float(fit.fun))


def _factors(series: MomentSeries, error: float) -> FailureCause | None:
    ratios = 1 + series.residuals
    factors = np.median(ratios, axis=1)
    left = float(abs(np.log(ratios / factors[:, None])).max())
    if not (len(series.times) > 2 and error > 0.1 and left <= min(error, 1) / FIT_EXPLAINS):
        return None
    off = [
        f"{name} is {factor:.4g} times the solution"
        for name, factor in zip(series.names, factors.tolist(), strict=True)
        if abs(factor - 1) > 0.02
    ]
    message = f"at all times {', '.join(off)}; check N0, V0 and their units"
    return FailureCause("factor", message, left, float(factors[abs(np.log(factors)).argmax()]))

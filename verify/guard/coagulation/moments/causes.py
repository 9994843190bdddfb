"""Find the likely cause of an error in a coagulation solver's moments over time.

A cause is named only if allowing for it accounts for the error.
"""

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
"""The search for the cause of an error in moments uses at most this many times, to stay fast."""
CHANCE = 0.25
"""The relative error in a moment of the particles' volumes up to which chance, noise or coarse
bins, and not a mistake in the coagulation solver, may be the explanation.
"""


def find_cause(series: MomentSeries, has_time_step: bool) -> FailureCause | None:
    """Return the known mistake that best explains the error in a solver's moments, or None.

    ``has_time_step`` is false if the moments were extrapolated to a time step of 0, so that no time
    step can be blamed.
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
    # The causes are listed from the likeliest, so the first that fits nearly best is taken.
    least = min((cause.error or 0 for cause in found), default=0)
    return next((cause for cause in found if (cause.error or 0) <= 2 * least + error / 30), None)


def _misfit(series: MomentSeries, setup: Setup) -> float:
    """Return how badly a coagulation solver's moments fit the exact solution for the given kernel
    and constants: the largest |ln(solver's moment / exact moment)| over all moments and times.
    """
    worst = float(abs(replace(series, setup=setup).log_errors).max())
    return worst if worst >= 0 else math.inf


def _other_case(series: MomentSeries, error: float) -> FailureCause | None:
    """Return the other kernel or initial distribution that a solver's moments fit, if any."""
    if error < LEAST_OF_ANOTHER_CASE:
        return None
    allowed = 2 * np.array(series.errors) + error / 100

    def misfit(other: Setup) -> float:
        """Return how badly a solver's moments fit the exact solution for another kernel or initial
        distribution. A moment that fits much worse than with the user's own options is penalised.
        """
        # Only M2 depends on the initial distribution, and only its early values tell a wrong
        # distribution from an error that grows with time.
        if other.start != series.setup.start and series.times[0] > series.times[-1] / 4:
            return math.inf
        errors = np.array(replace(series, setup=other).errors)
        return max(_misfit(series, other), float((errors * (errors > allowed)).max()) * 20)

    return other_case(series.setup, misfit, error)


def _other_rate(series: MomentSeries, error: float, has_time_step: bool) -> FailureCause | None:
    """Name the cause if a solver's moments are the exact ones for another coefficient b of the
    kernel.
    """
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
    shows = [
        power for power, change in zip(series.powers, series.changes, strict=True) if change.any()
    ]
    mended = replace(series, setup=at_scaled_time(setup, fit.x))
    for power, before, after, noise in zip(
        series.powers, series.errors, mended.errors, series.noise, strict=True
    ):
        if power in shows and after > before / 2 + noise:  # the right b would mend every moment
            return None
    # In one moment, a first-order time step looks just like a wrong b. Two moments tell them apart.
    unsure = 2 * rate_from_a_time_step(setup, series.step) if has_time_step else 0
    if len(shows) > 1 and not series.step:
        unsure = 0
    elif shows == [2] and has_time_step:  # in M2 alone, coarse bins look like a wrong b too
        unsure += CHANCE
    if abs(fit.x / setup.scaled_time - 1) <= unsure:
        return None
    return wrong_rate(setup, float(fit.x), float(fit.fun))


def _factors(series: MomentSeries, error: float) -> FailureCause | None:
    """Name the cause if each of a solver's moments is off by a factor that stays the same over
    time.
    """
    ratios = 1 + series.residuals
    factors = np.median(ratios, axis=1)
    left = float(abs(np.log(ratios / factors[:, None])).max())
    if not (len(series.times) > 2 and error > 0.1 and left <= min(error, 1) / FIT_EXPLAINS):
        return None
    off = [
        f"{name} is {factor:.4g} times the exact solution"
        for name, factor in zip(series.names, factors.tolist(), strict=True)
        if abs(factor - 1) > 0.02
    ]
    message = f"at all times {', '.join(off)}; check --n0, --v0 and their units"
    return FailureCause("factor", message, left, float(factors[abs(np.log(factors)).argmax()]))

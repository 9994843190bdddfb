"""Detect a solver whose particles merge too fast or too slowly by a constant factor.

Such a solver gives the exact solution for another value of the kernel's coefficient b.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from verify.guard.coagulation.ageing import age, time_step
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.fits import explains
from verify.guard.coagulation.replicas import FLOOR, run_tests
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.extrapolation import ASSUMED_ORDER, Limit
from verify.guard.fitting import root
from verify.guard.judgement import FailureCause

LIMIT_EXPLAINS = 6
"""A solver is reported to merge particles at a wrong rate only if the error that it keeps at
infinitely fine resolution is this many times smaller against the exact solution for that rate.
"""
LIMIT_SETTLES = 25
"""A stricter threshold for reporting that a solver merges particles at a wrong rate, used if a
significant error remains even against the exact solution for that rate. The error at infinitely
fine resolution must then be this many times smaller than with the user's rate.
"""
LEFT_OF_A_TIME_STEP = 0.3
"""The threshold that tells a coagulation solver's time-step error from a wrong merging rate. A rate
fitted to the number of particles removes nearly all the error of a wrong rate, but leaves at least
this share of a time step's error in the distribution of volume.
"""
SLIP_WITHIN = 0.02
"""If a solver's merging rate is off by a factor within this relative distance of a known mistake's,
such as 2 for pairs counted twice, the report names that mistake.
"""
_SLIPS = {
    2: "as if each pair were counted twice",
    0.5: "as if the number of pairs were halved twice",
} | {
    ratio**sign: f"as if one time were in {unit} and the other in seconds"
    for ratio, unit in ((60, "minutes"), (3600, "hours"))
    for sign in (1, -1)
}


def at_scaled_time(setup: Setup, scaled_time: float) -> Setup:
    """Return the options with the kernel's coefficient b changed so as to give this scaled time."""
    return replace(setup, b=setup.b * scaled_time / setup.scaled_time)


def rate_of_one(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """Name the cause if a single spectrum is the exact solution for another coefficient b of the
    kernel.
    """
    if not setup.scaled_time:
        return None

    def surplus(scaled_time: float) -> float:
        return compare(spectrum.result, at_scaled_time(setup, scaled_time)).factors[NUMBER] - 1

    if (fitted := _time_that_fits(setup, surplus)) is None:
        return None
    mended = compare(spectrum.result, at_scaled_time(setup, fitted))
    if not explains(spectrum, mended):
        return None
    scatter = run_tests(mended, None).standard_error[NUMBER] if mended.replicas > 1 else 0
    return wrong_rate(setup, fitted, mended.error, is_precise=3 * scatter < SLIP_WITHIN * fitted)


def time_with_number(setup: Setup, number: float) -> float:
    """Return the dimensionless time at which the exact coagulation solution has the share
    ``number`` of its initial number of particles left.

    The answer is clipped to the times at which a solver can be judged.
    """

    def surplus(log_time: float) -> float:
        return number / setup.kernel.number(math.expm1(log_time)) - 1

    found = root(surplus, 0, math.log1p(setup.latest))
    return (0 if number > 1 else setup.latest) if found is None else math.expm1(found)


def _time_that_fits(setup: Setup, surplus: Callable[[float], float]) -> float | None:
    """Return the dimensionless time at which the exact coagulation solution has as many particles
    in a solver's bins as the solver has, or None if there is none. It reveals a wrong merging rate.

    ``surplus(time)`` is the solver's relative excess of particles, and each call needs a new exact
    solution. So the next guess comes from the formula for the total number, which converges in a
    few steps if the bins hold most particles.
    """
    time = setup.scaled_time
    for _ in range(12):
        if not -1 < (excess := surplus(time)) < math.inf:
            return None
        time, before = time_with_number(setup, (1 + excess) * setup.kernel.number(time)), time
        if abs(excess) < 1e-7 or time == before:
            break
    return time if abs(excess) <= 0.01 else None


def rate_of_the_limit(comparison: Comparison) -> FailureCause | None:
    """Name the cause if a refinement study converges to the solution for another coefficient b of
    the kernel.

    This can find a wrong rate whose effect is far smaller than the error of the finest bins.
    """
    setup = comparison.setup
    if len(comparison.spectra) < 2 or not setup.scaled_time:
        return None
    study = comparison.study
    # If only the time step is refined, the bins' error remains, and can resemble a wrong rate.
    if study.keeps_the_grid or not study.has_a_common_range:
        return None
    if not any(limit.largest > limit.uncertainty for limit in study.limits):
        return None
    for order in (1, 2) if len(study.extrapolated) == 2 else (ASSUMED_ORDER,):
        limits = replace(study, assumed_order=order).limits
        if not -1 < (surplus := float(limits[NUMBER].errors[-1])) < math.inf:
            continue
        fitted = time_with_number(setup, (1 + surplus) * setup.solution.total(NUMBER))
        left = replace(
            comparison.against(at_scaled_time(setup, fitted)).study, assumed_order=order
        ).limits
        bias = min(max(limit.largest for limit in limits), 1)
        is_biased = any(limit.largest > max(limit.uncertainty, FLOOR) for limit in left)
        gain = LIMIT_SETTLES if is_biased else LIMIT_EXPLAINS
        fits = max(limit.largest for limit in left) * gain <= bias
        # Any rate fits a very uncertain extrapolation, so such a fit is no evidence. But a solver
        # in which hardly anything merges is plain from the number of particles alone.
        is_known = left[VOLUME].uncertainty < bias / 2 or fitted < setup.scaled_time / 20
        if (
            fits
            and is_known
            and not _could_be_the_time_step(comparison, fitted, bias, left[VOLUME])
        ):
            return wrong_rate(setup, fitted, None)
    return None


def _could_be_the_time_step(
    comparison: Comparison, fitted_time: float, bias: float, left: Limit
) -> bool:
    """Return whether a coagulation solver that seems to converge to the solution for a wrong
    merging rate might only have too long a time step.

    In the number of particles, a first-order time step acts like a slightly wrong rate, so only the
    volume tells the two apart. ``left`` is the error in volume, at infinitely fine resolution, that
    remains with the rate that fits the number.
    """
    study, setup = comparison.study, comparison.setup
    stated = comparison.spectra[-1].result.step
    if study.refines_every_step and len(study.extrapolated) == 3:
        return False
    change = abs(fitted_time / setup.scaled_time - 1)
    if change > rate_from_a_time_step(setup, stated):
        return False
    is_sharp = left.largest + left.uncertainty < LEFT_OF_A_TIME_STEP * bias
    return bool(stated) or not is_sharp or change < min(0.01, 0.02 / age(setup.solution))


def rate_from_a_time_step(setup: Setup, stated: float | None) -> float:
    """Return a bound on the relative error in a coagulation solver's merging rate that a
    first-order time step can mimic. A rate that seems off by less may be no mistake.

    The bound is how far coagulation progresses (roughly the fall in the logarithm of the number of
    particles) in the last step or in an average step, whichever is more.
    """
    mean = age(setup.solution) * min(1, stated / setup.time) if stated else 0
    return max(time_step(setup, stated), mean)


def wrong_rate(
    setup: Setup, fitted_time: float, error: float | None, is_precise: bool = True
) -> FailureCause:
    """Return the cause "rate", with a message that gives the kernel's coefficient b that fits.

    If the fit ``is_precise`` and matches a known mistake, such as pairs counted twice, the message
    names that mistake too.
    """
    factor = fitted_time / setup.scaled_time
    slip = "".join(
        f", {why}"
        for ratio, why in _SLIPS.items()
        if is_precise and abs(factor / ratio - 1) < SLIP_WITHIN
    )
    digits = 4 if abs(factor - 1) < 0.02 else 3
    message = (
        f"the particles merge too {'fast' if factor > 1 else 'slowly'}: the rate is "
        f"{factor:.{digits}g} times what it should be{slip}, so the result fits "
        f"--b {setup.b * factor:.4g}"
    )
    if fitted_time < 1e-6 or (factor < 0.05 and fitted_time < FLOOR):
        message = (
            "nothing has merged: the result is the initial state. If the time was too short for "
            "the solver to take a step, run longer"
        )
    return FailureCause("rate", message, error, factor)

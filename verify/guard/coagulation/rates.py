"""Whether a result, or the limit of a study, is the solution for another b."""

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
"""Another b is named only if it shrinks a study's limit this many times."""
LIMIT_SETTLES = 25
"""If a bias is still left with the other b, that b must shrink the limit this many times."""
LEFT_OF_A_TIME_STEP = 0.3
"""The least share of a time step's bias that is left in the volume once a b fits the number."""
SLIP_WITHIN = 0.02
"""A fitted factor must be this close to that of a known slip, for the slip to be named."""
_SLIPS = {2: "as if pairs counted twice", 0.5: "as if pairs were halved twice"} | {
    ratio**sign: f"as if one time were in {unit} and the other in seconds"
    for ratio, unit in ((60, "minutes"), (3600, "hours"))
    for sign in (1, -1)
}


def at_scaled_time(setup: Setup, scaled_time: float) -> Setup:
    return replace(setup, b=setup.b * scaled_time / setup.scaled_time)


def rate_of_one(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """Another b, if it fits this one result."""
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
    """The scaled time in reach at which the exact number is nearest to this one."""

    def surplus(log_time: float) -> float:
        return number / setup.kernel.number(math.expm1(log_time)) - 1

    found = root(surplus, 0, math.log1p(setup.latest))
    return (0 if number > 1 else setup.latest) if found is None else math.expm1(found)


def _time_that_fits(setup: Setup, surplus: Callable[[float], float]) -> float | None:
    """The scaled time at which a result's number has no surplus over the exact one in its bins.

    Each try needs a new exact solution. So the next time comes from the formula for the whole
    number, which settles in a few steps if the bins hold most of it.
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
    """Another b, if it fits what the study converges to. The bins' own error may be far larger."""
    setup = comparison.setup
    if len(comparison.spectra) < 2 or not setup.scaled_time:
        return None
    study = comparison.study
    # The limit on one grid holds that grid's error, which can resemble a wrong b.
    if study.keeps_the_grid or not study.has_a_common_range:
        return None
    if not any(each.largest > each.uncertainty for each in study.limits):
        return None
    for order in (1, 2) if len(study.extrapolated) == 2 else (ASSUMED_ORDER,):
        limits = replace(study, assumed_order=order).limits
        if not -1 < (surplus := float(limits[NUMBER].errors[-1])) < math.inf:
            continue
        fitted = time_with_number(setup, (1 + surplus) * setup.solution.total(NUMBER))
        left = replace(
            comparison.against(at_scaled_time(setup, fitted)).study, assumed_order=order
        ).limits
        bias = min(max(each.largest for each in limits), 1)
        is_biased = any(each.largest > max(each.uncertainty, FLOOR) for each in left)
        gain = LIMIT_SETTLES if is_biased else LIMIT_EXPLAINS
        fits = max(each.largest for each in left) * gain <= bias
        # A fit to a limit that is hardly known could not have failed. But no merging at all is
        # plain from the number alone.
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
    """In the number, a time step of order 1 is a b that is off by half the step, in age.

    Only the volume tells the two apart. ``left`` is its limit, against the b that fits the number.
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
    """A bound on the relative change in b that a time step of order 1 looks like.

    The age that passes in the last step bounds it, or the mean age of a step if that is more.
    """
    mean = age(setup.solution) * min(1, stated / setup.time) if stated else 0
    return max(time_step(setup, stated), mean)


def wrong_rate(
    setup: Setup, fitted_time: float, error: float | None, is_precise: bool = True
) -> FailureCause:
    """Word a fitted b. A slip that gives its factor is named too, if the fit ``is_precise``."""
    factor = fitted_time / setup.scaled_time
    slip = "".join(
        f", {why}"
        for ratio, why in _SLIPS.items()
        if is_precise and abs(factor / ratio - 1) < SLIP_WITHIN
    )
    digits = 4 if abs(factor - 1) < 0.02 else 3
    message = (
        f"the rate is {factor:.{digits}g} times what it should be{slip}: this fits "
        f"--b {setup.b * factor:.4g}"
    )
    if fitted_time < 1e-6 or (factor < 0.05 and fitted_time < FLOOR):
        message = (
            "nothing has merged: this is the initial state. If the time was too short for the "
            "solver to take a step, run longer"
        )
    return FailureCause("rate", message, error, factor)

"""Why a result is off. A cause is named only where it accounts for the error."""

import math
from dataclasses import replace

import numpy as np

from geomatch.quadrature import gauss_panels
from verify.guard.diagnosis import FIT_EXPLAINS
from verify.guard.extrapolation import ASSUMED_ORDER
from verify.guard.golovin.allowances import time_step
from verify.guard.golovin.comparison import Comparison
from verify.guard.golovin.conventions import mass_for_volume, other_options
from verify.guard.golovin.exact import Exact
from verify.guard.golovin.factors import constant_factor
from verify.guard.golovin.fits import GROSS, explains
from verify.guard.golovin.replicas import FLOOR, run_tests
from verify.guard.golovin.results import Particles
from verify.guard.golovin.setup import LATEST, POWERS, Setup
from verify.guard.golovin.spectrum import NUMBER, VOLUME, Spectrum, compare, distances
from verify.guard.mistakes import root
from verify.guard.refinement import Refined
from verify.guard.verdict import Cause, percent

LIMIT_EXPLAINS = 6
"""Another rate must shrink a study's limit this many times. Time steps reach about 3."""
SLIP_WITHIN = 0.02
"""A fitted factor must be this close to that of a known slip, for the slip to be named."""
_SLIPS = {2: "as if pairs counted twice", 0.5: "as if pairs were halved twice"} | {
    ratio**sign: f"as if one time were in {unit} and the other in seconds"
    for ratio, unit in ((60, "minutes"), (3600, "hours"))
    for sign in (1, -1)
}


def find_cause(comparison: Comparison) -> Cause | None:
    """The cause of the finest result's error, or of a study's bias, if one accounts for it."""
    setup, spectrum = comparison.setup, comparison.spectra[-1]
    tried = [compare(each.result.thinned(), setup) for each in comparison.spectra[-2:]]
    factor, convention = constant_factor(spectrum, setup), None
    if not spectrum.error <= GROSS:
        convention = mass_for_volume(spectrum, setup) or other_options(tried, setup, factor)
    return (
        convention
        or _rate(tried[-1], setup)
        or _rate_of_the_limit(comparison)
        or _leak(spectrum)
        or _lost_tail(spectrum, setup)
        or factor
    )


def _at(setup: Setup, scaled_time: float) -> Setup:
    return replace(setup, b=setup.b * scaled_time / setup.scaled_time)


def _rate(spectrum: Spectrum, setup: Setup) -> Cause | None:
    """Another b, if it fits this one result."""
    if not setup.scaled_time:
        return None

    def surplus(scaled_time: float) -> float:
        return compare(spectrum.result, _at(setup, scaled_time)).factors[NUMBER] - 1

    if (fitted := root(surplus, 0, LATEST, slack=0.01)) is None:
        return None
    mended = compare(spectrum.result, _at(setup, fitted))
    if not explains(spectrum, mended):
        return None
    scatter = run_tests(mended, None).standard_error[NUMBER] if mended.replicas > 1 else 0
    return _wrong_rate(setup, fitted, mended.error, is_precise=3 * scatter < SLIP_WITHIN * fitted)


def _rate_of_the_limit(comparison: Comparison) -> Cause | None:
    """Another b, if it fits what the study converges to. The bins' own error may be far larger."""
    setup = comparison.setup
    if len(comparison.spectra) < 2 or not setup.scaled_time:
        return None
    if min(min(each.covered) for each in comparison.spectra) < 0.5:
        return None
    study = comparison.study
    if not any(each.largest > each.uncertainty for each in study.limits):
        return None
    # What fixed bins or a guessed order leave in a limit can resemble a rate: ask for a closer fit.
    guesses_the_order = len(study.extrapolated) == 2
    gain = FIT_EXPLAINS if study.keeps_the_grid or guesses_the_order else LIMIT_EXPLAINS
    for order in (1, 2) if guesses_the_order else (ASSUMED_ORDER,):
        limits = replace(study, assumed_order=order).limits
        if not -1 < (surplus := float(limits[NUMBER].errors[-1])) < math.inf:
            continue
        # The exact number is exp(−b·N0·V0·t).
        fitted = min(max(setup.scaled_time - math.log1p(surplus), 0), LATEST)
        mended = comparison.against(_at(setup, fitted))
        left = [each.largest for each in replace(mended.study, assumed_order=order).limits]
        if not max(left) * gain <= min(max(each.largest for each in limits), 1):
            continue
        if abs(fitted / setup.scaled_time - 1) > _imitated_by_a_time_step(comparison, order):
            return _wrong_rate(setup, fitted, mended.spectra[-1].error)
    return None


def _imitated_by_a_time_step(comparison: Comparison, assumed_order: float) -> float:
    """The largest relative error in b that a study's time step could be taken for."""
    study, time = comparison.study, comparison.setup.scaled_time
    if study.refined is Refined.TIME_STEP:
        return 0
    if len(study.extrapolated) == 2 and assumed_order == 1:
        # In the number, a first-order step is a rate that is off by half the step. Only the volume
        # tells the two apart, and there too low an assumed order can undo the difference.
        return time_step(comparison)
    return 0 if study.refined is Refined.BOTH else min(0.01, 0.02 / time)


def _wrong_rate(setup: Setup, fitted_time: float, error: float, is_precise: bool = True) -> Cause:
    """A slip that gives just this factor is named only if the fit is too precise for chance."""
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
    return Cause("rate", message, error, factor)


def stranded_volume(spectrum: Spectrum, setup: Setup) -> str | None:
    """Describe volume that has piled up in the top bin, or lies alone far out in the tail."""
    if isinstance(spectrum.result, Particles):
        return None
    found, exact = spectrum.found, spectrum.exact
    excess, is_top = found - exact, np.arange(len(spectrum.left)) == len(spectrum.left) - 1
    chance = spectrum.runs[VOLUME].std(axis=0) * 3 / math.sqrt(spectrum.replicas)
    widths = np.log1p(spectrum.right) - np.log1p(spectrum.left)
    is_stranded = (
        (exact[VOLUME].cumsum() > 0.5)
        & (np.diff(found[VOLUME] / widths, prepend=0) > 0)
        & (found[VOLUME] > np.where(is_top, 1.5, 1000) * exact[VOLUME] + chance)
        # A little volume matters too, if it is so far out that it spoils the second moment.
        & (
            (excess[VOLUME] > FLOOR / 10)
            | ((excess[VOLUME] > 1e-7) & (excess[2] > exact[2].sum() / 100))
        )
    )
    if not is_stranded.any():
        return None
    at = int(np.argmax(excess[VOLUME] * is_stranded))
    size = spectrum.right[at] ** (1 / POWERS[setup.size]) * setup.mean_size
    place = "the top bin" if is_top[at] else f"the bin that ends at {setup.size} {size:.4g}"
    return (
        f"{percent(excess[VOLUME, at])} of the volume is stranded in {place}, and the second "
        f"moment is {found[2].sum() / exact[2].sum():.3g} times what it should be. Extend the "
        "grid if the spectrum reaches that far, or else find what sends volume there"
    )


def _leak(spectrum: Spectrum) -> Cause | None:
    """Volume that has left collects nothing, so too many particles remain, by a known amount."""
    top, time = spectrum.right[-1:], spectrum.solution.time
    beyond = 1 - float(spectrum.solution.below(top, 1)[0])
    if not beyond > max(1e-9, spectrum.error / 10):
        return None
    excess = spectrum.found - spectrum.exact
    advice = f"{100 * beyond:.2g}% of the volume belongs above the top bin; extend the grid"
    if beyond / 3 < excess[VOLUME, -2:].sum() > spectrum.errors[VOLUME] / 3:
        return Cause("leak", f"volume piles up in the top bin: {advice}")
    times, weights = gauss_panels(np.linspace(0, time, 4), order=4)
    expected = math.expm1(weights @ [1 - Exact(it).below(top, 1)[0] for it in times.tolist()])
    surplus = excess[NUMBER].sum() / spectrum.exact[NUMBER].sum()
    if expected / 2 < surplus < 2 * expected and spectrum.errors[NUMBER] < 1.5 * surplus:
        return Cause("leak", f"the top bin leaks: {advice}")
    return None


def _lost_tail(spectrum: Spectrum, setup: Setup) -> Cause | None:
    filled = np.flatnonzero(spectrum.found[VOLUME] > 1e-6 * spectrum.exact[VOLUME])
    held = np.flatnonzero(spectrum.exact[VOLUME] > 1e-12)
    if not len(filled := np.intersect1d(filled, held)):
        return None
    kept = np.arange(len(spectrum.left)) <= filled[-1]
    error = max(distances(spectrum.found, spectrum.exact * kept))
    if not error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return None
    end = spectrum.right[filled[-1]] ** (1 / POWERS[setup.size]) * setup.mean_size
    message = f"{volume_balance(spectrum)}, as nothing lies above {setup.size} {end:.4g}"
    return Cause("lost-volume", message, error)


def volume_balance(spectrum: Spectrum) -> str:
    excess = spectrum.volume_excess
    share = f"{100 * abs(excess):.2g}%" if abs(excess) < 0.995 else f"{abs(excess):.0%}"
    if excess >= 10:
        return f"the volume is {1 + excess:.3g} times what it should be"
    return (
        f"{share} of the volume is missing" if excess < 0 else f"there is {share} too much volume"
    )

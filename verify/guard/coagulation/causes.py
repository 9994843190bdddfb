"""Why a result is off. A cause is named only where it accounts for the error."""

import math

import numpy as np

from geomatch.quadrature import gauss_panels
from verify.guard.coagulation import allowances
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.comparison import Comparison, best_reading
from verify.guard.coagulation.conventions import misread_moments, other_options
from verify.guard.coagulation.factors import constant_factor
from verify.guard.coagulation.fits import GROSS
from verify.guard.coagulation.other_cases import LEAST_OF_ANOTHER_CASE, other_case
from verify.guard.coagulation.pairs import wrong_pairs
from verify.guard.coagulation.rates import rate_of_one, rate_of_the_limit
from verify.guard.coagulation.readings import sizes_of, volumes
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.results import Particles
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum, distances
from verify.guard.fitting import FIT_EXPLAINS
from verify.guard.judgement import FailureCause, percent


def find_cause(comparison: Comparison) -> FailureCause | None:
    """The cause of the finest result's error, or of a study's bias, if one accounts for it."""
    setup, spectrum = comparison.setup, comparison.spectra[-1]
    tried = [compare(each.result.thinned(setup), setup) for each in comparison.spectra[-2:]]
    factor, convention = constant_factor(spectrum, setup), None
    if not spectrum.error <= GROSS:
        convention = misread_moments(spectrum, setup) or other_options(tried, setup, factor)
    rate = rate_of_one(tried[-1], setup)
    found = _likelier(convention, rate) or rate_of_the_limit(comparison)
    # At an early time, another kernel is much like another rate.
    if not found or found.error is not None or spectrum.error > GROSS / 2:
        found = _likelier(found, _other_case(comparison))
    return (
        found or _leak(spectrum) or _lost_tail(spectrum, setup) or factor or wrong_pairs(comparison)
    )


def _likelier(first: FailureCause | None, second: FailureCause | None) -> FailureCause | None:
    """The cause that fits better. One with a fitted number must fit twice as well to be so."""
    if not (first and second and first.error is not None and second.error is not None):
        return second or first
    misfits = [((it.error or 0) + 1e-4) * (1 + (it.fitted is not None)) for it in (first, second)]
    return second if misfits[1] < misfits[0] / 1.2 else first


def _other_case(comparison: Comparison) -> FailureCause | None:
    finest, unread = comparison.spectra[-1], comparison.unread[-1]
    if finest.error < LEAST_OF_ANOTHER_CASE:
        return None

    own = finest.unjoined or finest
    below_a_monomer = own.found[NUMBER, own.right < 0.8].sum() / own.found[NUMBER].sum()
    if isinstance(unread, Particles):
        below_a_monomer = np.mean(volumes(unread.x, comparison.setup, finest.result) < 0.8)

    def misfit(other: Setup) -> float:
        if other.start.is_discrete == comparison.setup.start.is_discrete:
            tried = compare(finest.result.thinned(other), other)
        elif finest.solution.start.is_discrete and not below_a_monomer > 0.01:
            return math.inf  # a wrong number of monomers can look like a narrow start
        else:
            tried = best_reading(unread, other)
        # A sample of the bins holds only that share of the solution.
        share = len(tried.result.x) / len(unread.x)
        return tried.error if min(tried.covered) > min(share, 1) / 2 else math.inf

    is_random = finest.replicas > 1 or comparison.setup.of_particles
    noise = allowances.noise(finest) * (is_random or finest.error > GROSS)
    return other_case(comparison.setup, misfit, finest.error, min(noise, 0.05))


def stranded_volume(spectrum: Spectrum, setup: Setup) -> str | None:
    """Describe volume that has piled up in the top bin, or lies alone far out in the tail."""
    if isinstance(spectrum.result, Particles):
        return None
    found, exact = spectrum.found, spectrum.exact
    excess, is_top = found - exact, np.arange(len(spectrum.left)) == len(spectrum.left) - 1
    chance = spectrum.runs[VOLUME].std(axis=0) * 3 / math.sqrt(spectrum.replicas)
    widths = np.log1p(spectrum.right) - np.log1p(spectrum.left)
    rises = np.diff(found[VOLUME] / widths, prepend=0) > 0
    ratios = found[VOLUME, -2:] / exact[VOLUME, -2:]
    rises[-1] |= ratios[-1] > 2 * max(ratios[0], 1)
    is_stranded = (
        (exact[VOLUME].cumsum() > 0.5)
        & rises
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
    size = sizes_of(spectrum.right, setup, spectrum.result)[at]
    place = "the top bin" if is_top[at] else f"the bin that ends at {setup.size} {size:.4g}"
    return (
        f"{percent(excess[VOLUME, at])} of the volume is stranded in {place}, and the second "
        f"moment is {found[2].sum() / exact[2].sum():.3g} times what it should be. Extend the "
        "grid if the spectrum reaches that far, or else find what sends volume there"
    )


def _leak(spectrum: Spectrum) -> FailureCause | None:
    """Volume that has left collects nothing, so too many particles remain, by a known amount."""
    top, time, beyond = spectrum.right[-1:], spectrum.solution.time, spectrum.above_the_bins
    if not beyond > max(1e-9, spectrum.error / 10):
        return None
    excess = spectrum.found - spectrum.exact
    advice = f"{100 * beyond:.2g}% of the volume belongs above the top bin; extend the grid"
    if beyond / 3 < excess[VOLUME, -2:].sum() > spectrum.errors[VOLUME] / 3:
        return FailureCause("leak", f"volume piles up in the top bin: {advice}")
    if spectrum.solution.kernel.name != "additive":  # the amount is known for no other kernel
        return None
    times, weights = gauss_panels(np.linspace(0, time, 4), order=4)
    gone = [1 - spectrum.solution.at(each).below(top, VOLUME)[0] for each in times.tolist()]
    expected = math.expm1(weights @ gone)
    surplus = excess[NUMBER].sum() / spectrum.exact[NUMBER].sum()
    if expected / 2 < surplus < 2 * expected and spectrum.errors[NUMBER] < 1.5 * surplus:
        return FailureCause("leak", f"the top bin leaks: {advice}")
    return None


def _lost_tail(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    filled = np.flatnonzero(spectrum.found[VOLUME] > 1e-6 * spectrum.exact[VOLUME])
    held = np.flatnonzero(spectrum.exact[VOLUME] > 1e-12)
    if not len(filled := np.intersect1d(filled, held)):
        return None
    kept = np.arange(len(spectrum.left)) <= filled[-1]
    error = max(distances(spectrum.found, spectrum.exact * kept))
    if not error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return None
    end = sizes_of(spectrum.right, setup, spectrum.result)[filled[-1]]
    message = f"{volume_balance(spectrum)}, as nothing lies above {setup.size} {end:.4g}"
    return FailureCause("lost-volume", message, error)


def volume_balance(spectrum: Spectrum) -> str:
    excess = spectrum.volume_excess
    share = f"{100 * abs(excess):.2g}%" if abs(excess) < 0.995 else f"{abs(excess):.0%}"
    if excess >= 10:
        return f"the volume is {1 + excess:.3g} times what it should be"
    return (
        f"{share} of the volume is missing" if excess < 0 else f"there is {share} too much volume"
    )

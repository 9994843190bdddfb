"""Find the likely cause of an error in a coagulation solver's spectrum.

A cause is named only if allowing for it accounts for the error.
"""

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
    """Return the known mistake that explains a solver's error, or None if none does.

    The error is that of the finest result, or that which a refinement study converges to.
    """
    setup, spectrum = comparison.setup, comparison.spectra[-1]
    tried = [compare(finer.result.thinned(setup), setup) for finer in comparison.spectra[-2:]]
    factor, convention = constant_factor(spectrum, setup), None
    if not spectrum.error <= GROSS:
        convention = misread_moments(spectrum, setup) or other_options(tried, setup, factor)
    rate = rate_of_one(tried[-1], setup)
    found = _likelier(convention, rate) or rate_of_the_limit(comparison)
    # At an early time, a wrong kernel looks much like a wrong rate, so both are tried.
    if not found or found.error is not None or spectrum.error > GROSS / 2:
        found = _likelier(found, _other_case(comparison))
    return (
        found or _leak(spectrum) or _lost_tail(spectrum, setup) or factor or wrong_pairs(comparison)
    )


def _likelier(first: FailureCause | None, second: FailureCause | None) -> FailureCause | None:
    """Choose between two suspected mistakes in a solver: return the one that leaves less of the
    solver's error unexplained.

    The unexplained error counts double for a mistake with a fitted parameter, and the first wins a
    near tie. If either is absent or states no such error, return the second, or the first if there
    is no second.
    """
    if not (first and second and first.error is not None and second.error is not None):
        return second or first
    misfits = [
        ((cause.error or 0) + 1e-4) * (1 if cause.fitted is None else 2)
        for cause in (first, second)
    ]
    return second if misfits[1] < misfits[0] / 1.2 else first


def _other_case(comparison: Comparison) -> FailureCause | None:
    """Return the other kernel or initial distribution that the finest result fits, if any."""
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
            return math.inf  # wrong counts of monomers can resemble a narrow initial distribution
        else:
            tried = best_reading(unread, other)
        # If only a sample of the bins was compared, it holds only that share of the solution.
        share = len(tried.result.x) / len(unread.x)
        return tried.error if min(tried.covered) > min(share, 1) / 2 else math.inf

    is_random = finest.replicas > 1 or comparison.setup.of_particles
    noise = allowances.noise(finest) if is_random or finest.error > GROSS else 0
    return other_case(comparison.setup, misfit, finest.error, min(noise, 0.05))


def stranded_volume(spectrum: Spectrum, setup: Setup) -> str | None:
    """Describe volume that has piled up in the top bin, or lies alone far out in the spectrum's
    tail.

    Return None if there is no such volume.
    """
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
        f"moment is {found[2].sum() / exact[2].sum():.3g} times what it should be. Add larger "
        "bins if the spectrum reaches that far, or else find what sends volume to that bin"
    )


def _leak(spectrum: Spectrum) -> FailureCause | None:
    """Return the cause "leak" if the error comes from bins that end before the spectrum does.

    The volume that belongs above the top bin either piles up in it, or leaves. Volume that has left
    collects no more particles, so too many remain, by an amount that is known for the additive
    kernel.
    """
    top, time, beyond = spectrum.right[-1:], spectrum.solution.time, spectrum.above_the_bins
    if not beyond > max(1e-9, spectrum.error / 10):
        return None
    excess = spectrum.found - spectrum.exact
    advice = f"{100 * beyond:.2g}% of the volume belongs above the top bin; add larger bins"
    if beyond / 3 < excess[VOLUME, -2:].sum() > spectrum.errors[VOLUME] / 3:
        return FailureCause(
            "leak",
            "volume piles up in the top bin, the solver's largest, as particles cannot grow past "
            f"it: {advice}",
        )
    if spectrum.solution.kernel.name != "additive":  # only its surplus of particles is known
        return None
    times, weights = gauss_panels(np.linspace(0, time, 4), order=4)
    gone = [1 - spectrum.solution.at(then).below(top, VOLUME)[0] for then in times.tolist()]
    expected = math.expm1(weights @ gone)
    surplus = excess[NUMBER].sum() / spectrum.exact[NUMBER].sum()
    if expected / 2 < surplus < 2 * expected and spectrum.errors[NUMBER] < 1.5 * surplus:
        return FailureCause(
            "leak",
            "volume leaks out of the top bin, as particles that outgrow the solver's largest "
            f"size are lost: {advice}",
        )
    return None


def _lost_tail(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """Return the cause "lost-volume" if a spectrum is right up to some size, and empty above it."""
    filled = np.flatnonzero(spectrum.found[VOLUME] > 1e-6 * spectrum.exact[VOLUME])
    held = np.flatnonzero(spectrum.exact[VOLUME] > 1e-12)
    if not len(filled := np.intersect1d(filled, held)):
        return None
    kept = np.arange(len(spectrum.left)) <= filled[-1]
    error = max(distances(spectrum.found, spectrum.exact * kept))
    if not error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return None
    end = sizes_of(spectrum.right, setup, spectrum.result)[filled[-1]]
    message = f"{volume_balance(spectrum)}, as the bins are empty above {setup.size} {end:.4g}"
    return FailureCause("lost-volume", message, error)


def volume_balance(spectrum: Spectrum) -> str:
    """Say in words how much total volume a solver's spectrum lacks, or has in excess."""
    excess = spectrum.volume_excess
    share = f"{100 * abs(excess):.2g}%" if abs(excess) < 0.995 else f"{abs(excess):.0%}"
    if excess >= 10:
        return f"the volume is {1 + excess:.3g} times what it should be"
    return (
        f"{share} of the volume is missing" if excess < 0 else f"there is {share} too much volume"
    )

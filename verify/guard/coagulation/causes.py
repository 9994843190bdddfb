"""Why a result is off. A cause is named only where it accounts for the error."""

import math

import numpy as np

from geomatch.quadrature import gauss_panels
from verify.guard.coagulation.comparison import Comparison
from verify.guard.coagulation.conventions import misread_moments, other_options
from verify.guard.coagulation.exact import Exact
from verify.guard.coagulation.factors import constant_factor
from verify.guard.coagulation.fits import GROSS
from verify.guard.coagulation.rates import rate_of_one, rate_of_the_limit
from verify.guard.coagulation.replicas import FLOOR
from verify.guard.coagulation.results import Particles
from verify.guard.coagulation.setup import POWERS, Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum, compare, distances
from verify.guard.fitting import FIT_EXPLAINS
from verify.guard.verdict import Cause, percent


def find_cause(comparison: Comparison) -> Cause | None:
    """The cause of the finest result's error, or of a study's bias, if one accounts for it."""
    setup, spectrum = comparison.setup, comparison.spectra[-1]
    tried = [compare(each.result.thinned(), setup) for each in comparison.spectra[-2:]]
    factor, convention = constant_factor(spectrum, setup), None
    if not spectrum.error <= GROSS:
        convention = misread_moments(spectrum, setup) or other_options(tried, setup, factor)
    return (
        convention
        or rate_of_one(tried[-1], setup)
        or rate_of_the_limit(comparison)
        or _leak(spectrum)
        or _lost_tail(spectrum, setup)
        or factor
    )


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
    size = spectrum.right[at] ** (1 / POWERS[setup.size]) * setup.mean_size
    place = "the top bin" if is_top[at] else f"the bin that ends at {setup.size} {size:.4g}"
    return (
        f"{percent(excess[VOLUME, at])} of the volume is stranded in {place}, and the second "
        f"moment is {found[2].sum() / exact[2].sum():.3g} times what it should be. Extend the "
        "grid if the spectrum reaches that far, or else find what sends volume there"
    )


def _leak(spectrum: Spectrum) -> Cause | None:
    """Volume that has left collects nothing, so too many particles remain, by a known amount."""
    top, time, beyond = spectrum.right[-1:], spectrum.solution.time, spectrum.above_the_bins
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

"""Why a result is off. A cause is named only where it accounts for the error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from geomatch.quadrature import gauss_panels
from verify.guard.diagnosis import EXPLAINS, FIT_EXPLAINS
from verify.guard.golovin.exact import Exact
from verify.guard.golovin.replicas import run_tests
from verify.guard.golovin.results import Particles
from verify.guard.golovin.setup import LATEST, POWERS, SPECTRA, Setup
from verify.guard.golovin.spectrum import NUMBER, VOLUME, Spectrum, compare, distances, volumes
from verify.guard.mistakes import root
from verify.guard.verdict import Cause

GROSS = 0.2
_LENGTHS = (0, -9, -6, -3, -2, 2, 3, 6, 9)
_VOLUMES = range(-27, 28, 3)
"""The powers of ten by which units of length and of volume differ."""
_SLIPS = {2: "as if pairs counted twice", 0.5: "as if pairs were halved twice"} | {
    ratio**sign: f"as if one time were in {unit} and the other in seconds"
    for ratio, unit in ((60, "minutes"), (3600, "hours"))
    for sign in (1, -1)
}


def find_cause(spectra: Sequence[Spectrum], setup: Setup) -> Cause | None:
    """For the last of the results, which is the finest."""
    spectrum = spectra[-1]
    tried = [compare(each.result.thinned(), setup) for each in spectra[-2:]]
    return (
        (_convention(tried[-1], setup) if not spectrum.error <= GROSS else None)
        or _rate(tried, setup)
        or _leak(spectrum)
        or _lost_tail(spectrum, setup)
        or _factor(spectrum)
    )


def _convention(spectrum: Spectrum, setup: Setup) -> Cause | None:
    """Of those that fit, the one that changes least."""
    fits = []
    for other, unit in _other_conventions(spectrum, setup):
        tried = compare(spectrum.result, other)
        factor = float(tried.found[NUMBER].sum() / tried.exact[NUMBER].sum())
        if not 1e-60 < factor < 1e60:
            continue
        prefix = 10.0 ** round(math.log10(factor))
        if isinstance(tried.result, Particles) and tried.result.weights is None:
            prefix = 1 if abs(factor - 1) < GROSS / 2 else factor  # any weight will do
        best, error = tried.scaled(1 / factor), tried.scaled(1 / prefix).error
        enough = min(min(spectrum.error, 1) / EXPLAINS + _noise(best), spectrum.error / 2)
        options = _options(setup, _with_values_times(other, prefix, spectrum))
        # If a free factor fits far better, it is no prefix: 2 is not ln 10.
        if options and error <= min(enough, 2 * best.error + 0.005):
            changes = (
                other.size != setup.size,
                other.values != setup.values,
                unit != 0,
                prefix != 1,
            )
            why = f", as the unit of x is 1e{unit} times that of the options" if unit else ""
            cause = Cause("convention", f"this fits {options}{why}", error)
            fits.append(((error + 0.01) * 2 ** sum(changes), cause))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def _other_conventions(spectrum: Spectrum, setup: Setup) -> Iterator[tuple[Setup, int]]:
    """Every meaning of the sizes and the values, in every unit that puts x where the volume is."""
    extent = np.array([spectrum.result.x.min(), spectrum.result.x.max()])
    for size, power in POWERS.items():
        for unit in _VOLUMES if size == "volume" else _LENGTHS:
            change = 10.0 ** (unit * power)
            other = replace(setup, size=size, v0=setup.v0 / change, b=setup.b * change)
            ends = volumes(extent, other)
            if ends[0] < 10 and np.ptp(spectrum.solution.below(ends, 1)) > 0.5:
                for values in [setup.values] if setup.of_particles else SPECTRA:
                    density = setup.density if values.startswith("dV") else None
                    yield replace(other, values=values, density=density), unit


def _noise(spectrum: Spectrum) -> float:
    return min(GROSS, float(spectrum.scatter.sum(axis=1).max()))


def _with_values_times(setup: Setup, factor: float, spectrum: Spectrum) -> Setup:
    if factor == 1:
        return setup
    if isinstance(spectrum.result, Particles) and spectrum.result.weights is None:
        return replace(setup, weight=float(f"{(setup.weight or 1) / factor:.3g}"))
    if setup.of_volume:
        return replace(setup, density=(setup.density or 1) * factor)
    return replace(setup, n0=setup.n0 * factor, b=setup.b / factor)


def _options(given: Setup, other: Setup) -> str:
    shown = []
    for name in ("size", "values", "density", "weight", "b", "n0", "r0" if given.has_r0 else "v0"):
        before, now = (
            f"{value:.8g}" if isinstance(value := getattr(each, name), float) else value
            for each in (given, other)
        )
        if now != before:
            shown.append(f"--{name} {now}" if now else f"without --{name}")
    return " ".join(sorted(shown, key=lambda each: each.startswith("without")))


def _explains(spectrum: Spectrum, mended: Spectrum) -> bool:
    if mended.error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return True
    # Scatter is no part of the error: it is enough that tests which clearly failed now pass.
    return (
        spectrum.replicas > 1
        and run_tests(spectrum, None).excess > 2
        and (tests := run_tests(mended, None)).excess <= 1
        and tests.noticed < GROSS
    )


def _rate(spectra: Sequence[Spectrum], setup: Setup) -> Cause | None:
    if not setup.scaled_time:
        return None

    *coarser, spectrum = spectra

    def at(scaled_time: float, spectrum: Spectrum = spectrum) -> Spectrum:
        return compare(spectrum.result, replace(setup, b=setup.b * scaled_time / setup.scaled_time))

    def surplus(scaled_time: float) -> float:
        tried = at(scaled_time)
        return float(tried.found[NUMBER].sum() / tried.exact[NUMBER].sum() - 1)

    fitted = root(surplus, 0, LATEST, slack=0.01)
    if fitted is None:
        return None
    mended = at(fitted)
    # The scheme's own error may be most of what is left, if that still falls with the bins.
    converges = any(at(fitted, each).error > 1.7 * mended.error for each in coarser)
    if not (_explains(spectrum, mended) or (converges and mended.error < spectrum.error / 3)):
        return None
    factor = fitted / setup.scaled_time
    slip = "".join(f", {why}" for ratio, why in _SLIPS.items() if abs(factor / ratio - 1) < 0.02)
    message = (
        f"the rate is {factor:.3g} times what it should be{slip}: this fits "
        f"--b {setup.b * factor:.4g}"
    )
    if fitted < 1e-6:
        message = "nothing has merged: this is the initial state"
    return Cause("rate", message, mended.error, factor)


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


def _factor(spectrum: Spectrum) -> Cause | None:
    factor = float(spectrum.found[NUMBER].sum() / spectrum.exact[NUMBER].sum())
    if 0 < abs(factor) < math.inf and _explains(spectrum, mended := spectrum.scaled(1 / factor)):
        message = f"the values are {factor:.4g} times the solution"
        return Cause("factor", message, mended.error, factor)
    return None


def volume_balance(spectrum: Spectrum) -> str:
    excess = spectrum.volume_excess
    share = f"{100 * abs(excess):.2g}%" if abs(excess) < 0.995 else f"{abs(excess):.0%}"
    if excess >= 10:
        return f"the volume is {1 + excess:.3g} times what it should be"
    return (
        f"{share} of the volume is missing" if excess < 0 else f"there is {share} too much volume"
    )

"""Find out whether a wrong-looking spectrum is right in other units or conventions.

For example, its sizes may be diameters and not radii, or its values per log₁₀ and not per ln.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from verify.guard.coagulation import allowances
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.factors import BOX
from verify.guard.coagulation.fits import accounts_for_the_totals
from verify.guard.coagulation.readings import volumes
from verify.guard.coagulation.results import Bins, Holds, Particles, Result
from verify.guard.coagulation.setup import POWERS, SPECTRA, Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.fitting import EXPLAINS
from verify.guard.judgement import FailureCause

_LENGTHS = (0, -9, -7, -6, -4, -3, -2, 2, 3, 4, 6, 7, 9)
"""The powers of ten by which two units of length may differ, such as 6 for metres and microns."""
_VOLUMES = range(-27, 28, 3)
"""The powers of ten by which two units of volume or mass may differ."""


def other_options(
    spectra: Sequence[Spectrum], setup: Setup, rival: FailureCause | None
) -> FailureCause | None:
    """Return a diagnosis that names the units and conventions (such as diameters for radii) under
    which a solver's finest spectrum would match the exact solution, or None if none do.

    Of several that fit, the one that changes the fewest options is preferred. ``rival`` is a
    competing diagnosis, that all values are off by a constant factor. On geometric bins many
    conventions differ by just a factor, so one can be close by chance; it must therefore fit nearly
    as well as the rival.
    """
    *coarser, spectrum = spectra
    fits = []
    for other, unit in _other_conventions(spectrum, setup):
        tried = _compared(spectrum.result, other)
        if (prefix := _prefix(tried)) is None:
            continue
        error = tried.scaled(1 / prefix).error
        enough = min(
            min(spectrum.error, 1) / EXPLAINS + allowances.noise(tried.scaled(1 / prefix)),
            spectrum.error / 2,
        )
        changes = sum(
            [other.size != setup.size, other.values != setup.values, unit != 0, prefix != 1]
        )
        if rival and rival.error is not None:
            enough = min(
                enough, 1.2 * rival.error + 0.002 if changes > 1 else 2 * rival.error + 0.005
            )
        options = _options(setup, _with_values_times(other, prefix, spectrum))
        if not options or not error <= enough:
            continue
        # A bin's content and its density differ by a factor that changes with the bins' width, so
        # the convention must fit the coarser result too.
        if any(
            abs(_compared(coarse.result, other).factors[NUMBER] / prefix - 1) > 0.25 + error
            for coarse in coarser
        ):
            continue
        why = (
            f", as the unit of the file's sizes is 1e{unit} times that of the options"
            if unit
            else ""
        )
        if changes == 1 and prefix >= BOX:
            why = (
                f". The values are {prefix:g} times the exact solution, as they would be in "
                "another unit, or as totals over a simulation box of that volume"
            )
        cause = FailureCause(
            "convention",
            f"the result fits the exact solution with {options}{why}",
            error,
        )
        # If x is the volume, dN/dlnx and dV/dx are the same function. So a change from number to
        # volume, or back, counts as one more change.
        fits.append(((error + 0.01) * 2 ** (changes + (other.of_volume != setup.of_volume)), cause))
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _compared(result: Result, other: Setup) -> Spectrum:
    """Compare a solver's result with the exact solution under other options than the user gave."""
    # Only a density has values at points. Amounts per bin belong to the bins around those points.
    if isinstance(result, Bins) and result.at_points and not other.per:
        result = replace(result, holds=Holds.BIN)
    return compare(result, other)


def _prefix(spectrum: Spectrum) -> float | None:
    """Return the power of ten, such as 1000.0, by which a solver's total number and volume of
    particles are both off, as with a wrong unit prefix, or None if no power of ten fits.

    For a list of particles without weights the factor can be any number, as each listed particle
    may stand for any number of real ones.
    """
    if not all(1e-60 < ratio < 1e60 for ratio in spectrum.factors):
        return None
    if isinstance(spectrum.result, Particles) and spectrum.result.weights is None:
        factor = spectrum.factors[NUMBER]
        return 1 if abs(factor - 1) < 0.1 else factor  # a particle may stand for any number
    prefix = 10.0 ** round(math.log10(spectrum.factors[NUMBER]))
    return prefix if accounts_for_the_totals(spectrum, prefix) else None


def misread_moments(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """Name the cause if a two-moment result swaps number and volume, or has masses for volumes."""
    if not isinstance(result := spectrum.result, Bins) or result.volumes is None:
        return None
    swapped = compare(replace(result, values=result.volumes, volumes=result.values), setup)
    if swapped.error < 1 / EXPLAINS:
        message = (
            "the two moments are swapped: name the column of numbers first, as in --y NUMBER,VOLUME"
        )
        return FailureCause("convention", message, swapped.error)
    factor = spectrum.factors[VOLUME]
    if not 1e-60 < factor < 1e60 or 1 / 2 < factor < 2:
        return None
    error = max(spectrum.errors[NUMBER], spectrum.scaled(1 / factor).errors[VOLUME])
    if not error < 1 / EXPLAINS:
        return None
    density = float(f"{factor * (setup.density or 1):.3g}")
    message = (
        f"the bins' volumes are {factor:.4g} times the exact solution, but their numbers fit. If "
        f"the volumes are masses, give --density {density:g}"
    )
    return FailureCause("convention", message, error, factor)


def _other_conventions(spectrum: Spectrum, setup: Setup) -> Iterator[tuple[Setup, int]]:
    """Yield the user's options with each plausible other choice of --size, --values and unit of
    size, to test whether a solver's file was only described wrongly.

    Each comes with the exponent of the power of ten by which it changes the unit of size. A unit is
    tried only if the file's sizes then cover over half of the exact volume.
    """
    extent = np.array([spectrum.result.x.min(), spectrum.result.x.max()])
    has_volumes = spectrum.result.volumes is not None
    if spectrum.result.counts_monomers or spectrum.has_exact_bins:  # the sizes' unit is right
        if not setup.of_particles and not has_volumes:
            for values in SPECTRA:
                density = setup.density if values.startswith("dV") else None
                yield replace(setup, values=values, density=density), 0
        yield setup, 0
        return
    for size, power in POWERS.items():
        for unit in _VOLUMES if size == "volume" else _LENGTHS:
            change = 10.0 ** (unit * power)
            other = replace(
                setup, size=size, v0=setup.v0 / change, b=setup.b * change**setup.kernel.degree
            )
            ends = volumes(extent, other, spectrum.result)
            if ends[0] < 10 and np.ptp(spectrum.solution.below(ends, 1)) > 0.5:
                spectra = SPECTRA
                if size == setup.size == "volume":
                    spectra = [*SPECTRA, "dN/dr", "dV/dr"]
                for values in [setup.values] if setup.of_particles else spectra:
                    if has_volumes and values[:2] != setup.values[:2]:
                        continue
                    density = setup.density if has_volumes or values.startswith("dV") else None
                    yield replace(other, values=values, density=density), unit


def _with_values_times(setup: Setup, factor: float, spectrum: Spectrum) -> Setup:
    """Return the user's options, changed so that a solver's values that are now ``factor`` times
    the exact solution would match it. The change is to --weight, to --density, or to --n0 and --b.
    """
    if factor == 1:
        return setup
    if isinstance(spectrum.result, Particles) and spectrum.result.weights is None:
        return replace(setup, weight=float(f"{(setup.weight or 1) / factor:.3g}"))
    if setup.of_volume and spectrum.result.volumes is None:
        return replace(setup, density=(setup.density or 1) * factor)
    return replace(setup, n0=setup.n0 * factor, b=setup.b / factor)


def _options(given: Setup, other: Setup) -> str:
    """Write the command-line options that differ in ``other`` from those that the user gave."""
    shown = []
    for name in ("size", "values", "density", "weight", "b", "n0", "r0" if given.has_r0 else "v0"):
        before, now = (
            f"{value:.8g}" if isinstance(value := getattr(options, name), float) else value
            for options in (given, other)
        )
        if now != before:
            shown.append(f"--{name} {now}" if now else f"without --{name}")
    return " ".join(sorted(shown, key=lambda option: option.startswith("without")))

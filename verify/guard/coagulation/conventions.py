"""Whether a result is right under other options: another kind of size or value, or another unit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from verify.guard.coagulation import allowances
from verify.guard.coagulation.binning import compare
from verify.guard.coagulation.factors import BOX
from verify.guard.coagulation.fits import accounts_for_the_totals
from verify.guard.coagulation.readings import volumes
from verify.guard.coagulation.results import Bins, Particles
from verify.guard.coagulation.setup import POWERS, SPECTRA, Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.fitting import EXPLAINS
from verify.guard.judgement import FailureCause

_LENGTHS = (0, -9, -6, -3, -2, 2, 3, 6, 9)
_VOLUMES = range(-27, 28, 3)
"""The powers of ten by which units of length and of volume differ."""


def other_options(
    spectra: Sequence[Spectrum], setup: Setup, rival: FailureCause | None
) -> FailureCause | None:
    """Of the options that fit the last and finest result, those that change least.

    ``rival`` is a plain factor that fits as well. On a geometric grid many conventions differ by
    just a factor, so one of them can be close by chance. It must then fit nearly as well.
    """
    *coarser, spectrum = spectra
    fits = []
    for other, unit in _other_conventions(spectrum, setup):
        tried = compare(spectrum.result, other)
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
        # Values in each bin and values per width differ by a factor that changes with the grid.
        if any(
            abs(compare(it.result, other).factors[NUMBER] / prefix - 1) > 0.25 + error
            for it in coarser
        ):
            continue
        why = f", as the unit of x is 1e{unit} times that of the options" if unit else ""
        if changes == 1 and prefix >= BOX:
            why = (
                f". The values are {prefix:g} times the solution, as they would be in another "
                "unit, or as the totals in a box of that volume"
            )
        cause = FailureCause("convention", f"this fits {options}{why}", error)
        # By volume, dN/dlnx and dV/dx are one function, so the user's own moment is preferred.
        fits.append(((error + 0.01) * 2 ** (changes + (other.of_volume != setup.of_volume)), cause))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def _prefix(spectrum: Spectrum) -> float | None:
    """The power of ten by which the values are too large, if it accounts for their totals."""
    if not all(1e-60 < each < 1e60 for each in spectrum.factors):
        return None
    if isinstance(spectrum.result, Particles) and spectrum.result.weights is None:
        factor = spectrum.factors[NUMBER]
        return 1 if abs(factor - 1) < 0.1 else factor  # any weight will do
    prefix = 10.0 ** round(math.log10(spectrum.factors[NUMBER]))
    return prefix if accounts_for_the_totals(spectrum, prefix) else None


def misread_moments(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """In a result with two moments: whether they are swapped, or the volumes are masses."""
    if not isinstance(result := spectrum.result, Bins) or result.volumes is None:
        return None
    swapped = compare(replace(result, values=result.volumes, volumes=result.values), setup)
    if swapped.error < 1 / EXPLAINS:
        message = "the two moments are swapped: give the number first, as in --y NUMBER,VOLUME"
        return FailureCause("convention", message, swapped.error)
    factor = spectrum.factors[VOLUME]
    if not 1e-60 < factor < 1e60 or 1 / 2 < factor < 2:
        return None
    error = max(spectrum.errors[NUMBER], spectrum.scaled(1 / factor).errors[VOLUME])
    if not error < 1 / EXPLAINS:
        return None
    density = float(f"{factor * (setup.density or 1):.3g}")
    message = (
        f"the volumes are {factor:.4g} times the solution, but the numbers fit. If they are "
        f"masses, give --density {density:g}"
    )
    return FailureCause("convention", message, error, factor)


def _other_conventions(spectrum: Spectrum, setup: Setup) -> Iterator[tuple[Setup, int]]:
    """Every meaning of the sizes and the values, in every unit that puts x where the volume is."""
    extent = np.array([spectrum.result.x.min(), spectrum.result.x.max()])
    has_volumes = spectrum.result.volumes is not None
    if spectrum.result.counts_monomers or spectrum.has_exact_bins:  # the sizes fit as they are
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
                spectra = SPECTRA + ["dN/dr", "dV/dr"] * (size == setup.size == "volume")
                for values in [setup.values] if setup.of_particles else spectra:
                    if has_volumes and values[:2] != setup.values[:2]:
                        continue
                    density = setup.density if has_volumes or values.startswith("dV") else None
                    yield replace(other, values=values, density=density), unit


def _with_values_times(setup: Setup, factor: float, spectrum: Spectrum) -> Setup:
    if factor == 1:
        return setup
    if isinstance(spectrum.result, Particles) and spectrum.result.weights is None:
        return replace(setup, weight=float(f"{(setup.weight or 1) / factor:.3g}"))
    if setup.of_volume and spectrum.result.volumes is None:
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

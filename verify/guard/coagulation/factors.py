"""Detect a spectrum whose values are all off by one factor, and suggest where the factor comes
from.
"""

import math

from verify.guard.coagulation import allowances
from verify.guard.coagulation.fits import GROSS, accounts_for_the_totals, explains
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.judgement import FailureCause

BOX = 20
"""If all of a solver's values are off by one factor at least this large, the report suggests that
they are totals over a simulation box, and not per unit volume.

A smaller factor has too many other possible sources, such as 2, π and ln 10.
"""


def constant_factor(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    """Name the cause if dividing all of a solver's values by one factor removes their error."""
    factor = spectrum.factors[NUMBER]
    if not 0 < abs(factor) < math.inf:
        return None
    # Only a constant factor doubles or halves the total number and volume alike. In that case the
    # spectrum's shape need only be roughly right.
    is_large = not 1 / 2 < factor < 2 and abs(spectrum.factors[VOLUME] / factor - 1) < GROSS
    if is_large and (setup.of_volume or setup.of_particles):
        factor = spectrum.factors[VOLUME]  # merging conserves volume, so this factor is the surer
    mended = spectrum.scaled(1 / factor)
    is_near = mended.error < GROSS + allowances.noise(mended)
    if not ((is_large and is_near) or explains(spectrum, mended)):
        return None
    return FailureCause("factor", _in_words(factor, spectrum, setup), mended.error, factor)


def _in_words(factor: float, spectrum: Spectrum, setup: Setup) -> str:
    is_per_logarithm = setup.per in ("dlnx", "dlog10x")
    if is_per_logarithm and setup.size == "volume" and accounts_for_the_totals(spectrum, 3):
        return (
            "the values are 3 times the exact solution, as a density per ln(radius) would be if "
            "read per ln(volume): divide them by 3, or give --values "
            f"{setup.values[:-1]}r"
        )
    if is_per_logarithm and setup.size != "volume" and accounts_for_the_totals(spectrum, 1 / 3):
        return (
            "the values are 1/3 of the exact solution, as a density per ln(volume) would be if "
            f"read per ln({setup.size}): multiply them by 3"
        )
    if factor > 0 and not 1 / BOX < factor < BOX:
        box = float(f"{factor:.3g}")
        return (
            f"the values are about {box:g} times the exact solution, as totals over a simulation "
            f"box of volume {box:g} would be. If they are such totals, divide them by that volume"
        )
    return f"the values are {factor:.4g} times the exact solution"

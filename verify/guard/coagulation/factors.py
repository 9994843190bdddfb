"""Whether all values are off by one factor, and the reasons that are known to give that factor."""

import math

from verify.guard.coagulation import allowances
from verify.guard.coagulation.fits import GROSS, accounts_for_the_totals, explains
from verify.guard.coagulation.setup import Setup
from verify.guard.coagulation.spectrum import NUMBER, VOLUME, Spectrum
from verify.guard.judgement import FailureCause

BOX = 20
"""A smaller factor has too many other reasons, such as 2, π and ln 10, to be called a box's."""


def constant_factor(spectrum: Spectrum, setup: Setup) -> FailureCause | None:
    factor = spectrum.factors[NUMBER]
    if not 0 < abs(factor) < math.inf:
        return None
    # Nothing but a factor doubles or halves both totals alike, so the shape need only be near.
    is_large = not 1 / 2 < factor < 2 and abs(spectrum.factors[VOLUME] / factor - 1) < GROSS
    if is_large and (setup.of_volume or setup.of_particles):
        factor = spectrum.factors[VOLUME]  # merging conserves it, so it has the smaller error
    mended = spectrum.scaled(1 / factor)
    is_near = mended.error < GROSS + allowances.noise(mended)
    if not ((is_large and is_near) or explains(spectrum, mended)):
        return None
    return FailureCause("factor", _in_words(factor, spectrum, setup), mended.error, factor)


def _in_words(factor: float, spectrum: Spectrum, setup: Setup) -> str:
    is_per_logarithm = setup.per in ("dlnx", "dlog10x")
    if is_per_logarithm and setup.size == "volume" and accounts_for_the_totals(spectrum, 3):
        return (
            "the values are 3 times the solution, as a density per ln r is on an axis of volume "
            f"(d ln v = 3 d ln r): divide them by 3, or give --values {setup.values[:-1]}r"
        )
    if is_per_logarithm and setup.size != "volume" and accounts_for_the_totals(spectrum, 1 / 3):
        return (
            "the values are 1/3 of the solution, as a density per ln v is on an axis of "
            f"{setup.size} (d ln v = 3 d ln r): multiply them by 3"
        )
    if factor > 0 and not 1 / BOX < factor < BOX:
        box = float(f"{factor:.3g}")
        return (
            f"the values are about {box:g} times the solution, as the totals in a box of volume "
            f"{box:g} would be. If so, divide them by the box's volume"
        )
    return f"the values are {factor:.4g} times the solution"

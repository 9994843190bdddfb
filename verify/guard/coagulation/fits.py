"""Decide whether a suspected mistake fits a solver's spectrum too well for that to be chance."""

from verify.guard.coagulation.replicas import run_tests
from verify.guard.coagulation.spectrum import NUMBER, Spectrum
from verify.guard.fitting import FIT_EXPLAINS

GROSS = 0.2
"""A relative error above this is so large that the user's options may be wrong, and not the solver.
"""


def explains(spectrum: Spectrum, mended: Spectrum) -> bool:
    """Return whether allowing for a suspected mistake removes nearly all of a spectrum's error.

    ``mended`` is the same spectrum, compared again with the mistake allowed for.
    """
    if mended.error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return True
    # Random runs keep their scatter, so it is enough that tests which clearly failed come to fit.
    return (
        spectrum.replicas > 1
        and run_tests(spectrum, None).excess > 2
        and (tests := run_tests(mended, None)).fit_well
        and tests.noticed < GROSS
    )


def accounts_for_the_totals(spectrum: Spectrum, factor: float) -> bool:
    """Return whether a spectrum's total number and total volume are both ``factor`` times the exact
    ones.
    """
    low, high = sorted(spectrum.factors)
    # A solver's own error moves its totals too, but less than it moves its single bins.
    slack = 1.01 + spectrum.scaled(1 / spectrum.factors[NUMBER]).error / 4
    return low / slack <= factor <= high * slack

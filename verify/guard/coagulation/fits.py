"""Decide whether a suspected mistake fits a solver's spectrum too well for that to be chance."""

from verify.guard.coagulation.replicas import run_tests
from verify.guard.coagulation.spectrum import NUMBER, Spectrum
from verify.guard.fitting import FIT_EXPLAINS

GROSS = 0.2
"""A relative error above this is so large that the user's options may be wrong, and not the solver.
"""


def explains(spectrum: Spectrum, mended: Spectrum) -> bool:
    """Return whether a suspected mistake in a coagulation solver, such as a wrong rate, accounts
    for nearly all the error of its size spectrum.

    ``mended`` compares the same spectrum with the exact solution again, after correcting for the
    mistake.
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

"""When a fitted mistake counts as evidence. A fit that is close by chance must not."""

from verify.guard.coagulation.replicas import run_tests
from verify.guard.coagulation.spectrum import NUMBER, Spectrum
from verify.guard.fitting import FIT_EXPLAINS

GROSS = 0.2
"""An error above this may come from wrong options, and not from the solver."""


def explains(spectrum: Spectrum, mended: Spectrum) -> bool:
    """Whether allowing for a mistake removes nearly all of a result's error."""
    if mended.error <= min(spectrum.error, 1) / FIT_EXPLAINS:
        return True
    # Scatter is no part of the error: it is enough that tests which clearly failed now fit.
    return (
        spectrum.replicas > 1
        and run_tests(spectrum, None).excess > 2
        and (tests := run_tests(mended, None)).fit_well
        and tests.noticed < GROSS
    )


def accounts_for_the_totals(spectrum: Spectrum, factor: float) -> bool:
    """Whether the total number and the total volume are both too large by just this factor."""
    low, high = sorted(spectrum.factors)
    # A solver's own error moves its totals too, but less than it moves its single bins.
    slack = 1.01 + spectrum.scaled(1 / spectrum.factors[NUMBER]).error / 4
    return low / slack <= factor <= high * slack

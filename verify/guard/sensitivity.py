"""Check that a pass means something: a solver with a wrong rate must not have passed as well."""

import math
from collections.abc import Sequence

import numpy as np

from geomatch.arguments import Floats

RATE_OFF = 0.2
"""A solver passes only if the check would have noticed a rate that is wrong by this fraction."""
ONLY_THE_START = "a result at time 0 only checks the initial state, and none of the solver's rates"


def unnoticed_by_tolerance(errors: Floats, changes: Floats, tol: float) -> float:
    """Estimate how large a relative error in a solver's merging rate could go unnoticed, because
    its result would still be within the tolerance ``tol`` of the exact solution.

    ``errors`` are the result's signed errors in each bin, and ``changes`` is the derivative of the
    exact amounts by the rate's logarithm. Both hold shares of the exact total, with a row for the
    number of particles or gaps and one for their volume or length. Return 0 if rates 20% too high
    and 20% too low would both fail.
    """
    shifted = (abs(errors - side * RATE_OFF * changes).sum(axis=1).max() for side in (-1, 1))
    if min(shifted) > tol:
        return 0
    return max(RATE_OFF, float(np.min((tol + abs(errors).sum(axis=1)) / abs(changes).sum(axis=1))))


def needed_gain(unnoticed: float) -> float:
    """Return the factor by which the check of a solver must become more sensitive to detect a
    merging rate that is 20% off, with a safety factor of 2.

    ``unnoticed`` is the largest relative error in the rate that the check misses at present.
    """
    return min(2 * unnoticed / RATE_OFF, 1e100)


def rounded_up(number: float) -> str:
    """Write a positive number with two significant digits, rounded up.

    >>> rounded_up(0.0123), rounded_up(2), rounded_up(340.1)
    ('0.013', '2', '350')
    """
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return f"{math.ceil(number / unit - 1e-9) * unit:.6g}"


def could_not_fail(remedies: Sequence[str]) -> str:
    """Return the message that a run is too short or coarse to reveal a wrong rate."""
    return (
        f"a rate {RATE_OFF:.0%} off in the solver would have passed too, so the run is too short "
        f"or too coarse to show that the solver is right: {', or '.join(remedies)}"
    )

"""Whether a pass could have been a failure: would a wrong rate have been noticed?"""

import math
from collections.abc import Sequence

import numpy as np

from geomatch.arguments import Floats

RATE_OFF = 0.2
"""A pass must rule out a rate that is off by this share."""
ONLY_THE_START = "at time 0 this checks the initial state, and nothing of the solver's rates"


def unnoticed_by_tolerance(errors: Floats, changes: Floats, tol: float) -> float:
    """The relative error in the rate with which a result's L1 errors could be within ``tol`` too.

    ``changes`` is the derivative of the exact amounts by the rate's logarithm. Both arrays hold
    shares of the exact total, by measure and cell. The answer is 0 if the result would fail with a
    rate that is ``RATE_OFF`` too high, and with one that is as much too low.
    """
    shifted = (abs(errors - side * RATE_OFF * changes).sum(axis=1).max() for side in (-1, 1))
    if min(shifted) > tol:
        return 0
    return max(RATE_OFF, float(np.min((tol + abs(errors).sum(axis=1)) / abs(changes).sum(axis=1))))


def needed_gain(unnoticed: float) -> float:
    """How many times sharper a check must get, with a margin of 2, to notice ``RATE_OFF``."""
    return min(2 * unnoticed / RATE_OFF, 1e100)


def rounded_up(number: float) -> str:
    """Write a positive number with two significant digits, rounded up.

    >>> rounded_up(0.0123), rounded_up(2), rounded_up(340.1)
    ('0.013', '2', '350')
    """
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return f"{math.ceil(number / unit - 1e-9) * unit:.6g}"


def could_not_fail(remedies: Sequence[str]) -> str:
    """The reason for an inconclusive judgement, with each remedy that applies."""
    return (
        f"a rate {RATE_OFF:.0%} off would have passed too, so the run is too short or too coarse "
        f"to show anything: {', or '.join(remedies)}"
    )

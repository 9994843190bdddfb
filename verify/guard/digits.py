"""Estimate the rounding error of saved numbers from how many digits they have."""

import numpy as np

from geomatch.arguments import Floats

REFERENCE_NOISE = 1e-11
"""A bound on the relative L1 error with which this package computes an exact solution. A solver's
error below it counts as rounding.
"""


def rounding(values: Floats) -> Floats:
    """Return a generous bound on each value's rounding error, judged by its saved digits."""
    sizes = np.where(np.isfinite(values), abs(values), 0)
    shown = sizes[(sizes > 1e-30) & (sizes < 1e30)]
    shown = shown[:: max(1, len(shown) // 300)]
    if len(np.unique(shown)) < 8:  # too few to tell round numbers from rounded ones
        return np.zeros(len(values))
    texts = [np.format_float_scientific(size).split("e") for size in shown]
    digits = max(len(mantissa) - 1 for mantissa, _ in texts)
    decimals = max(len(mantissa) - 2 - int(exponent) for mantissa, exponent in texts)
    # Single precision is rounded at every step of a solver, not only on saving.
    single = 3e-6 if (shown.astype(np.float32) == shown).all() else 0.0
    return np.asarray(np.maximum(sizes * max(single, 10.0 ** (1 - digits)), 10.0**-decimals))

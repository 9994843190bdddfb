"""How precise saved numbers are, judged by their digits."""

import numpy as np

from geomatch.arguments import Floats

REFERENCE_NOISE = 1e-11
"""The relative error of our own exact solutions, summed over a result's range."""


def rounding(values: Floats) -> Floats:
    """A generous bound on the rounding of each value, from the digits that were saved."""
    sizes = np.where(np.isfinite(values), abs(values), 0)
    shown = sizes[(sizes > 1e-30) & (sizes < 1e30)]
    shown = shown[:: max(1, len(shown) // 300)]
    if len(np.unique(shown)) < 8:  # too few to tell round numbers from rounded ones
        return np.zeros(len(values))
    texts = [np.format_float_scientific(each).split("e") for each in shown]
    digits = max(len(mantissa) - 1 for mantissa, _ in texts)
    decimals = max(len(mantissa) - 2 - int(exponent) for mantissa, exponent in texts)
    # Single precision is rounded at every step of a solver, not only on saving.
    single = 3e-6 * bool((shown.astype(np.float32) == shown).all())
    return np.asarray(np.maximum(sizes * max(single, 10.0 ** (1 - digits)), 10.0**-decimals))

"""Operations on NumPy vectors of mpmath numbers.

Write ``vector * number``, not ``number * vector``: mpmath is slow to hand the product over to
NumPy.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from mpmath.libmp import MPZ, from_man_exp, to_fixed
from numpy.typing import NDArray

from geomatch.multiprecision import Precision, Real

Vector = NDArray[Any]


def vector(entries: Iterable[Real]) -> Vector:
    return np.fromiter(entries, object)


def delayed(mp: Precision, entries: Vector) -> Vector:
    """Return the vector shifted up by one index, with a 0 in front and without its last entry."""
    return vector([mp.zero, *entries[:-1]])


def cauchy_product(mp: Precision, first: Vector, second: Vector) -> Vector:
    """Return the first len(first) coefficients of the product of two power series.

    The factors' coefficients are rounded to multiples of 2^−prec, for the working precision prec.
    They are then packed into two long integers, so that one multiplication does the work of
    len(first)² (Kronecker substitution).
    """
    count = len(first)
    factors = [[int(to_fixed(entry._mpf_, mp.prec)) for entry in side] for side in (first, second)]
    bits = sum(max(map(abs, side)).bit_length() for side in factors) + count.bit_length()
    width = bits // 8 + 1
    # Adding half a slot to each entry keeps negative ones from borrowing from their neighbours.
    half = 1 << (8 * width - 1)

    def pack(entries: list[int]) -> int:
        slots = b"".join((entry + half).to_bytes(width, "little") for entry in entries)
        return int.from_bytes(slots, "little")

    halves = pack([0] * count)
    product = int(MPZ(pack(factors[0]) - halves) * MPZ(pack(factors[1]) - halves)) + halves
    slots = (product & ((1 << (8 * width * count)) - 1)).to_bytes(width * count, "little")
    entries = (
        int.from_bytes(slots[start : start + width], "little") - half
        for start in range(0, len(slots), width)
    )
    return vector(mp.make_mpf(from_man_exp(entry, -2 * mp.prec, mp.prec)) for entry in entries)

"""The exact chance that a given vertex stays free on a circle, by a recursion on the arrivals.

Lengths are in units of 2c. With n vertices and t arrivals on a circle of length L, the chance is
G(n, t)/(n L^{n−1+t}), where G is a combination of the functions (L − m)₊^p/p! with whole
coefficients. It is held as its Laplace transform Σ a z^m u^{p+1}, with z = e^{−s} and u = 1/s, in
one polynomial in which z is a high power of u.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

MOST_SHIFTS = 10**6
"""More than any table has, as each comes from an arrival."""


@dataclass(frozen=True)
class TransformTable:
    stride: int
    """z is u to this power."""
    transforms: dict[tuple[int, int], fmpz_poly]

    def free_probability(self, n: int, arrivals: int, length: Fraction) -> Fraction:
        total, rest = fmpq(0), self.transforms[n, arrivals]
        for shift in range(min(math.ceil(length), rest.length() // self.stride + 1)):
            piece = rest.truncate(self.stride).coeffs()[1:]
            scaled = fmpq_poly([fmpq(each, math.factorial(p)) for p, each in enumerate(piece)])
            total += scaled(fmpq(*(length - shift).as_integer_ratio()))
            rest = rest.right_shift(self.stride)
        return Fraction(int(total.p), int(total.q)) / (n * length ** (n - 1 + arrivals))


def table(most: int, arrivals: int, longest: Fraction, *, whole: bool = False) -> TransformTable:
    """All that (most, arrivals) needs or, if ``whole``, every smaller pair, for L ≤ longest."""
    stride, shifts = most + arrivals + 2, min(math.ceil(longest), MOST_SHIFTS)
    found: dict[tuple[int, int], fmpz_poly] = {}
    for n in range(1, most + 1):
        found[n, 0] = fmpz_poly([math.factorial(n)]).left_shift(n)
        for t in range(arrivals if whole else arrivals - (most - n)):
            # The last arrival misses the vertex, or would have hit it but for a short gap.
            beside = [
                math.comb(n, j + 1) * math.comb(t, j) * found[n - j - 1, t - j]
                for j in range(min(t, n - 2) + 1)
            ]
            beside += [fmpz_poly([1])] * (t == n - 1)
            missed = _times_length(found[n, t], stride) - found[n, t]
            found[n, t + 1] = (missed + _convolved(beside, stride)).truncate(shifts * stride)
    return TransformTable(stride, found)


def _times_length(transform: fmpz_poly, stride: int) -> fmpz_poly:
    """−d/ds, which sends z^m u^p to m z^m u^p + p z^m u^{p+1}."""
    entries = transform.coeffs()
    by_shift = fmpz_poly([each * (index // stride) for index, each in enumerate(entries)])
    return by_shift + (transform.derivative().left_shift(1) - stride * by_shift).left_shift(1)


def _convolved(terms: list[fmpz_poly], stride: int) -> fmpz_poly:
    """Σ_j terms[j] times the transform of (1 − x) x^{2j} on [0, 1], by Horner's rule.

    That of x^k on [0, 1] is u (k I − z), where I is that of x^{k−1}.
    """
    carried = total = fmpz_poly()
    for j in reversed(range(len(terms))):
        odd = ((2 * j + 2) * carried).left_shift(1) - terms[j]
        carried = ((2 * j + 1) * odd).left_shift(1) + terms[j]
        total += odd + carried
    return (carried - total.left_shift(stride)).left_shift(1)

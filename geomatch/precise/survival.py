"""Compute the exact chance that online matching on a circle leaves a given vertex unmatched, by a
recursion on the number of arrivals.

Lengths are in units of twice the matching radius. With n vertices and t arrivals on a circle of
length L, the chance is G(n, t)/(n L^{n−1+t}), where G is a combination of the functions (L −
m)₊^p/p! with integer coefficients a. G is stored as its Laplace transform in L, Σ a z^m u^{p+1},
with z = e^{−s} and u = 1/s. Writing z as a high power of u makes that transform a polynomial in one
variable.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

MOST_SHIFTS = 10**6
"""A cap on the number of shifts m in the exact formula for a vertex's chance to stay unmatched,
which is a sum of terms max(L − m, 0)^p on a circle of the length L.

It keeps the size limit of the polynomials small when L is huge. It loses no term, because each
arrival adds at most one shift, and the formula is never computed for a million arrivals.
"""


@dataclass(frozen=True)
class TransformTable:
    """A table of Laplace transforms, by the numbers of vertices and of arrivals, from which a
    vertex's chance to stay unmatched follows for a circle of a given length.
    """

    stride: int
    """The exponent that packs a polynomial in the two variables z and u into one in u alone: z is
    stored as u to this power, which exceeds every true power of u.
    """
    transforms: dict[tuple[int, int], fmpz_poly]

    def free_probability(self, n: int, arrivals: int, length: Fraction) -> Fraction:
        """Return the exact chance that a given one of n vertices is unmatched after the arrivals,
        on a circle whose length is given in units of twice the matching radius.
        """
        total, rest = fmpq(0), self.transforms[n, arrivals]
        for shift in range(min(math.ceil(length), rest.length() // self.stride + 1)):
            piece = rest.truncate(self.stride).coeffs()[1:]
            scaled = fmpq_poly(
                [fmpq(coefficient, math.factorial(p)) for p, coefficient in enumerate(piece)]
            )
            total += scaled(fmpq(*(length - shift).as_integer_ratio()))
            rest = rest.right_shift(self.stride)
        return Fraction(int(total.p), int(total.q)) / (n * length ** (n - 1 + arrivals))


def table(most: int, arrivals: int, longest: Fraction, *, whole: bool = False) -> TransformTable:
    """Run the recursion for a vertex's chance to stay unmatched, up to ``most`` vertices and
    ``arrivals`` arrivals, and return its table of Laplace transforms.

    The table is valid for circles up to the length ``longest``, in units of twice the matching
    radius. It has only the entries that the largest case needs or, with ``whole``, one for every
    smaller number of vertices and of arrivals.
    """
    stride, shifts = most + arrivals + 2, min(math.ceil(longest), MOST_SHIFTS)
    found: dict[tuple[int, int], fmpz_poly] = {}
    for n in range(1, most + 1):
        found[n, 0] = fmpz_poly([math.factorial(n)]).left_shift(n)
        for t in range(arrivals if whole else arrivals - (most - n)):
            # The vertex stays free if the last arrival misses it, or would have taken it but for a
            # short gap beside it.
            beside = [
                math.comb(n, j + 1) * math.comb(t, j) * found[n - j - 1, t - j]
                for j in range(min(t, n - 2) + 1)
            ]
            if t == n - 1:  # every other vertex may be matched, which leaves a single gap
                beside.append(fmpz_poly([1]))
            missed = _times_length(found[n, t], stride) - found[n, t]
            found[n, t + 1] = (missed + _convolved(beside, stride)).truncate(shifts * stride)
    return TransformTable(stride, found)


def _times_length(transform: fmpz_poly, stride: int) -> fmpz_poly:
    """Given the Laplace transform of a function G(L), return the transform of L · G(L).

    That is −d/ds of the transform. With z = e^{−s} and u = 1/s, it sends z^m u^p to m z^m u^p + p
    z^m u^{p+1}.
    """
    entries = transform.coeffs()
    by_shift = fmpz_poly([entry * (index // stride) for index, entry in enumerate(entries)])
    return by_shift + (transform.derivative().left_shift(1) - stride * by_shift).left_shift(1)


def _convolved(terms: list[fmpz_poly], stride: int) -> fmpz_poly:
    """Return the Laplace transform of a sum of convolutions, which is one part of the recursion for
    a vertex's chance to stay unmatched.

    The result is the sum over j of terms[j] times the transform of (1 − x) x^{2j} on [0, 1], taken
    by Horner's rule. With z = e^{−s} and u = 1/s, the transform of x^k on [0, 1] is u (k I − z),
    where I is the transform of x^{k−1}.
    """
    carried = total = fmpz_poly()
    for j in reversed(range(len(terms))):
        odd = ((2 * j + 2) * carried).left_shift(1) - terms[j]
        carried = ((2 * j + 1) * odd).left_shift(1) + terms[j]
        total += odd + carried
    return (carried - total.left_shift(stride)).left_shift(1)

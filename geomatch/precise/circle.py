"""Compute, to any precision, the mean total edge length and the mean number of edges of the online
matching algorithm CLOSEST, for n random vertices on a circle.
"""

from fractions import Fraction

from flint import arb, ctx

from geomatch.precise import jumps, survival
from geomatch.precise.digits import Value, ball

MOST_N_FOR_COST = 10**10
MOST_ARRIVALS_AS_A_FRACTION = 1000
"""The most arrivals for which a closed-form mean is computed as an exact fraction. With more, it is
computed in interval arithmetic.

Only an exact fraction can be rounded when it lies midway between two decimals, but its numerator
and denominator grow with the number of arrivals.
"""
MOST_FOR_RECURSION = 64
"""The most vertices, and the most arrivals, for which the mean size of the matching is computed by
the exact but slow recursion.
"""
QUICK_FOR_RECURSION = 24
"""The most vertices and arrivals for which the exact recursion for the matching's mean size is so
quick that no other method is tried.
"""


def expected_cost(n: int, arrivals: int) -> Value:
    """Return the mean total edge length when t arrivals are each matched to the nearest free one of
    n random vertices, on a circle of length 1.

    The mean is ½ Σ_{d ≥ 1} ∏_{i < d} (t − i)/(n + 1 + i). Raise ValueError if t > n or n > 10¹⁰.
    """
    if arrivals > n:
        raise ValueError(
            f"arrivals must be at most n = {n}, got {arrivals}: the cost is defined only if every "
            "arrival finds a free vertex"
        )
    if n > MOST_N_FOR_COST:
        raise ValueError(
            f"n must be at most {MOST_N_FOR_COST:g} for the exact cost, got {n}. For a larger n "
            "with fewer than n arrivals, use the limit as n → ∞: `geomatch value metric-cost`"
        )
    is_short = arrivals <= MOST_ARRIVALS_AS_A_FRACTION
    term = total = Fraction(arrivals, n + 1) if is_short else arb(arrivals) / (n + 1)
    for i in range(1, arrivals):
        # Each term is at most n/(n + 1) times the one before, so the rest of the sum is at most
        # n times this term.
        if not is_short and i % 64 == 0 and term * n * 2**ctx.prec < total:
            return (total + arb(0, ball(term * n).upper())) / 2
        term = term * (arrivals - i) / (n + 1 + i)
        total += term
    return total / 2


def expected_size(n: int, arrivals: int, c: Fraction | None, digits: int) -> Value:
    """Return the mean number of edges when each arrival is matched to the nearest free one of n
    random vertices within the radius c/n, on a circle of length 1.

    Raise ValueError at once if no method can give ``digits`` significant digits in reasonable time.
    """
    if c is None or 2 * c >= n or arrivals == 0:
        return Fraction(min(n, arrivals))
    length, larger = n / (2 * c), max(n, arrivals)
    if larger > QUICK_FOR_RECURSION and n > 1:
        if not (obstacle := jumps.obstacle(n, arrivals, c, digits)):
            return n * (1 - jumps.free_probability(n, arrivals, length))
        if larger > MOST_FOR_RECURSION:
            raise ValueError(
                f"the exact size is out of reach: with n or arrivals above {MOST_FOR_RECURSION}, "
                f"{obstacle}. With at most n arrivals, n times the limit that `geomatch value "
                "matched-fraction` prints is an approximation"
            )
    if n == 1:
        if arrivals <= MOST_ARRIVALS_AS_A_FRACTION:
            return 1 - (1 - 1 / length) ** arrivals
        return -(arrivals * ball(-1 / length).log1p()).expm1()
    return n * (1 - survival.table(n, arrivals, length).free_probability(n, arrivals, length))

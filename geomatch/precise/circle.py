"""CLOSEST's mean cost and mean size on the circle, at finite n."""

from fractions import Fraction

from flint import arb, ctx

from geomatch.precise import jumps, survival
from geomatch.precise.digits import Value, ball

MOST_N_FOR_COST = 10**10
MOST_ARRIVALS_AS_A_FRACTION = 1000
"""Up to this many arrivals a mean is computed as a fraction, and beyond it in ball arithmetic.

Only a fraction can be rounded when it lies midway between two roundings, but its numerator and
denominator grow with the number of arrivals.
"""
MOST_FOR_RECURSION = 64
QUICK_FOR_RECURSION = 24


def expected_cost(n: int, arrivals: int) -> Value:
    """½ Σ_{d ≥ 1} w_d, where w_d = ∏_{i < d} (t − i)/(n + 1 + i)."""
    if arrivals > n:
        raise ValueError(
            f"arrivals must be at most n = {n}, got {arrivals}: for the cost, all must be matched"
        )
    if n > MOST_N_FOR_COST:
        raise ValueError(f"n must be at most {MOST_N_FOR_COST:g} for the exact cost, got {n}")
    is_short = arrivals <= MOST_ARRIVALS_AS_A_FRACTION
    term = total = Fraction(arrivals, n + 1) if is_short else arb(arrivals) / (n + 1)
    for i in range(1, arrivals):
        # The ratios fall from t/(n + 1), so the rest is at most n times this term.
        if not is_short and i % 64 == 0 and term * n * 2**ctx.prec < total:
            return (total + arb(0, ball(term * n).upper())) / 2
        term = term * (arrivals - i) / (n + 1 + i)
        total += term
    return total / 2


def expected_size(n: int, arrivals: int, c: Fraction | None, digits: int) -> Value:
    """Raises ValueError at once where so many digits are out of reach."""
    if c is None or 2 * c >= n or arrivals == 0:
        return Fraction(min(n, arrivals))
    length, larger = n / (2 * c), max(n, arrivals)
    if larger > QUICK_FOR_RECURSION and n > 1:
        if not (obstacle := jumps.obstacle(n, arrivals, c, digits)):
            return n * (1 - jumps.free_probability(n, arrivals, length))
        if larger > MOST_FOR_RECURSION:
            raise ValueError(
                f"the exact size is out of reach: with n or arrivals above {MOST_FOR_RECURSION}, "
                f"{obstacle}"
            )
    if n == 1:
        if arrivals <= MOST_ARRIVALS_AS_A_FRACTION:
            return 1 - (1 - 1 / length) ** arrivals
        return -(arrivals * ball(-1 / length).log1p()).expm1()
    return n * (1 - survival.table(n, arrivals, length).free_probability(n, arrivals, length))

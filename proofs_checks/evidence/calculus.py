"""Compute integrals, derivatives and limits of a function of one variable numerically."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise

import gmpy2
import mpmath
import scipy
from gmpy2 import mpfr, mpq

from geomatch.multiprecision import working_precision
from proofs_checks.evidence.arithmetic import BITS, operate, order, precision
from proofs_checks.evidence.uncertain import (
    Interval,
    UndefinedError,
    UnsettledError,
    Value,
    around,
    ends,
    exactly,
    middle,
)

Function = Callable[[Value], Value]

_QUADRATURE = 1e-9
"""The relative error that is added to the error estimate of a floating-point integral."""


def integral(
    function: Function, low: float, high: float, kinks: Sequence[float], *, thorough: bool = False
) -> Value:
    """Integrate in floats between the function's corners and jumps, and return an interval.

    Quadrature can step over a narrow peak, and then reports a wrong value with a small error. With
    ``thorough``, the range is also cut at distances of every magnitude from 0, its ends and the
    ``kinks``, and tiny values are refined as carefully as large ones.
    """
    if low > high:
        return -integral(function, high, low, kinks, thorough=thorough)
    if not thorough:
        return _in_pieces(function, low, high, set(kinks), thorough=False)
    centres = {place for place in (0.0, low, high, *kinks) if math.isfinite(place)}

    def cut_up_to(power: int) -> Value:
        distances = [side * 4.0**exponent for exponent in range(-15, power + 1) for side in (1, -1)]
        places = {centre + distance for centre in centres for distance in [0, *distances]}
        return _in_pieces(function, low, high, places, thorough=True)

    for power in (15, 6):
        with suppress(UnsettledError):  # so far out, the integrand may be beyond evaluation
            return cut_up_to(power)
    return cut_up_to(2)


def _in_pieces(
    function: Function, low: float, high: float, places: set[float], *, thorough: bool
) -> Value:
    total = error = size = 0.0
    values: list[Value] = []

    def sampled(x: float) -> float:
        try:
            values.append(function(mpfr(x)))
        except UndefinedError as error:  # an integral may exist although one point has no value
            raise UnsettledError(f"an integrand has no value at {x:g}: {error}") from None
        return float(values[-1])

    for start, end in pairwise(
        [low, *sorted(place for place in places if low < place < high), high]
    ):
        first = len(values)
        value, estimate, _, *warning = scipy.integrate.quad(
            sampled,
            start,
            end,
            epsabs=1e-300 if thorough else 1e-14,
            epsrel=1e-11,
            full_output=True,
        )
        if warning and not estimate <= 1e-10 * (1 + abs(value)):
            raise UnsettledError("an integral does not converge numerically")
        if thorough and not math.isfinite(end - start):
            edge = start if math.isfinite(start) else end
            if 2 * abs(sampled(2 * edge)) > abs(sampled(edge)):
                raise UnsettledError(
                    "an integral over an infinite range cannot be computed reliably: its "
                    "integrand has not begun to decay where the unbounded last piece of the range "
                    "starts"
                )
        elif thorough:
            # Where the integrand cancels, or is itself uncertain, quad's estimate is too small.
            doubts = (
                ends(sample)[1] - ends(sample)[0] + 1e-13 * abs(middle(sample))
                for sample in values[first:]
            )
            estimate += float(max(doubts, default=0)) * (end - start)
        total, error, size = total + value, error + estimate, size + abs(value)
    if not math.isfinite(total):
        raise UnsettledError("an integral does not converge numerically")
    if thorough and not size and any(middle(sample) and not float(sample) for sample in values):
        raise UnsettledError(
            "an integral cannot be computed, because its integrand is too small for floats "
            "wherever it was sampled"
        )
    return around(total, 0, error + _QUADRATURE * size)


def precise_integral(function: Function, low: Value, high: Value, digits: int) -> Value:
    """Integrate a smooth function over a finite range to so many digits, and return an interval.

    Gauss–Legendre rules of rising order are applied until two agree; ``UnsettledError`` is raised
    if none do.
    """
    before, half = None, (high - low) / 2
    for degree in range(4, 8):
        terms = (weight * middle(function(low + half * (1 + x))) for x, weight in _rule(degree))
        value = half * sum(terms)
        if before is not None and abs(value - before) <= abs(value) * 10.0 ** -(digits + 1):
            return around(value, 10.0 ** -(digits + 1))
        before = value
    raise UnsettledError(f"an integral does not settle to {digits} digits")


@cache
def _rule(degree: int) -> list[tuple[Value, Value]]:
    rule = mpmath.calculus.quadrature.GaussLegendre(working_precision(BITS // 3))
    return [(exactly(x), exactly(weight)) for x, weight in rule.calc_nodes(degree, BITS)]


def derivative(function: Function, at: Value, *, thorough: bool = False) -> Value:
    """Differentiate a function numerically at a point.

    Raises ``UndefinedError`` if the slopes from the two sides differ, which is checked only for a
    function whose values are not intervals.
    """
    bits, at = gmpy2.get_context().precision, middle(at)
    if not isinstance(function(at), Interval):
        # A function that bends sharply looks like a corner until the step is made finer.
        for finer in (4,) if thorough else (1, 4):
            with precision(3 * finer * bits):
                step, here = mpq(1, 2 ** (finer * bits + 32)), function(at)
                values = [function(at + side * step) for side in (1, -1)]
                right, left = (mpfr((middle(value) - here) / step) for value in values)
            noise = gmpy2.div_2exp(1 + abs(mpfr(middle(here))), bits - 32)
            if abs(right + left) <= noise + gmpy2.div_2exp(abs(right), bits - 64):
                return mpfr((right - left) / 2) if abs(right) > noise else mpfr(0)
        raise UndefinedError("a derivative does not exist")
    # The function is known to a few digits only, so take long steps and a fourth-order formula.
    step = mpq(1, 500)
    once, twice = (operate("-", function(at + h), function(at - h)) for h in (step, 2 * step))
    slope = operate("/", operate("-", operate("*", mpq(8), once), twice), 12 * step)
    return operate(
        "+", slope, around(0, 0, 1e-3 * abs(middle(twice) / 4 - middle(once) / 2) / step)
    )


def limit(function: Function, point: Value, sides: Sequence[int]) -> Value:
    """Estimate the limit of a function at a point or at ±∞, and return an interval.

    ``sides`` holds 1 to approach from above and −1 from below. Raises ``UnsettledError`` if the
    values do not settle, and ``UndefinedError`` if the two sides disagree.
    """
    found = []
    with precision(8 * BITS):
        for side in sides:
            # Without the different primes, a periodic function could agree at all three scales.
            scales = (mpfr(10) ** power / prime for power, prime in [(20, 3), (40, 7), (80, 13)])
            places = (
                point + side / scale if math.isfinite(point) else -side * scale for scale in scales
            )
            far, near, nearer = (middle(function(place)) for place in places)
            speeds_up = abs(near - nearer) > 10 * abs(far - near) + 1e-300 * abs(nearer)
            if speeds_up or abs(near - nearer) > (1 + abs(nearer)) / 20:
                raise UnsettledError("a limit does not settle numerically")
            found.append(around(nearer, 1e-50, 2 * abs(near - nearer) + 1e-100))
        if order(found[0], found[-1]):
            raise UndefinedError("the limits from the two sides differ")
    return Interval(min(ends(value)[0] for value in found), max(ends(value)[1] for value in found))

"""Bound the chance that online matching on a circle leaves a given vertex unmatched, by a method
that is fast for large numbers of vertices.

Let L be the circle's length in units of twice the matching radius. Unrolled, the exact recursion in
the module ``survival`` is a sum over paths, in which each arrival keeps the circle or *jumps* to a
shorter one. While k < L − 1, the paths with k jumps have the generating function e^{(λ+τ)L − τ}
Ψ^k/k!, where λ marks the other vertices, τ marks the arrivals, and Ψ(λ, τ) is the weight of one
jump. The wanted coefficient is taken by the trapezoid rule on Cauchy's integral.
docs/mathematics.md bounds the three errors by which the result is widened: the paths with more
jumps, the rule's aliasing, and the nodes left out.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from geomatch.precise.digits import ball

MOST_DIGITS = 30
MOST_N = 10**15
LEAST_C, MOST_C = Fraction(1, 10**9), 50
_MOST_BITS = 160


def obstacle(n: int, arrivals: int, c: Fraction, digits: int) -> str | None:
    """Return the reason why the contour-integral method cannot give the mean size of a matching to
    ``digits`` digits for these parameters, or None if it can.
    """
    if digits > MOST_DIGITS:
        return f"digits must be at most {MOST_DIGITS}"
    if max(n, arrivals) > MOST_N:
        return f"n and arrivals must both be at most {MOST_N:g}"
    if not LEAST_C <= c * Fraction(max(n, arrivals), n) <= MOST_C:
        return f"c, or c · arrivals/n if that is more, must lie in [{float(LEAST_C):g}, {MOST_C}]"

    def reaches(size: int) -> bool:
        t, length = -(-arrivals * size // n), size / (2 * c)
        bits = (digits + 2) * math.log2(10) + _cancelled_bits(size, t, length)
        return bool(_jumps_needed(t, length, bits)[1] < arb(2) ** -math.ceil(bits))

    if reaches(n):
        return None
    enough = next(size for step in count(1) if reaches(size := math.ceil(n * 1.05**step)))
    return (
        f"{digits} digits at this c and this ratio of arrivals to n need n of about {enough:,} "
        "or more"
    )


def free_probability(n: int, arrivals: int, length: Fraction) -> arb:
    """Return an interval that contains the chance that a given one of n vertices on a circle is
    unmatched after the arrivals. ``length`` is the circle's, in units of twice the matching radius.
    """
    bits = min(ctx.prec, _MOST_BITS) + _cancelled_bits(n, arrivals, length)
    jumps, beyond = _jumps_needed(arrivals, length, bits)
    growth = (math.sqrt((n - 1) / length) + math.sqrt(arrivals / length)) ** 2
    with ctx.workprec(bits + math.ceil(1.5 * growth) + (n + arrivals).bit_length() + 32):
        decay = 1 - ball((jumps + 1) / length)
        spare = bits + (n + arrivals).bit_length() + 4
        offline = _circle(n - 1, length, decay, spare, folded=True)
        online = _circle(arrivals, length, decay, spare, folded=False)
        psi, psi_error = _psi(offline.nodes, online.nodes, growth, spare)
        truncated = acb_poly([fmpq(1, math.factorial(k)) for k in range(jumps + 1)])
        factors = [w * (-tau).exp() for w, tau in zip(online.weights, online.nodes, strict=True)]
        total = sum(
            weight
            * sum(factor * truncated(psi[i, j] + psi_error) for j, factor in enumerate(factors))
            for i, weight in enumerate(offline.weights)
        )
        aliasing = (1 + offline.aliasing) * (1 + online.aliasing) - 1
        left_out = (offline.left_out + online.left_out) / (offline.peak * online.peak)
        return total.real + arb(0, (beyond + aliasing + left_out).upper())


def _cancelled_bits(n: int, arrivals: int, length: Fraction) -> int:
    """Return the bits of precision that may be lost in computing a matching's mean size n (1 − p),
    because the chance p that a vertex stays unmatched can be close to 1.
    """
    return (4 * max(n, math.ceil(length)) // arrivals).bit_length()


def _jumps_needed(arrivals: int, length: Fraction, bits: float) -> tuple[int, arb]:
    """Return where to cut the series for a vertex's chance to stay unmatched, and a bound on the
    terms that are left out.

    Term k sums the paths of a recursion that jump to a shorter circle k times. The cut is at the
    first k whose bound is below 2^−bits or, if there is none, at the k with the least bound.
    """
    best, bound, goal = (0, arb(1)), arb(1), arb(2) ** -math.ceil(bits)
    for jumps in range(math.ceil(length) - 1):
        bound = bound * (arrivals - jumps) / ((jumps + 1) * ball(length - jumps))
        if bound < best[1]:
            best = jumps, bound
        if bound < goal:
            break
    return best


@dataclass(frozen=True)
class _Circle:
    """The nodes, weights and error bounds of a trapezoid rule for Cauchy's integral, which extracts
    one coefficient of a generating function. The contour is a circle through the saddle point.
    """

    nodes: list[acb]
    weights: list[acb]
    peak: arb
    """The normalising constant e^{−m} m^m/m! of a contour integral that extracts the coefficient m
    of a power series. The weights of the integral's quadrature rule are divided by it.
    """
    aliasing: arb
    """A bound on the trapezoid rule's aliasing: the error from other coefficients of the power
    series, which a finite number of nodes cannot tell from the wanted one.
    """
    left_out: arb
    """An error bound for a contour integral whose quadrature skips the nodes far from the saddle
    point: the most that the integrand can be at a skipped node, as a share of its value at the
    saddle point.
    """


def _circle(mean: int, length: Fraction, decay: arb, bits: int, *, folded: bool) -> _Circle:
    """Build the trapezoid rule for the Cauchy integral that extracts the coefficient of index
    ``mean`` from a generating function, to about ``bits`` bits.

    With ``folded``, each node also stands for its complex conjugate. That halves the work, and
    leaves only the real part of the sum right.
    """
    depth = bits * math.log(2)
    points = math.ceil(depth + math.sqrt(depth**2 + 2 * depth * mean))
    peak = (mean * arb(mean).log() - mean - arb(mean + 1).lgamma()).exp()
    aliasing = 2 * (-arb(points**2) / (2 * (mean + points))).exp() / peak  # Chernoff's bound

    def height(index: int) -> arb:
        return (-2 * decay * mean * (arb(index) / points).sin_pi() ** 2).exp()

    cut = next(i for i in count(1) if 2 * i >= points or height(i) < arb(2) ** -bits)
    is_whole = 2 * cut >= points
    indices = range(points) if is_whole else range(1 - cut, cut)
    copies = Counter(min(i % points, -i % points) if folded else i for i in indices)
    angles = [2 * arb.pi() * i / points for i in copies]
    turns = [acb(0, angle).exp() for angle in angles]
    weights = [
        (mean * (turn - acb(1, angle))).exp() * times / (points * peak)
        for turn, angle, times in zip(turns, angles, copies.values(), strict=True)
    ]
    nodes = [ball(mean / length) * turn for turn in turns]
    return _Circle(nodes, weights, peak, aliasing, arb(0) if is_whole else height(cut))


def _psi(lams: list[acb], taus: list[acb], growth: float, bits: int) -> tuple[acb_mat, acb]:
    """Return the matrix of Ψ(λ, τ) = ∫₀^τ ∫₀¹ (1 − x) λ b dx dt for each λ in ``lams`` and τ in
    ``taus``, and an interval around zero that bounds the error of every entry.

    Here λ b(x) is the density of an M/M/1 queue's busy period, with the service rate λ and the
    arrival rate t. Ψ is summed as a power series, whose coefficients come from Narayana's numbers.
    """
    rate, order, term = arb(growth) * 1.001, 0, abs(lams[0] * taus[0])
    while not (order > 2 * rate and term < arb(2) ** -bits):
        order += 1
        term = term * rate / order
    series = acb_mat(order, order)
    for r in range(order):
        entry = arb(-1) ** r / arb.fac_ui(r + 2)
        for i in range(r + 1):
            series[r - i, i] = entry / (i + 1)
            entry = entry * ((r + 1 - i) * (r - i)) / ((i + 1) * (i + 2))
    left, right = (
        acb_mat([[node**power for power in range(1, order + 1)] for node in side])
        for side in (lams, taus)
    )
    tail = arb(0, (2 * term).upper())
    return left * series * right.transpose(), acb(tail, tail)

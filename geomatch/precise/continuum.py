"""Evaluate the closed forms of the paper's limits as n → ∞, such as the matched fraction and the
gap density, as exact fractions or as intervals that are certain to contain them.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from flint import arb, ctx

from geomatch.precise.digits import Value, ball


def offline_fraction(c: Fraction | None) -> Fraction:
    """Return c/(c + ½), the limiting fraction of the vertices that a maximum matching covers."""
    return Fraction(1) if c is None else c / (c + Fraction(1, 2))


def offline_variance(c: Fraction | None) -> Fraction:
    """Return the limit, as n → ∞, of the variance of a maximum matching's size divided by n.

    At c = ∞, given as None, every vertex is matched and the result is 0, although the result tends
    to 1/6 as a finite c grows.
    """
    return Fraction(0) if c is None else Fraction(1, 6) + (4 * c - 1) / (6 * (2 * c + 1) ** 4)


def metric_cost(tau: Fraction) -> Fraction:
    """Return the limit of the total edge length after τn arrivals, each matched to the nearest free
    vertex at any distance.
    """
    return (1 / (1 - tau) - 1) / 2


def matched_fraction(c: Fraction | None, tau: Fraction) -> Value:
    return tau if c is None or tau == 0 else -(-mass_exponent(c, tau)).expm1()


def competitive_ratio(c: Fraction | None) -> Value:
    if c is None:
        return Fraction(1)
    return ball(matched_fraction(c, Fraction(1))) / ball(offline_fraction(c))


def mass(c: Fraction | None, tau: Fraction) -> Value:
    """Return the limiting fraction of the offline vertices that are still unmatched after τn
    arrivals, which is the integral of the gap density f.
    """
    return 1 - tau if c is None or tau == 0 else (-mass_exponent(c, tau)).exp()


def density_below_kink(x: Fraction, tau: Fraction, c: Fraction | None) -> Value:
    """Return the density f(x, τ) of gaps of length x/n between unmatched vertices, by its closed
    form.

    The closed form holds only for x ≤ 2c, where f has its first kink.
    """
    total = mass(c, tau)
    if x == 0 or total == 0:
        return total
    with ctx.extraprec(int(x).bit_length()):  # the two exponentials nearly cancel
        return ball(total) * ball(-(1 + tau) * x).exp() * ball(tau * x * x).hypgeom_0f1(2)


def mass_exponent(c: Fraction, tau: Fraction) -> arb:
    """Return E such that e^{−E} is the limiting fraction of vertices unmatched after τn arrivals.

    E = 2cτ − ∫₀^{2c} (2c − x) B(x) dx, where B(x) = ∫₀^τ b(x, t) dt and b(x, t) is the density of
    an M/M/1 queue's busy period at the load t. B is completely monotone, so cutting its Taylor
    series leaves an error no larger than the first term left out.
    """
    cap = 2 * c
    tolerance = ball(min(cap, Fraction(1)) * tau / cap**2) / 2**ctx.prec
    # Extra bits pay for cancellation: the terms grow to e^{4·cap}, and for small τ the coefficients
    # are differences of size τ.
    with ctx.extraprec(int(6 * cap) + int(1 / tau).bit_length() + 16):
        total = arb(0)
        for j, coefficient in enumerate(integrated_busy_period(tau, cap)):
            term = coefficient / ((j + 1) * (j + 2))
            if abs(term) < tolerance:
                break
            total += term
        return ball(cap * tau) - ball(cap**2) * (total + arb(0, term.abs_upper()))


def integrated_busy_period(tau: Value, unit: Fraction = Fraction(1)) -> Iterator[arb]:
    """Yield the Taylor coefficients, in powers of x/unit, of B(x) = ∫₀^τ b(x, t) dt, where b(x, t)
    is the density of an M/M/1 queue's busy period at the load t.

    They follow from (x² B)′ = e^{−x} − u + v, where u and v are e^{−(1+τ)x} times the Bessel
    functions I₀ and √τ I₁ at 2x√τ. The Bessel functions' differential equations give a recurrence
    for the coefficients of u and v.
    """
    # Multiplying by short integers is much cheaper than by long balls.
    top, bottom = (tau, 1) if isinstance(tau, arb) else tau.as_integer_ratio()
    stretch, shrink = unit.as_integer_ratio()
    of_v, of_both, of_u = 2 * bottom * stretch, (bottom + top) * stretch, 2 * top * stretch
    exponential, u, v = ball(1 / unit), ball(1 / unit), arb(0)
    for n in count(1):
        exponential = exponential * -stretch / (n * shrink)
        u, v = (
            (of_v * v - of_both * u) / (n * bottom * shrink),
            (of_u * u - of_both * v) / ((n + 1) * bottom * shrink),
        )
        yield (exponential - u + v) / (n + 1)

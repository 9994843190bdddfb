"""Compute the gap density f(x, τ) to any precision for x > 2c, where it has no closed form.

Let P(s) be the Laplace transform of f/∫f. Then Q = 1/(1 − P) solves a linear equation in τ. Let
b(x, t) be the closed form of f/∫f for x ≤ 2c, and K(t) the transform of (2c − x)₊ ∫₀^t b. Then

    Q(τ) = e^{K(τ) − 2cτ} ( 1 + 1/s + 2c ∫₀^τ e^{2ct − K(t)} dt ).

Each transform is expanded in powers of the delay e^{−2cs}. The term of power i, called *layer* i,
contributes only where x > 2ci. Its coefficient is a power series in 1/(s + 2); the shift by 2
centres the spectrum of b and halves the number of terms. The truncation of the series and the
quadrature in t have no rigorous bound. Their error is estimated by refining both.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import accumulate, count, islice

from flint import arb, arb_poly, arb_series, ctx

from geomatch.precise.continuum import integrated_busy_period, mass
from geomatch.precise.digits import ball

SHIFT = 2


def density_past_kink(x: Fraction, tau: Fraction, c: Fraction) -> arb:
    """Return the density f(x, τ) of gaps of length x/n between unmatched vertices, for x > 2c.

    The result is an interval whose radius is an estimate, not a rigorous bound: the difference
    between two computations at different precisions.
    """
    if tau == 0:
        return ball(-x).exp()
    # f can be as small as e^{−x}, and the error of the series is absolute.
    bits = ctx.prec + math.ceil(1.5 * x)
    coarse, fine = (_normalised(x, tau, 2 * c, more) for more in (bits, bits + 24 + bits // 10))
    return ball(mass(c, tau)) * (fine + arb(0, (fine - coarse).abs_upper()))


def _normalised(x: Fraction, tau: Fraction, cap: Fraction, bits: int) -> arb:
    """Return f(x, τ)/∫f, the probability density of the gap lengths between unmatched vertices, by
    inverting its Laplace transform.

    The absolute error is about 2^−bits. ``cap`` is 2c, twice the radius parameter.
    """
    terms = _terms(2.5 * x, bits)
    layers = min(math.ceil(x / cap), terms // 2)  # layer i starts with the power 2i
    with ctx.workprec(bits + int(6 * x) + int(1 / tau).bit_length() + 64), _series_terms(terms):
        kernel = _Kernel(cap, terms, _terms(4 * x, bits + int(3 * x)))
        inner = [arb_series([1]) + arb_series([0, 1]) / arb_series([1, -SHIFT])]
        inner += [arb_series([])] * (layers - 1)
        for t, weight in _gauss(tau, _terms(tau * x / 2, bits) // 2 + 2):
            head, delayed = kernel(t)
            first = (ball(cap) * t - head).exp() * (ball(cap) * weight)
            for layer, term in enumerate(_exponential(first, delayed, layers)):
                inner[layer] += term

        # P = 1 − e^{2cτ − K(τ)}/inner, by long division in the delay.
        head, delayed = kernel(ball(tau))
        first, leading = (ball(cap * tau) - head).exp(), inner[0].inv()
        quotient: list[arb_series] = []
        value = arb(0)
        for layer, term in enumerate(_exponential(first, delayed, layers)):
            known = sum(
                (inner[layer - j] * earlier for j, earlier in enumerate(quotient)), arb_series([])
            )
            quotient.append((term - known) * leading)
            value -= _invert(quotient[-1], x - layer * cap)
        return value


def _exponential(factor: arb_series, delayed: arb_series, layers: int) -> Iterator[arb_series]:
    """Yield factor · (−delayed)^i/i! for i = 0, …, ``layers`` − 1, which are the first terms in the
    Taylor expansion of factor · exp(−delayed). Both operands are truncated power series.
    """
    return accumulate(
        range(1, layers), lambda term, i: term * delayed * (arb(-1) / i), initial=factor
    )


class _Kernel:
    """The Laplace transform K(t) of (2c − x)₊ B(x), where B is the normalised gap density
    integrated over the times from 0 to t.

    Calling it with t returns two power series, ``head`` and ``delayed``, such that K(t) = head +
    e^{−2cs} delayed. The split comes from (2c − x)₊ = (2c − x) + (x − 2c)₊.
    """

    def __init__(self, cap: Fraction, terms: int, taylor_terms: int) -> None:
        self.cap, self.terms, self.taylor_terms = ball(cap), terms, taylor_terms
        self.factorials = [arb.fac_ui(j) for j in range(terms)]
        self.shift = arb_series([0, SHIFT]).exp()

    def __call__(self, t: arb) -> tuple[arb_series, arb_series]:
        taylor = arb_poly(list(islice(integrated_busy_period(t), self.taylor_terms)))
        head = taylor * arb_poly([self.cap, -1])
        delayed = taylor(arb_poly([self.cap, 1])).left_shift(1)
        return self._transform(head), self._transform(delayed)

    def _transform(self, function: arb_poly) -> arb_series:
        """Return the Laplace transform of the polynomial ``function``, as a truncated power series
        in the variable 1/(s + 2), where s is the Laplace variable.
        """
        shifted = (arb_series(function.coeffs()[: self.terms]) * self.shift).coeffs()
        return arb_series([0, *(a * b for a, b in zip(shifted, self.factorials, strict=False))])


def _invert(transform: arb_series, x: Fraction) -> arb:
    """Evaluate at x the inverse of a Laplace transform that is given as a power series in 1/(s +
    2).
    """
    taylor = [coefficient / arb.fac_ui(j) for j, coefficient in enumerate(transform.coeffs()[1:])]
    return arb_poly(taylor)(ball(x)) * ball(-SHIFT * x).exp()


def _gauss(end: Fraction, nodes: int) -> list[tuple[arb, arb]]:
    """Return the pairs (node, weight) of the Gauss–Legendre quadrature rule on [0, end]."""
    rule = (arb.legendre_p_root(nodes, index, weight=True) for index in range(nodes))
    return [(ball(end) * (1 + node) / 2, ball(end) * weight / 2) for node, weight in rule]


def _terms(size: float | Fraction, bits: int) -> int:
    """Return how many terms of the series of e^size are needed for ``bits`` bits: the first j ≥ 8
    at which size^j/j! is below 2^−bits.
    """
    logarithm = math.log(max(size, 0.5))
    return next(j for j in count(8) if j * logarithm - math.lgamma(j + 1) < -bits * math.log(2))


@contextmanager
def _series_terms(terms: int) -> Iterator[None]:
    """Make FLINT truncate its power series to ``terms`` terms, within a ``with`` block."""
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before

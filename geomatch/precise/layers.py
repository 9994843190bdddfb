"""f past 2c to any precision, from the linear equation for Q = 1/(1 − P).

With K(t) the Laplace transform of (2c − x)₊ ∫₀^t b,

    Q(τ) = e^{K(τ) − 2cτ} ( 1 + 1/s + 2c ∫₀^τ e^{2ct − K(t)} dt ).

Each transform is a polynomial in the delay e^{−2cs} whose coefficients are power series in
1/(s + 2); the shift by 2 centres the spectrum of b and halves the number of terms. The truncation
of the series and the quadrature in t have no rigorous bound. Their error is estimated by refining
both.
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
    if tau == 0:
        return ball(-x).exp()
    # f can be as small as e^{−x}, and the error of the series is absolute.
    bits = ctx.prec + math.ceil(1.5 * x)
    coarse, fine = (_normalised(x, tau, 2 * c, more) for more in (bits, bits + 24 + bits // 10))
    return ball(mass(c, tau)) * (fine + arb(0, (fine - coarse).abs_upper()))


def _normalised(x: Fraction, tau: Fraction, cap: Fraction, bits: int) -> arb:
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
                (inner[layer - j] * each for j, each in enumerate(quotient)), arb_series([])
            )
            quotient.append((term - known) * leading)
            value -= _invert(quotient[-1], x - layer * cap)
        return value


def _exponential(factor: arb_series, delayed: arb_series, layers: int) -> Iterator[arb_series]:
    """The first terms of factor · e^{−delayed}."""
    return accumulate(
        range(1, layers), lambda term, i: term * delayed * (arb(-1) / i), initial=factor
    )


class _Kernel:
    """K(t) = head + e^{−2cs} delayed, as (2c − x)₊ = (2c − x) + (x − 2c)₊."""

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
        shifted = (arb_series(function.coeffs()[: self.terms]) * self.shift).coeffs()
        return arb_series([0, *(a * b for a, b in zip(shifted, self.factorials, strict=False))])


def _invert(transform: arb_series, x: Fraction) -> arb:
    taylor = [each / arb.fac_ui(j) for j, each in enumerate(transform.coeffs()[1:])]
    return arb_poly(taylor)(ball(x)) * ball(-SHIFT * x).exp()


def _gauss(end: Fraction, nodes: int) -> list[tuple[arb, arb]]:
    rule = (arb.legendre_p_root(nodes, index, weight=True) for index in range(nodes))
    return [(ball(end) * (1 + node) / 2, ball(end) * weight / 2) for node, weight in rule]


def _terms(size: float | Fraction, bits: int) -> int:
    """The first j past the peak with size^j/j! below 2^−bits."""
    logarithm = math.log(max(size, 0.5))
    return next(j for j in count(8) if j * logarithm - math.lgamma(j + 1) < -bits * math.log(2))


@contextmanager
def _series_terms(terms: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before

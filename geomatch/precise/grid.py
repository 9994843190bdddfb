"""Evaluate the paper's discrete model, whose vertices lie on a grid of nk cells, with rigorous
error bounds.

f_k(ℓ, τ) is the limiting number of gaps of ℓ cells between unmatched vertices, divided by n. It
solves the system of the paper's Proposition 3, with that system's misprint corrected. Let p_k = 1 −
e^{−1/k}, q = 1 − p_k and a = ℓ/k. For a ≤ 2c, the share of the gaps that have ℓ cells is b_ℓ = p_k
q^{ℓ−1} e^{−aτ} ₁F₁(1 − ℓ; 2; −aτ p_k/q).
"""

import math
from fractions import Fraction

from flint import arb, ctx

from geomatch.precise.digits import Value, ball


def occupied(k: int) -> arb:
    """Return p_k = 1 − e^{−1/k}, the chance that one of a grid's nk cells holds a vertex."""
    return -ball(Fraction(-1, k)).expm1()


def matched_fraction(k: int, c: Fraction | None, tau: Fraction) -> Value:
    """Return the limiting number of matched vertices after τn arrivals, divided by n, when the
    vertices are rounded to a grid of nk cells.
    """
    start = k * occupied(k)
    if tau == 0 or (c is None and ball(tau) < start):
        return tau
    return start.min(ball(tau)) if c is None else -start * (-_mass_exponent(k, c, tau)).expm1()


def density_below_kink(ell: int, tau: Fraction, k: int, c: Fraction | None) -> Value:
    """Return f_k(ℓ, τ), the limiting number of gaps of ℓ grid cells between unmatched vertices,
    divided by n. The closed form used here holds only for ℓ/k ≤ 2c.
    """
    start = k * occupied(k)
    if c is not None:
        mass = start * (-_mass_exponent(k, c, tau)).exp()
    elif ball(tau) > start:
        return Fraction(0)
    else:
        mass = start - ball(tau)
    load = ball(Fraction(ell, k) * tau)
    term, total, odds = _first_term(ell, k) * (-load).exp(), arb(0), ball(Fraction(1, k)).expm1()
    for j in range(1, ell + 1):
        total += term
        term = term * load * odds * (ell - j) / (j * (j + 1))
    return mass * total


def _first_term(ell: int, k: int) -> arb:
    """Return the share of the gaps that are ℓ grid cells long before any arrival: p (1 − p)^{ℓ−1},
    where p is the chance that a cell is occupied.
    """
    return occupied(k) * ball(Fraction(1 - ell, k)).exp()


def _mass_exponent(k: int, c: Fraction, tau: Fraction) -> arb:
    """Return E such that e^{−E} is the share of a grid's vertices unmatched after τn arrivals.

    E = 2cτ − Σ_{ℓ ≤ 2ck} (2c − ℓ/k) ∫₀^τ b_ℓ dt, where b_ℓ is the share of the gaps that have ℓ
    cells. b_ℓ is a finite sum, and each of its terms integrates to the tail of a Poisson law.
    """
    with ctx.extraprec(int(6 * c) + 32 + (int(1 / tau).bit_length() if tau else 0)):
        total, odds = ball(2 * c * tau), ball(Fraction(1, k)).expm1()
        for ell in range(1, math.floor(2 * c * k) + 1):
            length = Fraction(ell, k)
            load = ball(length * tau)
            term, poisson, tail = _first_term(ell, k), (-load).exp(), -(-load).expm1()
            integral = arb(0)
            for j in range(1, ell + 1):
                integral += term * tail
                term, poisson = term * odds * (ell - j) / (j + 1), poisson * load / j
                tail -= poisson
            total -= ball((2 * c - length) / length) * integral
        return total

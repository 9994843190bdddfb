"""Evaluate integrals and series in closed form, and test whether a SymPy expression is 0."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import sympy

Expr = Any

# Every sample lies in (0, 1) or is a positive integer, so it meets the usual hypotheses.
_FRACTIONS = [sympy.Rational(*pair) for pair in [(1, 2), (1, 10), (4, 5), (1, 3), (2, 7)]]
_DIGITS = 20
_NOISE = 1e-10


@cache
def is_zero(difference: Expr) -> bool:
    """Tell whether SymPy simplifies an expression to 0. It must hold no integral or series."""
    if difference == 0 or sympy.expand(difference) == 0:
        return True
    with suppress(TypeError, ArithmeticError):  # it is slow to simplify what is plainly not 0
        if all(abs(value) > _NOISE for value in _sampled(sympy.sympify(difference))):
            return False
    ways = (sympy.cancel, sympy.combsimp, sympy.simplify, _without_special_functions)
    return any(way(difference) == 0 for way in ways)


def _without_special_functions(expression: Expr) -> Expr:
    roots = expression.replace(
        lambda term: term.is_Pow, lambda power: sympy.factor(power.base) ** power.exp
    )
    return sympy.simplify(sympy.expand_log(sympy.hyperexpand(roots)))


def evaluated(expression: Expr) -> Expr:
    """Evaluate the sums and integrals in a SymPy expression, by shortcuts where they apply."""
    summed = expression.replace(lambda term: isinstance(term, sympy.Sum), _geometric)
    return summed.replace(lambda term: isinstance(term, sympy.Integral), _by_parts).doit()


def _geometric(series: Expr) -> Expr:
    """Sum a series Σ P(d) u^d over d in closed form, for a polynomial P and 0 ≤ u < 1.

    Any other series is returned unchanged, as is one whose symbols' signs do not show 0 ≤ u < 1.
    """
    [(index, low, high)] = series.limits
    powers = [power for power in series.function.atoms(sympy.Pow) if power.exp.has(index)]
    if high != sympy.oo or len(powers) != 1 or powers[0].exp != index:
        return series
    ratio, polynomial, u = powers[0].base, series.function / powers[0], sympy.Dummy()
    converges = ratio.is_nonnegative and sympy.factor(1 - ratio).is_positive
    if not converges or polynomial.is_polynomial(index) is not True:
        return series
    total, moment = sympy.S.Zero, u**low / (1 - u)
    for coefficient in reversed(sympy.Poly(polynomial, index).all_coeffs()):
        total, moment = total + coefficient * moment, sympy.factor(u * moment.diff(u))
    return sympy.factor(total).subs(u, ratio)


def _by_parts(integral: Expr) -> Expr:
    """Integrate a sum of polynomials times exponentials, on which SymPy's own methods are slow.

    Any other integral is returned unchanged.
    """
    (variable, low, high), *outer = integral.limits
    total = sympy.S.Zero
    for term in sympy.Add.make_args(sympy.expand(integral.function)):
        factor, rest = sympy.factor_terms(term).as_independent(variable, as_Add=False)
        rate = sympy.expand(sum(sympy.log(power).diff(variable) for power in _exponentials(rest)))
        polynomial = sympy.powsimp(rest * sympy.exp(-rate * variable))
        if outer or rate.has(variable) or polynomial.is_polynomial(variable) is not True:
            return integral
        if rate == 0:
            series = sympy.Poly(polynomial, variable).integrate().as_expr()
        else:
            orders = range(sympy.degree(polynomial, variable) + 1)
            series = sum((-1) ** j * polynomial.diff(variable, j) / rate ** (j + 1) for j in orders)
        for sign, end in [(1, high), (-1, low)]:
            if end.is_finite:
                total += sign * factor * (series * sympy.exp(rate * variable)).subs(variable, end)
            elif not (rate * end).is_extended_negative:
                return integral
    return total


def _exponentials(product: Expr) -> list[Expr]:
    return [factor for factor in sympy.Mul.make_args(product) if isinstance(factor, sympy.exp)]


def _sampled(expression: Expr) -> Iterator[float]:
    """Yield the float values of a SymPy expression at three fixed choices of its variables, as a
    quick test of whether the expression can be identically 0.
    """
    if expression.has(sympy.Sum, sympy.Integral):
        raise ArithmeticError(
            "the expression holds a sum or an integral, which is too slow to evaluate in the "
            "quick numerical test for 0"
        )
    symbols = sorted(expression.free_symbols, key=str)
    for turn in range(3):
        point = {
            symbol: turn + 1 if symbol.is_integer else _FRACTIONS[(turn + place) % 5]
            for place, symbol in enumerate(symbols)
        }
        if not math.isfinite(value := float(expression.subs(point).evalf(_DIGITS))):
            raise ArithmeticError(
                f"the expression {expression} has no finite value at a point of the quick "
                "numerical test for 0"
            )
        yield value

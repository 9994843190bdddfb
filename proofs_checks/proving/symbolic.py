"""Symbolic evidence: steps that SymPy reduces to identities, each cross-checked numerically."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any

import scipy
import sympy

from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, describe, refutation

Expr = Any

c, x, s = sympy.symbols("c x s", positive=True)
tau = sympy.Symbol("tau", nonnegative=True)
k = sympy.Symbol("k", positive=True, integer=True)

# Every sample lies in (0, 1) or is a positive integer, so it meets the usual hypotheses.
_FRACTIONS = [sympy.Rational(*pair) for pair in [(1, 2), (1, 10), (4, 5), (1, 3), (2, 7)]]
_DIGITS = 20
_NOISE = 1e-10


class Proof:
    """A chain of steps. One false step refutes; one that SymPy cannot settle leaves it undecided.

    >>> proof = Proof()
    >>> proof.identity("mass", sympy.Integral(sympy.exp(-c * x), (x, 0, sympy.oo)), 1 / (2 * c))
    >>> proof.evidence("").summary
    'at c = 1/2, mass: found 2, claimed 1'
    """

    def __init__(self, assuming: Sequence[str] = ()) -> None:
        self._assumed = list(assuming)
        self._steps: list[str] = []
        self._open_steps: list[str] = []
        self._counterexample: Counterexample | None = None

    @property
    def refuted(self) -> bool:
        return self._counterexample is not None

    def identity(self, step: str, found: Expr, claimed: Expr, *, refutes: bool = True) -> None:
        """Show that two expressions agree. Pass integrals unevaluated, for the cross-check.

        Set ``refutes=False`` when a difference would break the proof but not the statement.
        """
        if self.refuted:
            return
        found, claimed = sympy.sympify(found), sympy.sympify(claimed)
        if not (difference := _difference(found, claimed)):
            self._settle(step, _agree(found, claimed))
        elif refutes:
            self.refute(step, *difference)
        else:
            self._open_steps.append(step)

    def not_contradicted(self, step: str, found: Expr, claimed: Expr) -> None:
        """Look for a counterexample to a consequence of the statement. This proves nothing."""
        if not self.refuted and (difference := _difference(found, claimed)):
            self.refute(step, *difference)

    def non_negative(self, step: str, expression: Expr) -> bool:
        """Show a sign from the symbols' assumptions. Failing to do so refutes nothing."""
        agrees = not self.refuted and all(value >= 0 for _, value in _sampled(expression))
        self._settle(step, shown := agrees and sympy.factor(expression).is_nonnegative is True)
        return shown

    def at_most(self, step: str, smaller: Expr, larger: Expr) -> None:
        """As ``not_contradicted``, for an inequality."""
        for sample, left, right in _sampled(smaller, larger, crossed=True):
            if left - right > _NOISE * max(abs(left), abs(right)):
                self.refute(step, sample, f"{left:.6g} exceeds {right:.6g}")
                return

    def refute(self, step: str, sample: dict[str, str], finding: str) -> None:
        if not self.refuted:
            where = f"at {describe(sample)}, " if sample else ""
            self._counterexample = Counterexample(f"{where}{step}: {finding}", sample)

    def evidence(self, summary: str, *, whole: bool = True) -> Evidence:
        """It proves only what needs no assumption. ``whole=False`` says that it covers a part."""
        details = {"assumptions": self._assumed, "steps": self._steps}
        if self._counterexample:
            return refutation(Kind.SYMBOLIC, self._counterexample, **details)
        if self._open_steps or not self._steps:
            reason = "SymPy could not establish: " + "; ".join(self._open_steps)
            return Evidence(Kind.SYMBOLIC, Outcome.UNDECIDED, reason, details)
        outcome = Outcome.PROVES if whole and not self._assumed else Outcome.SUPPORTS
        return Evidence(Kind.SYMBOLIC, outcome, summary, details)

    def _settle(self, step: str, established: bool) -> None:
        (self._steps if established else self._open_steps).append(step)


def closed_form(integral: Expr, proposed: Expr = None) -> Expr:
    """Evaluate an integral or a sum for use in later steps, and confirm the result numerically."""
    value = sympy.factor(evaluated(integral)) if proposed is None else proposed
    if difference := _difference(integral, value):
        raise ArithmeticError(f"{value} is not {integral} at {describe(difference[0])}")
    return value


@cache
def _difference(found: Expr, claimed: Expr) -> tuple[dict[str, str], str] | None:
    for sample, left, right in _sampled(found, claimed):
        if abs(left - right) > _NOISE * max(abs(left), abs(right), 1e-3):
            return sample, f"found {left:.6g}, claimed {right:.6g}"
    return None


@cache
def _agree(found: Expr, claimed: Expr) -> bool:
    return is_zero(evaluated(found) - evaluated(claimed))


@cache
def is_zero(difference: Expr) -> bool:
    """Whether SymPy reduces an expression with no integral or series to 0, for all its symbols."""
    if difference == 0 or sympy.expand(difference) == 0:
        return True
    with suppress(TypeError, ArithmeticError):  # it is slow to simplify what is plainly not 0
        if all(abs(value) > _NOISE for _, value in _sampled(difference)):
            return False
    ways = (sympy.cancel, sympy.combsimp, sympy.simplify, _without_special_functions)
    return any(way(difference) == 0 for way in ways)


def _without_special_functions(expression: Expr) -> Expr:
    roots = expression.replace(lambda it: it.is_Pow, lambda it: sympy.factor(it.base) ** it.exp)
    return sympy.simplify(sympy.expand_log(sympy.hyperexpand(roots)))


def evaluated(expression: Expr) -> Expr:
    summed = expression.replace(lambda each: isinstance(each, sympy.Sum), _geometric)
    return summed.replace(lambda each: isinstance(each, sympy.Integral), _by_parts).doit()


def _geometric(series: Expr) -> Expr:
    """Σ P(d) u^d for a polynomial P, where 0 ≤ u < 1 follows from the symbols' signs."""
    [(index, low, high)] = series.limits
    powers = [each for each in series.function.atoms(sympy.Pow) if each.exp.has(index)]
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
    """Polynomials times exponentials, on which SymPy's general methods are slow."""
    (variable, low, high), *outer = integral.limits
    total = sympy.S.Zero
    for term in sympy.Add.make_args(sympy.expand(integral.function)):
        factor, rest = sympy.factor_terms(term).as_independent(variable, as_Add=False)
        rate = sympy.expand(sum(sympy.log(it).diff(variable) for it in _exponentials(rest)))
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
    return [each for each in sympy.Mul.make_args(product) if isinstance(each, sympy.exp)]


def _sampled(*expressions: Expr, crossed: bool = False) -> Iterator[tuple[Any, ...]]:
    """Sample points and the values there. ``crossed`` takes every combination of the samples."""
    symbols = sorted(sympy.Tuple(*expressions).free_symbols, key=str)
    columns = [
        [turn + 1 if symbol.is_integer else _FRACTIONS[(turn + place) % 5] for turn in range(3)]
        for place, symbol in enumerate(symbols)
    ]
    for values in product(*columns) if crossed or not symbols else zip(*columns, strict=True):
        point = dict(zip(symbols, values, strict=True))
        sample = {str(symbol): str(value) for symbol, value in point.items()}
        yield sample, *(_value(sympy.sympify(each).subs(point)) for each in expressions)


def _value(constant: Expr) -> float:
    """Integrals go by quadrature, which shares nothing with SymPy's integration."""
    if any(series.has(sympy.oo) for series in constant.atoms(sympy.Sum)):
        raise ArithmeticError("no number of terms confirms the sum of an infinite series")
    numbers = {}
    for integral in constant.atoms(sympy.Integral):
        [(variable, low, high)] = integral.limits
        integrand = sympy.lambdify(variable, integral.function, "mpmath", docstring_limit=0)
        numbers[integral], _ = scipy.integrate.quad(
            integrand, float(low), float(high), epsabs=1e-13, epsrel=1e-12
        )
    value = float(sympy.sympify(constant.xreplace(numbers)).evalf(_DIGITS))
    if not math.isfinite(value):
        raise ArithmeticError(f"{constant} has no finite value")
    return value


def plain(expression: Expr) -> str:
    """A formula for a terminal.

    >>> plain(2 / (1 - tau) ** 2)
    '2/(1 - τ)^2'
    """
    text = str(expression).replace("(1 - exp(-1/k))", "p_k")
    return text.replace("tau", "τ").replace("**", "^").replace("*", " ")

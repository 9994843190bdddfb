"""Evaluate the series, integrals and derivatives in a coagulation claim with NumPy floats.

This is fast and good to about 10 digits, but only at times when the series are still short.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

import numpy as np
import scipy

from proofs_checks.beyond.coagulation.evaluator import Evaluator, Names
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError, Value, refined
from proofs_checks.proving.formulas import Node, UnreadableError, mapped, node
from proofs_checks.proving.notation import is_infinite

DIGITS = 10
_REACHES = (0, *(2**power for power in range(5, 16)))
"""The boundaries of the blocks in which an infinite sum or integral is evaluated. The evaluation
stops after the first block whose last term is negligible.
"""
_NEGLIGIBLE = 1e-16
_TO_THE_END = "distance to the end"
"""The name of a helper variable that replaces b − y in the integrand of an integral over y up to b,
so that this distance stays accurate near the upper limit.

The name has spaces, so it cannot clash with a variable of the formula.
"""


def in_floats(formula: Node, names: Mapping[str, Fraction]) -> Value:
    """Evaluate a parsed formula of a coagulation claim in floats, and return an interval around its
    value.

    The formula is evaluated with two step sizes of quadrature, and their difference serves as the
    error estimate. Raise UnsettledError if the value is not finite.
    """
    floats = {name: np.float64(value) for name, value in names.items()}
    with np.errstate(all="ignore"):
        coarse, fine = (_Floats(step).value(formula, floats) for step in (1 / 12, 1 / 16))
    if not math.isfinite(coarse + fine):
        raise UnsettledError(
            "a coagulation formula evaluates to NaN or infinity in floats, because a series in it "
            "has a negative factor or overflows"
        )
    return refined(float(coarse), float(fine), DIGITS)


class _Floats(Evaluator):
    """Evaluates a parsed formula of a coagulation claim on NumPy arrays of floats. ``step`` sets
    the spacing of the quadrature nodes for the formula's integrals.

    Each sum or integral in the formula adds a last axis to every array, along which its index or
    its variable of integration runs.
    """

    def __init__(self, step: float) -> None:
        self.step = step
        self.exp, self.expm1, self.ceil = np.exp, np.expm1, np.ceil

    def number(self, exact: Fraction) -> Value:
        return np.float64(exact)

    def log(self, value: Value) -> Value:
        return np.log(value)

    def is_log_of_zero(self, logarithm: Value) -> bool:
        return bool(np.any(logarithm.real == -np.inf))

    def log_gamma(self, value: Value) -> Value:
        if np.any((value <= 0) & (value == np.rint(value))):
            raise UndefinedError(
                "the coagulation formula needs the gamma function at 0 or a negative integer, "
                "where that function has a pole"
            )
        return scipy.special.loggamma(value)

    def log_power(self, log_base: Value, exponent: Value) -> Value:
        if self.is_log_of_zero(log_base) and np.any((log_base.real == -np.inf) & (exponent < 0)):
            raise UndefinedError(
                "a division by 0 occurs in the formula for the coagulation solution"
            )
        return np.where(exponent == 0, 0, exponent * log_base)

    def calculus(self, formula: Node, names: Names) -> Value:
        variable, body, *limits = formula.operands
        if formula.operation == "derivative":
            # An imaginary step gives the slope of an analytic function with no cancellation.
            place = self.value(limits[0], names) + 1e-30j
            return self.value(body, {**names, variable: place}).imag / 1e-30
        low = self.value(limits[0], names)
        high = math.inf if is_infinite(limits[1]) else self.value(limits[1], names)
        if np.ndim(low) or np.ndim(high):
            raise UnreadableError(
                "the floating-point evaluator for coagulation formulas does not support a sum or "
                "an integral whose limits depend on an enclosing sum's index or integral's "
                "variable"
            )
        names = {name: np.asarray(value)[..., None] for name, value in names.items()}
        if formula.operation == "sum":
            return self._sum(formula, names, low, high)
        if high < math.inf:
            return self._finite_integral(formula, names, low, high)
        return self._infinite_integral(formula, names, low)

    def _sum(self, formula: Node, names: Names, low: float, high: float) -> Value:
        variable, body, *_ = formula.operands
        if low % 1 or (high < math.inf and high % 1):
            raise UndefinedError(
                "a sum in the coagulation formula has a lower or upper limit that is not an integer"
            )

        def log_terms(start: float, stop: float) -> Value:
            indices = low + np.arange(start, stop)
            # Adding 0 * indices gives the full shape to a term that does not depend on the index.
            return self.logarithm(body, {**names, variable: indices}) + 0 * indices

        if high < math.inf:
            return np.exp(log_terms(0, high + 1 - low)).sum(axis=-1)
        total: Value = 0
        for start, stop in pairwise(_REACHES):
            logarithms = log_terms(start, stop)
            terms = np.exp(logarithms)
            total = total + terms.sum(axis=-1)
            # Terms that have underflowed may still be rising, which only their logarithms show.
            is_rising = logarithms[..., -1].real > logarithms[..., -2].real
            if not np.any(is_rising | _counts(terms[..., -1], total)):
                return total
        raise UnsettledError(
            "an infinite series in a coagulation formula has not converged after the most terms "
            "that are summed in floats"
        )

    def _infinite_integral(self, formula: Node, names: Names, low: float) -> Value:
        """Return the value of a parsed integral from ``low`` to ∞.

        The variable of integration is substituted by low + exp(t − exp(−t)), and the trapezoid rule
        is applied in t.
        """
        variable, body, *_ = formula.operands
        total: Value = 0
        for stretch in pairwise(_REACHES):
            first, last = (
                math.ceil((math.log(edge) if edge else -6.2) / self.step) for edge in stretch
            )
            t = self.step * np.arange(first, last)
            above = np.exp(t - np.exp(-t))
            weights = self.step * above * (1 + np.exp(-t))
            terms = weights * self.value(body, {**names, variable: low + above})
            total = total + terms.sum(axis=-1)
            if not np.any(_counts(terms[..., -1], total)):
                return total
        raise UnsettledError(
            "an integral to infinity in a coagulation formula has not converged over the longest "
            "range that is integrated in floats"
        )

    def _finite_integral(self, formula: Node, names: Names, low: float, high: float) -> Value:
        """Integrate over a bounded range by the tanh-sinh rule, which allows singular ends."""
        variable, body, _, end = formula.operands
        t = np.arange(-5.7, 5.7, self.step / 2)
        above, below = ((high - low) / (1 + np.exp(side * np.pi * np.sinh(t))) for side in (-1, 1))
        weights = self.step / 2 * np.pi * np.cosh(t) * above * below / (high - low)
        # A density can be infinite at 0, so x − y needs all its digits where y is close to x.
        body = _renamed(body, node("-", end, node("name", variable)))
        values = self.value(body, {**names, variable: low + above, _TO_THE_END: below})
        return (weights * values).sum(axis=-1)


def _counts(term: Value, total: Value) -> Value:
    """Return whether a term is still large enough to change a sum.

    A NaN counts as too small, so that the summation stops and its NaN total is refused later.
    """
    return abs(term) > _NEGLIGIBLE * abs(total)


def _renamed(formula: Node, distance: Node) -> Node:
    """Return an integrand with each occurrence of the subformula ``distance``, the upper limit
    minus the variable of integration, replaced by one helper variable.

    The quadrature gives that variable its value directly, since the subtraction would lose its
    digits near the upper limit.
    """
    if formula == distance:
        return node("name", _TO_THE_END)
    return mapped(formula, lambda operand: _renamed(operand, distance))

"""Evaluate the operations that bind a variable: sums, products, integrals, derivatives and limits.

This module turns the body of such an operation into a Python function of its variable, and hands
that function to the numerical methods in ``calculus`` and ``series``.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import gmpy2
from gmpy2 import mpq

from proofs_checks.evidence import calculus, series
from proofs_checks.evidence.arithmetic import ONE, ZERO, operate, whole
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError, Value, middle
from proofs_checks.proving.formulas import COMPARISONS, OPAQUE, Node, free_names, node, subterms
from proofs_checks.proving.notation import is_infinite

_MOST_TERMS = 10**6
_INTEGRALS: dict[object, Value] = {}
"""A cache of integrals, keyed by the formula, its parameter values, the tolerance and the bits."""


class BinderEvaluator(ABC):
    """The part of a numerical evaluator that handles sums, integrals, derivatives and limits.

    A subclass evaluates every other formula, and passes a node with the operation "sum" to the
    method ``_sum``, and so on.
    """

    def __init__(
        self, meanings: Mapping[Node | str, Callable[..., Value]], tolerance: float
    ) -> None:
        self.meanings, self.tolerance = meanings, tolerance
        self.bound: dict[str, Value] = {}
        """The current value of the variable of each enclosing sum, integral or the like."""
        self.used_calculus = False
        """Whether a numerical integral or derivative has been computed. If so, a comparison that
        fails may be due to numerical error, and is evaluated again more carefully.
        """
        self._is_thorough = False

    @abstractmethod
    def __call__(self, formula: Node) -> Value:
        """Return the value of any formula, at the current values of the bound variables."""

    def _with(self, name: str, value: Value, compute: Any, *given: Any, **named: Any) -> Value:
        """Call ``compute`` with the given arguments, while a bound variable has this value."""
        outer, self.bound = self.bound, self.bound | {name: value}
        try:
            return compute(*given, **named)
        finally:
            self.bound = outer

    def _function(self, name: str, body: Node) -> calculus.Function:
        return lambda value: self._with(name, value, self, body)

    def _end(self, limit: Node) -> Value:
        if is_infinite(limit):
            return math.inf if limit.operation == "infinity" else -math.inf
        return middle(self(limit))

    def _sum(self, formula: Node) -> Value:
        name, body, low, high = formula.operands
        first, is_sum = whole(self(low)), formula.operation == "sum"
        if is_sum and high.operation == "infinity":
            return series.summed(
                name, body, first, lambda part, at: self._with(name, at, self, part)
            )
        last = whole(self(high))
        if last - first > _MOST_TERMS:
            raise UnsettledError(
                "a finite sum or product in the formula has too many terms to be evaluated one by "
                "one"
            )
        total, function = ZERO if is_sum else ONE, self._function(name, body)
        for index in range(first, last + 1):
            total = operate("+" if is_sum else "*", total, function(mpq(index)))
        return total

    _prod = _sum

    def _integral(self, formula: Node) -> Value:
        """Evaluate an integral, and cache it if its integrand is an explicit formula.

        The false variants of a statement mostly ask for the same integrals again.
        """
        self.used_calculus = True
        has_meanings = any(term in self.meanings for term in subterms(formula))
        if self._is_thorough or has_meanings or not _is_elementary(formula):
            return self._integrated(formula)
        values = tuple(self(node("name", name)) for name in sorted(free_names(formula)))
        identity = (formula, values, self.tolerance, gmpy2.get_context().precision)
        if identity not in _INTEGRALS:
            _INTEGRALS[identity] = self._integrated(formula)
        return _INTEGRALS[identity]

    def _integrated(self, formula: Node) -> Value:
        name, body, *limits = formula.operands
        function, (low, high) = self._function(name, body), map(self._end, limits)
        if self.tolerance < 1e-15 and math.isfinite(low - high):
            return calculus.precise_integral(
                function, low, high, -round(math.log10(self.tolerance))
            )
        kinks = list(self._kinks(name, body))
        thorough, self._is_thorough = self._is_thorough, False  # inner integrals would be too slow
        try:
            return calculus.integral(function, float(low), float(high), kinks, thorough=thorough)
        finally:
            self._is_thorough = thorough

    def _kinks(self, name: str, body: Node) -> Iterator[float]:
        """Yield the points at which an integrand may have a jump or a corner.

        A point is exact if the expression inside the absolute value, minimum or comparison is
        linear.
        """
        for operation, operands in _switches(name, body):
            deciding = operands[0] if operation == "abs" else node("-", *operands)
            for start in (-(10**6), 10**6):  # on both sides of any inner absolute value
                try:
                    here, there = (
                        self._with(name, mpq(start + step), self, deciding) for step in (0, 1)
                    )
                    yield float(start - middle(here) / (middle(there) - middle(here)))
                except (UndefinedError, UnsettledError, ZeroDivisionError):
                    continue

    def _derivative(self, formula: Node) -> Value:
        name, body, at = formula.operands
        self.used_calculus = True
        return calculus.derivative(self._function(name, body), self(at), thorough=self._is_thorough)

    def _limit(self, formula: Node) -> Value:
        name, body, limit = formula.operands
        point = self._end(limit)
        sides = (1,) if formula.operation == "limit_above" else (1, -1)
        if is_infinite(limit):
            sides = (-1,) if point > 0 else (1,)
        return calculus.limit(self._function(name, body), point, sides)

    _limit_above = _limit


@cache
def _is_elementary(formula: Node) -> bool:
    """Tell whether a formula is explicit: it has no named function, sequence, mean or the like."""
    return not any(term.operation in ("call", "indexed", *OPAQUE) for term in subterms(formula))


@cache
def _switches(name: str, body: Node) -> list[Node]:
    """List the absolute values, minima, maxima and comparisons in an integrand that depend on the
    variable of integration. The integrand may have a corner or a jump where one of them switches
    branch.
    """
    parts = (
        term for term in subterms(body) if term.operation in ("abs", "min", "max", *COMPARISONS)
    )
    return [part for part in dict.fromkeys(parts) if name in free_names(part) <= free_names(body)]

"""Evaluate the parsed formula of a coagulation claim, taking products in logarithms.

The general evaluator, ``evidence.series``, adds a series from its first term and stops at 4096
terms. A coagulation series can peak at its 10²⁰th term, and each term is a quotient of huge powers
and factorials.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from fractions import Fraction

from proofs_checks.evidence.uncertain import UndefinedError, Value
from proofs_checks.proving.formulas import Node, UnreadableError

Names = Mapping[str, Value]
"""A mapping from the name of each variable in a parsed formula to its value.

Inside a series, a value may be a function of the summation index and not a number. A formula that
uses such a variable then evaluates to a function of the index too.
"""

_ARITHMETIC: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
}


class Evaluator(ABC):
    """Evaluates a parsed formula, taking products and powers in logarithms to avoid overflow.

    A subclass supplies the number type (floats or mpmath), and the methods for sums and integrals.
    """

    exp: Callable[[Value], Value]
    expm1: Callable[[Value], Value]
    ceil: Callable[[Value], Value]

    @abstractmethod
    def number(self, exact: Fraction) -> Value:
        """Convert an exact fraction to the nearest number of the type that this evaluator uses."""

    @abstractmethod
    def log(self, value: Value) -> Value:
        """Return the natural logarithm, which is −∞ at 0."""

    @abstractmethod
    def is_log_of_zero(self, logarithm: Value) -> bool:
        """Return whether a logarithm, or any in an array of logarithms, is −∞."""

    @abstractmethod
    def log_gamma(self, value: Value) -> Value:
        """Return the logarithm of Euler's gamma function. Raise UndefinedError at a pole."""

    @abstractmethod
    def log_power(self, log_base: Value, exponent: Value) -> Value:
        """Return the logarithm of a power from its base's logarithm and exponent, with 0⁰ = 1."""

    @abstractmethod
    def calculus(self, formula: Node, names: Names) -> Value:
        """Return the value of a formula that is a sum, an integral or a derivative."""

    def value(self, formula: Node, names: Names) -> Value:
        match formula:
            case Node("number", (exact,)):
                return self.number(exact)
            case Node("name", (name,)):
                return names[name]
            case Node("-", (Node("number", (1,)), Node("exp", (exponent,)))):
                # A plain subtraction would lose every digit of 1 − exp(−T) at a tiny T.
                return _applied(lambda power: -self.expm1(power), self.value(exponent, names))
            case Node("ceil", (operand,)):
                return _applied(self.ceil, self.value(operand, names))
            case Node("^" | "exp" | "factorial", _) | Node("call", ("Gamma", _)):
                return _applied(self.exp, self.logarithm(formula, names))
            case Node("sum" | "integral" | "derivative", _):
                return self.calculus(formula, names)
            case Node(operation, operands) if operation in _ARITHMETIC:
                return _applied(
                    _ARITHMETIC[operation], *(self.value(term, names) for term in operands)
                )
        raise UnreadableError(
            f"the operation “{formula.operation}” is not supported by the numerical evaluator for "
            "coagulation formulas"
        )

    def logarithm(self, formula: Node, names: Names) -> Value:
        """Return the logarithm of a formula, taken factor by factor so that nothing overflows."""
        match formula:
            case Node("*", factors):
                return _applied(
                    operator.add, *(self.logarithm(factor, names) for factor in factors)
                )
            case Node("/", operands):
                return _applied(
                    self._log_quotient, *(self.logarithm(side, names) for side in operands)
                )
            case Node("^", (base, exponent)):
                log_base = self.logarithm(base, names)
                return _applied(self.log_power, log_base, self.value(exponent, names))
            case Node("exp", (exponent,)):
                return self.value(exponent, names)
            case Node("factorial", (count,)):
                return _applied(lambda number: self.log_gamma(number + 1), self.value(count, names))
            case Node("call", ("Gamma", argument)):
                return _applied(self.log_gamma, self.value(argument, names))
        return _applied(self.log, self.value(formula, names))

    def _log_quotient(self, log_top: Value, log_bottom: Value) -> Value:
        if self.is_log_of_zero(log_bottom):
            raise UndefinedError(
                "a division by 0 occurs in the formula for the coagulation solution"
            )
        return log_top - log_bottom


def _applied(function: Callable[..., Value], *operands: Value) -> Value:
    """Apply a function to one or two operands, each a number or a function of a summation index.

    If an operand is such a function, the result is one too. So whatever does not depend on the
    index of a series is computed once, and not for each term.
    """
    first, last = operands[0], operands[-1]
    if not (callable(first) or callable(last)):
        return function(*operands)
    if len(operands) == 1:
        return lambda index: function(first(index))
    if not callable(first):
        return lambda index: function(first, last(index))
    if not callable(last):
        return lambda index: function(first(index), last)
    return lambda index: function(first(index), last(index))

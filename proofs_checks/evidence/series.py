"""Sum an infinite series numerically, with a bound on its tail that follows from its formula.

Small terms do not show that a series has ended, since larger ones may come. So the terms from some
index on are bounded by a geometric sequence, by rules for each operation in the general term.
"""

from collections.abc import Callable
from typing import NamedTuple

import gmpy2

from proofs_checks.evidence.arithmetic import ONE, ZERO, operate, whole
from proofs_checks.evidence.uncertain import UnsettledError, Value, around, ends, middle
from proofs_checks.proving.formulas import Node, children, free_names

_PLAN = [(64, 1e-40), (256, 1e-20), (1024, 1e-12), (4096, 1e-10)]
"""The successive attempts at summing an infinite series numerically. Each is a number of terms to
add, and the accuracy within which the remaining terms must then be bounded.
"""

At = Callable[[Node, Value], Value]
"""A function that evaluates a subformula of a series' general term at a given index."""


class Geometric(NamedTuple):
    """The geometric sequence first · ratio^i for i = 0, 1, 2, …, which bounds a series' tail."""

    first: Value
    ratio: Value


def summed(name: str, term: Node, start: int, at: At) -> Value:
    """Sum an infinite series from the index ``start``, and return an interval around its value.

    Raises ``UnsettledError`` if no geometric sequence is found that bounds the tail tightly enough.
    """
    total, index = gmpy2.mpfr(0), start
    for count, accuracy in _PLAN:
        bound = _Tail(name, gmpy2.mpq(start + count), at).bound(term, above=True)
        if not bound or bound.ratio >= 1:
            continue
        tail = bound.first / (1 - bound.ratio)
        while index < start + count and (
            index < start + 8 or tail <= accuracy * (1 + _size(total))
        ):
            total, index = operate("+", total, at(term, gmpy2.mpq(index))), index + 1
        if index == start + count:
            return operate("+", total, around(0, 0, tail + 1e-50 * _size(total)))
    raise UnsettledError("no geometric sequence was found that bounds the tail of a series")


def _size(value: Value) -> Value:
    return abs(middle(value))


class _Tail:
    """Bound the terms of a series, from one index on, by geometric sequences."""

    def __init__(self, name: str, index: Value, at: At) -> None:
        self.name, self.index, self.at = name, index, at

    def value(self, formula: Node) -> Value:
        return middle(self.at(formula, self.index))

    def slope(self, formula: Node) -> Value | None:
        """Return the slope of a subformula of a series' general term, as a function of the
        summation index, or None if the subformula is not linear in that index.
        """
        if self.name not in free_names(formula):
            return ZERO
        slopes = [self.slope(child) for child in children(formula)]
        is_linear = formula.operation in ("name", "+", "-", "negative") or (
            None not in slopes
            and {"*": ZERO in slopes, "/": slopes[1:] == [ZERO]}.get(formula.operation, False)
        )
        if None in slopes or not is_linear:
            return None
        return middle(self.at(formula, self.index + 1)) - self.value(formula)

    def bound(self, formula: Node, *, above: bool) -> Geometric | None:
        """Return a geometric sequence that bounds the absolute value of a series' general term, or
        of a subformula of it, at every index of the series' tail.

        The bound is an upper one if ``above`` is true, else a lower one. Return None if no such
        bound is found.
        """
        if (slope := self.slope(formula)) is not None:
            least, most = ends(abs(self.at(formula, self.index)))
            size = most if above else least
            if slope and slope * self.value(formula) <= 0:
                return None  # the linear formula has yet to pass through 0
            return Geometric(size, 1 + abs(slope) / size if above and slope else ONE)
        operation, parts = formula.operation, children(formula)
        if operation in ("negative", "abs"):
            return self.bound(parts[0], above=above)
        if operation in ("*", "/"):
            one = self.bound(parts[0], above=above)
            other = self.bound(parts[1], above=above == (operation == "*"))
            if not (one and other) or (operation == "/" and not all(other)):
                return None
            return Geometric(*(operate(operation, *pair) for pair in zip(one, other, strict=True)))
        if operation in ("^", "exp", "sqrt", "factorial"):
            return self.power_bound(formula, above=above)
        return self.upper_bound(formula) if above else None

    def power_bound(self, formula: Node, *, above: bool) -> Geometric | None:
        operation, parts = formula.operation, children(formula)
        slope = self.slope(parts[-1])
        if operation == "sqrt" or (operation == "^" and slope == 0):
            exponent = gmpy2.mpq(1, 2) if operation == "sqrt" else self.value(parts[1])
            base = self.bound(parts[0], above=above == (exponent >= 0))
            is_usable = base and (exponent >= 0 or all(base))
            return (
                Geometric(*(operate("^", number, exponent) for number in base or ()))
                if is_usable
                else None
            )
        if slope is None:
            return None
        first = abs(self.value(formula))
        if operation == "factorial":
            is_usable = not above and slope > 0
            return (
                Geometric(first, (self.value(parts[0]) + 1) ** whole(slope)) if is_usable else None
            )
        if operation == "exp":
            return Geometric(first, gmpy2.exp(slope))
        if self.slope(parts[0]) != 0:
            return None
        return Geometric(first, operate("^", abs(self.value(parts[0])), slope))

    def upper_bound(self, formula: Node) -> Geometric | None:
        operation, parts = formula.operation, children(formula)
        if operation in ("indicator", "cos", "sin"):
            return Geometric(ONE, ONE)
        if operation == "binom" and (slope := self.slope(parts[0])) is not None:
            return Geometric(operate("^", ONE + 1, self.value(parts[0])), gmpy2.exp2(slope))
        if operation in ("+", "-", "min", "max"):
            one, other = (self.bound(part, above=True) for part in parts)
            if one and other:
                return Geometric(one.first + other.first, max(one.ratio, other.ratio))
        return None

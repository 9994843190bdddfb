"""Formulas as terms for the solver, which knows only polynomials.

A quotient, root, floor, exponential or logarithm becomes a new constant. The solver is told the
laws below about it, and nothing else.
"""

import math
from collections.abc import Iterator, Mapping
from copy import copy
from fractions import Fraction
from functools import reduce
from itertools import combinations, permutations
from typing import ClassVar

import z3
from flint import arb, ctx, fmpq

from proofs_checks.proving.algebra import ARITHMETIC, COMPARISONS, Algebra, Value
from proofs_checks.proving.solver import Term, every

EXPONENTIAL_LAWS = (
    "exp is positive, increasing and above its tangents, ln is its inverse, and exp(ku) = exp(u)^k"
)
_PLACES = 10**6
"""exp and ln of a number are enclosed to this many parts of 1."""


def real(value: Value) -> Term:
    if isinstance(value, int | Fraction):
        return z3.RealVal(str(value))
    return z3.ToReal(value) if z3.is_int(value) else value


def _number(term: Term) -> Fraction | None:
    term = z3.simplify(real(term))
    return term.as_fraction() if z3.is_rational_value(term) else None


class Terms(Algebra):
    solves_equations = True
    operations: ClassVar = {
        **ARITHMETIC,
        **COMPARISONS,
        "and": z3.And,
        "or": z3.Or,
        "implies": z3.Implies,
        "iff": lambda left, right: left == right,
        "number": lambda value: int(value) if value.denominator == 1 else real(value),
        "natural": lambda x: x >= 0,
        "abs": lambda x: z3.If(x >= 0, x, -x),
        "min": lambda x, y: z3.If(x <= y, x, y),
        "max": lambda x, y: z3.If(x >= y, x, y),
        "indicator": lambda holds: z3.If(holds, z3.RealVal(1), z3.RealVal(0)),
    }

    def __init__(self, names: Mapping[str, Value] | None = None) -> None:
        super().__init__(names)
        self.definitions: list[Term] = []
        self._constants: dict[tuple[object, ...], tuple[Term, list[Term]]] = {}
        self._calls: list[tuple[str, list[Term], Term]] = []
        self._graph: list[tuple[Term, Term, Term]] = []
        """Points (u, exp u), each with the condition under which it is one."""

    def copy(self) -> "Terms":
        twin = Terms()
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        return twin

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation == "/":
            return self.quotient(*operands)
        if operation == "^":
            return self._raised(*operands)
        return super().operate(operation, *operands)

    def unknown(self, name: str, *arguments: Value) -> Term:
        symbol = name.translate(str.maketrans("(|)[],", "<!><>~")).replace("'", "~")
        if not arguments:
            return z3.Real(symbol)
        value, is_new = self._constant(symbol, *arguments)
        if is_new:
            given = list(map(real, arguments))
            for other, others, earlier in self._calls:
                if other == name:
                    same = [a == b for a, b in zip(given, others, strict=True)]
                    self.definitions.append(z3.Implies(every(*same), value == earlier))
            self._calls.append((name, given, value))
        return value

    def quotient(self, top: Value, bottom: Value) -> Term:
        if number := _number(bottom):
            return real(top) * real(1 / number)
        inverse, is_new = self._constant("inverse", bottom)
        if is_new:
            self.definitions.append(z3.Implies(bottom != 0, inverse * bottom == 1))
        return real(top) * inverse

    def exponential_laws(self) -> Iterator[Term]:
        points = [(z3.RealVal(0), z3.RealVal(1), z3.BoolVal(True)), *self._graph]
        for (u, at_u, one), (v, at_v, other) in combinations(points, 2):
            ordered = z3.And((u < v) == (at_u < at_v), (u == v) == (at_u == at_v))
            yield z3.Implies(z3.And(one, other), ordered)
        for (u, at_u, one), (v, at_v, other) in permutations(points, 2):
            both = z3.And(one, other)
            if _number(u) is not None or _number(at_u) is not None:
                yield z3.Implies(both, at_v >= at_u * (1 + v - u))
            if power := _multiple(v, u):
                raised = self._raised(at_u, abs(power))
                yield z3.Implies(both, at_v == raised if power > 0 else at_v * raised == 1)

    def _constant(self, kind: str, *arguments: Value) -> tuple[Term, bool]:
        terms = list(map(real, arguments))
        identity = (kind, *(each.get_id() for each in terms))
        if is_new := identity not in self._constants:
            # The terms are kept, since z3 gives the id of a discarded term to another.
            self._constants[identity] = z3.Real(f"{kind}.{len(self._constants)}"), terms
        return self._constants[identity][0], is_new

    def _raised(self, base: Value, exponent: Value) -> Term:
        power = _number(exponent)
        if power is None or power.denominator > 1:
            return self._exp(exponent * self._ln(base))
        whole = reduce(lambda a, b: a * b, [base] * abs(int(power)) or [1])
        return whole if power >= 0 else self.quotient(1, whole)

    def _sqrt(self, x: Value) -> Term:
        root, is_new = self._constant("sqrt", x)
        if is_new:
            self.definitions.append(z3.And(root >= 0, z3.Implies(x >= 0, root * root == x)))
        return root

    def _floor(self, x: Value) -> Term:
        whole, is_new = self._constant("floor", x)
        if is_new:
            self.definitions.append(z3.And(whole <= x, x < whole + 1))
            self.definitions.append(z3.Implies(x >= 0, whole >= 0))
        return whole

    def _ceil(self, x: Value) -> Term:
        return -self._floor(-x)

    def _exp(self, u: Value) -> Term:
        value, is_new = self._constant("exp", u)
        if is_new:
            self._graph.append((real(u), value, z3.BoolVal(True)))
            self.definitions += [value > 0, *_enclosure(value, "exp", u)]
        return value

    def _ln(self, x: Value) -> Term:
        value, is_new = self._constant("ln", x)
        if is_new:
            self._graph.append((value, real(x), real(x) > 0))
            self.definitions += _enclosure(value, "log", x)
        return value

    def _in(self, member: Value, group: Value) -> Term:
        return group(member) if callable(group) else self.unknown(f"in_{group}", member) > 0

    def _notin(self, member: Value, group: Value) -> Term:
        return z3.Not(self._in(member, group))

    def _sim(self, left: Value, right: Value) -> Term:
        return self.names["sim"](left, right)


def _multiple(term: Term, unit: Term) -> int | None:
    """k, if the term is k times the unit for a small whole k other than 0 and 1."""
    if _number(unit) is None:
        for times in (-1, 2, -2, 3, -3, 4, -4):
            if _number(z3.simplify(term - times * unit, som=True)) == 0:
                return times
    return None


def _enclosure(value: Term, function: str, argument: Value) -> list[Term]:
    if (number := _number(argument)) is None:
        return []
    with ctx.workprec(128):
        ball = getattr(arb(fmpq(number.numerator, number.denominator)), function)() * _PLACES
        low = math.floor(float(ball))
        if not low - 1 < ball < low + 1:
            raise ArithmeticError(f"cannot enclose {function}({number})")
    return [value > real(Fraction(low - 1, _PLACES)), value < real(Fraction(low + 1, _PLACES))]

"""Steps that are tested: their formulas are evaluated case by case."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any, ClassVar

import scipy

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.relations import ROUNDING
from proofs_checks.evidence.tails import mp
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)
from proofs_checks.proving.algebra import ARITHMETIC, COMPARISONS, Algebra, Value
from proofs_checks.proving.notation import Node, Said, key
from proofs_checks.step import Method

Meanings = Mapping[str, Callable[..., Value]]
"""For a name in a statement: its value in a case. A function also takes its arguments, and so
does a sequence, which is named as "F_"."""

_EXACT = {int, bool, Fraction}
_NUMBERS = (int, float, Fraction, mp.mpf)
_CONSTANTS = {"pi": mp.pi, "gamma": mp.euler}
_LAST_TERM = 10_000


def _is_exact(*values: Value) -> bool:
    return _EXACT.issuperset(map(type, values))


class Numbers(Algebra):
    """Rationals stay exact. Anything else is an mpmath number, compared within a tolerance."""

    operations: ClassVar = {
        **ARITHMETIC,
        "/": lambda top, bottom: Fraction(top, bottom) if _is_exact(top) else top / bottom,
        "^": lambda base, power: (Fraction(base) if _is_exact(base) else base) ** power,
        "abs": abs,
        "min": min,
        "max": max,
        "floor": math.floor,
        "ceil": math.ceil,
        "sqrt": mp.sqrt,
        "exp": mp.exp,
        "ln": mp.log,
        "cos": mp.cos,
        "sin": mp.sin,
        "factorial": lambda n: math.factorial(int(n)),
        "binom": lambda n, k: math.comb(int(n), int(k)) if k >= 0 else 0,
        "infinity": lambda: mp.inf,
        "indicator": int,
        "natural": lambda x: x >= 0 and x == int(x),
        "and": lambda *parts: all(parts),
        "or": lambda *parts: any(parts),
        "iff": lambda left, right: left == right,
    }

    def __init__(self, case: Case, meanings: Meanings, tolerance: float = ROUNDING) -> None:
        given = {name.replace("lam", "lambda"): value for name, value in vars(case).items()}
        super().__init__(given)
        self.bind(**{it[:-1]: partial(meanings[it], case) for it in meanings if it.endswith("_")})
        self._case, self._meanings, self._tolerance = case, meanings, tolerance
        self.last_failure = ""

    def __call__(self, formula: Node | str) -> Value:
        if isinstance(formula, Node) and formula.operation == "implies":
            condition, consequence = formula.operands  # the second may be undefined otherwise
            return not self(condition) or self(consequence)
        return super().__call__(formula)

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation == "^" and _is_exact(*operands) and operands[1] != int(operands[1]):
            operands = mp.convert(operands[0]), operands[1]
        if not _is_exact(*operands) and all(isinstance(each, _NUMBERS) for each in operands):
            operands = tuple(map(mp.convert, operands))
        if operation in COMPARISONS:
            return self._compare(operation, *operands)
        return super().operate(operation, *operands)

    def unknown(self, name: str, *arguments: Value) -> Value:
        if name in self._meanings:
            return self._meanings[name](self._case, *arguments)
        if name in ("I_0", "I_1"):
            return mp.besseli(int(name[-1]), *arguments)
        return +_CONSTANTS[name] if name in _CONSTANTS else super().unknown(name)

    def _compare(self, operation: str, left: Value, right: Value) -> bool:
        if left != left or right != right:
            raise ArithmeticError("a side is not a number")
        holds = bool(COMPARISONS[operation](left, right))
        if not _is_exact(left, right) and operation in ("=", "le", "ge"):
            holds |= abs(left - right) <= self._tolerance * min(abs(left), abs(right))
        if not holds:
            sides = [mp.nstr(mp.convert(each), 6) for each in (left, right)]
            if sides[0] == sides[1]:
                sides = [mp.nstr(mp.convert(each), 15) for each in (left, right)]
            self.last_failure = "the left side is {} and the right {}".format(*sides)
        return holds

    def _number(self, value: Fraction) -> Value:
        return int(value) if value.denominator == 1 else value

    def _integral(self, _: str, body: Callable[[Value], Value], low: Value, high: Value) -> Value:
        value, _error = scipy.integrate.quad(
            lambda x: body(mp.mpf(x)), float(low), float(high), epsabs=0, epsrel=1e-11, limit=200
        )
        return mp.mpf(value)

    def _derivative(self, name: str, body: Callable[[Value], Value]) -> Value:
        at, step = mp.convert(self._lookup(name)), mp.mpf(10) ** -3
        once, twice = (body(at + h) - body(at - h) for h in (step, 2 * step))
        return (8 * once - twice) / (12 * step)

    def _sum(self, _: str, body: Callable[[Value], Value], low: Value, high: Value) -> Value:
        total, small = 0, 0
        for index in range(int(low), _LAST_TERM if high == mp.inf else int(high) + 1):
            total = self.operate("+", total, term := body(index))
            if high == mp.inf and (small := (small + 1) * (abs(term) * 10**16 <= abs(total))) > 4:
                return mp.convert(total)
        if high == mp.inf:
            raise ArithmeticError("a series converges too slowly")
        return total

    def _prod(self, _: str, body: Callable[[Value], Value], low: Value, high: Value) -> Value:
        factors = map(body, range(int(low), int(high) + 1))
        return reduce(lambda one, other: self.operate("*", one, other), factors, 1)


def on_instances(
    cases: Cases,
    meanings: Meanings | None = None,
    *,
    every: str | None = None,
    tolerance: float = ROUNDING,
) -> Method:
    """A case gives the parameters by name. ``every`` describes the cases if they are exhaustive."""
    known = {key(name): meaning for name, meaning in (meanings or {}).items()}
    kind = Kind.EXHAUSTIVE if every else Kind.NUMERIC

    def run(said: Said, context: Context) -> Evidence:
        count = 0
        for case in cases(context):
            numbers = Numbers(case, known, tolerance)
            if not all(map(numbers, numbers.conditions(said))):
                continue
            if failure := _failure(numbers, said.conclusions):
                values: dict[str, Any] = shown(case)
                return refutation(kind, Counterexample(f"at {describe(values)}, {failure}", values))
            count += 1
        if not count or not said.conclusions:
            return Evidence(kind, Outcome.UNDECIDED, "no case meets the hypotheses")
        reach = f"on all {count:,} {every}" if every else f"in {counted(count, 'case')}"
        return Evidence(kind, Outcome.SUPPORTS, f"holds {reach}", {"count": count})

    return run


def _failure(numbers: Numbers, conclusions: tuple[Node, ...]) -> str:
    for number, each in enumerate(conclusions, 1):
        if not numbers(each):
            return f"formula {number} fails: " * bool(conclusions[1:]) + numbers.last_failure
    return ""

"""Evaluate a formula numerically, for one choice of parameter values.

Tests of statements use this code, and so does the numerical check of every machine-derived proof
step. It shares only the parser with the translations to z3, SymPy and interval arithmetic.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpfr, mpq

from proofs_checks.context import Context
from proofs_checks.evidence import arithmetic
from proofs_checks.evidence.arithmetic import ONE, ZERO, operate, order
from proofs_checks.evidence.binders import BinderEvaluator
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.meanings import plain
from proofs_checks.evidence.randomness import Count, Outcomes, RandomVariable
from proofs_checks.evidence.tails import Law
from proofs_checks.evidence.uncertain import (
    ErrorSource,
    Interval,
    Value,
    around,
    ends,
    exactly,
    middle,
    source_of,
)
from proofs_checks.proving.formulas import (
    COMPARISONS,
    LOGICAL,
    Node,
    UnreadableError,
    children,
    free_names,
    node,
)
from proofs_checks.proving.notation import parse

ROUNDING = 1e-9
"""The relative error that is allowed to a float which a check computes for a term."""
EVERY = tuple(map(mpq, range(-2, 9)))
"""The values at which a formula with ∀ is tested, unless the case gives its variable a value."""

_SIGNS = {"=": (0,), "ne": (-1, 1), "<": (-1,), ">": (1,), "le": (-1, 0), "ge": (0, 1)}
"""For each comparison, the signs of left − right at which it holds."""
_NUMBERS = (mpq, mpfr, Interval)
_INDEXED = ("bessel", "clifford")
"""The special functions (Bessel and Bessel–Clifford) whose first operand in a parsed formula is the
function's order, given as a plain int rather than as a formula.
"""
_EXACT = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class CaseView:
    r"""The argument ``v`` of a function that computes a term of a statement in one test case.

    ``v.n`` is a parameter of the case, or a name that the statement defines. ``v(r"\alpha \ln n")``
    evaluates any formula, and ``v.context`` holds the profile and the seed of the run.
    """

    def __init__(self, numbers: "Numbers") -> None:
        self._numbers, self.context, self.case = numbers, numbers.context, numbers.original

    def __call__(self, latex: str) -> Any:
        return plain(self._numbers(parse(latex)))

    def precise(self, latex: str) -> Value:
        """Evaluate LaTeX to a gmpy2 rational or high-precision float, not to a Python number."""
        return middle(self._numbers(parse(latex)))

    def __getattr__(self, name: str) -> Any:
        numbers, symbol = self._numbers, "lambda" if name == "lam" else name
        if symbol not in numbers.bound and name in numbers.case:
            return numbers.case[name]
        return plain(numbers(node("name", symbol)))


class Numbers(BinderEvaluator):
    """Evaluate formulas for one choice of parameter values, when called on their trees.

    Use it inside ``with arithmetic.precision()``, which sets the number of bits of its floats.
    """

    def __init__(
        self,
        case: Case,
        meanings: Mapping[Node | str, Callable[..., Value]],
        context: Context,
        tolerance: float = ROUNDING,
    ) -> None:
        super().__init__(meanings, tolerance)
        self.original, self.case, self.context = case, vars(case), context
        self._has_terms = not all(isinstance(term, str) for term in meanings)
        self.definitions: dict[str, Node] = {}
        self.known: dict[object, Value] = {}
        self.estimates = 0
        """How many confidence intervals from simulation the evaluations have used."""
        self.events: list[Outcomes] = []
        """The events whose probabilities were estimated from random samples."""
        self.sides: tuple[Value, Value] | None = None
        """The values of the left and the right side of the comparison that was evaluated last."""

    def holds_after_all(self, formula: Node) -> bool:
        """Tell whether a conclusion that failed numerically holds after all, when its integrals and
        derivatives are computed again by slower and safer methods.
        """
        self.known = {
            key: value for key, value in self.known.items() if key not in self.definitions
        }
        self._is_thorough = True
        try:
            return self.holds(formula, lenient=True)
        finally:
            self._is_thorough = False

    def conditions(self, hypotheses: Iterable[Node]) -> list[Node]:
        """Record each hypothesis "name = formula" as a definition if that name has no value yet.
        Return the other hypotheses, which are conditions that a test case must meet.
        """
        rest = []
        for formula in hypotheses:
            match formula:
                case Node("=", (Node("name", (name,)), body)) if not (
                    self.has_value(name) or name in self._names_under(body)
                ):
                    self.definitions[name] = body
                case _:
                    rest.append(formula)
        return rest

    def has_value(self, name: str) -> bool:
        in_case = ("lam" if name == "lambda" else name) in self.case
        return in_case or name in self.meanings or name in self.definitions

    def _names_under(self, formula: Node) -> set[str]:
        names = set(free_names(formula))
        defined = (self.definitions[name] for name in names if name in self.definitions)
        return names.union(*map(self._names_under, defined))

    def holds(self, formula: Node, *, lenient: bool = False) -> bool:
        """Tell whether an equation, inequality or other relation holds at the current parameter
        values. Two sides that are too close to tell apart count as equal.

        With ``lenient``, which is meant for a statement's conclusions, such sides satisfy any
        comparison, even a strict one.
        """
        found = self._truth(formula, lenient)
        if isinstance(found, RandomVariable):
            raise UnreadableError(
                "a relation between random variables needs a probability around it"
            )
        return bool(found)

    def _truth(self, formula: Node, lenient: bool) -> Value:
        operation, operands = formula
        if operation in COMPARISONS:
            left, right = self(operands[0]), self(operands[1])
            if not (isinstance(left, _NUMBERS) and isinstance(right, _NUMBERS)):
                return self._on_objects(operation, left, right)
            self.sides = left, right
            if operation in ("le", "ge") and source_of(left, right) is ErrorSource.ENCLOSURE:
                smaller, larger = (left, right) if operation == "le" else (right, left)
                if ends(smaller)[1] <= ends(larger)[0]:
                    return True
            sign = order(left, right)
            return (sign is None and lenient) or (sign or 0) in _SIGNS[operation]
        if operation in ("and", "or"):
            found: Value = operation == "and"
            for part in operands:
                value = self._truth(part, lenient)
                if isinstance(value, RandomVariable) or isinstance(found, RandomVariable):
                    found = self._on_objects(operation, found, value)
                elif value != found:
                    return value
            return found
        if operation == "implies":
            return not self.holds(operands[0]) or self.holds(operands[1], lenient=lenient)
        if operation == "iff":
            return self.holds(operands[0]) == self.holds(operands[1])
        if operation == "forall":
            name, body = operands
            values = [self(node("name", name))] if name in self.case else EVERY
            return all(
                self._with(name, value, self.holds, body, lenient=lenient) for value in values
            )
        if operation in ("integer", "real"):
            return operation == "real" or arithmetic.is_whole(self(operands[0]))
        if operation in ("in", "notin"):
            return self.is_member(*operands) == (operation == "in")
        if operation == "sim":
            return bool(self._call("sim", list(map(self, operands)), formula))
        raise UnreadableError("a limit written with → cannot be evaluated in a single case")

    def is_member(self, member: Node, group: Node) -> bool:
        return plain(self(member)) in self(group)

    def __call__(self, formula: Node) -> Value:
        operation, operands = formula
        if operation == "number":
            return mpq(operands[0].numerator, operands[0].denominator)
        if operation == "name":
            return self._lookup(operands[0], formula)
        if operation in _EXACT:  # +, − and × take most of the time, so they are tried first
            left, right = self(operands[0]), self(operands[1])
            if type(left) is mpq and type(right) is mpq:
                return _EXACT[operation](left, right)
            is_numeric = isinstance(left, _NUMBERS) and isinstance(right, _NUMBERS)
            return (operate if is_numeric else self._on_objects)(operation, left, right)
        if operation in arithmetic.KNOWN:
            values = [self(operand) if type(operand) is Node else operand for operand in operands]
            arguments = values[1:] if operation in _INDEXED else values
            if all(isinstance(argument, _NUMBERS) for argument in arguments):
                return operate(operation, *values)
            return self._on_objects(operation, *values)
        if self._has_terms and formula in self.meanings:
            return self._meant(formula)
        if operation in ("call", "indexed"):
            return self._call(operands[0], [self(argument) for argument in operands[1:]], formula)
        if operation in LOGICAL:
            return self._truth(formula, False)
        method = getattr(self, f"_{operation}", None)
        return method(formula) if method else self.unknown(formula)

    def unknown(self, formula: Node, *arguments: Value) -> Value:
        """Raise ``UnreadableError`` for a term of a formula that neither the test case nor any
        definition gives a value. A subclass may override this method to supply the value.
        """
        is_named = formula.operation in ("name", "call", "indexed")
        term = formula.operands[0] if is_named else f"this {formula.operation}"
        raise UnreadableError(
            f"the formula cannot be evaluated, because no check gives a value to {term}"
        )

    def _lookup(self, name: str, formula: Node) -> Value:
        if name in self.bound:
            return self.bound[name]
        if name in self.known:
            return self.known[name]
        if (attribute := "lam" if name == "lambda" else name) in self.case:
            value = self.case[attribute]
            # A parameter such as 0.1 means the decimal, so that it can lie on an edge exactly.
            is_decimal = isinstance(value, float) and math.isfinite(value)
            value = mpq(repr(float(value))) if is_decimal else self._taken(value, parameter=True)
        elif name in self.definitions:
            outer, self.bound = self.bound, {}
            try:
                value = self(self.definitions[name])
            finally:
                self.bound = outer
        else:
            return self._meant(name) if name in self.meanings else self.unknown(formula)
        self.known[name] = value
        return value

    def _meant(self, term: Node | str, *arguments: Value) -> Value:
        """Compute a term by the Python function that the check supplies for it, and cache the
        value.
        """
        identity = (term, arguments, *self.bound.items())
        if identity not in self.known:
            found = self.meanings[term](CaseView(self), *map(plain, arguments))
            self.known[identity] = self._taken(found)
        return self.known[identity]

    def _call(self, name: str, arguments: list[Value], formula: Node) -> Value:
        if name not in self.meanings:
            return self.unknown(formula, *arguments)
        outer, self.bound = self.bound, {}  # a function sees the bound names in its arguments alone
        try:
            return self._meant(name, *arguments)
        finally:
            self.bound = outer

    def _taken(self, value: Value, *, parameter: bool = False) -> Value:
        """Convert a value from a check's Python code to a rational, interval or random variable.

        A float becomes an interval that allows for its rounding, unless it is a parameter of the
        case.
        """
        if isinstance(value, int | Fraction | np.integer | np.bool_):
            return mpq(value if isinstance(value, Fraction) else int(value))
        if parameter and isinstance(value, float):
            return mpfr(value)
        if isinstance(value, float | np.floating) or hasattr(value, "man_exp"):
            return around(exactly(value), self.tolerance)
        if isinstance(value, np.ndarray):
            return Outcomes(value) if value.ndim else self._taken(value.item())
        self.estimates += isinstance(value, Interval) and value.source is ErrorSource.SIMULATION
        return Count(value) if isinstance(value, Law) else value

    def _on_objects(self, operation: str, *operands: Value) -> Value:
        """Apply an operation of a formula, such as + or ≤, to operands that are not all numbers:
        one may be a random variable, for example. Raise ``UnreadableError`` if they do not support
        it.
        """
        for operand in operands:
            if hasattr(operand, "operate"):
                return self._taken_result(operand.operate(operation, *operands))
        if operation in ("=", "ne"):
            return (operands[0] == operands[1]) == (operation == "=")
        raise UnreadableError(
            f"no check applies “{operation}” to an operand that is not a number, so the formula "
            "cannot be evaluated"
        )

    def _taken_result(self, value: Value) -> Value:
        return value if isinstance(value, bool) else self._taken(value)

    def _probability(self, formula: Node) -> Value:
        [event] = formula.operands
        if event.operation in COMPARISONS:
            tail = node("tail", event.operation, event.operands[0])
            if tail in self.meanings:
                return self._meant(tail, self(event.operands[1]))
        if event.operation not in LOGICAL:
            return self.unknown(formula)
        found = self._truth(event, False)
        if isinstance(found, bool):
            raise UnreadableError("the event inside a probability contains no random variable")
        if isinstance(found, Outcomes) and found.chances is None:
            self.events.append(found)
        return self._taken(found.probability())

    def _mean(self, formula: Node) -> Value:
        found = self(formula.operands[0])
        return self._taken(found.mean()) if isinstance(found, Outcomes) else self.unknown(formula)

    def _norm(self, formula: Node) -> Value:
        return self._on_objects(formula.operation, *map(self, children(formula)))

    _total = _convolve = _norm

    def _indicator(self, formula: Node) -> Value:
        found = self._truth(formula.operands[0], False)
        if isinstance(found, RandomVariable):
            return found.operate("indicator", found)
        return ONE if found else ZERO

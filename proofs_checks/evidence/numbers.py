"""The value of a formula in one case, by numerical methods.

Tests of statements use this code, and so does the second check of every machine step. It shares
nothing with the translations to z3, SymPy and balls but the tree that the reader makes.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from proofs_checks.context import Context
from proofs_checks.evidence import arithmetic, calculus, series
from proofs_checks.evidence.arithmetic import ONE, ZERO, operate, order, whole
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.meanings import plain
from proofs_checks.evidence.randomness import Count, Outcomes, RandomVariable
from proofs_checks.evidence.tails import Law
from proofs_checks.evidence.uncertain import (
    ErrorSource,
    Interval,
    UndefinedError,
    UnsettledError,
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
    OPAQUE,
    Node,
    UnreadableError,
    children,
    free_names,
    node,
    subterms,
)
from proofs_checks.proving.notation import is_infinite, parse

ROUNDING = 1e-9
"""The relative error allowed to a float that a meaning gives."""
EVERY = tuple(map(mpq, range(-2, 9)))
"""The values at which ∀ is tried, unless the case has a value for its name."""

_SIGNS = {"=": (0,), "ne": (-1, 1), "<": (-1,), ">": (1,), "le": (-1, 0), "ge": (0, 1)}
_NUMBERS = (mpq, mpfr, Interval)
_MOST_TERMS = 10**6


class CaseView:
    r"""A case as a meaning sees it: ``v.n`` is a parameter of the case, or a name of the text.

    ``v(r"\alpha \ln n")`` evaluates any formula, and ``v.context`` is that of the run.
    """

    def __init__(self, numbers: "Numbers") -> None:
        self._numbers, self.context, self.case = numbers, numbers.context, numbers.original

    def __call__(self, latex: str) -> Any:
        return plain(self._numbers(parse(latex)))

    def precise(self, latex: str) -> Value:
        """Evaluate a formula to a rational or a long float of gmpy2, not to a Python float."""
        return middle(self._numbers(parse(latex)))

    def __getattr__(self, name: str) -> Any:
        numbers, symbol = self._numbers, "lambda" if name == "lam" else name
        if symbol not in numbers.bound and name in numbers.case:
            return numbers.case[name]
        return plain(numbers(node("name", symbol)))


class Numbers:
    """Evaluate formulas in one case. Use it inside ``arithmetic.precision()``."""

    def __init__(
        self,
        case: Case,
        meanings: Mapping[Node | str, Callable[..., Value]],
        context: Context,
        tolerance: float = ROUNDING,
    ) -> None:
        self.original, self.case = case, vars(case)
        self.meanings, self.context, self.tolerance = meanings, context, tolerance
        self._has_terms = not all(isinstance(term, str) for term in meanings)
        self.bound: dict[str, Value] = {}
        self.definitions: dict[str, Node] = {}
        self.known: dict[object, Value] = {}
        self.estimates = 0
        """How many confidence intervals were used."""
        self.events: list[Outcomes] = []
        """Those whose probability was estimated from replicas."""
        self.sides: tuple[Value, Value] | None = None
        """Of the last comparison."""
        self.used_calculus = False
        """Whether an integral or a derivative was evaluated, so that a failure needs confirming."""
        self._is_thorough = False

    def holds_after_all(self, formula: Node) -> bool:
        """Evaluate a conclusion that has failed once more, with thorough numerical calculus."""
        self.known = {key: it for key, it in self.known.items() if key not in self.definitions}
        self._is_thorough = True
        try:
            return self.holds(formula, lenient=True)
        finally:
            self._is_thorough = False

    def conditions(self, hypotheses: Iterable[Node]) -> list[Node]:
        """Take in each equation that defines a name with no value yet, and give back the rest."""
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
        """Whether a relation holds. Sides that are too close to tell apart count as equal.

        With ``lenient``, as for a conclusion, such sides satisfy any comparison.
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
            return all(self._with(name, it, self.holds, body, lenient=lenient) for it in values)
        if operation in ("integer", "real"):
            return operation == "real" or arithmetic.is_whole(self(operands[0]))
        if operation in ("in", "notin"):
            return self.is_member(*operands) == (operation == "in")
        if operation == "sim":
            return bool(self._call("sim", list(map(self, operands)), formula))
        raise UnreadableError("this check has no meaning for a limit written with →")

    def is_member(self, member: Node, group: Node) -> bool:
        return plain(self(member)) in self(group)

    def __call__(self, formula: Node) -> Value:
        operation, operands = formula
        if operation == "number":
            return mpq(operands[0].numerator, operands[0].denominator)
        if operation == "name":
            return self._lookup(operands[0], formula)
        if operation in _EXACT:  # most of the time goes here, so the commonest case comes first
            left, right = self(operands[0]), self(operands[1])
            if type(left) is mpq and type(right) is mpq:
                return _EXACT[operation](left, right)
            is_numeric = isinstance(left, _NUMBERS) and isinstance(right, _NUMBERS)
            return (operate if is_numeric else self._on_objects)(operation, left, right)
        if operation in arithmetic.KNOWN:
            values = [self(each) if type(each) is Node else each for each in operands]
            if all(isinstance(each, _NUMBERS) for each in values[operation in _INDEXED :]):
                return operate(operation, *values)
            return self._on_objects(operation, *values)
        if self._has_terms and formula in self.meanings:
            return self._meant(formula)
        if operation in ("call", "indexed"):
            return self._call(operands[0], [self(each) for each in operands[1:]], formula)
        if operation in LOGICAL:
            return self._truth(formula, False)
        method = getattr(self, f"_{operation}", None)
        return method(formula) if method else self.unknown(formula)

    def unknown(self, formula: Node, *arguments: Value) -> Value:
        is_named = formula.operation in ("name", "call", "indexed")
        term = formula.operands[0] if is_named else f"this {formula.operation}"
        raise UnreadableError(f"no check gives a value to {term}")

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
        """Leave an operation to an operand that is no number, such as a random variable."""
        for operand in operands:
            if hasattr(operand, "operate"):
                return self._taken_result(operand.operate(operation, *operands))
        if operation in ("=", "ne"):
            return (operands[0] == operands[1]) == (operation == "=")
        raise UnreadableError(f"no check applies “{operation}” to what is not a number")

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
            raise UnreadableError("no check gives this probability a random variable")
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

    def _with(self, name: str, value: Value, compute: Any, *given: Any, **named: Any) -> Value:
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
            return series.summed(name, body, first, lambda it, at: self._with(name, at, self, it))
        last = whole(self(high))
        if last - first > _MOST_TERMS:
            raise UnsettledError("a sum has too many terms")
        total, function = ZERO if is_sum else ONE, self._function(name, body)
        for index in range(first, last + 1):
            total = operate("+" if is_sum else "*", total, function(mpq(index)))
        return total

    _prod = _sum

    def _integral(self, formula: Node) -> Value:
        """Remember an integral of known functions, since controls mostly ask for it again."""
        self.used_calculus = True
        has_meanings = any(it in self.meanings for it in subterms(formula))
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
        """Where an integrand may jump or bend, if what decides that is linear."""
        for operation, operands in _switches(name, body):
            deciding = operands[0] if operation == "abs" else node("-", *operands)
            for start in (-(10**6), 10**6):  # on either side of an absolute value within it
                try:
                    here, there = (
                        self._with(name, mpq(start + it), self, deciding) for it in (0, 1)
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


_INDEXED = ("bessel", "clifford")
_EXACT = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_INTEGRALS: dict[object, Value] = {}


@cache
def _is_elementary(formula: Node) -> bool:
    return not any(each.operation in ("call", "indexed", *OPAQUE) for each in subterms(formula))


@cache
def _switches(name: str, body: Node) -> list[Node]:
    parts = (it for it in subterms(body) if it.operation in ("abs", "min", "max", *COMPARISONS))
    return [it for it in dict.fromkeys(parts) if name in free_names(it) <= free_names(body)]

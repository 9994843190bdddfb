"""Translate formulas into z3 terms, although z3's arithmetic knows only polynomials.

A quotient, root, floor, exponential or logarithm becomes a new constant. z3 is told the few laws in
this module about that constant, and nothing else. Each law holds only where its operation is
defined.
"""

import math
from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import reduce
from itertools import combinations, permutations
from typing import ClassVar

import z3
from flint import arb, ctx, fmpq

from proofs_checks.proving.algebra import ARITHMETIC, RELATIONS, Algebra, Value
from proofs_checks.proving.formulas import Node, UnreadableError, canonical, free_names
from proofs_checks.proving.kernel import has_variable
from proofs_checks.proving.solver import Term, every

EXPONENTIAL_LAWS = (
    "exp is positive, increasing and above its tangents, ln is its inverse, and exp turns a sum "
    "into a product"
)
_PLACES = 10**6
"""z3 is told the exp or ln of a constant to within about one over this number."""
_HIGHEST_POWER = 64
_UNINTERPRETED = ("cos", "sin", "euler")
_KEEP_INTEGERS = (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_MUL, z3.Z3_OP_UMINUS, z3.Z3_OP_ITE)


def real(value: Value) -> Term:
    if isinstance(value, int | Fraction):
        return z3.RealVal(str(value))
    return z3.ToReal(value) if z3.is_int(value) else value


def _number(term: Term) -> Fraction | None:
    """Return the value of a z3 term that simplifies to a rational number, and otherwise None."""
    term = z3.simplify(real(term))
    return term.as_fraction() if z3.is_rational_value(term) else None


class SolverTerms(Algebra):
    """Translate formulas into z3 terms, and collect the facts that define each new constant."""

    tool = "z3"
    operations: ClassVar = {
        **ARITHMETIC,
        **RELATIONS,
        "and": every,
        "or": z3.Or,
        "implies": z3.Implies,
        "iff": lambda left, right: left == right,
        "number": lambda value: int(value) if value.denominator == 1 else real(value),
        "real": lambda _: True,
        "abs": lambda x: z3.If(x >= 0, x, -x),
        "min": lambda x, y: z3.If(x <= y, x, y),
        "max": lambda x, y: z3.If(x >= y, x, y),
        "indicator": lambda holds: z3.If(holds, z3.RealVal(1), z3.RealVal(0)),
    }

    def __init__(self) -> None:
        super().__init__()
        self.definitions: list[Term] = []
        self.universals: dict[Node, Node] = {}
        """Each formula with ∀ translated so far, keyed by its form with numbered bound names."""
        self._constants: dict[tuple[object, ...], tuple[Term, list[Term]]] = {}
        self._calls: list[tuple[str, list[Term], Term]] = []
        self._integers: list[tuple[Term, Term]] = []
        """The z3 terms of which a formula has asked whether they are integers, each paired with the
        z3 condition that stands for "this term is an integer".
        """
        self._graph: list[tuple[Term, Term, Term]] = []
        """The exponentials and logarithms translated for z3 so far, as points on the graph of exp.
        Each is a triple (u, v, condition), where v = exp u whenever the condition holds.
        """

    def copy(self) -> "SolverTerms":
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        return twin

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation == "/":
            return self.quotient(*operands)
        if operation == "^":
            return self._raised(*operands)
        if operation == "pi":
            self.definitions += [(value := self.unknown("pi!")) > 3.14159, value < 3.1416]
            return value
        if operation == "binom":
            top, bottom = map(real, operands)
            value = self.unknown("binom!", top, bottom)
            self.definitions.append(
                z3.If(z3.And(bottom >= 0, bottom <= top), value >= 1, value == 0)
            )
            return value
        if operation == "factorial":
            self.definitions.append((value := self.unknown("factorial!", *operands)) >= 1)
            return value
        if operation in _UNINTERPRETED:
            return self.unknown(f"{operation}!", *operands)
        if operation in ("bessel", "clifford"):
            return self.unknown(f"{operation}{operands[0]}!", operands[1])
        return super().operate(operation, *operands)

    def unknown(self, name: str, *arguments: Value) -> Term:
        # The prefix keeps a name in the statement apart from any constant of a proof script.
        symbol = "let." + name.translate(str.maketrans(" '#", ".?%"))
        if not arguments:
            return z3.Real(symbol)
        value, is_new = self._constant(symbol, *arguments)
        if is_new:
            given = list(map(real, arguments))
            for other, others, earlier in self._calls:
                if other == name and len(others) == len(given):
                    same = [a == b for a, b in zip(given, others, strict=True)]
                    self.definitions.append(z3.Implies(every(*same), value == earlier))
            self._calls.append((name, given, value))
        return value

    def opaque(self, formula: Node) -> Term:
        """Return the z3 unknown that stands for a term such as a mean.

        If the term mentions a variable over which a theorem is quantified, the unknown is a
        function of that variable.
        """
        for name in sorted(free_names(formula) - set(self.bound)):
            if z3.is_expr(value := self.names.get(name)) and has_variable(value):
                with self.scope(name, value):
                    return self.opaque(formula)
        return super().opaque(formula)

    def _forall(self, formula: Node) -> Term:
        """Translate a formula "for all x, …" to an unknown z3 truth value, so that the query has no
        quantifier. The formula is recorded, so that the query can relate that truth value to the
        formula at chosen values of x.
        """
        if self.bound:
            raise UnreadableError(
                "z3 cannot be given a formula with ∀ inside a sum, or inside the invariant of a "
                "proof by induction"
            )
        self.universals.setdefault(canonical(formula), formula)
        return self.opaque(formula) > 0

    def _slack(self, term: Term) -> Term:
        """Return a z3 term for the unknown, non-negative amount by which a term differs from a
        known upper or lower bound on it.
        """
        return self.operate("abs", self.unknown("slack!", term))

    def _exists(self, term: Term) -> Term:
        """Return an unknown truth value that says that an integral, sum, limit or derivative
        exists.
        """
        return z3.Bool(f"exists.{term}")

    def quotient(self, top: Value, bottom: Value) -> Term:
        if number := _number(bottom):
            return real(top) * real(1 / number)
        inverse, is_new = self._constant("inverse", bottom)
        if is_new:
            self.definitions.append(z3.Implies(bottom != 0, inverse * bottom == 1))
        return real(top) * inverse

    def exponential_laws(self) -> Iterator[Term]:
        """Yield true facts, for z3 to assume, that relate the exponentials and logarithms
        translated so far. z3 itself knows nothing of these functions.

        The facts are instances of three laws: exp increases, lies above its tangents, and turns a
        sum into a product.
        """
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
        for (u, at_u, one), (v, at_v, other) in combinations(self._graph, 2):
            for w, at_w, third in self._graph:
                if _number(z3.simplify(u + v - w, som=True)) == 0:
                    yield z3.Implies(z3.And(one, other, third), at_w == at_u * at_v)

    def _constant(self, kind: str, *arguments: Value) -> tuple[Term, bool]:
        """Return the z3 unknown that stands for the value of an operation which z3 lacks, such as
        exp, at these arguments. Also return whether the unknown is new, in which case z3 has yet to
        be told its defining facts.
        """
        terms = list(map(real, arguments))
        identity = (kind, *(term.get_id() for term in terms))
        if is_new := identity not in self._constants:
            # A theorem holds for all values of its variables, so a constant must vary with those.
            if any(map(has_variable, terms)):
                sorts = [z3.RealSort()] * (len(terms) + 1)
                value = z3.Function(f"{kind}.of{len(terms)}", *sorts)(*terms)
            else:
                value = z3.Real(f"{kind}.{len(self._constants)}")
            # The terms are kept, since z3 gives the id of a discarded term to another.
            self._constants[identity] = value, terms
        return self._constants[identity][0], is_new

    def _integer(self, x: Value) -> Term:
        """Return a z3 formula that says that x is an integer, without using integer arithmetic."""
        if isinstance(x, int) or z3.is_int(x) or z3.is_to_real(x):
            return z3.BoolVal(True)
        if (number := _number(x)) is not None:
            return z3.BoolVal(number.denominator == 1)
        mark, is_new = self._constant("integer", x)
        if is_new and x.decl().kind() in _KEEP_INTEGERS:
            parts = [self._integer(child) for child in x.children() if not z3.is_bool(child)]
            self.definitions.append(z3.Implies(every(*parts), mark > 0))
        elif is_new:
            for other, is_integer in [(0, True), *self._integers]:
                apart = z3.Or(x <= other - 1, x == other, x >= other + 1)
                self.definitions.append(z3.Implies(z3.And(mark > 0, is_integer), apart))
                self.definitions.append(z3.Implies(x == other, (mark > 0) == is_integer))
            self._integers.append((x, mark > 0))
        return mark > 0

    def _raised(self, base: Value, exponent: Value) -> Term:
        power = _number(exponent)
        if power is not None and power.denominator == 1 and abs(power) <= _HIGHEST_POWER:
            whole = reduce(lambda a, b: a * b, [base] * abs(int(power)) or [1])
            return whole if power >= 0 else self.quotient(1, whole)
        value, is_new = self._constant("power", base, exponent)
        if is_new:
            positive = z3.Implies(base > 0, value == self._exp(exponent * self._ln(base)))
            self.definitions += [positive, z3.Implies(z3.And(base == 0, exponent > 0), value == 0)]
        return value

    def _sqrt(self, x: Value) -> Term:
        root, is_new = self._constant("sqrt", x)
        if is_new:
            self.definitions.append(z3.And(root >= 0, z3.Implies(x >= 0, root * root == x)))
        return root

    def _floor(self, x: Value) -> Term:
        whole, is_new = self._constant("floor", x)
        if is_new:
            self.definitions.append(z3.And(whole <= x, x < whole + 1))
            self.definitions += [z3.Implies(x >= 0, whole >= 0), self._integer(whole)]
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
        return group(member) if callable(group) else self.unknown("member!", member, group) > 0

    def _notin(self, member: Value, group: Value) -> Term:
        return z3.Not(self._in(member, group))

    def _sim(self, left: Value, right: Value) -> Term:
        edge = self.names.get("sim")
        return edge(left, right) if edge else self.unknown("edge!", left, right) > 0


def _multiple(term: Term, unit: Term) -> int | None:
    """Return the integer m if a z3 term is m times another, for m = −1, ±2, ±3 or ±4; else None."""
    if _number(unit) is None:
        for times in (-1, 2, -2, 3, -3, 4, -4):
            if _number(z3.simplify(term - times * unit, som=True)) == 0:
                return times
    return None


def _enclosure(value: Term, function: str, argument: Value) -> list[Term]:
    """Return rigorous z3 bounds, to about six decimals, on the exp or the log of a constant."""
    number = _number(argument)
    if number is None or (number > 20 if function == "exp" else number <= 0):
        return []  # too large to enclose to six places, or outside the domain
    with ctx.workprec(128):
        ball = getattr(arb(fmpq(number.numerator, number.denominator)), function)() * _PLACES
        low = math.floor(float(ball))
        if not low - 1 < ball < low + 1:
            raise ArithmeticError(f"cannot enclose {function}({number})")
    return [value > real(Fraction(low - 1, _PLACES)), value < real(Fraction(low + 1, _PLACES))]

"""Steps that SymPy proves: identities, and signs that follow from those of the symbols."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property
from typing import ClassVar

import sympy
from sympy.core.function import AppliedUndef

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.algebra import ARITHMETIC, Algebra, Value
from proofs_checks.proving.notation import Node, Said, links, parse
from proofs_checks.proving.symbolic import Expr, Proof
from proofs_checks.step import Method

Body = Callable[[Expr], Expr]

_SLACK = {"=": 0, "le": -1, "ge": 1}


class Expressions(Algebra):
    """A symbol has the sign that the hypotheses plainly give it. Nothing else of them is used."""

    operations: ClassVar = {
        **ARITHMETIC,
        "/": lambda top, bottom: top / bottom,
        "^": sympy.Pow,
        "number": sympy.Rational,
        "abs": sympy.Abs,
        "sqrt": sympy.sqrt,
        "exp": sympy.exp,
        "ln": sympy.log,
        "cos": sympy.cos,
        "sin": sympy.sin,
        "factorial": sympy.factorial,
        "binom": sympy.binomial,
        "infinity": lambda: sympy.oo,
    }

    def __init__(self, said: Said, names: Mapping[str, Value] | None = None) -> None:
        super().__init__(names)
        self._said = said
        self._traits: dict[str, dict[str, bool]] = {}
        for name, trait in _traits(self.conditions(said)):
            self._traits.setdefault(name, {})[trait] = True

    def unknown(self, name: str, *arguments: Value) -> Expr:
        if name in ("I_0", "I_1"):
            return sympy.besseli(int(name[-1]), *arguments)
        if arguments:
            return sympy.Function(name)(*arguments)
        return sympy.Symbol(name, real=True, **self._traits.get(name, {}))

    def right_sides(self, *lefts: str, relation: str = "=") -> list[Expr]:
        """Of the conclusions, which must have this relation and these left sides."""
        found = [(each.operation, each.operands[0]) for each in self._said.conclusions]
        if found != [(relation, parse(left)) for left in lefts]:
            raise ValueError(f"the statement must give {', '.join(lefts)}")
        return [self(each.operands[1]) for each in self._said.conclusions]

    def with_premises(self, expression: Expr) -> Expr:
        """An unknown that a premise bounds becomes that bound, give or take a slack of any size."""
        for _ in self._known:
            expression = expression.xreplace(self._known)
        return expression

    @cached_property
    def _known(self) -> dict[Expr, Expr]:
        known: dict[Expr, Expr] = {}
        given = (
            it for each in self._said.premises if not each.hypotheses for it in each.conclusions
        )
        for relation, sides in links(given):
            if relation in _SLACK:
                left, right = map(self, sides)
                slack = _SLACK[relation] * sympy.Symbol(f"slack{len(known)}", nonnegative=True)
                if isinstance(left, sympy.Symbol | AppliedUndef):
                    known.setdefault(left, right + slack)
        return known

    def _integral(self, name: str, body: Body, low: Expr, high: Expr) -> Expr:
        signed = {"positive": True} if low.is_nonnegative and high.is_extended_nonnegative else {}
        bound = sympy.Dummy(name, real=True, **signed)
        return sympy.Integral(body(bound), (bound, low, high))

    def _sum(self, name: str, body: Body, low: Expr, high: Expr) -> Expr:
        bound = sympy.Dummy(name, integer=True, nonnegative=low.is_nonnegative or None)
        return sympy.Sum(body(bound), (bound, low, high))

    def _derivative(self, name: str, body: Body) -> Expr:
        at = self._lookup(name)
        bound = sympy.Dummy(name, real=True, positive=at.is_positive or None)
        return body(bound).diff(bound).subs(bound, at)

    def _limit(self, name: str, body: Body, point: Expr) -> Expr:
        bound = sympy.Dummy(name, positive=True)
        return _limit(body(bound).doit().xreplace({bound: _TENDING}), _TENDING, point)


# A near miss mostly asks for the same limit again.
_TENDING, _limit = sympy.Dummy(positive=True), cache(sympy.limit)


def by_sympy(names: Mapping[str, Value] | None = None, *, premises: bool = False) -> Method:
    def run(said: Said, context: Context) -> Evidence:
        expressions, proof = Expressions(said, names), Proof()
        for number, (relation, sides) in enumerate(links(said.conclusions), 1):
            left, right = map(expressions, sides[::-1] if relation == "ge" else sides)
            if premises:
                left, right = map(expressions.with_premises, (left, right))
            if relation == "=":
                proof.identity(f"formula {number}", left, right)
            elif relation in ("le", "ge"):
                if not proof.non_negative(f"formula {number}", right - left):
                    proof.at_most(f"formula {number}", left, right)
            else:
                raise ValueError(f"SymPy is not asked about {relation!r}")
        return proof.evidence("SymPy establishes it for all parameters")

    return run


def _traits(conditions: Iterable[Node]) -> Iterator[tuple[str, str]]:
    for relation, sides in links(conditions):
        match relation, sides[::-1] if relation in (">", "ge") else sides:
            case "natural", (Node("name", (name, _)),):
                yield from [(name, "integer"), (name, "nonnegative")]
            case "<" | ">" | "le" | "ge", (Node("number", (least,)), Node("name", (name, _))):
                yield name, "positive" if least > 0 or relation in "<>" else "nonnegative"

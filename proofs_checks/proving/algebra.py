"""Walk the tree of a formula, for its translation to z3, to SymPy or to interval arithmetic."""

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, ClassVar

from proofs_checks.proving.formulas import (
    BINDERS,
    COMPARISONS,
    OPAQUE,
    Node,
    UnreadableError,
    canonical,
    node,
)
from proofs_checks.proving.notation import parse

Value = Any

ARITHMETIC: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "negative": operator.neg,
}
RELATIONS: dict[str, Callable[..., Value]] = {
    "=": operator.eq,
    "ne": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "le": operator.le,
    "ge": operator.ge,
}


class Algebra:
    """Translate a formula into the objects of one tool, such as z3 or SymPy, when called on it.

    A subclass supplies the operations, and the values of the names that were not given any.
    """

    tool: ClassVar[str]
    """The name by which error messages call the tool that formulas are translated for."""
    operations: ClassVar[Mapping[str, Callable[..., Value]]]

    def __init__(self) -> None:
        self.names: dict[str, Value] = {}
        self.bound: dict[str, Value] = {}
        self.shapes: dict[Node, str] = {}
        """The symbol that stands for each probability, mean or other term left untranslated."""

    def __call__(self, formula: Node | str) -> Value:
        formula = parse(formula) if isinstance(formula, str) else formula
        operation, operands = formula
        if operation == "name":
            return self._lookup(*operands)
        if operation in ("call", "indexed"):
            name, *arguments = operands
            return self.names.get(name, partial(self.unknown, name))(*map(self, arguments))
        if operation in BINDERS and (method := getattr(self, f"_{operation}", None)):
            return method(formula)
        if operation in BINDERS or operation in OPAQUE:
            return self.opaque(formula)
        values = (self(operand) if isinstance(operand, Node) else operand for operand in operands)
        return self.operate(operation, *values)

    def bind(self, **values: Value) -> None:
        """Give values to the names in formulas. A callable for f serves both f(x) and f_x."""
        self.names |= values | {
            f"{name}_": value for name, value in values.items() if callable(value)
        }

    def operate(self, operation: str, *operands: Value) -> Value:
        if method := getattr(self, f"_{operation}", None):
            return method(*operands)
        if operation not in self.operations:
            raise UnreadableError(f"{self.tool} cannot be used with the operation “{operation}”")
        return self.operations[operation](*operands)

    def unknown(self, name: str, *arguments: Value) -> Value:
        """Raise ``UnreadableError`` for a name or function that has no translation for the tool in
        use, such as z3 or SymPy. A subclass may override this method to supply a symbol instead.
        """
        raise UnreadableError(
            f"cannot translate the formula for {self.tool}, which is given no value for {name}"
        )

    def opaque(self, formula: Node) -> Value:
        """Return an unknown to stand for a term that is not translated, such as a mean.

        Two terms share an unknown only if they are the same formula, at the same values of the
        enclosing bound variables. A probability such as P(X > t) becomes an unknown function of the
        threshold t.
        """
        arguments = list(self.bound.values())
        match formula:
            case Node("probability", (Node(relation, (left, threshold)),)) if (
                relation in COMPARISONS
            ):
                arguments.append(self(threshold))
                formula = node("probability", node(relation, left))
        shape = node("under", canonical(formula), *self.bound)
        name = self.shapes.setdefault(shape, f"{formula.operation}{len(self.shapes)}")
        return self.unknown(name, *arguments)

    @contextmanager
    def scope(self, name: str, value: Value) -> Iterator[None]:
        """Give a bound variable, such as the index of a sum, a value inside a ``with`` block."""
        outer, self.bound = self.bound, self.bound | {name: value}
        try:
            yield
        finally:
            self.bound = outer

    def _lookup(self, name: str) -> Value:
        if name in self.bound:
            return self.bound[name]
        return self.names[name] if name in self.names else self.unknown(name)

"""What the translations of a formula to z3, to SymPy and to balls have in common."""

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
    """Translate formulas. A subclass supplies the operations, and the values of unknown names."""

    tool: ClassVar[str]
    """What the formulas are translated for, as an error message names it."""
    operations: ClassVar[Mapping[str, Callable[..., Value]]]

    def __init__(self) -> None:
        self.names: dict[str, Value] = {}
        self.bound: dict[str, Value] = {}
        self.shapes: dict[Node, str] = {}
        """A name for each probability, mean or other term that is not looked into."""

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
        values = (self(each) if isinstance(each, Node) else each for each in operands)
        return self.operate(operation, *values)

    def bind(self, **values: Value) -> None:
        """Say what names stand for. A function f gives the meaning of both f(x) and f_x."""
        self.names |= values | {f"{name}_": it for name, it in values.items() if callable(it)}

    def operate(self, operation: str, *operands: Value) -> Value:
        if method := getattr(self, f"_{operation}", None):
            return method(*operands)
        if operation not in self.operations:
            raise UnreadableError(
                f"{self.tool} is given no meaning for the operation “{operation}”"
            )
        return self.operations[operation](*operands)

    def unknown(self, name: str, *arguments: Value) -> Value:
        raise UnreadableError(f"{self.tool} is given no value for {name}")

    def opaque(self, formula: Node) -> Value:
        """An unknown that is the same only for the same formula, at the same bound values.

        The probability that X exceeds a threshold is a function of that threshold.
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
        """Give a bound name a value for a while."""
        outer, self.bound = self.bound, self.bound | {name: value}
        try:
            yield
        finally:
            self.bound = outer

    def _lookup(self, name: str) -> Value:
        if name in self.bound:
            return self.bound[name]
        return self.names[name] if name in self.names else self.unknown(name)

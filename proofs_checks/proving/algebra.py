"""The value of a formula: as a number, as a SymPy expression or as a term for the solver."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, ClassVar

from proofs_checks.proving.notation import Node, Said, key, parse

Value = Any

ARITHMETIC: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "negative": operator.neg,
}
COMPARISONS: dict[str, Callable[..., Value]] = {
    "=": operator.eq,
    "ne": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "le": operator.le,
    "ge": operator.ge,
}
_BINDERS = ("integral", "sum", "prod", "limit", "derivative")


class UnreadableError(ValueError):
    pass


class Algebra:
    """A subclass supplies the operations, and says what an unknown name stands for."""

    operations: ClassVar[Mapping[str, Callable[..., Value]]]
    solves_equations: ClassVar[bool] = False
    """If so, the hypothesis a = b constrains a. If not, it defines an a that has no value yet."""

    def __init__(self, names: Mapping[str, Value] | None = None) -> None:
        self.names = {key(name): value for name, value in (names or {}).items()}
        self._bound: frozenset[str] = frozenset()

    def __call__(self, formula: Node | str) -> Value:
        operation, operands = parse(formula) if isinstance(formula, str) else formula
        if operation == "number":
            return self.operate(operation, *operands)
        if operation == "name":
            return self._lookup(*operands)
        if operation == "call":
            name, *arguments = operands
            function = self.names.get(name)
            if function is None:
                function = partial(self.unknown, name)
            return function(*map(self, arguments))
        if operation in _BINDERS:
            name, body, *limits = operands
            return self.operate(operation, name, self._function([name], body), *map(self, limits))
        return self.operate(operation, *map(self, operands))

    def bind(self, **values: Value) -> None:
        """Say what names stand for. A function f gives the meaning of both f(x) and f_x."""
        self.names |= values | {f"{name}_": it for name, it in values.items() if callable(it)}

    def operate(self, operation: str, *operands: Value) -> Value:
        if method := getattr(self, f"_{operation}", None):
            return method(*operands)
        if operation not in self.operations:
            raise UnreadableError(f"{type(self).__name__} has no operation {operation!r}")
        return self.operations[operation](*operands)

    def unknown(self, name: str, *arguments: Value) -> Value:
        raise KeyError(f"{name} has no value")

    def conditions(self, said: Said) -> list[Node]:
        """Take in what a statement defines, and give back the rest of its hypotheses."""
        rest = [each for each in said.setting if not self._define_function(each)]
        return [each for each in (*rest, *said.hypotheses) if not self._define_name(each)]

    @contextmanager
    def scope(self, values: Mapping[str, Value]) -> Iterator[None]:
        outer = self.names, self._bound
        self.names, self._bound = self.names | dict(values), self._bound.union(values)
        try:
            yield
        finally:
            self.names, self._bound = outer

    def _define_function(self, formula: Node) -> bool:
        match formula:
            case Node("=", (Node("name", (_, (name, index))), body)) if index.isalpha():
                parameters = [index]
            case Node("=", (Node("call", (name, *arguments)), body)) if "(" not in name:
                parameters = [each.operands[0] for each in arguments if each.operation == "name"]
                if len(parameters) < len(arguments):
                    return False
            case _:
                return False
        self.names[name] = self._function(parameters, body)
        return True

    def _define_name(self, formula: Node) -> bool:
        match formula:
            case Node("=", (Node("name", (name, _)), body)):
                if name not in self.names and not self.solves_equations:
                    self.names[name] = body  # read at each use, as a binder may change its names
                    return True
        return False

    def _function(self, parameters: list[str], body: Node) -> Callable[..., Value]:
        def value(*arguments: Value) -> Value:
            with self.scope(dict(zip(parameters, arguments, strict=True))):
                return self(body)

        return value

    def _lookup(self, name: str, indexed: tuple[str, str] | None = None) -> Value:
        if name in self.names:
            value = self.names[name]
            return self(value) if isinstance(value, Node) else value
        if indexed and indexed[0] in self.names:
            return self.names[indexed[0]](self(indexed[1]))
        if indexed and self._bound.intersection(re.findall(r"(?<=\\)[a-z]+|[a-zA-Z]", indexed[1])):
            return self.unknown(indexed[0], self(indexed[1]))
        return self.unknown(name)

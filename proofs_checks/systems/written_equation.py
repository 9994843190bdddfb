r"""Turn the right side of an equation, as a text writes it, into a rate that can be integrated.

The text defines it as a function whose last parameter is the density, as in
``Let $\Gamma(t, u) = -m u + \frac{(m u) \ast u - u}{1 - t}$.`` There ``m`` is the weight of the
space, ``\ast`` its convolution, and ``\int u`` or ``\sum u`` its total.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from geomatch.equations import Density, Scalar, Space
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.definitions import expanded
from proofs_checks.proving.formulas import Node, UnreadableError, children
from proofs_checks.proving.notation import key
from proofs_checks.proving.reading import Method, Said

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
    "^": operator.pow,
}


class _Density(NamedTuple):
    values: Density


class _Weight(NamedTuple):
    """The factor slope · m + level."""

    slope: Scalar
    level: Scalar


@dataclass(frozen=True)
class Equation:
    r"""A right side, which is called as those of ``geomatch.equations`` are. It can key a cache.

    >>> import numpy as np
    >>> from geomatch.cells import Cells
    >>> from proofs_checks.proving.reading import read
    >>> rate = equation(read(r"Let $A(t, u) = t\, (m u) \ast u - m u$."), "A")
    >>> rate(Cells(1), np.array([1.0, 1.0]), t=10).tolist()
    [-1.0, 8.0]
    """

    density: str
    body: Node

    def __call__(
        self,
        space: Space,
        density: Density,
        number: Callable[[Fraction], Scalar] = float,
        **values: Scalar,
    ) -> Density:
        """``values`` are those of the other names, and ``number`` converts the constants."""
        names = {**values, "m": _Weight(1, 0), self.density: _Density(density)}
        found = _Evaluation(space, names, number)(self.body)
        if not isinstance(found, _Density):
            raise UnreadableError("the right side of an equation must be a density")
        return found.values


def equation(said: Said, name: str) -> Equation:
    """The right side that a text defines under this name, which is given in LaTeX."""
    if key(name) not in said.functions:
        raise UnreadableError(f"the text does not define the right side ${name}$")
    parameters, body = said.functions[key(name)]
    return Equation(parameters[-1], expanded(body, said.functions))


def with_equation(name: str, method: Callable[[Equation], Method]) -> Method:
    """Check a text by a method whose meanings integrate the equation that this text shows."""

    def run(said: Said, context: Context) -> Evidence:
        return method(equation(said, name))(said, context)

    return run


class _Evaluation:
    def __init__(
        self, space: Space, names: Mapping[str, Any], number: Callable[[Fraction], Scalar]
    ) -> None:
        self.space, self.names, self.number = space, names, number
        self.known: dict[Node, Any] = {}

    def __call__(self, formula: Node) -> Any:
        operation, operands = formula
        if operation == "number":
            return self.number(operands[0])
        if operation == "name":
            if operands[0] not in self.names:
                raise UnreadableError(f"no value is given to {operands[0]} in an equation")
            return self.names[operands[0]]
        if formula not in self.known:
            self.known[formula] = self.operate(operation, *map(self, children(formula)))
        return self.known[formula]

    def operate(self, operation: str, *operands: Any) -> Any:
        if operation == "*":  # mpmath is slow unless the vector stands on the left
            operands = tuple(sorted(operands, key=_rank, reverse=True))
        apply = _ARITHMETIC.get(operation)
        match operation, *map(_rank, operands):
            case (_, 0) | (_, 0, 0) if apply:
                return apply(*operands)
            case "total", 2:
                return self.space.total(operands[0].values)
            case "convolve", 2, 2:
                return _Density(self.space.convolve(*(each.values for each in operands)))
            case ("+" | "-", 2, 2) | ("negative", 2) if apply:
                return _Density(apply(*(each.values for each in operands)))
            case "*" | "/", 2, 0 if apply:
                return _Density(apply(operands[0].values, operands[1]))
            case "*", 2, 1:
                (density,), (slope, level) = operands
                return _Density(self.space.weigh(density) * slope + density * level)
            case "*" | "/", 1, 0 if apply:
                return _Weight(*(apply(part, operands[1]) for part in operands[0]))
            case ("+" | "-", 0 | 1, 0 | 1) | ("negative", 1) if apply:
                weights = (each if _rank(each) else _Weight(0, each) for each in operands)
                return _Weight(*(apply(*parts) for parts in zip(*weights, strict=True)))
        raise UnreadableError(f"an equation cannot apply “{operation}” to these operands")


def _rank(value: object) -> int:
    """0 for a number, 1 for a weight and 2 for a density."""
    return 2 if isinstance(value, _Density) else int(isinstance(value, _Weight))

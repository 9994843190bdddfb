r"""Turn the right side of a differential equation, as a claim's statement writes it in LaTeX, into
a function that can be integrated numerically.

The statement defines the right side as a function whose last parameter is the density, as in ``Let
$\Gamma(t, u) = -m u + \frac{(m u) \ast u - u}{1 - t}$.`` There ``m`` is the weight min(x, 2c) of a
gap of length x, ``\ast`` is convolution, and ``\int u`` or ``\sum u`` is the total of the density.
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
    """The function slope · min(x, 2c) + level of the gap length x, by which a gap density is
    multiplied pointwise in the right side of a differential equation.
    """

    slope: Scalar
    level: Scalar


@dataclass(frozen=True)
class Equation:
    r"""The right side of a differential equation for a density, parsed from LaTeX. It is called
    like the functions of ``geomatch.equations``, and is hashable, so it can be a cache key.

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
        """Return the rate of change of ``density`` that the equation gives.

        ``values`` gives the other variables of the formula by name, and ``number`` converts its
        constants to the numeric type in use.
        """
        names = {**values, "m": _Weight(1, 0), self.density: _Density(density)}
        found = _Evaluation(space, names, number)(self.body)
        if not isinstance(found, _Density):
            raise UnreadableError(
                "the right side of an equation must be a density, but this formula gives a number "
                "or a weight"
            )
        return found.values


def equation(said: Said, name: str) -> Equation:
    """Return the function that a parsed statement defines under the LaTeX name ``name``, as the
    right side of an equation. Raise ``UnreadableError`` if the statement defines no such function.
    """
    if key(name) not in said.functions:
        raise UnreadableError(
            f"the statement does not define ${name}$, the right side of the equation to integrate; "
            f"define it as in “Let ${name}(u) = …$”"
        )
    parameters, body = said.functions[key(name)]
    return Equation(parameters[-1], expanded(body, said.functions))


def with_equation(name: str, method: Callable[[Equation], Method]) -> Method:
    """Return a check that reads the function ``name`` from the statement under test, and hands it
    to ``method`` as the equation to integrate. So an edit to the statement changes what is
    integrated.
    """

    def run(said: Said, context: Context) -> Evidence:
        return method(equation(said, name))(said, context)

    return run


class _Evaluation:
    """Evaluate a parsed formula whose terms are numbers, weights and densities, and compute each
    repeated subterm only once.
    """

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
                raise UnreadableError(
                    f"the right side of the equation uses {operands[0]}, which has no value; it "
                    f"may use only {', '.join(self.names)}"
                )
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
                return _Density(self.space.convolve(*(factor.values for factor in operands)))
            case ("+" | "-", 2, 2) | ("negative", 2) if apply:
                return _Density(apply(*(term.values for term in operands)))
            case "*" | "/", 2, 0 if apply:
                return _Density(apply(operands[0].values, operands[1]))
            case "*", 2, 1:
                (density,), (slope, level) = operands
                return _Density(self.space.weigh(density) * slope + density * level)
            case "*" | "/", 1, 0 if apply:
                return _Weight(*(apply(part, operands[1]) for part in operands[0]))
            case ("+" | "-", 0 | 1, 0 | 1) | ("negative", 1) if apply:
                weights = (term if _rank(term) else _Weight(0, term) for term in operands)
                return _Weight(*(apply(*parts) for parts in zip(*weights, strict=True)))
        kinds = " and ".join(
            ("a number", "a weight", "a density")[_rank(term)] for term in operands
        )
        raise UnreadableError(
            "the statement's equation for the gap density cannot be integrated: its right side "
            f"applies the operation “{operation}” to {kinds}, which is not supported"
        )


def _rank(value: object) -> int:
    """Classify an operand of an equation: return 0 for a number, 1 for a weight that multiplies a
    density, and 2 for a density.
    """
    return 2 if isinstance(value, _Density) else int(isinstance(value, _Weight))

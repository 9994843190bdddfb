"""Test statements about L₁ norms on short arrays, which stand for the functions in a formula.

This is the numerical check of the steps that ``proving.norms`` derives, and shares no code with
that module.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from geomatch.cells import Cells
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.numbers import ROUNDING
from proofs_checks.evidence.uncertain import UndefinedError, Value, around
from proofs_checks.findings import Evidence
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import Method, Said

_CANCELLATION = 1e-14
"""The rounding error allowed to the sum of an array, relative to the terms that went into it."""
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
    "convolve": Cells(1).convolve,
}
_ON_SCALES = {"-": "+", "convolve": "*"}
_POINTWISE: dict[str, Callable[..., Any]] = {
    **{name: _OPERATIONS[name] for name in ("+", "-", "*", "/", "negative")},
    **{name: getattr(np, name) for name in ("exp", "floor", "ceil", "abs")},
    "^": operator.pow,
}


@dataclass(frozen=True, eq=False)
class Vector:
    """A function on the cells 1, 2, … as an array of its values, for use in a formula.

    The convolution of two such arrays is cut to their length.
    """

    values: Floats
    cancelled: float = 0.0
    """The L₁ size of the terms from which this array was computed, before any cancellation, or 0 to
    use the array's own norm. The rounding error allowed to its sum or norm is proportional to this.
    """

    @property
    def scale(self) -> float:
        return self.cancelled or float(np.abs(self.values).sum())

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation in ("total", "norm"):
            found = (np.abs(self.values) if operation == "norm" else self.values).sum()
            return around(float(found), ROUNDING, _CANCELLATION * self.scale)
        are_vectors = [isinstance(operand, Vector) for operand in operands]
        is_known = {"/": not are_vectors[-1], "convolve": all(are_vectors)}
        if not is_known.get(operation, operation in _OPERATIONS):
            raise UnreadableError(
                f"no check applies “{operation}” to these operands, at least one of which is a "
                "function given as an array, so the formula cannot be evaluated"
            )
        values = [term.values if isinstance(term, Vector) else float(term) for term in operands]
        scales = [term.scale if isinstance(term, Vector) else abs(float(term)) for term in operands]
        if operation == "/" and not values[1]:
            raise UndefinedError("the formula divides by 0")
        scale = _OPERATIONS[_ON_SCALES.get(operation, operation)](*scales)
        return Vector(_OPERATIONS[operation](*values), abs(scale))


@dataclass(frozen=True, eq=False)
class Sampled:
    """A function of x as its values at the midpoints of equal steps, to approximate its L₁ norm."""

    values: Floats
    step: float

    def operate(self, operation: str, *operands: Value) -> Value:
        if operation == "norm":
            return float(np.abs(self.values).sum() * self.step)
        if operation not in _POINTWISE:
            raise UnreadableError(
                f"no check applies “{operation}” to a function of x that is given by its values on "
                "a grid, so the formula cannot be evaluated"
            )
        values = (
            operand.values if isinstance(operand, Sampled) else float(operand)
            for operand in operands
        )
        return Sampled(_POINTWISE[operation](*values), self.step)


_SHAPES = [((1, 0, 0), (1, 0, 0)), ((1, 0, 0), (0, 0, 1)), ((0, 8, 0), (1, 7, 0))]
_SIGNED_SHAPES = [((1, -2, 1), (-1, 1, 2)), ((-1, 0, 0), (-1, 0, 0))]
_WEIGHTS = [(1, 1, 1, 1, 1, 1), (0, 1, 0.5, 1, 0, 1)]
"""Test values of the weight function m, as fractions of its upper bound M.

They are twice as long as the shapes of the test functions, so that no convolution is cut short.
"""


def on_vectors(
    cases: Cases, norms: Sequence[str] = ("1", "0.9", "3"), meanings: Meanings | None = None
) -> Method:
    """Return a method that tests a statement about two functions $a$ and $b$ on short arrays.

    The statement may also have a weight $m$ with values up to $M$. ``cases`` give its other
    parameters. In each case, $a$ and $b$ take several shapes, and ``norms`` are formulas for their
    L₁ norms: give the boundaries of the hypotheses, and a value near one of them. Each norm is
    paired with itself and with its neighbours in the list. The shapes have both signs, unless the
    statement says that $a$ and $b$ are non-negative.
    """

    def function(shape: Sequence[int], norm: float) -> Vector:
        return Vector(np.append(shape, [0, 0, 0]) * (float(norm) / np.abs(shape).sum()))

    known: Meanings = {
        "a": lambda v: function(v._shapes[0], v(v._norms[0])),
        "b": lambda v: function(v._shapes[1], v(v._norms[1])),
        "m": lambda v: Vector(np.array(v._weight, float) * float(v.M)),
        **(meanings or {}),
    }
    pairs = [(one, other) for i, one in enumerate(norms) for other in norms[max(i - 1, 0) : i + 2]]

    def run(said: Said, context: Context) -> Evidence:
        has_sign = any("$b$ are non-negative" in words for words in said.descriptions)
        shapes = _SHAPES if has_sign else _SHAPES + _SIGNED_SHAPES
        weights = _WEIGHTS if "m" in said.described else _WEIGHTS[:1]

        def instances(context: Context) -> Iterator[Case]:
            for case, sizes, pair, weight in product(cases(context), pairs, shapes, weights):
                shown = {
                    f"{name}/‖{name}‖": f"{shape}/{np.abs(shape).sum()}, ‖{name}‖ = {size}"
                    for name, shape, size in zip("ab", pair, sizes, strict=True)
                }
                if "m" in said.described:
                    shown["m/M"] = str(weight)
                yield SimpleNamespace(
                    **vars(case), **shown, _norms=sizes, _shapes=pair, _weight=weight
                )

        return on_instances(instances, known)(said, context)

    return run

"""Prove inequalities in at most one variable with ball (interval) arithmetic and bisection."""

import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import ClassVar

from flint import arb, ctx

from geomatch.precise.digits import ball
from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Kind, Outcome, counted
from proofs_checks.proving.algebra import ARITHMETIC, RELATIONS, Algebra, Value
from proofs_checks.proving.definitions import name_definitions
from proofs_checks.proving.formulas import (
    Node,
    UnreadableError,
    free_names,
    links,
    node,
    substituted,
)
from proofs_checks.proving.notation import key
from proofs_checks.proving.reading import Method, Said

BITS = 256
MOST_CELLS = 2000
"""The number of subintervals of a variable's range at which bisection gives up."""
_OPPOSITE = {"<": "ge", "le": ">", ">": "le", "ge": "<", "=": "ne", "ne": "="}


class Balls(Algebra):
    """Evaluate formulas on balls, which are intervals that are certain to contain the true value.

    A comparison is true only if it holds for all numbers in both balls. Outside its domain an
    operation gives a ball that is not finite, and then no comparison holds.
    """

    tool = "ball arithmetic"
    operations: ClassVar = {
        **ARITHMETIC,
        **RELATIONS,
        "/": operator.truediv,
        "^": operator.pow,
        "number": ball,
        "abs": abs,
        "exp": arb.exp,
        "ln": arb.log,
        "sqrt": arb.sqrt,
        "pi": arb.pi,
        "euler": arb.const_euler,
        "bessel": lambda order, x: x.bessel_i(order),
    }

    def operate(self, operation: str, *operands: Value) -> Value:
        if any(isinstance(operand, arb) and not operand.is_finite() for operand in operands):
            return False if operation in RELATIONS else arb.nan()
        return super().operate(operation, *operands)


def by_balls(names: Mapping[str, Value] | None = None) -> Method:
    """Return a method that proves comparisons in at most one variable, by interval arithmetic.

    The hypotheses must confine the variable x to a range a ≤ x ≤ b between two numbers. ``names``
    gives a function on intervals for each name that the statement describes in words.
    """

    def run(said: Said, context: Context) -> Evidence:
        balls, cells = Balls(), 0
        balls.names = {key(name): value for name, value in (names or {}).items()}
        if undescribed := set(balls.names) - said.described:
            raise UnreadableError(
                f"the proof gives interval arithmetic a function for {min(undescribed)}, but the "
                "step's setting does not describe that name"
            )
        if not said.sentences:
            raise UnreadableError("the statement has no formula to prove")
        for sentence in said.sentences:
            hypotheses = [*said.setting, *sentence.hypotheses]
            defined = name_definitions(hypotheses)
            formulas = [substituted(link, defined) for link in links(sentence.formulas)]
            with ctx.workprec(BITS):
                found = _cover(balls, formulas, *_range(formulas, hypotheses))
            if isinstance(found, Evidence):
                return found
            cells += found
        summary = "ball arithmetic establishes the statement"
        if cells > len(said.sentences):
            summary += f" on {counted(cells, 'subinterval')} that cover the range"
        return Evidence(Kind.CERTIFIED, Outcome.PROVES, summary, {"cells": cells})

    return run


def _cover(balls: Balls, formulas: list[Node], name: str, *whole: Fraction) -> int | Evidence:
    """Bisect a variable's range until interval arithmetic proves the formulas on every piece.

    Return the number of pieces, or evidence that a formula fails or that too many are needed.
    """
    if any(formula.operation not in _OPPOSITE for formula in formulas):
        raise UnreadableError("ball arithmetic proves comparisons only")
    pending, cells = [whole], 0
    while pending and cells + len(pending) <= MOST_CELLS:
        low, high = pending.pop()
        with balls.scope(name, ball(low).union(ball(high))):
            if all(map(balls, formulas)):
                cells += 1
                continue
        for point in (low, middle := (low + high) / 2, high):
            with balls.scope(name, ball(point)):
                if any(balls(node(_OPPOSITE[relation], *sides)) for relation, sides in formulas):
                    where = f" at {name} = {float(point)}" if name else ""
                    summary = f"in ball arithmetic the statement fails{where}"
                    return Evidence(Kind.CERTIFIED, Outcome.UNDECIDED, summary, {"has_model": True})
        pending += [(low, middle), (middle, high)]
    if pending:
        summary = "the intervals of ball arithmetic stay too wide to decide the statement"
        return Evidence(Kind.CERTIFIED, Outcome.UNDECIDED, summary)
    return cells


def _range(formulas: list[Node], hypotheses: Sequence[Node]) -> tuple[str, Fraction, Fraction]:
    """Return the one variable of some formulas, with the bounds that the hypotheses put on it."""
    names = frozenset().union(*map(free_names, formulas))
    lows, highs = [], []
    for relation, sides in hypotheses:
        match sides[::-1] if relation in (">", "ge") else sides if relation in ("<", "le") else ():
            case Node("number", (low,)), Node("name", (name,)) if name in names:
                lows.append(low)
            case Node("name", (name,)), Node("number", (high,)) if name in names:
                highs.append(high)
    if not names:
        return "", Fraction(0), Fraction(0)
    if len(names) > 1 or not lows or not highs or max(lows) > min(highs):
        raise UnreadableError(
            "a proof by ball (interval) arithmetic needs one variable at most, which the "
            "hypotheses confine to a range between two numbers"
        )
    return min(names), max(lows), min(highs)

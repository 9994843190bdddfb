"""Steps that ball arithmetic proves: inequalities at points, or over one range by bisection."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from typing import ClassVar

from flint import arb, ctx

from geomatch.precise.digits import ball
from proofs_checks.context import Context
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, counted, refutation
from proofs_checks.proving.algebra import ARITHMETIC, COMPARISONS, Algebra, Value
from proofs_checks.proving.notation import Node, Said, links
from proofs_checks.step import Method

BITS = 256
MOST_CELLS = 2000
_OPPOSITE = {"<": "ge", "le": ">", ">": "le", "ge": "<"}


class Balls(Algebra):
    """A comparison is true only if it holds for all numbers in both balls."""

    operations: ClassVar = {
        **ARITHMETIC,
        **COMPARISONS,
        "/": operator.truediv,
        "^": operator.pow,
        "number": ball,
        "exp": arb.exp,
        "ln": arb.log,
        "sqrt": arb.sqrt,
    }

    def unknown(self, name: str, *arguments: Value) -> Value:
        if name == "I_0":
            return arguments[0].bessel_i(0)
        return arb.const_euler() if name == "gamma" else super().unknown(name)


def by_balls(names: Mapping[str, Value] | None = None) -> Method:
    """The hypothesis, if there is one, is a range a ≤ x ≤ b. ``names`` take and give balls."""

    def run(said: Said, context: Context) -> Evidence:
        balls, formulas = Balls(names), list(links(said.conclusions))
        balls.conditions(said._replace(hypotheses=()))
        name, *whole = _range(said.hypotheses)
        pending, cells = [whole], 0
        with ctx.workprec(BITS):
            while pending and cells + len(pending) <= MOST_CELLS:
                low, high = pending.pop()
                with balls.scope({name: ball(low).union(ball(high))}):
                    if formulas and all(map(balls, formulas)):
                        cells += 1
                        continue
                for point in (low, middle := (low + high) / 2, high):
                    with balls.scope({name: ball(point)}):
                        if any(balls(Node(_OPPOSITE[it], sides)) for it, sides in formulas):
                            where = f" at {name} = {float(point)}" * bool(name)
                            found = Counterexample(f"in ball arithmetic it fails{where}")
                            return refutation(Kind.CERTIFIED, found)
                pending += [[low, middle], [middle, high]]
        if pending:
            return Evidence(Kind.CERTIFIED, Outcome.UNDECIDED, "the enclosures stay too wide")
        reach = f" on {counted(cells, 'cell')} covering the range" * bool(name)
        summary = f"ball arithmetic establishes it{reach}"
        return Evidence(Kind.CERTIFIED, Outcome.PROVES, summary, {"cells": cells})

    return run


def _range(hypotheses: tuple[Node, ...]) -> tuple[str, Fraction, Fraction]:
    match list(links(hypotheses)):
        case []:
            return "", Fraction(0), Fraction(0)
        case [
            Node("le", (Node("number", (low,)), one)),
            Node("le", (other, Node("number", (high,)))),
        ] if one == other and one.operation == "name" and low <= high:
            return one.operands[0], low, high
    raise ValueError("the hypothesis must be one range between two numbers")

"""Let a name in a formula stand for a random variable, and compute the probabilities of events."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import scipy

from proofs_checks.evidence.meanings import plain
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.evidence.tails import Law
from proofs_checks.evidence.uncertain import Value, estimated, middle
from proofs_checks.proving.formulas import UnreadableError

_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
    "indicator": lambda holds: 1.0 * holds,
    "=": operator.eq,
    "ne": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "le": operator.le,
    "ge": operator.ge,
    "and": operator.and_,
    "or": operator.or_,
}


class RandomVariable:
    def operate(self, operation: str, *operands: Value) -> Value:
        """Return the result of a formula's operation, such as "+" or "abs", on operands of which
        this random variable is one. Each subclass implements the operations that it supports.
        """
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Outcomes(RandomVariable):
    """A random variable as an array of values: independent samples, or all values with their
    chances.

    Variables that occur in one formula must list their values in the same order.
    """

    values: Any
    chances: Any = None

    def operate(self, operation: str, *operands: Value) -> "Outcomes":
        if operation not in _ELEMENTWISE:
            raise UnreadableError(
                f"no check applies “{operation}” to a random variable, so the formula cannot be "
                "evaluated"
            )
        # A fraction is rounded as Python's own, to the nearest float. gmpy2 2.2.0 rounds its
        # fractions towards 0, which would put 1/5 below the float 2/10.
        arrays = (
            operand.values
            if isinstance(operand, Outcomes)
            else (operand if isinstance(operand, bool) else float(plain(operand)))
            for operand in operands
        )
        return replace(self, values=_ELEMENTWISE[operation](*arrays))

    def probability(self) -> Value:
        """Return an event's probability: exact, or from samples as a Clopper–Pearson interval."""
        if self.chances is not None:
            return float(self.chances[self.values].sum())
        count, runs = int(np.count_nonzero(self.values)), len(self.values)
        low = scipy.special.betaincinv(count, runs - count + 1, FALSE_ALARM / 2) if count else 0
        high = 1 if count == runs else self.most_likely(1 - FALSE_ALARM / 2)
        return estimated(float(low), float(high))

    def most_likely(self, confidence: float) -> float:
        """Return the Clopper–Pearson upper confidence bound on an event's probability, from random
        samples of whether it occurred. It must have failed to occur in at least one sample.
        """
        count, runs = int(np.count_nonzero(self.values)), len(self.values)
        return float(scipy.special.betaincinv(count + 1, runs - count, confidence))

    def mean(self) -> float:
        if self.chances is None:
            raise UnreadableError(
                "the mean in the formula cannot be evaluated: its random variable is given only "
                "by samples, and no check estimates this mean from them"
            )
        return float(self.chances @ self.values)


@dataclass(frozen=True)
class Count(RandomVariable):
    """The random variable X + shift or |X + shift|, where X is a count, such as a binomial or
    Poisson one, whose tail probabilities are computed exactly rather than simulated.
    """

    law: Law
    shift: Value = 0
    is_absolute: bool = False

    def operate(self, operation: str, *operands: Value) -> Value:
        others = [middle(operand) for operand in operands if operand is not self]
        if operation == "abs":
            return replace(self, is_absolute=True)
        if len(others) != 1 or isinstance(others[0], RandomVariable) or operands[0] is not self:
            raise UnreadableError(
                "an exact probability needs each sum, difference or comparison in its event to "
                "have one random variable on the left, and a number on the right"
            )
        [other] = others
        if operation in ("+", "-") and not self.is_absolute:
            return replace(self, shift=self.shift + (other if operation == "+" else -other))
        if operation not in ("ge", ">", "le", "<") or (self.is_absolute and operation in "le<"):
            raise UnreadableError(
                f"no exact probability is known for an event in which “{operation}” is applied to "
                "this random variable"
            )
        nudge = Fraction(1, 10**9) if operation in "<>" else -Fraction(1, 10**40)
        above, below = other - self.shift + nudge, other - self.shift - nudge
        if operation in ("le", "<"):
            return Event(self.law.at_most(below))
        if not self.is_absolute:
            return Event(self.law.at_least(above))
        if other + nudge <= 0:
            return Event(1)
        return Event(self.law.at_least(above) + self.law.at_most(-other - self.shift - nudge))


@dataclass(frozen=True)
class Event(RandomVariable):
    """An event whose probability has been computed exactly."""

    chance: Value

    def operate(self, operation: str, *operands: Value) -> Value:
        raise UnreadableError(
            "no exact probability is known for a combination of events, such as “A and B”; only a "
            "single comparison is supported"
        )

    def probability(self) -> Value:
        return self.chance

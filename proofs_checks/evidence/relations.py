"""An inequality or an identity, tried case by case: exactly in rationals, or in floating point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath

from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)

Side = Callable[[Case], Any]

ROUNDING = 1e-9
"""The relative error allowed to a side that is not rational."""


@dataclass(frozen=True)
class AtMost:
    """left ≤ right. The left side may be a pair (low, high), where it is only enclosed."""

    left: Side
    right: Side
    given: Callable[[Case], bool] = lambda case: True
    """The hypotheses. Cases that miss them are skipped."""
    our_constant: bool = False
    """The paper only says that some constant exists. Exceeding ours then refutes nothing."""

    def below(self, right: Side) -> "AtMost":
        return replace(self, right=right, our_constant=False)

    def over(self, divisor: int) -> "AtMost":
        """A tighter bound, for a control."""
        return self.below(lambda case: self.right(case) / divisor)


@dataclass(frozen=True)
class Equal(AtMost):
    """left = right."""


def relation(
    name: str,
    printed: AtMost,
    cases: Cases,
    controls: Mapping[str, AtMost],
    corrected: AtMost | None = None,
    *,
    every: str | None = None,
    probability: bool = False,
) -> Part[AtMost]:
    """``every`` names the cases when they are exhaustive, in exact arithmetic.

    With ``probability``, a bound of 1 or more counts as no evidence.
    """
    run = partial(_try, name, cases, every, probability)
    return Part(name, printed, [Check(run, controls)], corrected)


def _try(
    name: str, cases: Cases, every: str | None, probability: bool, claim: AtMost, context: Context
) -> Evidence:
    kind = Kind.EXHAUSTIVE if every else Kind.NUMERIC
    count, vacuous, closest = 0, 0, mpmath.mpf(0)
    unsettled = None
    reach: dict[str, dict[str, None]] = {}
    for case in filter(claim.given, cases(context)):
        left, right = claim.left(case), claim.right(case)
        if probability and right >= 1:
            vacuous += 1
            continue
        low, high = left if isinstance(left, tuple) else (left, left)
        if _exceeds(low, right) or (isinstance(claim, Equal) and _exceeds(right, high)):
            found = _counterexample(name, claim, case, left, right)
            if claim.our_constant:
                reason = f"{found.summary}, but the paper does not name its constant"
                return Evidence(kind, Outcome.UNDECIDED, reason)
            return refutation(kind, found)
        if _exceeds(high, right):
            unsettled = f"the enclosure is too wide at {describe(shown(case))}"
        count += 1
        if right > 0:
            closest = max(closest, mpmath.mpmathify(high / right))
        for axis, value in {} if every else shown(case).items():
            reach.setdefault(axis, {})[value] = None
    if unsettled or not count:
        return Evidence(kind, Outcome.UNDECIDED, unsettled or "no case meets the hypotheses")

    summary = f"holds on all {count:,} {every}" if every else f"holds in {counted(count, 'case')}"
    details: dict[str, object] = {"count": count}
    details |= (
        {"size": every}
        if every
        else {"digits": 9, "values": {k: list(v) for k, v in reach.items()}}
    )
    if not isinstance(claim, Equal):
        summary += f", reaching {mpmath.nstr(closest, 2)} of the bound" * (closest > 0)
        details["closest"] = float(closest)
    if vacuous:
        summary += f"; in {vacuous} more the bound is 1 or above, which says nothing"
    return Evidence(kind, Outcome.SUPPORTS, summary, details)


def _exceeds(one: Any, other: Any) -> bool:
    if one != one or other != other:
        raise ArithmeticError("a side is not a number")
    if isinstance(one, int | Fraction) and isinstance(other, int | Fraction):
        return one > other
    return bool(one > other + ROUNDING * abs(other))


def _counterexample(name: str, claim: AtMost, case: Case, left: Any, right: Any) -> Counterexample:
    found = f"at least {_number(left[0])}" if isinstance(left, tuple) else _number(left)
    verb = "not" if isinstance(claim, Equal) else "above the bound"
    return Counterexample(
        f"at {describe(shown(case))}, {name} is {found}, {verb} {_number(right)}",
        {**shown(case), "left": found, "right": _number(right)},
    )


def _number(value: Any) -> str:
    is_short = isinstance(value, int | Fraction) and len(str(value)) < 12
    return str(value) if is_short else str(mpmath.nstr(mpmath.mpmathify(value), 6))

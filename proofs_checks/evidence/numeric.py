"""Numeric evidence: a claimed value against one computed twice, the second time more finely."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from geomatch.multiprecision import Real, working_precision
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)

Formula = Callable[..., Real]

_MP = working_precision(120)

FLOAT_DIGITS = 13
"""What is required of the library's float64 functions."""


@dataclass(frozen=True)
class Comparison:
    where: Mapping[str, object]
    claimed: Real
    coarse: Real
    fine: Real
    """Computed with more digits and a higher truncation order than ``coarse``."""


def agreement(subject: str, comparisons: Iterable[Comparison], digits: int) -> Evidence:
    """Require ``digits`` significant digits, counting only those that refinement left unchanged."""
    agreed, points, unsettled = math.inf, [], None
    for each in comparisons:
        where = {name: str(value) for name, value in each.where.items()}
        established = _common_digits(each.coarse, each.fine)
        matching = _common_digits(each.claimed, each.fine)
        if matching < min(digits, established - 1):
            shown = min(max(6, int(matching) + 3), int(established))
            found, claimed = (
                _MP.nstr(_MP.convert(value), shown) for value in (each.fine, each.claimed)
            )
            summary = f"at {describe(where)}, {subject} is {found}, not {claimed}"
            values = {**where, "found": found, "claimed": claimed}
            return refutation(Kind.NUMERIC, Counterexample(summary, values))
        if min(established, matching) < digits:
            unsettled = f"only {int(established)} digits are established at {describe(where)}"
        agreed = min(agreed, established, matching)
        points.append(where)
    if unsettled or not points:
        return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, unsettled or "nothing was compared")
    return Evidence(
        Kind.NUMERIC,
        Outcome.SUPPORTS,
        f"{subject} agrees to {int(agreed)} digits or more at {counted(len(points), 'point')}",
        {"digits": int(agreed), "required_digits": digits, "points": points},
    )


def _common_digits(value: Real, reference: Real) -> float:
    resolution = sys.float_info.epsilon if isinstance(reference, float) else reference.context.eps
    value, reference = _MP.convert(value), _MP.convert(reference)
    if not (_MP.isfinite(value) and _MP.isfinite(reference)):
        return 0.0
    error = abs(value - reference) / (abs(reference) or 1)
    return max(0.0, float(-_MP.log10(max(error, +resolution))))


def slightly_off(formula: Formula, digit: int) -> dict[str, Formula]:
    """A control whose values are wrong in the given significant digit."""
    factor = 1 + _MP.mpf(10) ** (1 - digit)
    return {f"off in digit {digit}": lambda *given, **named: factor * formula(*given, **named)}

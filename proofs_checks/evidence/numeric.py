"""Numeric evidence: a claimed value against one computed twice, the second time more finely."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from geomatch.precision import Real
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)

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
            context = each.fine.context
            found, claimed = (
                context.nstr(context.convert(value), shown) for value in (each.fine, each.claimed)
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
    mp = reference.context
    if not mp.isfinite(mp.convert(value)):
        return 0.0
    error = abs(mp.convert(value) - reference) / (abs(reference) or 1)
    return max(0.0, float(-mp.log10(max(error, mp.eps))))

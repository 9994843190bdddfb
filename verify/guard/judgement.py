"""What a judgement ends in, whatever it was of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Real

from verify.errors import InputError

FEWEST_POINTS = 8
LEAST_SHARE = 0.75
"""Of the reference, which the data must reach and resolve."""


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class FailureCause:
    id: str
    message: str
    error: float | None = None
    """Against the solution with this mistake, where it can be made on purpose."""
    fitted: float | None = None


@dataclass(eq=False, kw_only=True)
class Judgement:
    failures: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cause: FailureCause | None = None

    @property
    def status(self) -> Status:
        if self.failures:
            return Status.FAILED
        return Status.INCONCLUSIVE if self.doubts else Status.PASSED

    @property
    def reasons(self) -> list[str]:
        return self.failures or self.doubts


def require_settings(tol: float | None, order: float | None, results: int) -> None:
    for name, value in {"tol": tol, "order": order}.items():
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise InputError(f"{name} must be in (0, inf), got {value!r:.60}")
    if order is not None and results < 2:
        raise InputError("testing an order needs two results or more, at different resolutions")


def above_tolerance(names: Sequence[str], errors: Sequence[float], tol: float) -> list[str]:
    """One message for each named error that is above the tolerance, or is NaN."""
    return [
        f"the error in {name}, {error:.3g}, is above the tolerance {tol:g}"
        for name, error in zip(names, errors, strict=True)
        if not error <= tol
    ]


def percent(share: float) -> str:
    """Write a share as a percentage with two significant digits.

    >>> percent(0.01234), percent(2.5), percent(1e-7)
    ('1.2%', '250%', '1e-05%')
    """
    return f"{float(f'{100 * float(share):.2g}'):g}%"

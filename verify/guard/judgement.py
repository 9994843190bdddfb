"""The outcome of judging a user's solver: passed, failed or inconclusive, with the reasons."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Real

from verify.errors import InputError

FEWEST_POINTS = 8
"""The fewest points or bins from which a solver's result is normally judged."""
LEAST_SHARE = 0.75
"""A solver can pass only if its grid spans at least this share of the exact solution's integral,
and is fine enough there to show the solution's shape.
"""


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class FailureCause:
    """A likely mistake in the user's solver or options, which would explain the result's error."""

    id: str
    message: str
    error: float | None = None
    """The solver's relative error that remains after correcting for this suspected mistake, or None
    if that was not computed. The smaller it is, the better the mistake explains the result.
    """
    fitted: float | None = None
    """The value of the mistake's parameter, such as a wrong factor, if one was fitted."""


@dataclass(eq=False, kw_only=True)
class Judgement:
    """The findings on a user's solver. A failure fails it, and a doubt makes it inconclusive."""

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
    """Raise InputError unless a tolerance and a required order are positive or absent.

    An order also needs at least two results.
    """
    for name, value in {"tol": tol, "order": order}.items():
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise InputError(f"{name} must be in (0, inf), got {value!r:.60}")
    if order is not None and results < 2:
        raise InputError(
            "testing an order of convergence needs two results or more, at different resolutions; "
            "add a result, or leave out --order"
        )


def above_tolerance(names: Sequence[str], errors: Sequence[float], tol: float) -> list[str]:
    """Return a failure message for each named error that is above the tolerance, or is NaN."""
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

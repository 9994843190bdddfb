"""A part whose two sides are lambdas, as older programs write it.

Such a part does not read its claim's statement, so the claims of this project use ``Tested``.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from proofs_checks.claim import Check, Part
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import enclosed
from proofs_checks.findings import Evidence
from proofs_checks.proving.reading import read

Side = Callable[[Case], Any]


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
    left = r"\mathbb P(\text{the event})" if probability else r"\mathrm{left}"

    def run(claim: AtMost, context: Context) -> Evidence:
        def left_side(case: Case) -> Any:
            found = claim.left(case)
            return enclosed(*found) if isinstance(found, tuple) else found

        method = on_instances(
            lambda context: filter(claim.given, cases(context)),
            {left: lambda v: left_side(v.case), r"\mathrm{right}": lambda v: claim.right(v.case)},
            every=every,
            subject=name,
            our_constants=claim.our_constant,
        )
        sign = "=" if isinstance(claim, Equal) else r"\le"
        return method(read(rf"${left} {sign} \mathrm{{right}}$."), context)

    return Part(name, printed, [Check(run, controls)], corrected)

"""Test an inequality or an equation whose two sides are Python functions of the parameters.

Such a test does not read its claim's statement, so the claims of this project use ``Tested``.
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
    """The inequality left ≤ right, where each side is a function of one case of parameter values.

    The left side may return a pair (low, high) if only bounds on it can be computed. Making an
    inequality raises nothing; if a side returns NaN or ∞, its check raises ``ArithmeticError``.

    >>> from types import SimpleNamespace
    >>> bound = AtMost(lambda v: 1 / (v.k + 1), lambda v: 1 / v.k)
    >>> case = SimpleNamespace(k=4)
    >>> bound.left(case), bound.right(case), bound.over(2).right(case)
    (0.2, 0.25, 0.125)
    """

    left: Side
    right: Side
    given: Callable[[Case], bool] = lambda case: True
    """Tells whether a case meets the inequality's hypotheses. Cases that do not are skipped."""
    our_constant: bool = False
    """Whether the inequality's right side holds a constant that we chose because the paper gives it
    no value. If so, a failing case does not refute the paper.
    """

    def below(self, right: Side) -> "AtMost":
        """Return a copy of this inequality with ``right`` as its right side. Any failing case
        refutes the copy, even if the original had a constant of our own choosing.
        """
        return replace(self, right=right, our_constant=False)

    def over(self, divisor: int) -> "AtMost":
        """Return a copy of this inequality with its upper bound divided by ``divisor``. The copy is
        meant to be false, to show that the test of the inequality can fail.
        """
        return self.below(lambda case: self.right(case) / divisor)


@dataclass(frozen=True)
class Equal(AtMost):
    """The equation left = right, where each side is a function of one case of parameter values."""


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
    """Return a part of a claim that tests an ``AtMost`` or an ``Equal`` in each of the cases.

    ``controls`` are deliberately false variants, which the test must reject. Give ``corrected`` if
    the printed relation is expected to fail. ``every`` describes the cases if they are exhaustive.
    With ``probability``, a bound of 1 or more counts as no evidence.

    Making the part raises nothing. Its claim gets the verdict ``error`` if a side raises an
    exception or is not finite, or if a control is accepted.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.evidence.cases import grid
    >>> bound = AtMost(lambda v: v.k + 1, lambda v: v.k**2)
    >>> part = relation("the successor", bound, grid(k=[1, 2, 3]), {"halved": bound.over(2)})
    >>> part.checks[0].run(part.printed, Context(Profile.QUICK, seed=0)).summary
    'at k = 1, the successor is 2, above the bound 1'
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

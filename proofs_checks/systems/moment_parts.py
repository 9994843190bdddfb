"""A part of a claim that states one moment: proved from the equation, and measured."""

from dataclasses import replace

from sympy import Rational

from proofs_checks.claim import Check, Part
from proofs_checks.evidence.symbolic import tau
from proofs_checks.systems.integrated import measure
from proofs_checks.systems.moments import Moment, prove


def moment_part(name: str, printed: Moment, corrected: Moment | None = None) -> Part[Moment]:
    true = corrected or printed

    def scaled(factor: object) -> Moment:
        return replace(true, value=true.value * factor)

    gross = {"1% high": scaled(Rational(101, 100)), "1% drift": scaled(1 + tau / 100)}
    slight = {"off in the 26th digit": scaled(1 + Rational(1, 10**25))}
    return Part(name, printed, [Check(measure, slight), Check(prove, gross)], corrected)

"""A part of a claim that states one moment: derived from the equation, and measured."""

from dataclasses import replace

from sympy import Rational

from proofs_checks.claim import Check, Part
from proofs_checks.proving.symbolic import tau
from proofs_checks.systems.integrated import measure
from proofs_checks.systems.moments import Moment, prove


def _scaled(moment: Moment, factor: object) -> Moment:
    return replace(moment, value=moment.value * factor)


def measured(true: Moment) -> Check[Moment]:
    return Check(measure, {"off in the 26th digit": _scaled(true, 1 + Rational(1, 10**25))})


def moment_part(name: str, printed: Moment, corrected: Moment | None = None) -> Part[Moment]:
    true = corrected or printed
    gross = {"1% high": _scaled(true, Rational(101, 100)), "1% drift": _scaled(true, 1 + tau / 100)}
    return Part(name, printed, [measured(true), Check(prove, gross)], corrected)

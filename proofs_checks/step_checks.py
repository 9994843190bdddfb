"""Check one step of a proof, and check that deliberately false variants of it are rejected.

A step must get what it needs from the steps that it uses, and pass its own method. A step that is
derived by machine is also evaluated numerically.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from proofs_checks.context import Context, Profile
from proofs_checks.evidence.points import at_points
from proofs_checks.findings import Evidence, Kind, Outcome
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.proving.reading import Method, Said
from proofs_checks.proving.smt import follows
from proofs_checks.step import Basis, Step

HOLDING = (Outcome.PROVES, Outcome.SUPPORTS)


@cache
def check_step(step: Step, context: Context) -> Evidence:
    """Check one proof step and return the evidence, which is cached because proofs share steps."""
    try:
        said = step.said()
        if broken := _broken_link(step):
            return broken
        if step.basis is not Basis.MACHINE:
            return step.method(said, context)
        return _checked_twice(step, said, context)
    except UnreadableError as error:
        return Evidence(Kind.SYMBOLIC, Outcome.UNDECIDED, str(error), {"refused": True})


def _broken_link(step: Step) -> Evidence | None:
    """Check a proof step's links to the earlier steps that it lists as used, and return evidence
    with the outcome undecided, or None if the links are sound.

    A link is unsound if the step's argument names an unlisted step, or if z3 cannot derive the
    hypotheses of the theorem that the step cites.
    """
    used = {premise.id for premise in step.uses}
    if missing := set(re.findall("“([a-z][a-z0-9-]*)”", step.because)) - used:
        reason = f"the argument names “{min(missing)}”, which is not among the steps that it uses"
        return Evidence(Kind.SYMBOLIC, Outcome.UNDECIDED, reason)
    for found in map(follows, step.needed()):
        if found.outcome is not Outcome.PROVES:
            reason = (
                "the hypotheses of the cited theorem were not derived from the steps that are "
                f"used: {found.summary}"
            )
            return replace(found, summary=reason)
    return None


def _checked_twice(step: Step, said: Said, context: Context) -> Evidence:
    """Derive a machine step and also evaluate it numerically. It is proved only if both succeed."""
    proof = step.method(said, context)
    try:
        test = (step.tested_by or at_points)(said, context)
    except UnreadableError:
        if proof.outcome in HOLDING:
            raise
        return proof
    if proof.outcome not in HOLDING:
        return test if test.rejects and proof.outcome is not Outcome.REFUTES else proof
    if test.outcome not in HOLDING:
        # A derivation and a test that disagree show only that one of them is wrong.
        summary = f"the step was derived, but its numerical check fails: {test.summary}"
        return Evidence(test.kind, Outcome.UNDECIDED, summary, {"has_model": test.rejects})
    if not said.sentences:
        return proof
    details = {**proof.details, "evaluated": test.details.get("count")}
    if "false_alarm" in test.details:
        details["false_alarm"] = test.details["false_alarm"]
    summary = f"{proof.summary}; in a separate numerical check the statement {test.summary}"
    return replace(proof, summary=summary, details=details)


@cache
def check_controls(step: Step, context: Context) -> dict[str, Evidence]:
    """Check each deliberately false variant of a step, and return the evidence by its name."""
    return dict(_controls(step, context))


def _controls(step: Step, context: Context) -> Iterator[tuple[str, Evidence]]:
    for name, method, said in step.parsed_controls():
        yield name, _rejection(step, method, said, replace(context, shrinks=False))


def _rejection(step: Step, method: Method, said: Said, context: Context) -> Evidence:
    """Check a deliberately false variant of a step, and return the evidence.

    If z3 or SymPy merely gives up, the variant has not been shown to be false, so a numerical
    search looks for a point at which it fails.
    """
    found = method(said, context)
    if step.basis is Basis.MACHINE and found.outcome is Outcome.UNDECIDED and not found.rejects:
        # A control may be false in a small region only, so the search for it is the longest.
        longest = replace(context, profile=Profile.DEEP)
        test = step.tested_by(said, context) if step.tested_by else at_points(said, longest)
        return test if test.rejects else found
    return found

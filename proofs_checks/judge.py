"""Run a claim's checks and compute its verdict from their evidence."""

import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from proofs_checks.claim import USE, Check, Claim, Part, Use, Verdict, worst
from proofs_checks.context import Context
from proofs_checks.findings import Evidence, Outcome
from proofs_checks.result import Control, Finding, Result
from proofs_checks.step import Basis, Step

HOLDS = (Verdict.PROVED, Verdict.SUPPORTED)


def judge(claim: Claim, context: Context) -> Result:
    """The claims that its proof uses count as they are expected to come out. See ``confirm``."""
    started = time.perf_counter()
    result = Result()
    verdicts = [_judge_part(part, context, result) for part in claim.parts]
    printed, repaired = [each[0] for each in verdicts], [each[1] for each in verdicts]
    for step in claim.steps:
        step_started = time.perf_counter()
        result.steps[step.id] = _judge_step(step, claim.correction is not None, context, result)
        result.step_seconds[step.id] = time.perf_counter() - step_started
    proof = [*result.steps.values(), *map(_expected, claim.premises)]
    result.verdict = _combined(printed, [] if claim.correction else proof)
    if claim.correction:
        result.correction_verdict = _combined(repaired, proof)
    if result.verdict is not Verdict.ERROR:
        result.problems += _surprises(claim, result, printed)
    if claim.correction and claim.correction.use:
        _judge_use(claim.correction.use, context, result)
    result.seconds = time.perf_counter() - started
    return result


def confirm(claim: Claim, result: Result, others: Mapping[str, Result]) -> None:
    """Lower the verdict if a claim that its proof uses came out worse than expected."""
    for premise in claim.premises:
        found = others[premise.id].standing
        if worst([found, _expected(premise)]) is not _expected(premise):
            result.problems.append(f"its proof uses {premise.id}, which came out {found}")
            lowered = worst([result.standing, found if found in HOLDS else Verdict.UNDECIDED])
            if claim.correction:
                result.correction_verdict = lowered
            else:
                result.verdict = lowered


def confirm_use(claim: Claim, result: Result, others: Mapping[str, Result]) -> None:
    """A correction is enough if it holds, and so does the claim that is checked with it."""
    if claim.used_by and {result.standing, others[claim.used_by].standing} <= set(HOLDS):
        result.suffices = True


def _judge_use(use: Use, context: Context, result: Result) -> None:
    if isinstance(use.by, str):
        return
    apart = Result()
    verdict, _ = _judge_part(replace(use.by, name=USE), context, apart)
    result.findings += [replace(each, corrected=True) for each in apart.findings]
    result.controls += apart.controls
    result.problems += apart.problems
    if result.standing in HOLDS and verdict in (*HOLDS, Verdict.REFUTED):
        result.suffices = verdict in HOLDS
    if (verdict in HOLDS, verdict is Verdict.REFUTED) != (use.suffices, not use.suffices):
        wanted = "enough" if use.suffices else "too weak"
        result.problems.append(
            f"expected the correction to be {wanted} for {USE}; that is {verdict}"
        )


def _expected(premise: Claim) -> Verdict:
    return (premise.correction or premise).expected


def _combined(parts: Sequence[Verdict], proof: Sequence[Verdict]) -> Verdict:
    """Only a proof makes a claim proved, and only a counterexample to a part refutes it."""
    against = [each for each in parts if each not in HOLDS]
    allowed = [Verdict.UNDECIDED if each is Verdict.REFUTED else each for each in proof]
    return worst([*against, *(allowed or [Verdict.SUPPORTED])])


def _judge_step(step: Step, corrected: bool, context: Context, result: Result) -> Verdict:
    problems_before = len(result.problems)
    with _crashes_reported(step.id, result):
        evidence, near_misses = _run_step(step, context)
        result.findings.append(Finding(step.id, corrected, evidence))
        for name, found in near_misses.items():
            _record(Control(step.id, name, found), result)
        if step.basis is Basis.MACHINE and evidence.outcome is Outcome.SUPPORTS:
            result.problems.append(f"{step.id}: its evidence does not cover all parameters")
    if len(result.problems) > problems_before:
        return Verdict.ERROR
    if evidence.outcome in (Outcome.REFUTES, Outcome.UNDECIDED):
        return Verdict.UNDECIDED
    return Verdict.SUPPORTED if step.basis is Basis.ARGUED else Verdict.PROVED


@cache
def _run_step(step: Step, context: Context) -> tuple[Evidence, dict[str, Evidence]]:
    """Several proofs may share a step."""
    evidence = step.method(step.said(), context)
    if evidence.outcome in (Outcome.REFUTES, Outcome.UNDECIDED):
        return evidence, {}
    return evidence, {name: method(said, context) for name, method, said in step.controls()}


@contextmanager
def _crashes_reported(name: str, result: Result) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}:{frame.lineno}"
        result.problems.append(
            f"{name}: a check crashed with {type(error).__name__} at {place}: {error}"
        )


def _record(control: Control, result: Result) -> None:
    result.controls.append(control)
    if not control.caught:
        kind, name = control.evidence.kind, control.name
        result.problems.append(f"{control.part}: the {kind} check let a control through: {name}")


def lost(claim: Claim, reason: str) -> Result:
    """The result of a claim whose checks never reported back."""
    return Result(correction_verdict=Verdict.ERROR if claim.correction else None, problems=[reason])


def _judge_part(part: Part[Any], context: Context, result: Result) -> tuple[Verdict, Verdict]:
    """The part's verdicts as printed and as corrected."""
    problems_before = len(result.problems)
    for check in part.checks:
        with _crashes_reported(part.name, result):
            _run_check(check, part, context, result)
    if len(result.problems) > problems_before:
        return Verdict.ERROR, Verdict.ERROR

    def verdict(corrected: bool) -> Verdict:
        return _verdict(
            [
                finding.evidence.outcome
                for finding in result.findings
                if (finding.part, finding.corrected) == (part.name, corrected)
            ]
        )

    return verdict(False), verdict(part.corrected is not None)


def _run_check(check: Check[Any], part: Part[Any], context: Context, result: Result) -> None:
    outcomes = set()
    statements = [part.printed] if part.corrected is None else [part.printed, part.corrected]
    for index, statement in enumerate(statements):
        evidence = check.run(statement, context)
        result.findings.append(Finding(part.name, index > 0, evidence))
        outcomes.add(evidence.outcome)
    if not outcomes & {Outcome.PROVES, Outcome.SUPPORTS}:
        return  # controls only vouch for a check that accepts something
    if not check.controls and Outcome.REFUTES not in outcomes:
        result.problems.append(f"{part.name}: a check has not shown that it can fail")
    for name, near_miss in check.controls.items():
        found = check.run(near_miss, replace(context, shrinks=False))
        _record(Control(part.name, name, found), result)


def _verdict(outcomes: Sequence[Outcome]) -> Verdict:
    if Outcome.REFUTES in outcomes:
        return Verdict.REFUTED
    if Outcome.PROVES in outcomes:
        return Verdict.PROVED
    return Verdict.SUPPORTED if Outcome.SUPPORTS in outcomes else Verdict.UNDECIDED


def _surprises(claim: Claim, result: Result, printed: Sequence[Verdict]) -> list[str]:
    surprises = []
    if result.verdict is not claim.expected:
        surprises.append(f"expected {claim.expected}, found {result.verdict}")
    if claim.correction and result.correction_verdict is not claim.correction.expected:
        surprises.append(
            f"expected the correction to be {claim.correction.expected}, "
            f"found {result.correction_verdict}"
        )
    # The worst part hides the others, so each is held to its own expectation.
    errata = {part.name for part in claim.parts if part.corrected is not None}
    for part, verdict in zip(claim.parts, printed, strict=True):
        if part.corrected is not None and verdict is not Verdict.REFUTED:
            surprises.append(f"{part.name}: expected a counterexample, found none")
    for finding in result.findings:
        meant_to_hold = finding.corrected or finding.part not in errata
        if meant_to_hold and finding.evidence.outcome is Outcome.REFUTES:
            surprises.append(f"{finding.part}: {finding.evidence.summary}")
        if finding.evidence.outcome is Outcome.UNDECIDED and Verdict.UNDECIDED not in (
            claim.expected,
            claim.correction and claim.correction.expected,
        ):
            surprises.append(f"{finding.part}: undecided: {finding.evidence.summary}")
    return surprises

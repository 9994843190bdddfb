"""Run a claim's checks and compute its verdict from their evidence."""

import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from proofs_checks.claim import USE, Check, Claim, Use, Verdict, worst
from proofs_checks.context import Context
from proofs_checks.findings import Outcome
from proofs_checks.proving.formulas import UnreadableError
from proofs_checks.result import Control, Finding, Result
from proofs_checks.step import Basis, Step
from proofs_checks.step_checks import HOLDING, check_controls, check_step
from proofs_checks.trials import Trial, trial_of, trials, unread

HOLDS = (Verdict.PROVED, Verdict.SUPPORTED)


def judge(claim: Claim, context: Context, *, with_controls: bool = True) -> Result:
    """Check a claim, and compare what comes out with what is expected of it.

    The claims that its proof uses count as they are expected to come out; ``confirm`` lowers the
    verdict if they do not. A check that crashes gives the verdict ``error``, and raises nothing.
    """
    started, result, parts = time.perf_counter(), Result(), list[Trial]()
    with _crashes_reported("its statement", result):
        parts = list(trials(claim, with_controls=with_controls))
        result.problems += unread(claim)
    is_unread = [Verdict.ERROR] * bool(result.problems)
    verdicts = [_judge_part(part, context, result, with_controls) for part in parts]
    printed = [each[0] for each in verdicts if each[0]] + is_unread
    repaired = [each[1] for each in verdicts if each[1]] + is_unread
    proof = _judge_proof(claim, context, result, with_controls)
    result.verdict = _combined(printed, [] if claim.correction else proof)
    if claim.correction:
        result.correction_verdict = _combined(repaired, proof)
    if result.verdict is not Verdict.ERROR:
        result.problems += _surprises(claim, result, parts, [each[0] for each in verdicts])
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
    verdict, _ = _judge_part(trial_of(replace(use.by, name=USE)), context, apart, True)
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
    """Only a proof makes a claim proved. A part can only speak against it."""
    return worst([*(each for each in parts if each not in HOLDS), *(proof or [Verdict.SUPPORTED])])


def _judge_proof(
    claim: Claim, context: Context, result: Result, with_controls: bool
) -> list[Verdict]:
    """The best verdict that each step, and each claim that is used, allows."""
    for step in claim.steps:
        started = time.perf_counter()
        result.steps[step.id] = _judge_step(step, claim, context, result, with_controls)
        result.step_seconds[step.id] = time.perf_counter() - started
    verdicts = [*result.steps.values(), *map(_expected, claim.premises)]
    if not claim.steps:
        return verdicts
    last = claim.conclusions[-1]
    if _words((claim.correction or claim).statement) != _words(last.text):
        result.problems.append(f"its statement is not that of its last step, {last.id}")
        return [*verdicts, Verdict.UNDECIDED]
    # A step that fails refutes nothing unless it is the statement: there may be another proof.
    found = (each.evidence.outcome for each in result.findings if each.part == last.id)
    return verdicts + [Verdict.REFUTED] * (Outcome.REFUTES in found)


def _words(text: str) -> list[str]:
    return [word for word in text.replace("If ", "if ").split() if word != "Then"]


def _judge_step(
    step: Step, claim: Claim, context: Context, result: Result, with_controls: bool
) -> Verdict:
    problems_before = len(result.problems)
    with _crashes_reported(step.id, result):
        evidence = check_step(step, context)
        result.findings.append(Finding(step.id, claim.correction is not None, evidence))
        if with_controls and evidence.outcome in HOLDING:
            for name, found in check_controls(step, context).items():
                _record(Control(step.id, name, found), result)
        if step.basis is Basis.MACHINE and evidence.outcome is Outcome.SUPPORTS:
            result.problems.append(f"{step.id}: its evidence does not cover all parameters")
    if len(result.problems) > problems_before:
        return Verdict.ERROR
    if evidence.outcome not in HOLDING:
        return Verdict.UNDECIDED
    return Verdict.SUPPORTED if step.basis is Basis.ARGUED else Verdict.PROVED


@contextmanager
def _crashes_reported(name: str, result: Result) -> Iterator[None]:
    try:
        yield
    except UnreadableError as error:
        result.problems.append(f"{name}: {error}")
        result.refusals.append(str(error))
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


def _judge_part(
    part: Trial, context: Context, result: Result, with_controls: bool
) -> tuple[Verdict | None, Verdict | None]:
    """The part's verdicts as printed and as corrected, or None where it has nothing to check."""
    problems_before = len(result.problems)
    for check in part.checks:
        with _crashes_reported(part.name, result):
            _run_check(check, part, context, result, with_controls)
    if len(result.problems) > problems_before:
        return Verdict.ERROR, Verdict.ERROR

    def verdict(corrected: bool) -> Verdict | None:
        found = (it for it in result.findings if (it.part, it.corrected) == (part.name, corrected))
        return _verdict([each.evidence.outcome for each in found])

    return verdict(False), verdict(part.corrected is not part.printed)


def _run_check(
    check: Check[Any], part: Trial, context: Context, result: Result, with_controls: bool
) -> None:
    outcomes = set()
    corrected = None if part.corrected is part.printed else part.corrected
    for is_corrected, statement in [(False, part.printed), (True, corrected)]:
        if statement is not None:
            evidence = check.run(statement, context)
            result.findings.append(Finding(part.name, is_corrected, evidence))
            outcomes.add(evidence.outcome)
    if not with_controls or outcomes.isdisjoint(HOLDING):
        return  # controls only vouch for a check that accepts something
    if not check.controls and Outcome.REFUTES not in outcomes:
        result.problems.append(f"{part.name}: a check has not shown that it can fail")
    for name, control in check.controls.items():
        found = check.run(control, replace(context, shrinks=False))
        _record(Control(part.name, name, found), result)


def _verdict(outcomes: Sequence[Outcome]) -> Verdict | None:
    if Outcome.REFUTES in outcomes:
        return Verdict.REFUTED
    if Outcome.PROVES in outcomes:
        return Verdict.PROVED
    if Outcome.SUPPORTS in outcomes:
        return Verdict.SUPPORTED
    return Verdict.UNDECIDED if outcomes else None


def _surprises(
    claim: Claim, result: Result, parts: Sequence[Trial], printed: Sequence[Verdict | None]
) -> list[str]:
    surprises = []
    if result.verdict is not claim.expected:
        surprises.append(f"expected {claim.expected}, found {result.verdict}")
    if claim.correction and result.correction_verdict is not claim.correction.expected:
        surprises.append(
            f"expected the correction to be {claim.correction.expected}, "
            f"found {result.correction_verdict}"
        )
    # The worst part hides the others, so each is held to its own expectation.
    errata = {part.name for part in parts if part.is_erratum}
    for part, verdict in zip(parts, printed, strict=True):
        if part.is_erratum and verdict is not Verdict.REFUTED:
            surprises.append(f"{part.name}: expected a counterexample, found none")
        elif part.is_erratum and part.corrected is part.printed:
            surprises.append(f"{part.name}: it is false as printed, and the correction keeps it")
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

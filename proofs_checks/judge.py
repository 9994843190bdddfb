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
    """Run the checks of a claim, and return its verdict with the evidence and any surprises.

    The other claims that its proof uses are taken to have their expected verdicts; ``confirm``
    lowers the verdict afterwards if they do not. Nothing is raised: a check that crashes gives the
    verdict ``error``, and ``passed`` is false whenever something differs from what the claim
    expects.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.proving.smt import by_solver
    >>> from proofs_checks.step import Setting
    >>> step = Setting("Let $x > 1$.").machine("square", "$x^2 > x$.", by_solver(), {">": "<"})
    >>> claim = Claim(id="square", title="Squares grow", proof=[step], expected=Verdict.PROVED)
    >>> result = judge(claim, Context(Profile.QUICK, seed=0))
    >>> print(result.verdict, result.passed)
    proved True
    """
    started, result, parts = time.perf_counter(), Result(), list[Trial]()
    with _crashes_reported("the statement", result):
        parts = list(trials(claim, with_controls=with_controls))
        result.problems += unread(claim)
    is_unread = [Verdict.ERROR] if result.problems else []
    verdicts = [_judge_part(part, context, result, with_controls) for part in parts]
    printed = [verdict for verdict, _ in verdicts if verdict] + is_unread
    repaired = [verdict for _, verdict in verdicts if verdict] + is_unread
    proof = _judge_proof(claim, context, result, with_controls)
    result.verdict = _combined(printed, [] if claim.correction else proof)
    if claim.correction:
        result.correction_verdict = _combined(repaired, proof)
    if result.verdict is not Verdict.ERROR:
        result.problems += _surprises(claim, result, parts, [verdict for verdict, _ in verdicts])
    if claim.correction and claim.correction.use:
        _judge_use(claim.correction.use, context, result)
    result.seconds = time.perf_counter() - started
    return result


def confirm(claim: Claim, result: Result, others: Mapping[str, Result]) -> None:
    """Lower a claim's verdict in place if its proof uses a claim that did worse than expected."""
    for premise in claim.premises:
        found = others[premise.id].standing
        if worst([found, _expected(premise)]) is not _expected(premise):
            result.problems.append(
                f"the proof of this claim uses the claim {premise.id}, which came out {found}, "
                "worse than expected"
            )
            lowered = worst([result.standing, found if found in HOLDS else Verdict.UNDECIDED])
            if claim.correction:
                result.correction_verdict = lowered
            else:
                result.verdict = lowered


def confirm_use(claim: Claim, result: Result, others: Mapping[str, Result]) -> None:
    """Mark a correction as enough if it holds and the claim that is checked with it holds too."""
    if claim.used_by and {result.standing, others[claim.used_by].standing} <= set(HOLDS):
        result.suffices = True


def _judge_use(use: Use, context: Context, result: Result) -> None:
    """Check whether a correction gives what the paper deduces from it, and record the answer."""
    if isinstance(use.by, str):
        return
    apart = Result()
    verdict, _ = _judge_part(trial_of(replace(use.by, name=USE)), context, apart, True)
    result.findings += [replace(finding, corrected=True) for finding in apart.findings]
    result.controls += apart.controls
    result.problems += apart.problems
    if result.standing in HOLDS and verdict in (*HOLDS, Verdict.REFUTED):
        result.suffices = verdict in HOLDS
    if (verdict in HOLDS, verdict is Verdict.REFUTED) != (use.suffices, not use.suffices):
        wanted = "enough" if use.suffices else "too weak"
        result.problems.append(
            f"expected the correction to be {wanted} for {USE} later in the paper, but the check "
            f"of whether it is enough has the verdict {verdict}"
        )


def _expected(premise: Claim) -> Verdict:
    return (premise.correction or premise).expected


def _combined(parts: Sequence[Verdict], proof: Sequence[Verdict]) -> Verdict:
    """Combine the verdicts of a claim's tests and of its proof steps into the claim's verdict.

    Only a proof can make a claim proved. A test can only lower the verdict.
    """
    return worst(
        [*(verdict for verdict in parts if verdict not in HOLDS), *(proof or [Verdict.SUPPORTED])]
    )


def _judge_proof(
    claim: Claim, context: Context, result: Result, with_controls: bool
) -> list[Verdict]:
    """Check a claim's proof, and return the best verdict that each step or used claim allows."""
    for step in claim.steps:
        started = time.perf_counter()
        result.steps[step.id] = _judge_step(step, claim, context, result, with_controls)
        result.step_seconds[step.id] = time.perf_counter() - started
    verdicts = [*result.steps.values(), *map(_expected, claim.premises)]
    if not claim.steps:
        return verdicts
    last = claim.conclusions[-1]
    if _words((claim.correction or claim).statement) != _words(last.text):
        result.problems.append(
            f"the claim's statement differs from the last step of its proof, {last.id}; leave the "
            "statement out to take it from that step"
        )
        return [*verdicts, Verdict.UNDECIDED]
    # A step that fails refutes nothing unless it is the statement: there may be another proof.
    found = (finding.evidence.outcome for finding in result.findings if finding.part == last.id)
    return [*verdicts, Verdict.REFUTED] if Outcome.REFUTES in found else verdicts


def _words(text: str) -> list[str]:
    """Split a statement into words, ignoring "Then" and the capital of "If", for comparison."""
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
            result.problems.append(
                f"{step.id}: a proof step that is marked as machine-derived must be derived for "
                "all parameters, but its method only tested it"
            )
    if len(result.problems) > problems_before:
        return Verdict.ERROR
    if evidence.outcome not in HOLDING:
        return Verdict.UNDECIDED
    return Verdict.SUPPORTED if step.basis is Basis.ARGUED else Verdict.PROVED


@contextmanager
def _crashes_reported(name: str, result: Result) -> Iterator[None]:
    """Catch any exception in the block, and record it among the problems of a claim's result."""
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
        result.problems.append(
            f"{control.part}: the {kind} check let a control through, by not rejecting this "
            f"deliberately false variant: {name}"
        )


def lost(claim: Claim, reason: str) -> Result:
    """Return the result, with the verdict ``error``, of a claim whose checks never finished."""
    return Result(correction_verdict=Verdict.ERROR if claim.correction else None, problems=[reason])


def _judge_part(
    part: Trial, context: Context, result: Result, with_controls: bool
) -> tuple[Verdict | None, Verdict | None]:
    """Run one part of a claim, and return its verdicts on the printed and the corrected text.

    A verdict is None where the part has nothing to check in that text.
    """
    problems_before = len(result.problems)
    for check in part.checks:
        with _crashes_reported(part.name, result):
            _run_check(check, part, context, result, with_controls)
    if len(result.problems) > problems_before:
        return Verdict.ERROR, Verdict.ERROR

    def verdict(corrected: bool) -> Verdict | None:
        found = (
            finding
            for finding in result.findings
            if (finding.part, finding.corrected) == (part.name, corrected)
        )
        return _verdict([finding.evidence.outcome for finding in found])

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
        return  # a check that accepted nothing need not show that it can reject
    if not check.controls and Outcome.REFUTES not in outcomes:
        result.problems.append(
            f"{part.name}: a check has not shown that it can fail; give it a control, which is a "
            "deliberately false variant of the statement"
        )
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
    """Describe each way in which the verdicts and findings differ from what a claim expects."""
    surprises = []
    if result.verdict is not claim.expected:
        surprises.append(f"expected {claim.expected}, found {result.verdict}")
    if claim.correction and result.correction_verdict is not claim.correction.expected:
        surprises.append(
            f"expected the correction to be {claim.correction.expected}, "
            f"found {result.correction_verdict}"
        )
    # A claim's verdict shows only its worst part, so each part is held to its own expectation.
    errata = {part.name for part in parts if part.is_erratum}
    for part, verdict in zip(parts, printed, strict=True):
        if part.is_erratum and verdict is not Verdict.REFUTED:
            surprises.append(f"{part.name}: expected a counterexample, found none")
        elif part.is_erratum and part.corrected is part.printed:
            surprises.append(
                f"{part.name}: the correction leaves unchanged the formula that this part refutes"
            )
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

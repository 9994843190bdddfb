"""Run a claim's checks and compute its verdict from their evidence."""

import time
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from proofs_checks.claim import Check, Claim, Part, Verdict, worst
from proofs_checks.context import Context
from proofs_checks.findings import Counterexample, Evidence, Outcome


@dataclass(frozen=True)
class Finding:
    part: str
    corrected: bool
    """Whether the evidence concerns the correction rather than the printed statement."""
    evidence: Evidence

    @property
    def text(self) -> str:
        """The summary, led by the part's name unless it says that itself."""
        summary = self.evidence.summary
        text = summary if len(self.part) > 9 and self.part in summary else f"{self.part}: {summary}"
        return "as corrected, " * self.corrected + text


@dataclass(frozen=True)
class Control:
    part: str
    name: str
    evidence: Evidence

    @property
    def caught(self) -> bool:
        return self.evidence.outcome is Outcome.REFUTES


@dataclass
class Result:
    """Plain data, so that it can travel between processes."""

    verdict: Verdict = Verdict.ERROR
    correction_verdict: Verdict | None = None
    findings: list[Finding] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Every way in which the run differs from what is expected of the claim."""
    seconds: float = 0.0

    @property
    def passed(self) -> bool:
        return not self.problems

    @property
    def caught(self) -> int:
        return sum(control.caught for control in self.controls)

    @property
    def assumed(self) -> list[str]:
        """The analytic steps that its symbolic evidence takes for granted."""
        lists = (finding.evidence.details.get("assumptions") for finding in self.findings)
        return list(
            dict.fromkeys(step for steps in lists if isinstance(steps, list) for step in steps)
        )

    @property
    def counterexamples(self) -> dict[str, Counterexample]:
        """The first counterexample to each part as printed."""
        found: dict[str, Counterexample] = {}
        for finding in self.findings:
            if finding.evidence.counterexample and not finding.corrected:
                found.setdefault(finding.part, finding.evidence.counterexample)
        return found


def judge(claim: Claim, context: Context) -> Result:
    started = time.perf_counter()
    result = Result()
    printed, repaired = zip(
        *(_judge_part(part, context, result) for part in claim.parts), strict=True
    )
    result.verdict = worst(printed)
    if claim.correction:
        result.correction_verdict = worst(repaired)
    if result.verdict is not Verdict.ERROR:
        result.problems += _surprises(claim, result, printed)
    result.seconds = time.perf_counter() - started
    return result


def lost(claim: Claim, reason: str) -> Result:
    """The result of a claim whose checks never reported back."""
    return Result(correction_verdict=Verdict.ERROR if claim.correction else None, problems=[reason])


def _judge_part(part: Part[Any], context: Context, result: Result) -> tuple[Verdict, Verdict]:
    """The part's verdicts as printed and as corrected."""
    problems_before = len(result.problems)
    for check in part.checks:
        try:
            _run_check(check, part, context, result)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}:{frame.lineno}"
            result.problems.append(
                f"{part.name}: a check crashed with {type(error).__name__} at {place}: {error}"
            )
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
        control = Control(part.name, name, check.run(near_miss, context))
        result.controls.append(control)
        if not control.caught:
            kind = control.evidence.kind
            result.problems.append(f"{part.name}: the {kind} check let a control through: {name}")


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
    parts = {part.name: part for part in claim.parts}
    for part, verdict in zip(claim.parts, printed, strict=True):
        if part.corrected is not None and verdict is not Verdict.REFUTED:
            surprises.append(f"{part.name}: expected a counterexample, found none")
    for finding in result.findings:
        meant_to_hold = finding.corrected or parts[finding.part].corrected is None
        if meant_to_hold and finding.evidence.outcome is Outcome.REFUTES:
            surprises.append(f"{finding.part}: {finding.evidence.summary}")
        if finding.evidence.outcome is Outcome.UNDECIDED and Verdict.UNDECIDED not in (
            claim.expected,
            claim.correction and claim.correction.expected,
        ):
            surprises.append(f"{finding.part}: undecided: {finding.evidence.summary}")
    return surprises

"""What came out for one claim."""

from dataclasses import dataclass, field

from proofs_checks.claim import USE, Verdict
from proofs_checks.findings import Counterexample, Evidence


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

    @property
    def assumed(self) -> list[str]:
        listed = self.evidence.details.get("assumptions")
        return listed if isinstance(listed, list) else []


@dataclass(frozen=True)
class Control:
    part: str
    name: str
    evidence: Evidence

    @property
    def caught(self) -> bool:
        return self.evidence.rejects


@dataclass
class Result:
    """Plain data, so that it can travel between processes."""

    verdict: Verdict = Verdict.ERROR
    correction_verdict: Verdict | None = None
    findings: list[Finding] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Every way in which the run differs from what is expected of the claim."""
    steps: dict[str, Verdict] = field(default_factory=dict)
    """For each step of the proof, the best verdict that it allows."""
    suffices: bool | None = None
    """Whether the correction is enough for its use; None if this run does not show."""
    refusals: list[str] = field(default_factory=list)
    """Why a formula of the statement could not be read or evaluated."""
    seconds: float = 0.0
    step_seconds: dict[str, float] = field(default_factory=dict)

    @property
    def standing(self) -> Verdict:
        """The verdict of what other proofs use: of an erratum, that is the correction."""
        return self.correction_verdict or self.verdict

    @property
    def passed(self) -> bool:
        return not self.problems

    @property
    def caught(self) -> int:
        return sum(control.caught for control in self.controls)

    @property
    def assumed(self) -> list[str]:
        """What the evidence outside its proof takes for granted."""
        return list(dict.fromkeys(each for found in self.checks for each in found.assumed))

    @property
    def checks(self) -> list[Finding]:
        """The findings on the statement, outside its proof."""
        return [each for each in self.findings if each.part not in (*self.steps, USE)]

    @property
    def counterexamples(self) -> dict[str, Counterexample]:
        """The first counterexample to each part as printed."""
        found: dict[str, Counterexample] = {}
        for finding in self.checks:
            if finding.evidence.counterexample and not finding.corrected:
                found.setdefault(finding.part, finding.evidence.counterexample)
        return found

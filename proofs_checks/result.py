"""Hold what came out when one claim was judged: its verdict, evidence and problems."""

from dataclasses import dataclass, field

from proofs_checks.claim import USE, Verdict
from proofs_checks.findings import Counterexample, Evidence


@dataclass(frozen=True)
class Finding:
    """The evidence that one named part or proof step of a claim produced."""

    part: str
    corrected: bool
    """Whether the evidence concerns the correction rather than the printed statement."""
    evidence: Evidence

    @property
    def text(self) -> str:
        """The evidence as one line for a report, which names the part or step that gave it."""
        summary = self.evidence.summary
        text = summary if len(self.part) > 9 and self.part in summary else f"{self.part}: {summary}"
        return f"as corrected, {text}" if self.corrected else text

    @property
    def assumed(self) -> list[str]:
        """The assumptions that this evidence takes for granted, in words."""
        listed = self.evidence.details.get("assumptions")
        return listed if isinstance(listed, list) else []


@dataclass(frozen=True)
class Control:
    """The evidence that a check gave about one deliberately false variant of its statement."""

    part: str
    name: str
    evidence: Evidence

    @property
    def caught(self) -> bool:
        return self.evidence.rejects


@dataclass
class Result:
    """Everything that came out when one claim was judged.

    It holds only plain data, so that a worker process can send it back.
    """

    verdict: Verdict = Verdict.ERROR
    correction_verdict: Verdict | None = None
    findings: list[Finding] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Every way in which the run differs from what is expected of the claim."""
    steps: dict[str, Verdict] = field(default_factory=dict)
    """For the id of each step of a claim's proof, the upper limit that the step's check puts on the
    claim's verdict. A step that was only tested, for example, limits it to ``supported``.
    """
    suffices: bool | None = None
    """Whether the correction is enough for the paper's next step; None if the run does not show."""
    refusals: list[str] = field(default_factory=list)
    """Why a formula of the statement could not be read or evaluated."""
    seconds: float = 0.0
    step_seconds: dict[str, float] = field(default_factory=dict)

    @property
    def standing(self) -> Verdict:
        """The verdict that counts when another proof uses this claim: the verdict on its corrected
        statement if it has one, and otherwise that on the statement as printed.
        """
        return self.correction_verdict or self.verdict

    @property
    def passed(self) -> bool:
        return not self.problems

    @property
    def caught(self) -> int:
        """How many deliberately false variants of the claim or its steps the checks rejected."""
        return sum(control.caught for control in self.controls)

    @property
    def assumed(self) -> list[str]:
        """The assumptions that the claim's tests, as opposed to its proof, take for granted."""
        return list(
            dict.fromkeys(assumption for found in self.checks for assumption in found.assumed)
        )

    @property
    def checks(self) -> list[Finding]:
        """The evidence from the tests of the claim's statement. It excludes the checks of proof
        steps, and the check of whether a correction is enough for the paper's later argument.
        """
        return [found for found in self.findings if found.part not in (*self.steps, USE)]

    @property
    def counterexamples(self) -> dict[str, Counterexample]:
        """The first counterexample that each part found to the printed statement, by part name."""
        found: dict[str, Counterexample] = {}
        for finding in self.checks:
            if finding.evidence.counterexample and not finding.corrected:
                found.setdefault(finding.part, finding.evidence.counterexample)
        return found

"""The errata of a run, by consequence. Every report takes its order and its counts from here."""

from dataclasses import dataclass

from proofs_checks.claim import USE, Claim, Correction, Severity, Verdict
from proofs_checks.result import Result
from verify.audit.runner import Run

GAP = "gap"
"""An erratum whose correction is too weak for what a main proof draws from it."""
NAMES = {GAP: "gap in a main proof", **{str(each): str(each) for each in Severity}}
GRAVE = (GAP, Severity.FALSE_STATEMENT, Severity.FAULTY_STEP)


@dataclass(frozen=True)
class Erratum:
    claim: Claim
    correction: Correction
    result: Result

    @property
    def consequence(self) -> str:
        return GAP if self.result.suffices is False else self.correction.severity

    @property
    def sufficiency(self) -> str:
        return {True: "enough", False: "too weak", None: "not checked"}[self.result.suffices]

    @property
    def use(self) -> str:
        """Whether the correction is enough for the step that uses it, and why."""
        use = self.correction.use
        if not use or self.result.suffices is None:
            return "Not checked against the step that uses it."
        failures = [it.evidence for it in self.result.findings if it.part == USE]
        why = f" Yet {failures[0].summary}." if self.result.suffices is False else ""
        return f"{self.sufficiency.capitalize()}: {use.needs}.{why}"


def errata(run: Run) -> list[Erratum]:
    """The gravest first. Within a kind, numbered statements lead, in the order of the paper."""
    found = (
        Erratum(claim, claim.correction, result)
        for claim, result in run.results
        if claim.correction and result.verdict is Verdict.REFUTED
    )
    return sorted(found, key=lambda it: (list(NAMES).index(it.consequence), not it.claim.number))


def by_consequence(run: Run) -> dict[str, list[Erratum]]:
    return {kind: [each for each in errata(run) if each.consequence == kind] for kind in NAMES}


def plural(kind: str) -> str:
    return "gaps in a main proof" if kind == GAP else f"{kind}s"


def counts(run: Run) -> str:
    """The one sentence of counts, which the README repeats."""
    kinds = [
        f"{len(these)} {plural(kind) if these[1:] else NAMES[kind]}"
        for kind, these in by_consequence(run).items()
        if these
    ]
    if not kinds:
        return "No errata."
    total, numbered = len(errata(run)), sum(bool(each.claim.number) for each in errata(run))
    return (
        f"{total} {'errata' if total > 1 else 'erratum'}, {numbered} in numbered statements: "
        f"{', '.join(kinds)}."
    )

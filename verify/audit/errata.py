"""The errata of a run, by consequence and by cause. Every report takes its counts from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from proofs_checks import places
from proofs_checks.claim import USE, Claim, Correction, Severity, Verdict
from proofs_checks.paper.causes import CAUSES, OTHER, ErratumCause, cause_of
from proofs_checks.paper.repairs import Edit, all_repairs, edits_for
from proofs_checks.proving.reading import sentences_of
from proofs_checks.result import Result
from verify.audit.runner import Verification

GAP = "gap"
"""An erratum whose correction is too weak for what a main proof draws from it."""
NAMES = {GAP: "gap in a main proof", **{str(each): str(each) for each in Severity}}
GRAVE = (GAP, Severity.FALSE_STATEMENT, Severity.FAULTY_STEP)


class Sides(NamedTuple):
    """An erratum's two statements, with the sentences that both start with taken out."""

    shared: str
    printed: str
    corrected: str


@dataclass(frozen=True)
class Erratum:
    claim: Claim
    correction: Correction
    result: Result

    @property
    def consequence(self) -> str:
        return GAP if self.result.suffices is False else self.correction.severity

    @property
    def cause(self) -> ErratumCause:
        return cause_of(self.correction.part_of or self.claim.id)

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

    @property
    def sides(self) -> Sides:
        printed, corrected = map(sentences_of, (self.claim.statement, self.correction.statement))
        pairs = zip(printed[:-1], corrected[:-1], strict=False)
        shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
        return Sides(*map(" ".join, (printed[:shared], printed[shared:], corrected[shared:])))

    @property
    def edits(self) -> list[Edit]:
        return edits_for(self.claim.id, all_repairs())


def places_to_edit(edits: Iterable[Edit]) -> str:
    """Name each place as the PDF shows it, with its lines in the source.

    >>> places_to_edit([Edit(772, "", "8"), Edit(1545, "", "8"), Edit(1546, "", last=1548)])
    'Lemma 7 (line 772); §4.5, before Eq. (30) (lines 1545, 1546–1548)'
    """
    lines: dict[str, dict[str, None]] = {}
    for edit in sorted(edits, key=lambda edit: edit.line):
        span = f"{edit.line}–{edit.last}" if edit.lines[1:] else str(edit.line)
        lines.setdefault(places.place_around(edit.line), {})[span] = None
    return "; ".join(
        f"{place} ({'line' if (listed := ', '.join(spans)).isdecimal() else 'lines'} {listed})"
        for place, spans in lines.items()
    )


def refuted(run: Verification) -> list[Erratum]:
    """Every place that is false as printed, in the order of the paper."""
    return [
        Erratum(claim, claim.correction, result)
        for claim, result in run.results
        if claim.correction and result.verdict is Verdict.REFUTED
    ]


def errata(run: Verification) -> list[Erratum]:
    """Each fault once, the gravest first. Within a kind, numbered statements lead.

    A place that repeats another's fault counts only if that other one is not refuted in this run,
    or if its own correction is too weak.
    """
    ids = {erratum.claim.id for erratum in refuted(run)}
    found = (it for it in refuted(run) if it.correction.part_of not in ids or it.consequence == GAP)
    return sorted(found, key=lambda it: (list(NAMES).index(it.consequence), not it.claim.number))


def by_consequence(run: Verification) -> dict[str, list[Erratum]]:
    return {kind: [each for each in errata(run) if each.consequence == kind] for kind in NAMES}


def by_cause(run: Verification) -> list[tuple[ErratumCause, list[Erratum]]]:
    """Every place that is false as printed. One that repeats a fault comes after the others."""
    found = sorted(refuted(run), key=lambda erratum: bool(erratum.correction.part_of))
    groups = ((cause, [it for it in found if it.cause is cause]) for cause in (*CAUSES, OTHER))
    return [(cause, these) for cause, these in groups if these]


def plural(kind: str) -> str:
    return "gaps in a main proof" if kind == GAP else f"{kind}s"


def counts(run: Verification) -> str:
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

"""Collect the errata that a verification found in the paper, count them, and group them by gravity
and by cause. Every report takes its counts from this module.
"""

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
"""The gravest kind of erratum: one whose correction is too weak for the proof of a main theorem."""
NAMES = {GAP: "gap in a main proof", **{str(severity): str(severity) for severity in Severity}}
"""The name that reports print for each kind of erratum, from the gravest kind to the mildest."""
GRAVE = (GAP, Severity.FALSE_STATEMENT, Severity.FAULTY_STEP)
"""The kinds of erratum that the terminal report shows in full, and not as one row of a table."""


class Sides(NamedTuple):
    """The printed and the corrected statement of an erratum, split into the opening sentences that
    they share and the rest of each.
    """

    shared: str
    printed: str
    corrected: str


@dataclass(frozen=True)
class Erratum:
    """A statement that is false as the paper prints it, with its correction and the evidence on
    both.
    """

    claim: Claim
    correction: Correction
    result: Result

    @property
    def consequence(self) -> str:
        """The kind of this erratum: "gap" if its correction is too weak for the paper's later
        argument, and otherwise its severity, such as "misprint".
        """
        return GAP if self.result.suffices is False else self.correction.severity

    @property
    def cause(self) -> ErratumCause:
        return cause_of(self.correction.part_of or self.claim.id)

    @property
    def sufficiency(self) -> str:
        """Whether the correction gives what the paper's later argument needs, in a word or two."""
        return {True: "enough", False: "too weak", None: "not checked"}[self.result.suffices]

    @property
    def use(self) -> str:
        """A sentence on what the paper later needs from the corrected statement, and on whether the
        correction gives it.
        """
        use = self.correction.use
        if not use or self.result.suffices is None:
            return "This run does not show whether the correction gives what the paper needs."
        if self.result.suffices:
            return f"The correction is enough for what the paper needs: {use.needs}."
        failure = next(finding for finding in self.result.findings if finding.part == USE)
        return (
            f"The correction is too weak for what the paper needs: {use.needs}. "
            f"The check of that need found: {failure.evidence.summary}."
        )

    @property
    def sides(self) -> Sides:
        printed, corrected = map(sentences_of, (self.claim.statement, self.correction.statement))
        pairs = zip(printed[:-1], corrected[:-1], strict=False)
        shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
        return Sides(*map(" ".join, (printed[:shared], printed[shared:], corrected[shared:])))

    @property
    def edits(self) -> list[Edit]:
        """The changes to the paper's LaTeX source that mend this erratum."""
        return edits_for(self.claim.id, all_repairs())


def places_to_edit(edits: Iterable[Edit]) -> str:
    """Describe where edits to the paper fall: each place in the PDF, with its lines of LaTeX.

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


def refuted(verification: Verification) -> list[Erratum]:
    """Return every statement that was found false as printed, in the order of the paper, including
    those that only repeat the fault of another.
    """
    return [
        Erratum(claim, claim.correction, result)
        for claim, result in verification.results
        if claim.correction and result.verdict is Verdict.REFUTED
    ]


def errata(verification: Verification) -> list[Erratum]:
    """Return the errata that a verification found, with each fault counted once and the gravest
    first.

    Among errata of one kind, those in a numbered theorem, proposition or lemma come first. A
    statement that only repeats the fault of another is left out, unless that other was not refuted
    in this verification or the repeating statement's own correction is too weak.
    """
    ids = {erratum.claim.id for erratum in refuted(verification)}
    found = (
        erratum
        for erratum in refuted(verification)
        if erratum.correction.part_of not in ids or erratum.consequence == GAP
    )
    return sorted(
        found,
        key=lambda erratum: (list(NAMES).index(erratum.consequence), not erratum.claim.number),
    )


def by_consequence(verification: Verification) -> dict[str, list[Erratum]]:
    """Group the errata by their kind, such as "misprint", from the gravest kind to the mildest."""
    return {
        kind: [erratum for erratum in errata(verification) if erratum.consequence == kind]
        for kind in NAMES
    }


def by_cause(verification: Verification) -> list[tuple[ErratumCause, list[Erratum]]]:
    """Group the statements that were found false as printed by their underlying cause.

    Within a cause, a statement that only repeats another's fault comes after the others.
    """
    found = sorted(refuted(verification), key=lambda erratum: bool(erratum.correction.part_of))
    groups = (
        (cause, [erratum for erratum in found if erratum.cause is cause])
        for cause in (*CAUSES, OTHER)
    )
    return [(cause, members) for cause, members in groups if members]


def plural(kind: str) -> str:
    return "gaps in a main proof" if kind == GAP else f"{kind}s"


def counts(verification: Verification) -> str:
    """Return the sentence that counts a verification's errata by kind, for every report and the
    README.
    """
    kinds = [
        f"{len(members)} {plural(kind) if members[1:] else NAMES[kind]}"
        for kind, members in by_consequence(verification).items()
        if members
    ]
    if not kinds:
        return "No recorded erratum is among the statements that were judged."
    total, numbered = (
        len(errata(verification)),
        sum(bool(erratum.claim.number) for erratum in errata(verification)),
    )
    return (
        f"{total} {'errata' if total > 1 else 'erratum'}, {numbered} in numbered statements: "
        f"{', '.join(kinds)}."
    )

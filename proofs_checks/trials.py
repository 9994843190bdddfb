"""Work out which statements and false variants each part of a claim has to check."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from proofs_checks.claim import Check, Claim, Part, Tested, Text
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.formulas import Node, all_names, canonical, subterms
from proofs_checks.proving.reading import Conclusion, Method, Said, read, split
from proofs_checks.step import edited, label_of


class Trial(NamedTuple):
    """One part of a claim, ready to run: its checks, and the statements that they are given.

    The printed or the corrected statement is None if the part has nothing to check in it.
    """

    name: str
    printed: Any
    corrected: Any
    """The corrected version of the statement that one part of a claim tests. It is the same object
    as ``printed``, the paper's version, if that part needs no correction.
    """
    checks: Sequence[Check[Any]]
    is_erratum: bool


def trial_of(part: Part[Any]) -> Trial:
    corrected = part.corrected if part.is_erratum else part.printed
    return Trial(part.name, part.printed, corrected, part.checks, part.is_erratum)


def trials(claim: Claim, *, with_controls: bool = True) -> Iterator[Trial]:
    """Yield each part of a claim with the parsed text and the false variants that it must check."""
    for part in claim.parts:
        if isinstance(part, Part):
            yield trial_of(part)
            continue
        texts = texts_for(part, claim)
        printed, corrected = (selected(part, text) for text in texts)
        if printed == corrected or not claim.correction:
            corrected = printed
        true_text = texts[0] if corrected is None else texts[1]
        controls = _controls(part, true_text) if with_controls else {}
        if printed or corrected:
            yield Trial(
                part.name, printed, corrected, [Check(_runner(part), controls)], part.is_erratum
            )


def texts_for(part: Tested, claim: Claim) -> tuple[str, str]:
    """Return the two texts that one test of a claim checks: the statement as the paper prints it,
    and as corrected. Either is "" if the test does not apply to that version.
    """
    if part.reads is Text.WORDING:
        text = f"{split(claim.statement)[0]} {claim.wording}"
        return text, text
    corrected = (claim.correction or claim).statement
    return (
        "" if part.reads is Text.CORRECTED else claim.statement,
        "" if part.reads is Text.PRINTED else corrected,
    )


def selected(part: Tested, text: str) -> Said | None:
    """Parse a claim's statement, and keep only the conclusions that the test ``part`` is meant to
    check. Return None if there is no such conclusion.
    """
    said = read(text)
    terms = [
        said.expand(term) for term in ([part.about] if isinstance(part.about, str) else part.about)
    ]
    said = said.only(
        lambda conclusion: not terms or any(_occurs(term, conclusion) for term in terms)
    )
    return said if said.sentences else None


def _occurs(term: Node, conclusion: Conclusion) -> bool:
    if term.operation == "name":
        return not all_names(conclusion.formula).isdisjoint(
            {term.operands[0], f"{term.operands[0]}_"}
        )
    return canonical(term) in map(canonical, subterms(conclusion.formula))


def _controls(part: Tested, text: str) -> dict[str, Said | tuple[Method, Said]]:
    """Return, by name, the deliberately false variants that one part of a claim must reject."""
    said = selected(part, text)
    if said is None:
        return {}
    numbers = {conclusion.number for conclusion in said.conclusions}
    controls = {
        label_of(old, new): read(edited(part.name, "", text, old, new)[1]).only(
            lambda conclusion: conclusion.number in numbers
        )
        for old, new in part.controls.items()
    }
    return controls | {name: (method, said) for name, method in part.model_controls.items()}


def _runner(part: Tested) -> Any:
    def run(statement: Said | tuple[Method, Said], context: Context) -> Evidence:
        method, said = statement if isinstance(statement, tuple) else (part.method, statement)
        return method(said, context)

    return run


def unread(claim: Claim) -> Iterator[str]:
    """Yield a problem message for each conclusion in a claim's statement or correction that no test
    or proof checks, so that reports show no unchecked formula.

    A claim is exempt if one of its parts holds its statement as Python code instead of text.
    """
    parts = [part for part in claim.parts if isinstance(part, Tested)]
    if len(parts) < len(claim.parts):
        return
    shown = [(claim.statement, 0, bool(claim.proof))]
    if claim.correction:
        shown.append((claim.correction.statement, 1, bool(claim.correction.proof)))
    if claim.wording:
        shown.append((f"{split(claim.statement)[0]} {claim.wording}", 0, False))
    for text, position, has_proof in shown:
        if has_proof:
            continue
        readers = (
            selected(part, text) for part in parts if texts_for(part, claim)[position] == text
        )
        covered = {conclusion.number for said in readers if said for conclusion in said.conclusions}
        if not read(text).conclusions:
            yield f"no check reads “{text}”, because it has no conclusion that is a formula"
        for conclusion in read(text).conclusions:
            if conclusion.number not in covered:
                yield f"no check reads ${conclusion.latex}$"

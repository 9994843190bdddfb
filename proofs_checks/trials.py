"""Hand each part of a claim what it is to check: for a ``Tested`` part, the text that is shown."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from proofs_checks.claim import Check, Claim, Part, Tested, Text
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.formulas import Node, all_names, canonical, subterms
from proofs_checks.proving.reading import Conclusion, Method, Said, read, split
from proofs_checks.step import edited, label_of


class Trial(NamedTuple):
    """A part, with the statements that its checks take, or None where there is nothing to check."""

    name: str
    printed: Any
    corrected: Any
    """The very object ``printed`` if the correction leaves this part as it is."""
    checks: Sequence[Check[Any]]
    is_erratum: bool


def trial_of(part: Part[Any]) -> Trial:
    corrected = part.corrected if part.is_erratum else part.printed
    return Trial(part.name, part.printed, corrected, part.checks, part.is_erratum)


def trials(claim: Claim, *, with_controls: bool = True) -> Iterator[Trial]:
    for part in claim.parts:
        if isinstance(part, Part):
            yield trial_of(part)
            continue
        texts = texts_for(part, claim)
        printed, corrected = (selected(part, text) for text in texts)
        if printed == corrected or not claim.correction:
            corrected = printed
        controls = _controls(part, texts[corrected is not None]) if with_controls else {}
        if printed or corrected:
            yield Trial(
                part.name, printed, corrected, [Check(_runner(part), controls)], part.is_erratum
            )


def texts_for(part: Tested, claim: Claim) -> tuple[str, str]:
    """What a part reads, as printed and as corrected. An empty text is not read."""
    if part.reads is Text.WORDING:
        text = f"{split(claim.statement)[0]} {claim.wording}"
        return text, text
    corrected = (claim.correction or claim).statement
    return claim.statement * (part.reads is not Text.CORRECTED), corrected * (
        part.reads is not Text.PRINTED
    )


def selected(part: Tested, text: str) -> Said | None:
    """The text with only the conclusions that the part is about, or None if it has none."""
    said = read(text)
    terms = [
        said.expand(each) for each in ([part.about] if isinstance(part.about, str) else part.about)
    ]
    said = said.only(lambda it: not terms or any(_occurs(term, it) for term in terms))
    return said if said.sentences else None


def _occurs(term: Node, conclusion: Conclusion) -> bool:
    if term.operation == "name":
        return not all_names(conclusion.formula).isdisjoint(
            {term.operands[0], f"{term.operands[0]}_"}
        )
    return canonical(term) in map(canonical, subterms(conclusion.formula))


def _controls(part: Tested, text: str) -> dict[str, Said | tuple[Method, Said]]:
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
    """Name each formula that is shown and that no check reads.

    A claim with a part that is code, as an older program writes it, is not held to this.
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
        readers = (selected(it, text) for it in parts if texts_for(it, claim)[position] == text)
        covered = {each.number for said in readers if said for each in said.conclusions}
        if not read(text).conclusions:
            yield f"no check reads “{text}”, which has no formula to conclude"
        for conclusion in read(text).conclusions:
            if conclusion.number not in covered:
                yield f"no check reads ${conclusion.latex}$"

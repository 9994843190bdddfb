"""Judge a claim whose statement has been edited, as ``geomatch try`` does."""

from dataclasses import replace

from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.findings import Outcome
from proofs_checks.judge import HOLDS, judge
from proofs_checks.proving.formulas import UnreadableError, node
from proofs_checks.proving.reading import Conclusion, Said, Sentence, read, split
from proofs_checks.proving.smt import follows
from proofs_checks.result import Result
from proofs_checks.step import Basis
from proofs_checks.trials import unread


def restated(claim: Claim, text: str, *, corrected: bool = False) -> Claim:
    """Return a copy of a claim that states the given text, and has no correction.

    The text replaces the claim's statement, or with ``corrected`` its correction. Raises
    ``UnreadableError`` if the text cannot be parsed, or differs in a place that no check reads.
    """
    shown = claim.correction if corrected and claim.correction else claim
    before, after = read(shown.statement), read(text)
    if changed := set(before.descriptions) ^ set(after.descriptions):
        sentence = min(changed, key=lambda words: words not in after.descriptions)
        raise UnreadableError(
            f"no check reads the words of “{sentence}”, which only explain what the names stand "
            "for. Edit a formula instead"
        )
    other = Text.PRINTED if corrected else Text.CORRECTED
    parts = [
        replace(
            part, is_erratum=False, reads=part.reads if part.reads is Text.WORDING else Text.BOTH
        )
        for part in claim.parts
        if isinstance(part, Tested) and part.reads is not other
    ]
    proof = list(shown.proof[-1:])
    if proof and text != shown.statement:
        setting, statement = split(text)
        # Once it is edited, the statement is no longer the textbook theorem that was cited.
        basis = Basis.ARGUED if proof[0].basis is Basis.CITED else proof[0].basis
        proof = [replace(proof[0], setting=setting, statement=statement, basis=basis)]
    if not (parts or proof) or not after.sentences:
        raise UnreadableError(
            "no check reads the formulas of this statement, so an edit to it cannot be judged"
        )
    edited = replace(
        claim, statement=text, parts=parts, proof=proof, correction=None, expected=Verdict.SUPPORTED
    )
    if problem := next(unread(edited), None):
        raise UnreadableError(problem)
    return edited


def judge_restated(claim: Claim, text: str, context: Context, *, corrected: bool = False) -> Result:
    """Judge an edited text with the checks of the claim from which it was made.

    The ``refusals`` of the returned result list the reasons, if any, why the checks cannot judge
    the edit.
    """
    edited = restated(claim, text, corrected=corrected)
    result = judge(edited, context, with_controls=False)
    if result.refusals and edited.proof:
        # A test may give values only to the terms of the original text, so it cannot evaluate a
        # new term. The proof's last step reads any text, so the tests that refused are dropped.
        kept = [
            part
            for part in edited.parts
            if part.name in {finding.part for finding in result.findings}
        ]
        result = judge(replace(edited, parts=kept, wording=""), context, with_controls=False)
    result.refusals += [
        finding.evidence.summary
        for finding in result.findings
        if finding.evidence.details.get("refused")
    ]
    if any(finding.evidence.outcome is Outcome.REFUTES for finding in result.checks):
        result.verdict, result.refusals = Verdict.REFUTED, []  # one counterexample is enough
    shown = (claim.correction if corrected and claim.correction else claim).statement
    is_derived = any(step.basis is Basis.MACHINE for step in edited.proof)
    if result.verdict in HOLDS and not is_derived and _widens(read(shown), read(text)):
        original = judge(restated(claim, shown, corrected=corrected), context, with_controls=False)
        if [old.evidence for old in original.findings] == [new.evidence for new in result.findings]:
            result.refusals.append(
                "no check reads what this edit adds: in every case that is tested, the edited "
                "hypotheses and definitions come to the same as the old ones"
            )
    return result


def _widens(before: Said, after: Said) -> bool:
    """Tell whether a user's edit to a statement keeps its conclusions, but may assert them for more
    parameter values than before.

    That is so if the edit defines a function differently, or if z3 cannot derive the old hypotheses
    from the new ones.
    """
    if [old.formulas for old in before.sentences] != [new.formulas for new in after.sentences]:
        return False
    if before.functions != after.functions:
        return True
    sentences = (
        Sentence(
            new.hypotheses, (Conclusion(node("and", *before.setting, *old.hypotheses), "", 1),)
        )
        for old, new in zip(before.sentences, after.sentences, strict=True)
    )
    try:
        return follows(Said((), after.setting, tuple(sentences))).outcome is not Outcome.PROVES
    except UnreadableError:
        return True

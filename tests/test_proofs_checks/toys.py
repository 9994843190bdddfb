"""Make toy claims for tests, in which a "statement" is just the outcome that its check returns."""

from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Verdict
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome
from proofs_checks.step import Basis, Step

PROVES, SUPPORTS, REFUTES, UNDECIDED = Outcome


def obey(outcome, context):
    """Return evidence with the given outcome, or raise the given exception."""
    if isinstance(outcome, Exception):
        raise outcome
    found = Counterexample("x < 1 & [bold]y") if outcome is REFUTES else None
    return Evidence(Kind.SYMBOLIC, outcome, "as told", counterexample=found)


def part(printed, corrected=None, control=REFUTES, name="part"):
    return Part(name, printed, [Check(obey, {"control": control} if control else {})], corrected)


def step(outcome=PROVES, basis=Basis.MACHINE, uses=(), control=REFUTES, name="step"):
    def method(told):
        return lambda said, context: obey(told, context)

    return Step(name, basis, "", "", method(outcome), {}, uses, "why", {"control": method(control)})


def claim(*parts, expected=Verdict.PROVED, name="toy", proof=None):
    """Make a toy claim from the given parts, by default with a one-step proof that holds."""
    correction, proof = None, [step()] if proof is None else proof
    if expected is Verdict.REFUTED:
        correction = Correction(
            "", "Fix it.", Severity.MISPRINT, "all", Verdict.PROVED, proof=proof
        )
        proof = ()
    return Claim(
        id=name,
        title="Toy",
        statement="",
        parts=parts,
        expected=expected,
        correction=correction,
        proof=proof,
    )

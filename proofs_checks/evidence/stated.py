"""Short ways to write a small erratum, and to say what the paper draws from its correction."""

from collections.abc import Mapping, Sequence
from typing import Any

from proofs_checks import places
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.points import at_points
from proofs_checks.findings import Evidence, Kind, Outcome
from proofs_checks.proving.reading import Method, read
from proofs_checks.step import edited, label_of

Edits = Mapping[str, str]
"""Pieces of a text, each with its replacement."""


def fixed(printed: str, edits: Edits) -> str:
    """Make a correction from the printed text, so that the two cannot drift apart."""
    for old, new in edits.items():
        if old not in printed:
            raise ValueError(f"{old!r} is not in what is printed: {printed}")
        printed = printed.replace(old, new)
    return printed


def _part(text: str, method: Method, controls: Edits) -> Part[str]:
    def run(statement: str, context: Context) -> Evidence:
        found = method(read(statement), context)
        # SymPy only proves or gives up, so a point has to show that a control is false.
        gave_up = found.kind is Kind.SYMBOLIC and found.outcome is Outcome.UNDECIDED
        return at_points(read(statement), context) if gave_up and statement != text else found

    controls = {
        label_of(old, new).replace("`", ""): edited("its use", "", text, old, new)[1]
        for old, new in controls.items()
    }
    return Part("", text, [Check(run, controls)])


def enough(needs: str, text: str, method: Method, controls: Edits) -> Use:
    """``text`` says that the correction gives what is needed, and holds."""
    return Use(needs, _part(text, method, controls), suffices=True)


def erratum(
    name: str,
    title: str,
    line: int,
    *,
    printed: str,
    fix: Edits,
    change: str,
    severity: Severity,
    holds_for: str,
    method: Method,
    controls: Edits | None = None,
    use: Use | None = None,
    reading: Sequence[str] = (),
    subject: str = "formula",
    slack: float = Tested.slack,
    **more: Any,
) -> Claim:
    """Make an erratum whose correction is ``printed`` with ``fix``. Controls edit that."""
    return Claim(
        id=name,
        title=title,
        line=line,
        statement=printed,
        assumptions=reading,
        parts=[Tested(subject, method, controls or {}, is_erratum=True, slack=slack)],
        expected=Verdict.REFUTED,
        correction=Correction(fixed(printed, fix), change, severity, holds_for, use=use),
        **{"label": places.section_label_at(line), **more},
    )

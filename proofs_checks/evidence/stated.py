"""Provide shorthands for defining a claim about a small error in the paper, and for checking that
the corrected statement is strong enough for the paper's later argument.
"""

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
"""Edits to a text, as ``{old: new}``: each piece of the text with its replacement."""


def fixed(printed: str, edits: Edits) -> str:
    """Make a corrected statement by editing the printed one, so that the two cannot drift apart."""
    for old, new in edits.items():
        if old not in printed:
            raise ValueError(
                f"cannot correct the text {old!r}, because it is not in what is printed in the "
                f"claim's statement: {printed}"
            )
        printed = printed.replace(old, new)
    return printed


def _part(text: str, method: Method, controls: Edits) -> Part[str]:
    def run(statement: str, context: Context) -> Evidence:
        found = method(read(statement), context)
        # SymPy only proves or gives up, so a numerical point has to show that a control is false.
        gave_up = found.kind is Kind.SYMBOLIC and found.outcome is Outcome.UNDECIDED
        return at_points(read(statement), context) if gave_up and statement != text else found

    controls = {
        label_of(old, new).replace("`", ""): edited("its use", "", text, old, new)[1]
        for old, new in controls.items()
    }
    return Part("", text, [Check(run, controls)])


def enough(needs: str, text: str, method: Method, controls: Edits) -> Use:
    """Record that a correction gives what the paper's next step needs, with a check of that.

    ``needs`` says in words what is needed. ``text`` says in formulas that the correction gives it,
    and ``method`` checks that text. ``controls`` are edits that make the text false.
    """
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
    """Make a claim that is expected to be refuted as ``printed``, and to hold after the edits
    ``fix``.

    ``controls`` are further edits that make the corrected text false again. ``reading`` lists the
    assumptions under which we read the paper's text.
    """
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

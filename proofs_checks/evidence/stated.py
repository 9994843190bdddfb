"""Parts, uses and whole errata whose statement is text. The check reads the formulas shown."""

from collections.abc import Mapping, Sequence
from typing import Any

from proofs_checks import places
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.proving.notation import Said, read
from proofs_checks.step import Method, edited, label_of

Edits = Mapping[str, str]
"""Pieces of a text, each with its replacement."""


def stated(name: str, text: str, method: Method, near_misses: Edits) -> Part[Said]:
    """What precedes the word "Then" is its setting."""
    setting, then, statement = text.rpartition(" Then ")
    statement = then + statement
    controls = {
        label_of(old, new).replace("`", ""): read(*edited(name, setting, statement, old, new))
        for old, new in near_misses.items()
    }
    return Part(name, read(setting, statement), [Check(method, controls)])


def enough(needs: str, text: str, method: Method, near_misses: Edits) -> Use:
    """``text`` says that the correction gives what is needed, and holds."""
    return Use(needs, stated("", text, method, near_misses), suffices=True)


def too_weak(needs: str, text: str, method: Method) -> Use:
    """``text`` says that the correction gives what is needed, and is refuted."""
    return Use(needs, stated("", text, method, {}), suffices=False)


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
    near_misses: Edits | None = None,
    use: Use | None = None,
    reading: Sequence[str] = (),
    **more: Any,
) -> Claim:
    """The correction is ``printed`` with ``fix`` applied, and the near misses edit that."""
    corrected = printed
    for old, new in fix.items():
        if old not in corrected:
            raise ValueError(f"{name}: {old!r} is not in what is printed")
        corrected = corrected.replace(old, new)
    before, after = (
        stated("formula", printed, method, {}),
        stated("formula", corrected, method, near_misses or {}),
    )
    return Claim(
        id=name,
        title=title,
        line=line,
        statement=printed,
        assumptions=reading,
        parts=[Part("formula", before.printed, after.checks, after.printed)],
        expected=Verdict.REFUTED,
        correction=Correction(corrected, change, severity, holds_for, use=use),
        **{"label": places.section_label_at(line), **more},
    )

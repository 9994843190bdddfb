"""The statements and the labelled equations of a source, each with a fingerprint of its text."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from verify.coverage.tokens import Source, Token
from verify.errors import InputError

STATEMENTS = {"theorem", "proposition", "lemma", "corollary", "claim", "conjecture"}
EQUATIONS = {
    "equation",
    "align",
    "alignat",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "subequations",
}


@dataclass(frozen=True)
class Item:
    kind: str
    label: str | None
    fingerprint: str
    start: Token

    @property
    def is_statement(self) -> bool:
        return self.kind in STATEMENTS


@dataclass
class _Open:
    start: Token
    order: int
    labels: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def items(self) -> list[Item]:
        fingerprint = hashlib.sha256("".join(self.text).encode()).hexdigest()[:16]
        kind = self.start.text.rstrip("*")
        if kind in STATEMENTS:  # later labels belong to its parts
            return [Item(kind, self.labels[0] if self.labels else None, fingerprint, self.start)]
        return [Item("equation", label, fingerprint, self.start) for label in self.labels]


def read_items(path: Path) -> list[Item]:
    """In the order in which they start."""
    stack: list[_Open] = []
    closed: list[_Open] = []
    for order, token in enumerate(Source(path)):
        tracked = (
            token.kind in ("begin", "end") and token.text.rstrip("*") in STATEMENTS | EQUATIONS
        )
        if tracked and token.kind == "begin":
            stack.append(_Open(token, order))
        elif tracked:
            if not stack or stack[-1].start.text != token.text:
                raise (
                    _unclosed(stack[-1].start)
                    if stack
                    else InputError(f"{token.place}: \\end{{{token.text}}} closes nothing")
                )
            closed.append(stack.pop())
        elif token.kind == "label" and stack:
            stack[-1].labels.append(token.text)
        else:
            for each in stack:
                each.text.append(
                    token.text if token.kind == "text" else f"\\{token.kind}{{{token.text}}}"
                )
    if stack:
        raise _unclosed(stack[-1].start)
    items = [item for each in sorted(closed, key=lambda each: each.order) for item in each.items()]
    if not items:
        raise InputError(f"{path} has no theorem, proposition, lemma or labelled equation")
    return items


def _unclosed(start: Token) -> InputError:
    return InputError(f"{start.place}: \\begin{{{start.text}}} is not closed")

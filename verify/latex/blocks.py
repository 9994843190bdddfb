"""Cut a LaTeX source into blocks (statements, displayed equations and sentences), and hash the text
of each so that two sources can be compared.
"""

import hashlib
from dataclasses import dataclass, field

from verify.errors import InputError
from verify.latex.source import Source
from verify.latex.tokens import Stream, Token, joined

TEXT, DISPLAY = "text", "equation"
_DISPLAYS = "equation align alignat flalign gather multline eqnarray displaymath"
_SHORT_NAMES = {"thm": "theorem", "theo": "theorem", "lem": "lemma", "prop": "proposition"}
_LAYOUT = """
    abstract acknowledgments acknowledgements algorithm algorithmic aligned alignedat appendices
    appendix array bmatrix cases center description document enumerate figure flushleft flushright
    gathered itemize keywords matrix minipage pmatrix proof quotation quote small split subequations
    subfigure table tabular tabularx tikzpicture wrapfigure definition example notation remark
"""
"""The LaTeX environments that are not mathematical statements. Any other environment, apart from a
displayed equation, counts as a statement, so that no kind of theorem is overlooked.
"""
_REFERENCES = {
    rf"\{command}"
    for command in ["ref", "eqref", "cref", "Cref", "autoref", "pageref", "labelcref", "vref"]
}
_HEADINGS = {r"\section", r"\subsection", r"\subsubsection", r"\paragraph"}
_CLOSERS = {r"\[": r"\]", "$$": "$$"}
_DEEPEST = 20
"""If more statements and equations than this lie inside one another, an end must be missing."""


@dataclass(frozen=True)
class Block:
    """One statement, displayed equation or sentence of a LaTeX source, with its hash and place."""

    kind: str
    """What a piece of a LaTeX source is: "text" for a sentence, "equation" for a displayed
    equation, or the type of a statement, such as "lemma".
    """
    fingerprint: str
    """A hash of the kind and the text of a statement, equation or sentence. It ignores white space,
    comments, labels and the targets of references.
    """
    first: int
    last: int
    labels: tuple[str, ...] = ()
    references: tuple[str, ...] = ()
    file: str = ""
    lines: frozenset[tuple[str, int]] = frozenset()
    """Each pair (file, line number) that holds part of this statement, equation or sentence. The
    set is empty for a block that was loaded from the stored hashes.
    """

    @property
    def is_statement(self) -> bool:
        return self.kind not in (TEXT, DISPLAY)

    @property
    def is_item(self) -> bool:
        """Whether this piece of a LaTeX source is a statement, such as a lemma, or a labelled
        equation.
        """
        return self.is_statement or (self.kind == DISPLAY and bool(self.labels))


@dataclass
class _Open:
    """A statement, displayed equation or sentence of a LaTeX source whose tokens are still being
    read.
    """

    kind: str
    start: Token
    closer: str = ""
    last: int = 0
    text: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    references: list[str] = field(default_factory=list)
    lines: set[tuple[str, int]] = field(default_factory=set)

    def block(self) -> Block:
        digest = hashlib.sha256("".join([self.kind, *self.text]).encode()).hexdigest()[:12]
        where = self.start.line, max(self.last, self.start.line)
        names = tuple(self.labels), tuple(self.references)
        lines = frozenset({(self.start.file, self.start.line), *self.lines})
        return Block(self.kind, digest, *where, *names, self.start.file, lines)


def read_blocks(source: Source) -> list[Block]:
    r"""Return the statements, displayed equations and sentences of a LaTeX source, in the order in
    which they start.

    An equation within a statement is listed by itself, and is also part of the statement's text.
    Raise InputError if the ``\begin`` and ``\end`` of a statement or equation do not pair up.
    """
    stream, found = Stream(list(source)), list[_Open]()
    stack: list[_Open] = []
    while stream:
        token = stream.take()
        if token.text in _HEADINGS:  # a proof's closing box has no full stop to end it
            stack = [block for block in stack if block.kind != TEXT]
        opened = _opens(token, stream, source) if not _closes(token, stack) else None
        for block in stack:
            if not (opened and block.kind == TEXT):
                block.lines.add((token.file, token.line))
        if _closes(token, stack):
            stack.pop().last = token.line
            continue
        if opened:
            stack = [block for block in stack if block.kind != TEXT]
            stack.append(opened)
            found.append(opened)
            if len(stack) > _DEEPEST:  # each token is added to every open block, which is slow
                raise _unclosed(stack[0])
            continue
        if token.text.startswith("end ") and _kind(token.text[4:], source):
            enclosing = [block for block in stack if block.kind != TEXT]
            raise (
                _unclosed(enclosing[-1])
                if enclosing
                else InputError(
                    f"{token.place}: \\end{{{token.text[4:]}}} closes nothing. Remove it, or add "
                    "its \\begin"
                )
            )
        if not stack:
            found.append(_Open(TEXT, token, closer="."))
            stack.append(found[-1])
        _add(token, stream, stack)
    if stack and stack[-1].kind != TEXT:
        raise _unclosed(stack[-1])
    return [block.block() for block in found if block.text or block.labels or block.kind != TEXT]


def _closes(token: Token, stack: list[_Open]) -> bool:
    return bool(stack) and token.text == stack[-1].closer


def _add(token: Token, stream: Stream, stack: list[_Open]) -> None:
    """Add a LaTeX token to the text of every block that is still open. The names in a label or a
    reference are recorded apart from the text, so that renaming a label changes no hash.
    """
    if token.text == r"\label":
        stream.group("[")
        stack[-1].labels.append(joined(stream.argument()))
        return
    targets = joined(stream.argument()).split(",") if token.text in _REFERENCES else []
    for block in stack:
        block.text.append(r"\ref" if targets else token.text)
        block.references += targets
        block.last = token.line


def _opens(token: Token, stream: Stream, source: Source) -> _Open | None:
    """Return the statement or displayed equation that a LaTeX token begins, or None if it begins
    neither.
    """
    if token.text in _CLOSERS:
        return _Open(DISPLAY, token, _CLOSERS[token.text])
    side, _, name = token.text.partition(" ")
    if side != "begin" or not (kind := _kind(name, source)):
        return None
    if name.rstrip("*") == "restatable":  # [title]{environment}{macro}
        title, inner, _ = stream.group("["), joined(stream.argument()), stream.argument()
        stream.put([token._replace(text=f"[{joined(title)}]")] if title else [])
        kind = _kind(inner, source) or inner
    return _Open(kind, token, f"end {name}")


def _kind(environment: str, source: Source) -> str | None:
    """Return what a LaTeX environment holds: "equation", the type of a statement such as "lemma",
    or None if it is neither.
    """
    name = source.definitions.kinds.get(environment, environment.rstrip("*").lower())
    if name in _DISPLAYS.split():
        return DISPLAY
    return None if not name or name in _LAYOUT.split() else _SHORT_NAMES.get(name, name)


def _unclosed(opened: _Open) -> InputError:
    side, _, name = opened.start.text.partition(" ")
    shown = f"\\begin{{{name}}}" if name else side
    return InputError(
        f"{opened.start.place}: {shown} is not closed. Close it, and check that the source compiles"
    )

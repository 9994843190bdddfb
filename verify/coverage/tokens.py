"""A LaTeX source as one stream of tokens, with its inputs in place and its comments left out."""

import os
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pylatexenc import latexwalker

from verify.errors import InputError
from verify.reading import decode, read_bytes

LARGEST_FILE = 20 * 10**6
MOST_FILES = 2000

_INPUTS = {"input", "include", "subfile"}
_NOT_TYPESET = {"comment", "verbatim", "verbatim*", "Verbatim", "lstlisting", "minted"}
_ARGUMENT = re.compile(r"(?:\s|%.*\n)*(?:\{\s*([^{}]*?)\s*\}|([^\s{}\\%]+))")
_CONDITIONAL = re.compile(r"\\(if(?!f\b|thenelse\b)[a-zA-Z]*|else\b|fi\b)|\\.|%.*")
_VERB = re.compile(r"\*?(.).*?\1")
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_DEFINITION = re.compile(rf"\*?\s*(?:\\[a-zA-Z@]+|{_GROUP})(?:\s*\[[^\]]*\]|#\d)*\s*{_GROUP}")
_DEFINERS = {"newcommand", "renewcommand", "providecommand", "def"}


@dataclass(frozen=True)
class Token:
    kind: str
    """begin, end, label or text."""
    text: str
    path: Path
    line: int

    @property
    def place(self) -> str:
        return f"{self.path}:{self.line}"


class Source:
    def __init__(self, main: Path) -> None:
        self._main, self._files_read = main, 0

    def __iter__(self) -> Iterator[Token]:
        return self._tokens(self._main, ())

    def _tokens(self, path: Path, including: tuple[Path, ...]) -> Iterator[Token]:
        self._files_read += 1
        if self._files_read > MOST_FILES or len(including) > 50:
            raise InputError(
                f"{self._main} has more than {MOST_FILES} inputs, or nests them over 50 deep"
            )
        text = unicodedata.normalize("NFC", decode(read_bytes(path, LARGEST_FILE), path))
        line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        walker, at = latexwalker.LatexWalker(text, tolerant_parsing=True), 0
        while True:
            try:
                token = walker.get_token(at)
            except latexwalker.LatexWalkerEndOfStream:
                return
            line = bisect_right(line_starts, token.pos)
            at = token.pos + token.len
            macro = token.arg if token.tok == "macro" else None
            if token.tok == "comment":
                continue
            if macro == "endinput" or (token.tok, token.arg) == ("end_environment", "document"):
                return
            if token.tok == "begin_environment" and token.arg in _NOT_TYPESET:
                closing = f"\\end{{{token.arg}}}"
                at = len(text) if (found := text.find(closing, at)) < 0 else found + len(closing)
            elif token.tok in ("begin_environment", "end_environment"):
                yield Token(token.tok.removesuffix("_environment"), token.arg, path, line)
            elif macro == "iffalse":
                at = _after_false_branch(text, at)
            elif macro in _DEFINERS and (match := _DEFINITION.match(text, at)):
                at = match.end()
            elif macro == "label" and (match := _ARGUMENT.match(text, at)):
                at = match.end()
                yield Token("label", match[1] or match[2] or "", path, line)
            elif macro in _INPUTS and (match := _ARGUMENT.match(text, at)):
                at = match.end()
                chain = (*including, path.resolve())
                yield from self._tokens(
                    self._find(match[1] or match[2] or "", path, line, chain), chain
                )
            else:
                if macro == "verb" and (match := _VERB.match(text, at)):
                    at = match.end()
                yield Token("text", "".join(text[token.pos : at].split()), path, line)

    def _find(self, name: str, path: Path, line: int, chain: tuple[Path, ...]) -> Path:
        name = name.strip('"')
        for folder in (self._main.parent, path.parent):
            for candidate in (folder / f"{name}.tex", folder / name):
                if os.path.isfile(candidate):  # noqa: PTH113 (never raises, however odd the name)
                    if candidate.resolve() in chain:
                        raise InputError(f"{path}:{line}: {candidate} inputs itself")
                    return candidate
        raise InputError(f"{path}:{line}: cannot find the input {name!r}")


def _after_false_branch(text: str, at: int) -> int:
    depth = 0
    for match in _CONDITIONAL.finditer(text, at):
        word = match[1] or ""
        if depth == 0 and word in ("else", "fi"):
            return match.end()
        depth += word.startswith("if") - (word == "fi")
    return at  # not a conditional after all, as in \let\ifdraft\iffalse

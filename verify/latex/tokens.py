"""A LaTeX text as tokens, without its comments, and the arguments that follow a command."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""
    (?P<unseen> %.* | \s+
        | \\begin\s*\{(?P<raw>comment|[vV]erbatim\*?|lstlisting|minted|thebibliography)\}
          (?s:.*?) (?:\\end\{(?P=raw)\} | \Z) )
    | \\verb\*?(?P<bar>[^a-zA-Z\s]).*?(?P=bar) | \\(?:url|href)\s*\{[^{}\#]*(?:\#\D[^{}]*)?\}
    | (?:(?<=\\input)|(?<=\\include)|(?<=\\subfile))(?P<file>\{[^{}\\%\#\n]*\})
    | \\[a-zA-Z@]+ | \\(?s:.) | \#\d | \$\$ | [^\W\d_]+ | .
    """,
    re.VERBOSE,
)
_CLOSERS = {"{": "}", "[": "]"}


class Token(NamedTuple):
    text: str
    file: str
    line: int

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"


def tokenise(text: str, file: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(unicodedata.normalize("NFC", text)):
        if not match["unseen"] and match[0].strip() not in ("\\", "~"):  # those two are spaces
            yield Token(match[0], file, line)
        line += match[0].count("\n")


def joined(tokens: list[Token] | None) -> str:
    return "".join(each.text for each in tokens or [])


class Stream:
    """Tokens still to be read. More can be put in front, as a macro or an input does."""

    def __init__(self, tokens: list[Token]) -> None:
        self._rest = tokens[::-1]

    def __len__(self) -> int:
        return len(self._rest)

    def take(self) -> Token:
        return self._rest.pop()

    def put(self, tokens: list[Token]) -> None:
        self._rest += reversed(tokens)

    def peek(self) -> str:
        return self._rest[-1].text if self._rest else ""

    def skip(self, text: str) -> bool:
        return self.peek() == text and bool(self.take())

    def argument(self) -> list[Token]:
        """A group without its braces, or else one command or character."""
        if (group := self.group("{")) is not None or not self:
            return group or []
        first = self.take()
        if first.text.isalpha() and first.text[1:]:
            self.put([first._replace(text=first.text[1:])])
            first = first._replace(text=first.text[0])
        return [first]

    def group(self, opener: str) -> list[Token] | None:
        if not self.skip(opener):
            return None
        inside, depth = [], 0
        while self and (depth or self.peek() != _CLOSERS[opener]):
            inside.append(token := self.take())
            depth += (token.text == "{") - (token.text == "}")
        self.skip(_CLOSERS[opener])
        return inside

    def skip_false_branch(self) -> None:
        depth = 0
        while self:
            text = self.take().text
            if depth == 0 and text in (r"\else", r"\fi"):
                return
            opens = text.startswith(r"\if") and text not in (r"\iff", r"\ifthenelse")
            depth += opens - (text == r"\fi")

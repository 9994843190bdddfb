"""Split LaTeX text into tokens, without comments or white space, and read commands' arguments from
those tokens.
"""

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
    """Yield the tokens of LaTeX text: commands, words and single symbols, each with its file and
    line.

    Comments, white space, verbatim environments and the bibliography are left out.
    """
    line = 1
    for match in _TOKEN.finditer(unicodedata.normalize("NFC", text)):
        # In LaTeX, a tilde and a backslash before white space are spaces too.
        if not match["unseen"] and match[0].strip() not in ("\\", "~"):
            yield Token(match[0], file, line)
        line += match[0].count("\n")


def joined(tokens: list[Token] | None) -> str:
    return "".join(token.text for token in tokens or [])


class Stream:
    """A queue of the LaTeX tokens that are still to be read. More can be put at its front, as
    happens when a macro is expanded or a file is input.
    """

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
        """Drop the next token if it has the given text, and return whether it did."""
        return self.peek() == text and bool(self.take())

    def argument(self) -> list[Token]:
        """Take one argument of a LaTeX command from the stream, and return its tokens: the contents
        of a group in braces, or else a single command or character.
        """
        if (group := self.group("{")) is not None or not self:
            return group or []
        first = self.take()
        if first.text.isalpha() and first.text[1:]:
            self.put([first._replace(text=first.text[1:])])
            first = first._replace(text=first.text[0])
        return [first]

    def group(self, opener: str) -> list[Token] | None:
        """Take a LaTeX group that starts with ``opener``, "{" or "[", from the stream, and return
        the tokens inside it. Return None if no such group comes next.
        """
        if not self.skip(opener):
            return None
        inside, depth = [], 0
        while self and (depth or self.peek() != _CLOSERS[opener]):
            inside.append(token := self.take())
            depth += (token.text == "{") - (token.text == "}")
        self.skip(_CLOSERS[opener])
        return inside

    def skip_false_branch(self) -> None:
        r"""Drop the tokens that follow LaTeX's ``\iffalse``, through its matching ``\else`` or
        ``\fi``.
        """
        depth = 0
        while self:
            text = self.take().text
            if depth == 0 and text in (r"\else", r"\fi"):
                return
            opens = text.startswith(r"\if") and text not in (r"\iff", r"\ifthenelse")
            depth += opens - (text == r"\fi")

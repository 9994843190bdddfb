"""Print text safely, so that escape codes in a user's file or column names cannot control the
terminal.
"""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, ConsoleRenderable, RenderHook, RenderResult

# This matches control codes, line separators and overrides of the writing direction. It also
# matches what a text file cannot hold, such as the surrogates in which Python keeps the bytes of
# a file name that is not UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(line: str) -> str:
    r"""Return a line of text with a backslash escape in place of each character that a terminal
    would obey as a command, or that a text file cannot hold.

    >>> print(printable("größe\x1b[2J\n"), printable(b"caf\xe9".decode(errors="surrogateescape")))
    größe\x1b[2J\n caf\xe9
    """
    return _UNPRINTABLE.sub(lambda match: _escape(match[0]), line)


def printable_lines(lines: Iterable[str]) -> str:
    """Join lines with line feeds, after escaping the control characters within each line."""
    return "\n".join(map(printable, lines))


def console(*, stderr: bool = False, soft_wrap: bool = False) -> Console:
    """Return a Rich console that prints text literally: it interprets no markup, and shows any
    terminal escape code in the text as a backslash escape.
    """
    made = Console(stderr=stderr, soft_wrap=soft_wrap, markup=False, highlight=False, emoji=False)
    made.push_render_hook(_EscapeEverything())
    return made


def print_error(message: str) -> None:
    """Print a message on standard error as one printable line that begins with "Error:"."""
    print(f"Error: {printable(message)}", file=sys.stderr)


def _escape(character: str) -> str:
    is_undecodable_byte = "\udc80" <= character <= "\udcff"
    return rf"\x{ord(character) - 0xDC00:02x}" if is_undecodable_byte else ascii(character)[1:-1]


@dataclass(frozen=True)
class _Escaped:
    """A wrapper for a Rich renderable that escapes the control characters in its text, and keeps
    its colours and styles.
    """

    renderable: ConsoleRenderable

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for segment in console.render(self.renderable, options):
            if segment.control:
                yield segment
            else:
                yield segment._replace(text=printable_lines(segment.text.split("\n")))


class _EscapeEverything(RenderHook):
    def process_renderables(self, renderables: list[ConsoleRenderable]) -> list[ConsoleRenderable]:
        return [_Escaped(renderable) for renderable in renderables]

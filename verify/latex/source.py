r"""Read a LaTeX source as one stream of tokens, following its ``\input`` commands and expanding its
macros.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from verify.errors import InputError
from verify.latex.definitions import Definitions
from verify.latex.project import LARGEST_TEXT, Project, too_much_text
from verify.latex.tokens import Stream, Token, joined, tokenise
from verify.reading import decode

MOST_FILES = 2000
MOST_EXPANDED_TOKENS = 3 * 10**6
MOST_TOKENS_OF_ONE_CALL = 10**5
"""The most tokens that one call of a LaTeX macro may expand to, counting the macros that it calls
in turn. A call that gives more is taken to be an endless recursion.
"""

_INPUTS = {r"\input", r"\include", r"\subfile"}
_IMPORTS = {
    rf"\{prefix}{command}"
    for prefix in ("", "sub")
    for command in ("import", "inputfrom", "includefrom")
}
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_PICTURES = ("figure", "figure*", "tikzpicture", "wrapfigure")
_END_OF_FILE = "end of file"
_COMMENT_OR_PLAIN_INPUT = re.compile(rb"%.*|\\(?:input|include|subfile)\{([^{}\\%\n]*)\}")


class _Expansions:
    """A count of the tokens that LaTeX macros expand to, so that a macro which calls itself without
    end is refused early.
    """

    def __init__(self) -> None:
        self._in_all = self._in_this_call = 0
        self._furthest = (0, 0)

    def count(self, macro: Token, tokens: int, *, unread: int, files_read: int) -> None:
        """Count one expansion of a LaTeX macro into ``tokens`` tokens, and raise InputError past a
        limit.

        ``unread`` is the number of tokens that follow the macro's arguments. With ``files_read``,
        it tells how far into the source the call lies.
        """
        self._in_all += tokens + 1
        self._in_this_call += tokens + 1
        # A call that is written in the source lies further on than every call before it, and starts
        # a new count. A call that comes from another macro's body does not.
        if (position := (files_read, -unread)) > self._furthest:
            self._furthest, self._in_this_call = position, 0
        if self._in_this_call > MOST_TOKENS_OF_ONE_CALL or self._in_all > MOST_EXPANDED_TOKENS:
            raise InputError(
                f"{macro.place}: the macro {macro.text} expands without end, or past the limit of "
                f"{MOST_TOKENS_OF_ONE_CALL:,} tokens for one call or {MOST_EXPANDED_TOKENS:,} in "
                "all. This tool does not evaluate conditionals, so remove any macro that calls "
                "itself"
            )


class Source:
    r"""A LaTeX source that, when iterated once, yields the tokens of the document's body, with
    input files in place and macros expanded.

    ``\begin{NAME}`` and ``\end{NAME}`` come as the single tokens "begin NAME" and "end NAME".
    """

    def __init__(self, project: Project, audited_macros: Collection[str] = ()) -> None:
        self._project, self._audited_macros = project, audited_macros
        self.definitions = Definitions()
        self.not_found: list[str] = []
        """The names of missing files that LaTeX's preamble or a figure inputs. Such files hold no
        statement, and may be part of the TeX installation, so their absence is no error.
        """
        self.texts: dict[str, str] = {}
        """The text of each file of the LaTeX source that has been read so far, by file name."""
        self.typeset: dict[tuple[str, int], int] = {}
        """For each pair (file, line number) that has given text to the document, its rank in the
        order in which LaTeX reads those lines.
        """
        self._stream, self._open = Stream([]), [project.main]
        self._files_read = self._bytes_read = 0
        self._in_preamble, self._pictures = False, 0

    def __iter__(self) -> Iterator[Token]:
        self._require_within_limits()
        stream, expansions = self._stream, _Expansions()
        stream.put(self._tokens(self._project.main))
        while stream:
            token = stream.take()
            if token.text in (r"\begin", r"\end"):
                token = token._replace(text=f"{token.text[1:]} {joined(stream.argument())}")
            if macro := self.definitions.macros.get(token.text):
                body = macro.expand(stream, token)
                expansions.count(token, len(body), unread=len(stream), files_read=self._files_read)
                stream.put(body)
            elif token.text == "end document" and not self._open[1:]:
                return
            elif not (
                self.definitions.take(token, stream) or self._obey(token) or self._in_preamble
            ):
                self.typeset.setdefault((token.file, token.line), len(self.typeset))
                yield token._replace(text=token.text.rstrip())

    def _obey(self, token: Token) -> bool:
        r"""Carry out a LaTeX command that controls what is read, such as ``\input`` or
        ``\iffalse``.

        Return whether the token was such a command, and so is not part of the document's text.
        """
        stream, (side, _, name) = self._stream, token.text.partition(" ")
        if name in _PICTURES:
            self._pictures += 1 if side == "begin" else -1
        if token.text in _PACKAGES:
            self._in_preamble |= token.text == r"\documentclass"
            stream.group("[")
            for package in joined(stream.argument()).split(","):
                self._harvest(package + _PACKAGES[token.text])
        elif name == "document":
            self._in_preamble = False
        elif token.text == r"\iffalse":
            stream.skip_false_branch()
        elif token.text == r"\endinput":
            while stream and stream.peek() != _END_OF_FILE:
                stream.take()
        elif token.text == _END_OF_FILE:
            self._open.pop()
        elif token.text in _INPUTS | _IMPORTS:
            stream.skip("*")
            folder = joined(stream.argument()) if token.text in _IMPORTS else ""
            self._input(posixpath.join(folder, self._file_name(token)), token)
        else:
            return token.text in (r"\else", r"\fi")
        return True

    def _file_name(self, at: Token) -> str:
        r"""Take from the stream the file name that follows a LaTeX command such as ``\input``."""
        # A plain name in braces is one token, so that it keeps its spaces.
        if self._stream.peek().startswith("{") and self._stream.peek()[1:]:
            return self._stream.take().text[1:-1].strip(' "')
        if (group := self._stream.group("{")) is None:  # as in \input intro
            group = []
            while (
                self._stream
                and self._stream.peek()[0] not in "\\{}"
                and self._stream.peek() != _END_OF_FILE
            ):
                if (token := self._stream.take()).line != at.line:
                    self._stream.put([token])
                    break
                group.append(token)
        return "".join(map(self._in_a_file_name, group)).strip('"')

    def _in_a_file_name(self, token: Token) -> str:
        """Return the text that a LaTeX token stands for within the name of an input file."""
        if macro := self.definitions.macros.get(token.text):
            return joined(macro.body)
        return Path(self._project.main).stem if token.text == r"\jobname" else token.text

    def _require_within_limits(self) -> None:
        """Raise InputError if a LaTeX source inputs too many files or too much text.

        Splitting the text into tokens is slow, so this quick first look follows only the inputs
        whose file names are written out without macros.
        """
        waiting, files, size = [self._project.main], 0, 0
        seen: set[str] = set()
        while waiting:
            data = self._project.read(file := waiting.pop()) or b""
            files, size = files + 1, size + len(data)
            self._refuse_beyond_limits(files, size)
            if file not in seen:  # a file that inputs itself gets a message of its own later
                seen.add(file)
                names = filter(None, _COMMENT_OR_PLAIN_INPUT.findall(data))
                for name, times in Counter(names).most_common(MOST_FILES):
                    found = self._find(name.decode(errors="replace").strip(), beside=file)
                    waiting += [found] * times if found else []

    def _refuse_beyond_limits(self, files: int, size: int) -> None:
        if files > MOST_FILES:
            raise InputError(
                f"{self._project.main} inputs more files than the limit of {MOST_FILES}. Leave "
                "out those that are not part of the paper"
            )
        if size > LARGEST_TEXT:
            raise too_much_text(self._project.main)

    def _find(self, name: str, beside: str, nearest_first: bool = False) -> str | None:
        r"""Return the path of the file that a LaTeX ``\input`` names, or None if there is no such
        file.

        Look in the main file's folder and then in the folder of ``beside``, the file that holds the
        command. ``nearest_first`` reverses that order.
        """
        folders = [posixpath.dirname(file) for file in (self._project.main, beside)]
        candidates = (
            posixpath.normpath(posixpath.join(folder, name + suffix))
            for folder in (reversed(folders) if nearest_first else folders)
            for suffix in (".tex", "")
        )
        return next((file for file in candidates if self._project.read(file) is not None), None)

    def _input(self, name: str, at: Token) -> None:
        file = self._find(name, beside=at.file, nearest_first=at.text.startswith(r"\sub"))
        if file is None and (self._in_preamble or self._pictures):
            self.not_found.append(name)
        elif file is None:
            raise InputError(
                f"{at.place}: cannot find the input {name!r}. Add that file to the source, or "
                "remove the command that inputs it"
            )
        elif file in self._open:
            raise InputError(
                f"{at.place}: {file} inputs itself, directly or through other files. Remove the "
                "command that inputs it here"
            )
        else:
            self._open.append(file)
            self._stream.put([*self._tokens(file), at._replace(text=_END_OF_FILE)])

    def _tokens(self, file: str) -> list[Token]:
        if (data := self._project.read(file)) is None:
            return []
        self._files_read, self._bytes_read = self._files_read + 1, self._bytes_read + len(data)
        self._refuse_beyond_limits(self._files_read, self._bytes_read)
        self.texts[file] = decode(data, Path(file))
        return list(tokenise(self.texts[file], file))

    def _harvest(self, package: str) -> None:
        """Read definitions from a LaTeX package or class file that lies beside the main file.

        Keep only its types of theorem and the macros that the audited paper also defines. Its other
        definitions are taken to be layout.
        """
        file = posixpath.normpath(posixpath.join(posixpath.dirname(self._project.main), package))
        stream, found = Stream(self._tokens(file)), Definitions()
        while stream:
            found.take(stream.take(), stream)
        self.definitions.kinds |= found.kinds
        self.definitions.macros |= {
            name: macro for name, macro in found.macros.items() if name in self._audited_macros
        }

"""A source as one stream of tokens, with its inputs in place and its macros expanded."""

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
"""A macro call that gives more tokens than this, through the macros in it, is taken for endless."""

_INPUTS = {r"\input", r"\include", r"\subfile"}
_IMPORTS = {rf"\{sub}{it}" for sub in ("", "sub") for it in ("import", "inputfrom", "includefrom")}
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_PICTURES = ("figure", "figure*", "tikzpicture", "wrapfigure")
_END_OF_FILE = "end of file"
_COMMENT_OR_PLAIN_INPUT = re.compile(rb"%.*|\\(?:input|include|subfile)\{([^{}\\%\n]*)\}")


class _Expansions:
    """Counts the tokens that macros give, so that one which calls itself is refused early."""

    def __init__(self) -> None:
        self._in_all = self._in_this_call = 0
        self._furthest = (0, 0)

    def count(self, macro: Token, tokens: int, *, unread: int, files_read: int) -> None:
        """Count one expansion. ``unread`` is the number of tokens that follow its arguments."""
        self._in_all += tokens + 1
        self._in_this_call += tokens + 1
        # A call in the source itself lies further on than any before it. One in a macro does not.
        if (position := (files_read, -unread)) > self._furthest:
            self._furthest, self._in_this_call = position, 0
        if self._in_this_call > MOST_TOKENS_OF_ONE_CALL or self._in_all > MOST_EXPANDED_TOKENS:
            raise InputError(
                f"{macro.place}: the macro {macro.text} expands without end, or nearly so. "
                "Conditionals are not evaluated here, so take out a macro that calls itself"
            )


class Source:
    """An environment's ends come as the single tokens "begin NAME" and "end NAME"."""

    def __init__(self, project: Project, audited_macros: Collection[str] = ()) -> None:
        self._project, self._audited_macros = project, audited_macros
        self.definitions = Definitions()
        self.not_found: list[str] = []
        """Inputs that hold no statement: those of the preamble and of figures."""
        self.texts: dict[str, str] = {}
        """The text of each file that has been read, by its name."""
        self.typeset: dict[tuple[str, int], int] = {}
        """Each file and line that has given a token, and how many such lines came before it."""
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
        if self._stream.peek().startswith("{") and self._stream.peek()[1:]:  # with its spaces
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
        macros = self.definitions.macros
        return "".join(
            joined(macros[it.text].body) if it.text in macros else it.text for it in group
        ).strip('"')

    def _require_within_limits(self) -> None:
        """Add up the files that are input by a plain name, since reading them as tokens is slow."""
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
        """Find an input in the folder of the main file, or in that of the file which names it."""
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
            raise InputError(f"{at.place}: cannot find the input {name!r}")
        elif file in self._open:
            raise InputError(f"{at.place}: {file} inputs itself")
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
        """Of a local package, only statements and the paper's own macros: the rest is layout."""
        file = posixpath.normpath(posixpath.join(posixpath.dirname(self._project.main), package))
        stream, found = Stream(self._tokens(file)), Definitions()
        while stream:
            found.take(stream.take(), stream)
        self.definitions.kinds |= found.kinds
        self.definitions.macros |= {
            name: it for name, it in found.macros.items() if name in self._audited_macros
        }

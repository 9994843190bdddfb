"""Read the definitions in a LaTeX source: its macros, its environments and its types of theorem."""

import re
from dataclasses import dataclass, field

from verify.latex.tokens import Stream, Token, joined

_COMMANDS = {r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"}
_THEOREMS = {r"\newtheorem", r"\spnewtheorem", r"\newmdtheoremenv"}


@dataclass(frozen=True)
class Macro:
    """A LaTeX macro: the tokens of its body, and the number of arguments that it takes."""

    body: list[Token]
    count: int = 0
    default: list[Token] | None = None
    """The default value of a LaTeX macro's optional first argument, or None if it has no optional
    argument.
    """

    def expand(self, stream: Stream, at: Token) -> list[Token]:
        """Take a LaTeX macro's arguments from the stream, and return its body with them filled in.

        The body's tokens get the file and line of the call ``at``, so that a change to the macro's
        definition shows at each place where the macro is used.
        """
        given = []
        if self.default is not None:
            given.append(self.default if (first := stream.group("[")) is None else first)
        given += [stream.argument() for _ in range(self.count - len(given))]
        arguments = {f"#{number}": argument for number, argument in enumerate(given, 1)}
        return [
            expanded
            for token in self.body
            for expanded in arguments.get(token.text, [at._replace(text=token.text)])
        ]


@dataclass
class Definitions:
    macros: dict[str, Macro] = field(default_factory=dict)
    """The macros that a LaTeX source defines, by name. An environment is stored as two macros,
    named "begin NAME" and "end NAME".
    """
    kinds: dict[str, str] = field(default_factory=dict)
    """The printed name, in lower case, of each theorem-like environment that a LaTeX source
    declares: for example, "lemma" for an environment ``lem``.
    """

    def take(self, token: Token, stream: Stream) -> bool:
        r"""If a LaTeX token starts a definition, such as ``\newcommand``, read the rest from the
        stream and record it. Return whether the token started one.
        """
        if token.text in _COMMANDS:
            stream.skip("*")
            name, macro = joined(stream.argument()), _parameters_and_body(stream)
            if token.text != r"\providecommand" or name not in self.macros:
                self.macros[name] = macro
        elif token.text in (r"\def", r"\gdef", r"\edef"):
            name, count = joined(stream.argument()), 0
            while stream and stream.peek() != "{":
                count += stream.take().text.startswith("#")
            self.macros[name] = Macro(stream.argument(), count)
        elif token.text == r"\let":
            name, _, other = joined(stream.argument()), stream.skip("="), stream.argument()
            # A trailing space marks a built-in command, so that the alias keeps the built-in
            # meaning even if the source redefines that command later.
            plain = Macro([part._replace(text=part.text + " ") for part in other])
            self.macros[name] = self.macros.get(joined(other), plain)
        elif token.text == r"\DeclareMathOperator":
            stream.skip("*")
            name, words = joined(stream.argument()), joined(stream.argument())
            self.macros[name] = Macro([token._replace(text=rf"\operatorname{{{words}}}")])
        elif token.text in (r"\newenvironment", r"\renewenvironment"):
            name = joined(stream.argument())
            self.macros[f"begin {name}"] = _parameters_and_body(stream)
            self.macros[f"end {name}"] = Macro(stream.argument())
        elif token.text in _THEOREMS:
            stream.skip("*")
            _, name, _ = stream.group("["), joined(stream.argument()), stream.group("[")
            self.kinds[name] = _kind(joined(stream.argument()))
            stream.group("[")
        elif token.text == r"\declaretheorem":
            before, name, after = stream.group("["), joined(stream.argument()), stream.group("[")
            title = re.search(r"(?:name|title)=([^,]*)", f"{joined(before)},{joined(after)}")
            self.kinds[name] = _kind(title[1] if title else name)
        else:
            return False
        return True


def _parameters_and_body(stream: Stream) -> Macro:
    count, default = joined(stream.group("[")), stream.group("[")
    return Macro(stream.argument(), int(count) if count in list("123456789") else 0, default)


def _kind(title: str) -> str:
    """Return "theorem", "proposition" or "lemma" if a LaTeX environment's printed title contains
    that word, and otherwise the whole title in lower case.
    """
    title = title.lower()
    return next((kind for kind in ("theorem", "proposition", "lemma") if kind in title), title)

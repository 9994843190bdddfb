r"""Read the LaTeX of a statement, so that a check takes the very formula that a reader sees.

A name directly before a bracket is a function, and with a space between it is a factor. What could
be read in two ways, such as ``1/2n``, is refused. Probabilities, means and norms are not looked
into: each is a name, except that a probability is a function of its last threshold.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple


class Node(NamedTuple):
    operation: str
    operands: tuple[Any, ...]


class Said(NamedTuple):
    """The formulas of a step: those before its word "then" are hypotheses, the rest conclusions.

    In the setting, an equation for h(x) or for C_j defines it for all x or j.
    """

    setting: tuple[Node, ...]
    hypotheses: tuple[Node, ...]
    conclusions: tuple[Node, ...]
    premises: tuple["Said", ...] = ()


_END = r"(?![a-zA-Z])"
_RELATION = rf"(?:[=<>]|\\(?:le|ge|ne|in|notin|sim){_END})"
_GREEK = "alpha|beta|gamma|delta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|psi|omega|ell"
_LETTER = rf"(?:[a-zA-Z]|\\(?:{_GREEK}|varepsilon|Delta|Gamma|Phi|Psi|Pi){_END})"
_STYLED = rf"\\(?:tilde|bar|mathcal) {_LETTER}|\\mathrm\{{\w+\}}"
_NAME = rf"({_STYLED}|{_LETTER})(?:_(\{{[^{{}}]*\}}|{_LETTER}|[\d*+-]))?('*(?:\^(?:\\circ|\+))?)"
_SPACE = re.compile(rf"(?:\s|\\[,;!]|\\(?:left|right){_END})*")
_STOP = rf"$|[-+)\]}},]|{_RELATION}|\\(?:rfloor|rceil|land|lor|Rightarrow|Leftrightarrow|to){_END}"
_BRACKETS = {"(": r"\)", "[": r"\]", "{": r"\}", r"\lfloor": r"\\rfloor", r"\lceil": r"\\rceil"}
_ARGUMENTS = {"frac": 2, "binom": 2, "sqrt": 1, "ln": 1, "exp": 1, "cos": 1, "sin": 1}
_RELATIONS = {"=", "<", ">", "le", "ge", "ne", "in", "notin", "sim", "natural"}
LOGICAL = {"and", "or", "implies", "iff", *_RELATIONS}


@cache
def key(latex: str) -> str:
    r"""A name as the checks look it up.

    >>> key(r"\mu_*"), key(r"\mathbb P(X \ge)")
    ('mu_*', 'P(Xge)')
    """
    return re.sub(
        rf"\\(left|right|math(?:bb|rm|cal)|operatorname){_END}|\\[,;!]|[\\\s{{}}]", "", latex
    )


def read(setting: str, statement: str, premises: tuple[Said, ...] = ()) -> Said:
    *given, concluded = re.split(r"\b[Tt]hen\b", statement, maxsplit=1)
    return Said(formulas(setting), formulas("".join(given)), formulas(concluded), premises)


def formulas(text: str) -> tuple[Node, ...]:
    """What a text asserts between dollar signs. The rest, such as a lone name, is a mention."""
    pieces = (each for each in re.findall(r"\$([^$]+)\$", text) if re.search(_RELATION, each))
    return tuple(node for node in map(parse, pieces) if node.operation in LOGICAL)


def links(formulas: Iterable[Node]) -> Iterator[Node]:
    """Chains and conjunctions, taken apart."""
    for each in formulas:
        yield from links(each.operands) if each.operation == "and" else [each]


@cache
def parse(latex: str) -> Node:
    reader = _Reader(latex)
    node = reader.formula()
    reader.expect("$")
    return node


def _node(operation: str, *operands: Any) -> Node:
    return Node(operation, operands)


@cache
def _pattern(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)


class _Reader:
    def __init__(self, latex: str) -> None:
        self.latex, self.at = latex, 0
        self.closer = "$"
        """What else ends a product here: the bar of an absolute value, or the dx of an integral."""

    def sees(self, pattern: str) -> re.Match[str] | None:
        space = _SPACE.match(self.latex, self.at)
        return _pattern(pattern).match(self.latex, space.end() if space else self.at)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def expect(self, pattern: str) -> re.Match[str]:
        if not (found := self.take(pattern)):
            raise ValueError(f"cannot read {self.latex!r} from {self.latex[self.at :]!r}")
        return found

    def until(self, closer: str, read: Callable[[], Any]) -> Any:
        outer, self.closer = self.closer, closer
        found, self.closer = read(), outer
        return found

    def formula(self) -> Node:
        left = self.joined("or", r"\\lor", lambda: self.joined("and", r"\\land", self.chain))
        if arrow := self.take(r"\\(Right|Leftright)arrow"):
            return _node("implies" if arrow[1] == "Right" else "iff", left, self.formula())
        return left

    def joined(self, operation: str, sign: str, read: Callable[[], Node]) -> Node:
        parts = [read()]
        while self.take(sign):
            parts.append(read())
        return _node(operation, *parts) if parts[1:] else parts[0]

    def chain(self) -> Node:
        left, links = self.sum(), []
        if self.take(r"\\in \\mathbb N"):
            return _node("natural", left)
        while sign := self.take(_RELATION):
            links.append(_node(key(sign[0]), left, left := self.sum()))
        return _node("and", *links) if links[1:] else (*links, left)[0]

    def sum(self) -> Node:
        total = _node("negative", self.product()) if self.take("-") else self.product()
        while sign := self.take("[-+]"):
            total = _node(sign[0], total, self.product())
        return total

    def product(self) -> Node:
        total, divided = self.power(), False
        while not (self.sees(_STOP) or self.sees(self.closer)):
            sign = self.expect(r"/|\\cdot" if divided else r"/|\\cdot|\*|")[0]
            divided = sign == "/"
            total = _node("/" if divided else "*", total, self.power())
        return total

    def power(self) -> Node:
        if self.take(r"e\^"):
            return _node("exp", self.argument())
        base = self.atom()
        while mark := self.take(r"\^|!|_\+"):
            if mark[0] == "^":
                base = _node("^", base, self.argument())
            else:
                base = (
                    _node("factorial", base) if mark[0] == "!" else _node("max", base, parse("0"))
                )
        return base

    def argument(self) -> Node:
        """One token or one group, as LaTeX takes it."""
        if token := self.take(rf"\d|{_LETTER}"):
            return parse(token[0])
        return self.atom()

    def atom(self) -> Node:
        if number := self.take(r"\d+(\.\d+)?"):
            return _node("number", Fraction(number[0]))
        if bracket := self.take(r"[(\[{]|\\lfloor|\\lceil"):
            inner: Node = self.until("$", self.formula)
            self.expect(_BRACKETS[bracket[0]])
            return _node(bracket[0][2:], inner) if bracket[0][2:] else inner
        if self.take(r"\|"):
            inner = self.until(r"\|", self.sum)
            self.expect(r"\|")
            return _node("abs", inner)
        if macro := self.take(rf"\\({'|'.join(_ARGUMENTS)}){_END}"):
            read = self.argument if macro[1] in ("frac", "binom", "sqrt") else self.atom
            operands = [read() for _ in range(_ARGUMENTS[macro[1]])]
            return _node("/" if macro[1] == "frac" else macro[1], *operands)
        if macro := self.take(r"\\(min|max)"):
            return _node(macro[1], *self.arguments())
        if self.take(r"\\mathbf 1_"):
            return _node("indicator", self.atom())
        if self.take(r"\\infty"):
            return _node("infinity")
        return self.binder() or self.opaque() or self.name()

    def arguments(self) -> list[Node]:
        self.expect(r"\(")
        found = [self.until("$", self.sum)]
        while self.expect(r"[,)]")[0] == ",":
            found.append(self.until("$", self.sum))
        return found

    def binder(self) -> Node | None:
        """Its operands are the bound name, the body and the limits."""
        if self.take(r"\\int_"):
            low, _, high = self.argument(), self.expect(r"\^"), self.argument()
            differential = rf"(?<=\\,)d({_LETTER})"
            body = self.until(differential, self.product)
            return _node("integral", key(self.expect(differential)[1]), body, low, high)
        if macro := self.take(rf"\\(sum|prod)_\{{({_LETTER}) ?="):
            low, _, high = self.sum(), self.expect(r"\}\^"), self.argument()
            return _node(macro[1], key(macro[2]), self.product(), low, high)
        if macro := self.take(rf"\\lim_\{{({_LETTER}) \\to"):
            point, _ = self.sum(), self.expect(r"\}")
            return _node("limit", key(macro[1]), self.product(), point)
        if macro := self.take(rf"\\partial_({_LETTER})"):
            return _node("derivative", key(macro[1]), self.power())
        return None

    def opaque(self) -> Node | None:
        if found := self.take(r"\\\|.*?\\\|(_1)?|(\\mathbb E|\\operatorname\{\w+\})\[[^\]]*\]"):
            return _node("name", key(found[0]), None)
        if not (found := self.take(r"\\mathbb P\(")):
            return None
        depth = 1
        while depth:
            depth += {"(": 1, ")": -1}.get(self.expect(".")[0], 0)
        event = self.latex[found.start() : self.at - 1]
        if split := re.fullmatch(rf"(.*{_RELATION})(.*)", event):
            return _node("call", key(split[1] + ")"), parse(split[2]))
        return _node("name", key(event + ")"), None)

    def name(self) -> Node:
        """Its operands are the key and, if it has a subscript, the family and the index."""
        found = self.expect(_NAME)
        if _pattern(r"(\\left)?\(").match(self.latex, self.at):
            return _node("call", key(found[0]), *self.arguments())
        return _node("name", key(found[0]), found[2] and (key(f"{found[1]}{found[3]}_"), found[2]))

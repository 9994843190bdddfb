r"""Parse one LaTeX formula into a tree, or refuse it with the reason.

A name directly before a bracket is a function, and with a space between it is a factor. Whatever a
person could take in two ways once it is typeset, such as ``1/2n`` or ``\ln x^2``, is refused. No
plain letter stands for a constant: write ``e^``, ``\mathrm{\pi}`` and ``\gamma_{\mathrm E}``.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, NoReturn

from proofs_checks.proving.formulas import (
    BINDERS,
    CONNECTIVES,
    LOGICAL,
    OPAQUE,
    Node,
    UnreadableError,
    children,
    node,
)

_END = r"(?![a-zA-Z])"
_RELATION = rf"(?:[=<>]|\\(?:[lg]eq?(?:slant)?|neq?|in|notin|sim|to){_END})"
_GREEK = (
    "alpha|beta|gamma|delta|epsilon|varepsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|"
    "tau|phi|varphi|chi|psi|omega|ell|Gamma|Delta|Theta|Lambda|Pi|Phi|Psi|Omega"
)
_LETTER = rf"(?:[a-zA-Z]|\\(?:{_GREEK}){_END})"
_ACCENTED = rf"\\(?:tilde|bar|hat|mathcal)(?: {_LETTER}|\{{{_LETTER}\}})"
_STEM = rf"\\tilde\{{\\mathcal {_LETTER}\}}|{_ACCENTED}|\\mathrm\{{[a-zA-Z]{{2,}}\}}|{_LETTER}"
_MARKS = r"'*(?:\^(?:\\circ|\+|\*))?"
_SPACE = re.compile(rf"(?:\s|\\[,;! ]|\\(?:left|right|[bB]igg?[lr]?|quad){_END})*")
_LOGIC = rf"\\(?:land|lor|Rightarrow|Leftrightarrow|mid){_END}"
_STOP = rf"$|[-+)\]}},]|{_RELATION}|{_LOGIC}|\\r(?:floor|ceil)"
_WORDS = r"(?<![\\a-zA-Z])(ln|log|exp|sin|cos|tan|min|max|sqrt|abs|mod|pi|inf|lim|sum)(?![a-zA-Z])"
_LONGEST, _DEEPEST = 800, 40
"""The most characters, and the deepest nesting of brackets, that a formula may have."""


@cache
def parse(latex: str) -> Node:
    r"""Parse a LaTeX formula into a tree, or raise ``UnreadableError`` with the reason.

    >>> parse(r"x \leq 1").operation
    'le'
    >>> parse(r"\ln x^2")
    Traceback (most recent call last):
    proofs_checks.proving.formulas.UnreadableError: cannot read $\ln x^2$: put the argument of \ln in brackets
    """  # noqa: E501
    reader = _Reader(latex)
    if len(latex) > _LONGEST:
        reader.refuse(f"it has more than {_LONGEST} characters")
    if word := re.search(_WORDS, re.sub(r"\\(text|mathrm|operatorname)\{.*?\}", "", latex)):
        reader.refuse(f"“{word[0]}” without a backslash would be a product of letters")
    if re.search(r"\d[eE][-+]?\d", latex):
        reader.refuse(r"write a power of ten as \cdot 10^{…}")
    formula = reader.formula()
    reader.expect("$")
    reader.check_sorts(formula)
    return formula


def key(latex: str) -> str:
    r"""Return the name under which a LaTeX symbol appears in the tree of a formula.

    Symbols that look different in print get different names.

    >>> key(r"\mu"), key(r"\mathcal{X}"), key(r"\mu^\circ")
    ('mu', 'mathcal X', 'mu^circ')
    """
    return " ".join(re.sub(r"[{}]", " ", latex).replace("\\", "").split()).replace("_ ", "_")


@cache
def _pattern(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)


class _Reader:
    """A recursive-descent parser for one LaTeX formula, with a method for each grammar rule."""

    def __init__(self, latex: str) -> None:
        self.latex, self.at, self.depth = latex, 0, 0
        self.closer = "$"
        """A pattern for the token that ends the current product, such as a closing bar or a dx."""

    def refuse(self, reason: str) -> NoReturn:
        raise UnreadableError(f"cannot read ${self.latex}$: {reason}")

    def sees(self, pattern: str) -> re.Match[str] | None:
        """Match a pattern at the current position, after any spacing, without consuming it."""
        space = _SPACE.match(self.latex, self.at)
        return _pattern(pattern).match(self.latex, space.end() if space else self.at)

    def take(self, pattern: str) -> re.Match[str] | None:
        """Consume the text that matches a pattern at the current position, if there is any."""
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def expect(self, pattern: str) -> re.Match[str]:
        if not (found := self.take(pattern)):
            rest = self.latex[self.at :].strip()
            self.refuse(
                f"the notation at “{rest}” is unknown here" if rest else "the formula ends early"
            )
        return found

    def until(self, closer: str, read: Callable[[], Any]) -> Any:
        """Call the parsing method ``read`` on the LaTeX that comes next, and return its result.
        During that call, text that matches ``closer``, such as a closing bar or a dx, ends a
        product instead of being read as another factor.
        """
        outer, self.closer = self.closer, closer
        found, self.closer = read(), outer
        return found

    def enclosed(self, closer: str, read: Callable[[], Node] | None = None) -> Node:
        """Parse the inside of a pair of brackets, and consume the closing one."""
        inner: Node = self.until(closer, read or self.formula)
        self.expect(closer)
        return inner

    def product_continues(self) -> bool:
        return not (self.sees(_STOP) or self.sees(self.closer))

    def factor_is_next(self) -> bool:
        """Tell whether the LaTeX goes on with another factor that has no operator before it."""
        return self.product_continues() and not self.sees(r"/|\*|\\(?:cdot|times|ast)")

    def formula(self) -> Node:
        if self.take(r"\\forall"):
            name, _ = key(self.expect(_LETTER)[0]), self.expect(r"\\colon|:")
            return node("forall", name, self.formula())
        left = self.alternatives()
        if not (arrow := self.take(r"\\(Right|Leftright)arrow")):
            return left
        right = self.alternatives()
        if self.sees(r"\\(Right|Leftright)arrow"):
            self.refuse("two arrows in a row need brackets")
        return node("implies" if arrow[1] == "Right" else "iff", left, right)

    def alternatives(self) -> Node:
        return self.joined("or", r"\\lor", lambda: self.joined("and", r"\\land", self.chain))

    def joined(self, operation: str, sign: str, read: Callable[[], Node]) -> Node:
        parts = [read()]
        while self.take(sign + _END):
            parts.append(read())
        return node(operation, *parts) if parts[1:] else parts[0]

    def chain(self) -> Node:
        """Parse an expression, a chain of relations such as a < b ≤ c, or a membership with ∈."""
        left, links = self.sum(), []
        if numbers := self.take(r"\\in ?\\mathbb(?: ([NZR])|\{([NZR])\})"):
            whole = node("integer", left)
            natural = node("and", whole, node("ge", left, parse("0")))
            return {"N": natural, "Z": whole, "R": node("real", left)}[numbers[1] or numbers[2]]
        if opening := self.take(r"\\in ?([\[(])"):
            low, high = self.enclosed(",", self.sum), self.until("$", self.sum)
            ends = ("le" if end in "[]" else "<" for end in (opening[1], self.expect(r"[\])]")[0]))
            return node("and", node(next(ends), low, left), node(next(ends), left, high))
        while sign := self.take(_RELATION):
            relation = re.sub("q(slant)?$", "", key(sign[0]))
            links.append(node(relation, left, left := self.sum()))
        if not links:
            return left
        return node("and", *links) if links[1:] else links[0]

    def sum(self) -> Node:
        total = node("negative", self.product()) if self.take("-") else self.product()
        while sign := self.take("[-+]"):
            total = node(sign[0], total, self.product())
        return total

    def product(self) -> Node:
        total, operation = self.power(), "*"
        while self.product_continues():
            if self.factor_is_next():
                self.check_next_factor(after_division=operation == "/")
            sign = self.expect(r"/|\*|\\cdot(?!s)|\\times|\\ast|")[0]
            operation = {"/": "/", r"\ast": "convolve"}.get(sign, "*")
            total = node(operation, total, self.power())
        return total

    def check_next_factor(self, *, after_division: bool) -> None:
        follows_digit = self.latex[self.at - 1].isdigit()
        if after_division:
            self.refuse(r"a factor after a division could be above or below the line; use \frac")
        if self.sees(r"\d") and (follows_digit or not self.sees(r"\d+\^")):
            self.refuse(r"a number that follows another factor needs \cdot")
        if self.sees(r"\\[dt]?frac ?(\d ?\d|\{\d+\}\{\d+\})") and follows_digit:
            self.refuse(r"a number before a fraction could be a mixed number; use + or \cdot")

    def power(self) -> Node:
        base = node("exp", self.argument()) if self.take(r"e\^") else self.atom()
        is_exponential = base.operation == "exp" and self.latex[self.at - 1] != ")"
        if not is_exponential and (mark := self.take(r"\^|!|_\+")):
            if mark[0] == "^":
                base = node("^", base, self.argument())
            else:
                base = node("factorial", base) if mark[0] == "!" else node("max", base, parse("0"))
        if base.operation == "max" and self.take(r"\^"):
            base = node("^", base, self.argument())
        if self.sees(r"[\^!_]"):
            self.refuse("a second power, subscript or factorial on one symbol needs brackets")
        return base

    def argument(self) -> Node:
        """Parse the argument of a LaTeX command or of ^: one token, or one group in braces."""
        if token := self.take(rf"\d|{_LETTER}|\\infty"):
            if _pattern(r"(\\left)?\(").match(self.latex, self.at) and not token[0].isdigit():
                self.refuse(f"put {token[0]} in braces, with its argument if it has one")
            return node("infinity") if token[0] == r"\infty" else parse(token[0])
        self.expect(r"\{")
        return self.enclosed(r"\}")

    def atom(self) -> Node:
        self.depth += 1
        if self.depth > _DEEPEST:
            self.refuse("the brackets are nested too deeply")
        found = self.bracketed() or self.macro() or self.binder() or self.opaque() or self.name()
        self.depth -= 1
        return found

    def bracketed(self) -> Node | None:
        if number := self.take(r"\d+(\.\d+)?"):
            return node("number", Fraction(number[0]))
        if bracket := self.take(r"[(\[]"):
            return self.enclosed(r"\)" if bracket[0] == "(" else r"\]")
        if self.take(r"\{"):
            inner = self.enclosed(r"\}")
            if inner.operation not in ("number", "name") or self.sees(r"[\d{]"):
                self.refuse("braces do not show in print, so they cannot group; use brackets")
            return inner
        if rounding := self.take(r"\\l(floor|ceil)"):
            return node(rounding[1], self.enclosed(rf"\\r{rounding[1]}"))
        if self.take(r"\|"):
            return node("abs", self.enclosed(r"\|", self.sum))
        return None

    def macro(self) -> Node | None:
        if macro := self.take(rf"\\[dt]?(frac|binom){_END}"):
            return node("/" if macro[1] == "frac" else "binom", self.argument(), self.argument())
        if self.take(r"\\sqrt\["):
            exponent = node("/", parse("1"), self.enclosed(r"\]"))
            return node("^", self.argument(), exponent)
        if self.take(rf"\\sqrt{_END}"):
            return node("sqrt", self.argument())
        if macro := self.take(rf"\\(ln|exp|cos|sin){_END}"):
            has_brackets, operand = self.sees(r"[(\[]"), self.atom()
            is_open = self.factor_is_next() and not self.sees(r"\\(ln|exp|cos|sin)")
            if not has_brackets and is_open:
                self.refuse(f"put the argument of {macro[0]} in brackets")
            return node(macro[1], operand)
        if macro := self.take(rf"\\(min|max){_END}"):
            first, *others = self.arguments()
            if not others:
                self.refuse(f"{macro[0]} needs two arguments or more")
            for other in others:
                first = node(macro[1], first, other)
            return first
        if special := self.take(r"\\mathrm ([IC])_(\d)"):
            operation = {"I": "bessel", "C": "clifford"}[special[1]]
            return node(operation, int(special[2]), self.single_argument())
        if self.take(r"\\mathrm\{\\pi\}"):
            return node("pi")
        if self.take(r"\\gamma_\{\\mathrm E\}"):
            return node("euler")
        if self.take(r"\\mathbf(?: 1|\{1\})_"):
            return node("indicator", self.argument())
        if self.take(r"[Oo](?=(\\left)?\()"):
            return node("order", self.single_argument())
        return node("infinity") if self.take(r"\\infty") else None

    def arguments(self) -> list[Node]:
        self.expect(r"\(")
        found = [self.until("$", self.sum)]
        while self.expect(r"[,)]")[0] == ",":
            found.append(self.until("$", self.sum))
        return found

    def single_argument(self) -> Node:
        self.expect(r"\(")
        return self.enclosed(r"\)")

    def binder(self) -> Node | None:
        """Parse an integral, sum, product, limit or derivative, or return None if none is next."""
        if self.take(r"\\int_"):
            low, _, high = self.argument(), self.expect(r"\^"), self.limit_above_sign()
            differential = rf"(?<=\\,)d({_LETTER})"
            body = self.until(differential, self.product)
            return node("integral", key(self.expect(differential)[1]), body, low, high)
        if macro := self.take(rf"\\(sum|prod)_\{{({_LETTER}) ?="):
            low, _, high = self.enclosed(r"\}"), self.expect(r"\^"), self.limit_above_sign()
            return node(macro[1], key(macro[2]), self.product(), low, high)
        if macro := self.take(rf"\\lim_\{{({_LETTER}) ?\\to"):
            if above := self.take(r"(\d+)\^\+\}"):
                return node("limit_above", key(macro[1]), self.product(), parse(above[1]))
            point = self.enclosed(r"\}", self.sum)
            return node("limit", key(macro[1]), self.product(), point)
        if macro := self.take(rf"\\partial_({_LETTER})"):
            body = self.power()
            if self.product_continues():
                self.refuse("a derivative that a factor or divisor follows needs brackets")
            return node("derivative", key(macro[1]), body, parse(macro[1]))
        return None

    def limit_above_sign(self) -> Node:
        """Parse a subscript, or the upper limit of a sum or an integral, which a bracket may
        follow.
        """
        return parse(token[0]) if (token := self.take(_LETTER)) else self.argument()

    def opaque(self) -> Node | None:
        """Parse a norm, total, probability, mean or statistic, or return None if none is next."""
        if self.take(r"\\\|"):
            return node("norm", self.enclosed(r"\\\|", self.sum), self.expect(r"_[12]|")[0])
        if self.take(rf"\\(int|sum){_END}(?!_)"):
            return node("total", self.product())
        if self.take(r"\\mathbb(?: P|\{P\})(\\left)?\("):
            return node("probability", self.enclosed(r"\)", self.conditional))
        if self.take(r"\\mathbb(?: E|\{E\})(\\left)?\["):
            return node("mean", self.enclosed(r"\]", self.conditional))
        if statistic := self.take(r"\\operatorname\{([a-zA-Z]+)\}\["):
            return node("statistic", statistic[1], self.enclosed(r"\]"))
        return None

    def conditional(self) -> Node:
        """Parse the LaTeX between the brackets of a probability P(…) or a mean E[…], including any
        condition after a vertical bar, as in P(A | B).
        """

        def part() -> Node:
            words = self.take(r"\\text\{([^{}$\\]*)\}")
            return node("words", words[1]) if words else self.formula()

        first = part()
        return node("given", first, part()) if self.take(r"\\mid") else first

    def name(self) -> Node:
        stem, index = self.expect(_STEM)[0], None
        if label := _pattern(r"_[*+-]|_\d(?='*(\\left)?\()").match(self.latex, self.at):
            stem, self.at = stem + label[0], label.end()
        elif self.latex.startswith("_", self.at):
            self.at += 1
            index = self.limit_above_sign()
        marks = _pattern(_MARKS).match(self.latex, self.at)
        name = key(stem + (marks[0] if marks else "")) + ("_" if index else "")
        self.at = marks.end() if marks else self.at
        if _pattern(r"(\\left)?\(").match(self.latex, self.at):
            return node("call", name, *([index] if index else []), *self.arguments())
        return node("indexed", name, index) if index else node("name", name)

    def check_sorts(self, formula: Node) -> None:
        """Refuse a formula that uses a relation as a number or the reverse, or has ∞ as a value."""
        operation = formula.operation
        for position, operand in enumerate(children(formula)):
            needs_relation = operation in (*CONNECTIVES, "indicator")
            if operation not in (*OPAQUE, "given") and needs_relation != (
                operand.operation in LOGICAL
            ):
                self.refuse("a relation stands where a number is needed, or the reverse")
            if operation in BINDERS and position and is_infinite(operand):
                continue
            if operand.operation == "infinity":
                self.refuse(r"∞ can only be a bound of a sum or an integral, or the point of \lim")
            self.check_sorts(operand)


def is_infinite(limit: Node) -> bool:
    return limit in (node("infinity"), node("negative", node("infinity")))

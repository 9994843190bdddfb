"""Convert the text of a statement to HTML: LaTeX between dollar signs becomes MathML, and
everything else is escaped.
"""

import re
from collections.abc import Iterator

from latex2mathml.converter import convert
from markupsafe import Markup, escape

_OPENING, _CLOSING = {r"\left", r"\{", "{", "(", "["}, {r"\right", r"\}", "}", ")", "]"}
_BREAKS = {"=", "+", "-", r"\le", r"\ge", r"\to"}
_SHORTEST_PIECE = 30
"""A long formula is cut for line breaking only after more than this many characters of LaTeX."""


def subscripted(text: str) -> Markup:
    """Escape plain text for HTML, and set the k or t in a name such as f_k as a subscript.
    >>> str(subscripted("f_k < small_first"))
    'f<sub>k</sub> &lt; small_first'
    """
    return Markup(
        re.sub(r"(?<![a-zA-Z_])([a-zA-ZŨμ])_([kt])\b", r"\1<sub>\2</sub>", str(escape(text)))
    )


def quoted(text: str) -> Markup:
    """Escape plain text for HTML, and set whatever stands between backticks as code.
    >>> str(quoted("`a < b` for `a`"))
    '<code>a &lt; b</code> for <code>a</code>'
    """
    return Markup(re.sub("`([^`]*)`", r"<code>\1</code>", str(escape(text))))


def typeset(statement: str) -> Markup:
    """Return a statement as HTML, with each LaTeX formula between dollar signs set as MathML."""
    page, end = Markup(), 0
    for match in re.finditer(r"\$([^$]+)\$([.,:;]?)", statement):
        page += subscripted(statement[end : match.start()])
        *pieces, last = _pieces(match[1])
        # The punctuation stays with its formula, so that it never starts a line.
        for piece, after in [*((piece, "") for piece in pieces), (last, match[2])]:
            page += Markup('<span class="formula">{}{}</span>').format(_mathml(piece), after)
        end = match.end()
    return page + subscripted(statement[end:])


def _pieces(latex: str) -> Iterator[str]:
    """Cut a long LaTeX formula before its outermost operators, and yield the pieces.

    Browsers do not break a formula across lines, but they can break between two formulas.
    """
    depth = start = 0
    for token in re.finditer(r"\\[a-zA-Z]+|\\.|[_^][-+]|.", latex):
        depth += (token[0] in _OPENING) - (token[0] in _CLOSING)
        if depth == 0 and token[0] in _BREAKS and token.start() - start > _SHORTEST_PIECE:
            yield _from(latex[: token.start()], start)
            start = token.start()
    yield _from(latex, start)


def _from(latex: str, start: int) -> str:
    """Return a LaTeX formula from the position ``start`` on, as one piece of a formula that is cut
    at operators for line breaking. Every piece but the first gets an empty left operand, so that
    its leading operator keeps its spacing.
    """
    return "{}" + latex[start:] if start else latex


def _mathml(latex: str) -> Markup:
    latex = re.sub(r"\\(mathcal|mathbb|mathbf) (\w)", r"\\\1{\2}", latex)
    latex = re.sub(r"\\frac(\w)(\w)", r"\\frac{\1}{\2}", latex)
    latex = latex.replace(r" \ln ", r"\,\ln ").replace(r"\ln ", r"\ln\,")
    mathml = convert(re.sub(r"(?<!C)'", r"\\text{′}", latex))
    # A bare bar or slash would be spaced, and stretched, like an operator.
    bare = r'<mo(?: fence="false")?(?: stretchy="false")?>(&#x0007C;|&#x02016;|&#x0002F;)</mo>'
    mathml = re.sub(bare, r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', mathml)
    return Markup(re.sub(r' xmlns="[^"]*"', "", mathml))

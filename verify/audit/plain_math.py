"""LaTeX as Unicode text, with the brackets that a single line needs."""

import re
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec


def _bracketed(node: Any, l2tobj: Any) -> list[str]:
    texts = (
        l2tobj.nodelist_to_text(getattr(each, "nodelist", [each])).strip()
        for each in node.nodeargd.argnlist
        if each
    )
    return [text if re.fullmatch(r"\d+|\w(_\w)?", text) else f"({text})" for text in texts]


def _macro(name: str, pattern: str) -> Any:
    return latex2text.MacroTextSpec(
        name, lambda node, l2tobj: pattern.format(*_bracketed(node, l2tobj))
    )


_PARSING = latexwalker.get_default_latex_context_db()
_PARSING.add_context_category("ours", [macrospec.MacroSpec("binom", "{{")], prepend=True)
_SYMBOLS = {
    "le": "≤",
    "ge": "≥",
    "mid": "|",
    "|": "‖",
    "colon": ":",
    "land": "∧",
    "lor": "∨",
    "ne": "≠",
    **{name: name for name in ("ln", "exp", "min", "max", "lim", "cos", "sin")},
}
_WRITING = latex2text.get_default_latex_context_db()
_WRITING.add_context_category(
    "ours",
    [
        *[_macro("frac", "({}/{})"), _macro("sqrt", "√{}"), _macro("binom", "C({}, {})")],
        *[latex2text.MacroTextSpec(name, symbol) for name, symbol in _SYMBOLS.items()],
        # Many terminals have no glyphs for the mathematical alphabets.
        *[latex2text.MacroTextSpec(name, "%s") for name in ("mathcal", "mathbb", "mathbf")],
    ],
    prepend=True,
)
_CONVERTER = latex2text.LatexNodes2Text(_WRITING, strict_latex_spaces=True, keep_braced_groups=True)


def plain_text(statement: str) -> str:
    r"""
    >>> plain_text(r"So 5% & $\frac{c}{c + 1} \le e^{-2 \tau} \sqrt{n \ln n}$.")
    'So 5% & (c/(c + 1)) ≤ e^{-2 τ} √(n ln n).'
    """

    def convert(match: re.Match[str]) -> str:
        # LaTeX swallows the space after a macro, which a reader needs.
        latex = re.sub(
            r"(\\(?!math|frac|sqrt|tilde|left|right)[a-zA-Z]+) ", r"\1\\ ", match[1]
        ).replace("'", "′")
        return " ".join(_CONVERTER.latex_to_text(latex, latex_context=_PARSING).split())

    return re.sub(r"\$([^$]+)\$", convert, statement)

"""Convert LaTeX formulas to Unicode text for a terminal, adding the brackets that a fraction or a
root needs when it is written on one line.
"""

import re
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec


def _bracketed(node: Any, l2tobj: Any) -> list[str]:
    """Return the arguments of a LaTeX macro as text, each in brackets unless it is a single number
    or name.
    """
    texts = (
        l2tobj.nodelist_to_text(getattr(argument, "nodelist", [argument])).strip()
        for argument in node.nodeargd.argnlist
        if argument
    )
    return [text if re.fullmatch(r"\d+|\w(_\w)?", text) else f"({text})" for text in texts]


def _macro(name: str, pattern: str) -> Any:
    """Return a rule that writes a LaTeX macro as ``pattern``, filled in with its arguments."""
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
    r"""Return a text with each LaTeX formula between dollar signs written in Unicode.
    >>> plain_text(r"So 5% & $\frac{c}{c + 1} \le e^{-2 \tau} \sqrt{n \ln n}$.")
    'So 5% & (c/(c + 1)) ≤ e^{-2 τ} √(n ln n).'
    """

    def convert(match: re.Match[str]) -> str:
        # LaTeX swallows the space after a macro, but plain text is hard to read without it.
        latex = re.sub(
            r"(\\(?!math|frac|sqrt|tilde|left|right)[a-zA-Z]+) ", r"\1\\ ", match[1]
        ).replace("'", "′")
        # A plain N would be taken for a variable, as in "N ∈ N". These three have common glyphs.
        for letter, symbol in zip("NZR", "ℕℤℝ", strict=True):
            latex = latex.replace(rf"\mathbb {letter}", symbol)
        return " ".join(_CONVERTER.latex_to_text(latex, latex_context=_PARSING).split())

    return re.sub(r"\$([^$]+)\$", convert, statement)

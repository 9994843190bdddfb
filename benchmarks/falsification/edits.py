"""Edit a statement mechanically: reversed inequalities, other numbers, lost hypotheses."""

import math
import re
import zlib
from typing import NamedTuple

from proofs_checks.proving.formulas import LOGICAL, Node, UnreadableError, children, links
from proofs_checks.proving.notation import parse
from proofs_checks.proving.reading import read

REVERSED = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le"}
LARGEST_FACTOR_IN_AN_EXPONENT = 4
MARK = 987654321
NOT_A_CONSTANT = r"(_|\\mathbf ?)$"


class Edit(NamedTuple):
    key: str
    """The edit's id in the files that explain accepted edits. It changes when the edited formula
    does.
    """
    description: str
    texts: list[str]
    """The whole statement after the edit, in one or two variants.

    A number in an inequality is both raised and lowered. One of the two only weakens the statement,
    so the edit is noticed if either variant is rejected.
    """


def edits(text, slack_of):
    """Yield every mechanical edit of a statement's formulas.

    ``slack_of`` takes the indices of the conclusions that an edit affects, and returns the factor
    by which to change a constant.
    """
    said = read(text)
    # A hypothesis bears on the conclusions of its own sentence, and the setting on all.
    under = {
        hypothesis: [conclusion.number for conclusion in said.conclusions]
        for hypothesis in said.setting
    }
    for sentence in said.sentences:
        for hypothesis in sentence.hypotheses:
            under.setdefault(hypothesis, []).extend(
                conclusion.number for conclusion in sentence.conclusions
            )
    numbers = [(conclusion.latex, conclusion.number) for conclusion in said.conclusions]
    for piece in reversed(list(re.finditer(r"\$([^$]+)\$", text))):
        latex = piece[1]
        if parse(latex).operation not in LOGICAL:
            continue
        number = numbers.pop()[1] if numbers and numbers[-1][0] == latex else None
        affected = [number] if number else under.get(next(links([said.expand(latex)])), [])
        for kind, description, variants in _formula_edits(latex, number, slack_of(affected)):
            key = zlib.crc32(repr((latex, number, kind, variants[0][0])).encode()) % 16**4
            texts = [
                text[: piece.start(1)] + variant + text[piece.end(1) :] for _, variant in variants
            ]
            yield Edit(f"{kind}-{key:04x}", description, texts)


def _formula_edits(latex, number, slack):
    is_equation = parse(latex).operation == "="
    if number is None and not is_equation:
        yield "drop", f"no hypothesis ${latex}$", [(0, "0 = 0")]
    for sign in re.finditer(r"[<>]|\\[lg]e(?![a-zA-Z])", latex):
        variant = _put(latex, sign, REVERSED[sign[0]])
        yield "reverse", f"${variant}$", [(sign.start(), variant)]
    for token in _numbers(latex):
        kind, values = _other_values(latex, token, slack)
        variants = [
            ((token.start(), value > float(token[0])), _put_number(latex, token, value))
            for value in values
        ]
        groups = [[variant] for variant in variants] if is_equation and number else [variants]
        for group in filter(None, groups):
            yield kind, " and ".join(f"${variant}$" for _, variant in group), group


def _numbers(latex):
    """Yield a regex match for each numeric constant in a LaTeX formula, skipping labels like
    subscripts.

    As in LaTeX, a command or a superscript without braces takes only one digit.
    """
    single = r"(?:(?<=\\frac)|(?<=\\frac\d)|(?<=\\frac[a-z])|(?<=\^)|(?<=\\sqrt ))\d"
    for token in re.finditer(rf"{single}|\d+(?:\.\d+)?", latex):
        is_label = re.search(NOT_A_CONSTANT, latex[: token.start()])
        if not is_label or latex[: token.start()].endswith(r"\int_"):
            yield token


def _other_values(latex, token, slack):
    """Return whether a number in a formula is an exponent or a constant, and values to replace it
    by.
    """
    value = float(token[0])
    try:
        path = _path(parse(_put_number(latex, token, MARK)))
    except UnreadableError:
        return "constant", []  # the number is fixed notation, as the 0 in a limit towards 0⁺
    is_exponent = [step for step in path if step[0] not in ("/", "negative")][-1] == ("^", 1)
    counts = any(
        operation in ("indexed", "call", "binom", "factorial", "integer")
        or (operation in ("sum", "prod") and position)
        for operation, position in path
    )
    if is_exponent:
        factor = min(slack, LARGEST_FACTOR_IN_AN_EXPONENT)
        return "exponent", [
            max(value + 1, round(value * factor)),
            min(value - 1, round(value / factor)),
        ]
    if math.isinf(slack):
        return "constant", []
    if not value or (counts and value.is_integer()):
        step = max(1, round(max(value, 1) * (slack - 1))) if counts else slack - 1
        return "constant", [value + step, value - step]
    return "constant", [value * slack, value / slack]


def _path(formula):
    """Return the (operation, operand index) pairs from a formula's root to the number MARK, or
    None.
    """
    if formula == Node("number", (MARK,)):
        return []
    for position, operand in enumerate(children(formula)):
        if (below := _path(operand)) is not None:
            return [(formula.operation, position), *below]
    return None


def _put(latex, found, new):
    return latex[: found.start()] + new + latex[found.end() :]


def _put_number(latex, token, value):
    written = f"{abs(value):.12f}".rstrip("0").rstrip(".")
    written = f"(-{written})" if value < 0 else written
    is_argument = re.search(r"(\\frac(\w|\{[^{}]*\})?|[\^_]|\\sqrt )$", latex[: token.start()])
    return _put(latex, token, f"{{{written}}}" if is_argument else written)

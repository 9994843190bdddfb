"""Connect the terms that a statement describes in words to the Python code that computes them."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache

from gmpy2 import mpfr, mpq

from proofs_checks.evidence.uncertain import Interval, Value
from proofs_checks.proving.formulas import Node, node
from proofs_checks.proving.notation import parse

Meanings = Mapping[str, Callable[..., Value]]
r"""For each term that a statement describes in words, a function that computes it in one case.

A key is the LaTeX of a name, or of a whole term such as ``\mathbb E[X]``. Each function takes the
case first. The function for ``F`` or for the sequence ``F_`` also takes the arguments or the index,
and that for ``\mathbb P(X \ge)`` the threshold. It returns a number, a set, an ``Interval``, a
``Law``, or an array of independent random samples.
"""


@cache
def _term(latex: str) -> Node | str:
    """Convert the LaTeX of a term to its lookup key: a symbol's name, or else the term's tree."""
    if latex == r"\sim":
        return "sim"
    if latex.endswith("_"):
        return str(parse(f"{latex}i").operands[0])
    if re.fullmatch(r"\\mathbb P\(.*([<>]|\\[lg]e)\)", latex):
        relation, (left, _) = parse(f"{latex[:-1]} 0)").operands[0]
        return node("tail", relation, left)
    formula = parse(latex)
    return str(formula.operands[0]) if formula.operation == "name" else formula


def indexed(meanings: Meanings | None) -> dict[Node | str, Callable[..., Value]]:
    """Return the functions that compute a statement's terms, with their LaTeX keys parsed."""
    found = {_term(latex): meaning for latex, meaning in (meanings or {}).items()}
    for term in [key for key in found if isinstance(key, Node) and key.operation == "indexed"]:
        family, index = term.operands
        if index.operation == "number":  # a digit before a bracket is part of a function's name
            found[f"{family}{index.operands[0]}"] = found[term]
    return found


def plain(value: Value) -> Value:
    """Convert a gmpy2 number or an interval to an int, Fraction or float. Keep other values."""
    if type(value) is mpq:
        return (
            int(value) if value.denominator == 1 else Fraction(*map(int, value.as_integer_ratio()))
        )
    return float(value) if isinstance(value, mpfr | Interval) else value

"""How the code of a check gives values to the terms that a statement describes in words."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache

from gmpy2 import mpfr, mpq

from proofs_checks.evidence.uncertain import Interval, Value
from proofs_checks.proving.formulas import Node, node
from proofs_checks.proving.notation import parse

Meanings = Mapping[str, Callable[..., Value]]
r"""What the terms of a statement stand for. Each function takes the case first.

A key is the LaTeX of a name, or of a whole term such as ``\mathbb E[X]``. The function for ``F`` or
for the sequence ``F_`` also takes the arguments or the index, and that for ``\mathbb P(X \ge)`` the
threshold. It gives a number, a set, an ``Interval``, a ``Law``, or an array of replicas.
"""


@cache
def _term(latex: str) -> Node | str:
    """How a key of ``Meanings`` is looked up: by the name of a symbol, or by a whole tree."""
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
    found = {_term(latex): meaning for latex, meaning in (meanings or {}).items()}
    for term in [each for each in found if isinstance(each, Node) and each.operation == "indexed"]:
        family, index = term.operands
        if index.operation == "number":  # a digit before a bracket is part of a function's name
            found[f"{family}{index.operands[0]}"] = found[term]
    return found


def plain(value: Value) -> Value:
    """A number as the library's functions take it: an int, a Fraction or a float."""
    if type(value) is mpq:
        return (
            int(value) if value.denominator == 1 else Fraction(*map(int, value.as_integer_ratio()))
        )
    return float(value) if isinstance(value, mpfr | Interval) else value

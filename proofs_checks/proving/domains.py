"""The conditions under which each operation in a formula is defined."""

from collections.abc import Iterator

from proofs_checks.proving.formulas import BINDERS, OPAQUE, Node, children, node, substituted
from proofs_checks.proving.notation import is_infinite, parse

_CONDITIONS = {
    "/": r"b \ne 0",
    "ln": "a > 0",
    "sqrt": r"a \ge 0",
    "^": r"a > 0 \lor a = 0 \land b \ge 0 \lor a < 0 \land b \in \mathbb Z",
    "factorial": r"a \in \mathbb N",
    "binom": r"a \in \mathbb N \land b \in \mathbb Z",
}
_SMOOTH = _CONDITIONS | {"sqrt": "a > 0", "^": r"a > 0 \lor a < 0 \land b \in \mathbb Z"}
"""The stricter conditions under which an operation also has a derivative."""


def conditions(formula: Node, *, smooth: bool = False) -> Iterator[Node]:
    """Formulas which together say that no division by 0, or the like, occurs in this one.

    In "A ⇒ B" and "A ∧ B", B has to be defined only where A holds. The inside of a probability, an
    integral or a limit is left to whoever gives that a meaning.
    """
    operation, operands = formula.operation, children(formula)
    if operation in OPAQUE or operation in BINDERS:
        outside = operands[1:] if operation in BINDERS else []
        for limit in (each for each in outside if not is_infinite(each)):
            yield from conditions(limit, smooth=smooth)
        if operation == "forall":
            yield from (node("forall", formula.operands[0], it) for it in conditions(operands[0]))
        return
    for position, operand in enumerate(operands):
        for condition in conditions(operand, smooth=smooth):
            is_guarded = position and operation in ("implies", "and")
            guard = node("and", *operands[:position])
            yield node("implies", guard, condition) if is_guarded else condition
    if operation in _CONDITIONS and not _always_defined(formula):
        template = parse((_SMOOTH if smooth else _CONDITIONS)[operation])
        yield substituted(template, dict(zip("ab", operands, strict=False)))


def _always_defined(formula: Node) -> bool:
    match formula:
        case Node("/", (_, Node("number", (divisor,)))):
            return bool(divisor)
        case Node("^", (_, Node("number", (exponent,)))):
            return bool(exponent.denominator == 1)
    return False

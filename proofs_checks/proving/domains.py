"""List the conditions under which a formula is defined, such as that no divisor is 0."""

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
"""For each partial operation, the condition on its operands a and b under which it has a value."""
_SMOOTH = _CONDITIONS | {"sqrt": "a > 0", "^": r"a > 0 \lor a < 0 \land b \in \mathbb Z"}
"""For each partial operation, the condition on its operands a and b for it to be differentiable."""


def conditions(formula: Node, *, smooth: bool = False) -> Iterator[Node]:
    """Yield conditions that together make every division, root, power and so on in a formula valid.

    With ``smooth`` they make it differentiable too. In "A ⇒ B" and "A ∧ B", B has to be defined
    only where A holds. No conditions are given for the inside of a probability, a sum, an integral,
    a derivative or a limit: the code that evaluates those must see to them.
    """
    operation, operands = formula.operation, children(formula)
    if operation in OPAQUE or operation in BINDERS:
        outside = operands[1:] if operation in BINDERS else []
        for limit in (end for end in outside if not is_infinite(end)):
            yield from conditions(limit, smooth=smooth)
        if operation == "forall":
            yield from (
                node("forall", formula.operands[0], inner) for inner in conditions(operands[0])
            )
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

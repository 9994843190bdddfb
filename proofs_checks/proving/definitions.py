"""Find the definitions among a statement's hypotheses, and write them out where they are used.

Care is needed inside a sum, an integral, a derivative or a limit, because a defined name may depend
on the variable that is bound there.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from proofs_checks.proving.formulas import (
    BINDERS,
    Node,
    UnreadableError,
    all_names,
    free_names,
    function_names,
    mapped,
    node,
    substituted,
)

_VARYING = ("derivative", "limit", "limit_above")
"""The operations of a formula (derivatives and limits) inside which a name that a hypothesis
defines is taken to vary with the operation's own variable.

After "Let y = t²", for example, the derivative of y in t is 2t.
"""


class Function(NamedTuple):
    parameters: tuple[str, ...]
    body: Node


def function_definitions(setting: Sequence[Node]) -> tuple[dict[str, Function], tuple[Node, ...]]:
    """Split a statement's hypotheses into the functions that they define and the other formulas.

    An equation h(x) = … defines h for all x only if its right side has x and the other hypotheses
    do not. Any other such equation is a hypothesis about that one value of h.
    """
    candidates = dict(_equations_for_functions(setting))
    while True:
        rest = [formula for formula in setting if formula not in candidates]
        taken = frozenset().union(
            *map(free_names, rest),
            *(free_names(body) - set(names) for names, body in candidates.values()),
        )
        kept = {
            equation: function
            for equation, function in candidates.items()
            if taken.isdisjoint(function.parameters)
        }
        if len(kept) == len(candidates):
            by_name = {
                equation.operands[0].operands[0]: function for equation, function in kept.items()
            }
            return by_name, tuple(rest)
        candidates = kept


def _equations_for_functions(setting: Sequence[Node]) -> Iterator[tuple[Node, Function]]:
    used: frozenset[str] = frozenset()
    for formula in setting:
        match formula:
            case Node("=", (Node("call", (name, *arguments)), body)):
                names = tuple(term.operands[0] for term in arguments if term.operation == "name")
                is_general = len(set(names)) == len(arguments) and set(names) <= free_names(body)
                # A function is defined once, and before another definition uses it: no circles.
                if is_general and name not in used | function_names(body):
                    used |= function_names(formula)
                    yield formula, Function(names, body)


def expanded(
    formula: Node, functions: Mapping[str, Function], bound: frozenset[str] = frozenset()
) -> Node:
    """Replace each call of a defined function in a formula by the body of its definition.

    ``bound`` holds the variables of the enclosing sums, products, integrals and ∀s.
    """
    if function_names(formula).isdisjoint(functions):
        return formula
    if formula.operation in BINDERS:
        name, body, *limits = formula.operands
        inner = bound if formula.operation in _VARYING else bound | {name}
        outer = (expanded(limit, functions, bound) for limit in limits)
        return node(formula.operation, name, expanded(body, functions, inner), *outer)
    formula = mapped(formula, lambda operand: expanded(operand, functions, bound))
    if formula.operation not in ("call", "indexed") or formula.operands[0] not in functions:
        return formula
    name, *arguments = formula.operands
    parameters, body = functions[name]
    if len(parameters) != len(arguments):
        raise UnreadableError(f"cannot read {name}(…): its number of arguments varies")
    body = expanded(body, functions)
    if captured := bound & (free_names(body) - set(parameters)):
        raise _ambiguous(name, min(captured))
    return substituted(body, dict(zip(parameters, arguments, strict=True)))


def name_definitions(hypotheses: Sequence[Node]) -> dict[str, Node]:
    """Map each name that a hypothesis "name = formula" defines to that formula, with every other
    defined name in it replaced by its own definition.
    """
    found: dict[str, Node] = {}
    for formula in hypotheses:
        match formula:
            case Node("=", (Node("name", (name,)), body)) if name not in found:
                if name not in free_names(body := substituted(body, found)):
                    found = {key: substituted(value, {name: body}) for key, value in found.items()}
                    found[name] = body
    return found


def tied(formula: Node, hypotheses: Sequence[Node]) -> Node:
    """Write out the defined names that depend on the variable of a derivative or a limit.

    Raises ``UnreadableError`` where a name may or may not vary with a bound variable, as y does in
    an integral over x after "Let y = x²".
    """
    if formula.operation not in BINDERS:
        return mapped(formula, lambda operand: tied(operand, hypotheses))
    name, body, *limits = formula.operands
    defined = name_definitions(hypotheses)
    varying = {key: value for key, value in defined.items() if name in free_names(value)}
    if formula.operation in _VARYING:
        body = substituted(body, varying)
    elif used := free_names(body).intersection(varying):
        raise _ambiguous(min(used), name)
    for hypothesis in hypotheses:
        is_definition = hypothesis.operands[0] in [node("name", key) for key in varying]
        couples = hypothesis.operation == "=" or formula.operation.startswith("limit")
        if formula.operation in _VARYING and couples and not is_definition:
            names = all_names(substituted(hypothesis, varying))
            if name in names and (others := names & free_names(body) - {name}):
                raise _ambiguous(min(others), name)
    # A bound variable is new: hypotheses about a free variable of the same name do not apply to it.
    outer = (tied(limit, hypotheses) for limit in limits)
    return node(formula.operation, name, tied(body, hypotheses), *outer)


def _ambiguous(name: str, bound: str) -> UnreadableError:
    return UnreadableError(
        f"cannot read {name} where {bound} is bound: the hypotheses tie {name} to {bound}, so it "
        f"may or may not vary with it. Write {name} as a function, or bind another letter"
    )

"""A formula as a tree, and the operations on such trees: names, substitution and comparison."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple


class Node(NamedTuple):
    """An operation and its operands, which are other nodes, names or one number.

    The operands of a binder, such as a sum, are the bound name, the body and then the limits.
    """

    operation: str
    operands: tuple[Any, ...]


class UnreadableError(ValueError):
    """A text, or a formula in it, has no meaning that the reader or a translation is sure of."""


COMPARISONS = ("=", "ne", "<", ">", "le", "ge")
CONNECTIVES = ("and", "or", "implies", "iff", "forall")
LOGICAL = frozenset({*COMPARISONS, *CONNECTIVES, "integer", "real", "in", "notin", "sim", "to"})
BINDERS = frozenset({"integral", "sum", "prod", "limit", "limit_above", "derivative", "forall"})
OPAQUE = frozenset({"probability", "mean", "norm", "statistic", "total"})
"""Operations on a whole random variable or function. A proof knows their values by name alone."""


def node(operation: str, *operands: Any) -> Node:
    return Node(operation, operands)


def links(formulas: Iterable[Node]) -> Iterator[Node]:
    """Take chains of relations and conjunctions apart."""
    for formula in formulas:
        yield from links(formula.operands) if formula.operation == "and" else [formula]


def children(formula: Node) -> list[Node]:
    return [operand for operand in formula.operands if isinstance(operand, Node)]


def subterms(*formulas: Node) -> Iterator[Node]:
    for formula in formulas:
        yield formula
        yield from subterms(*children(formula))


def mapped(formula: Node, change: Callable[[Node], Node]) -> Node:
    """Apply a change to each operand that is a formula."""
    operands = (change(each) if isinstance(each, Node) else each for each in formula.operands)
    return node(formula.operation, *operands)


@cache
def free_names(formula: Node) -> frozenset[str]:
    """The names of the numbers in a formula, without those that a sum or an integral binds."""
    if formula.operation == "name":
        return frozenset(formula.operands)
    found = [free_names(each) for each in children(formula)]
    if formula.operation in BINDERS:
        found[0] -= {formula.operands[0]}
    return frozenset().union(*found)


@cache
def function_names(formula: Node) -> frozenset[str]:
    """The names of the functions and sequences in a formula. That of a sequence ends in "_"."""
    calls = (each for each in subterms(formula) if each.operation in ("call", "indexed"))
    return frozenset(each.operands[0] for each in calls)


def all_names(*formulas: Node) -> frozenset[str]:
    return frozenset().union(*map(free_names, formulas), *map(function_names, formulas))


def substituted(formula: Node, values: Mapping[str, Node]) -> Node:
    """Replace free names. A bound name is changed where it would capture a name in a value."""
    values = {name: value for name, value in values.items() if name in free_names(formula)}
    if not values:
        return formula
    if formula.operation == "name":
        return values[formula.operands[0]]
    if formula.operation not in BINDERS:
        return mapped(formula, lambda operand: substituted(operand, values))
    bound, body, *limits = formula.operands
    inner = {name: value for name, value in values.items() if name != bound}
    if any(bound in free_names(value) for value in inner.values()):
        renamed = unused(bound, body, *inner.values())
        inner, bound = inner | {bound: node("name", renamed)}, renamed
    outer = (substituted(limit, values) for limit in limits)
    return node(formula.operation, bound, substituted(body, inner), *outer)


def unused(name: str, *formulas: Node) -> str:
    """A variant of the name that is free in none of the formulas, and that no text can write."""
    name += "~"
    return unused(name, *formulas) if name in all_names(*formulas) else name


@cache
def canonical(formula: Node, depth: int = 0) -> Node:
    """Number the bound names, so that formulas which differ only in those are equal."""
    if formula.operation not in BINDERS:
        return mapped(formula, lambda operand: canonical(operand, depth))
    bound, body, *limits = formula.operands
    body = substituted(body, {bound: node("name", f"#{depth}")})
    outer = (canonical(limit, depth) for limit in limits)
    return node(formula.operation, f"#{depth}", canonical(body, depth + 1), *outer)


def instance(pattern: Node, formula: Node, names: frozenset[str]) -> dict[str, Node] | None:
    """Values for these names that turn the pattern into the formula, or None if there are none."""
    values: dict[str, Node] = {}

    def collect(one: Node, other: Node) -> None:
        if one.operation == "name" and one.operands[0] in names:
            values.setdefault(one.operands[0], other)
        elif one.operation == other.operation:
            for pair in zip(children(one), children(other), strict=False):
                collect(*pair)

    if pattern.operation != formula.operation:
        return None
    collect(canonical(pattern), canonical(formula))
    return values if canonical(substituted(pattern, values)) == canonical(formula) else None

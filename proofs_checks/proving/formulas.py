"""Represent a formula as a tree, and list, substitute and compare the names in such trees."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple


class Node(NamedTuple):
    """A node in the tree of a formula: an operation, and operands that are nodes, names or numbers.

    For an operation that binds a variable, such as a sum, the operands are that variable's name,
    the body and then the limits.
    """

    operation: str
    operands: tuple[Any, ...]


class UnreadableError(ValueError):
    """A statement or a formula is ambiguous, or uses notation that the parser or a check lacks."""


COMPARISONS = ("=", "ne", "<", ">", "le", "ge")
CONNECTIVES = ("and", "or", "implies", "iff", "forall")
LOGICAL = frozenset({*COMPARISONS, *CONNECTIVES, "integer", "real", "in", "notin", "sim", "to"})
"""The operations whose value is true or false rather than a number."""
BINDERS = frozenset({"integral", "sum", "prod", "limit", "limit_above", "derivative", "forall"})
"""The operations that bind a variable, as a sum binds its index."""
OPAQUE = frozenset({"probability", "mean", "norm", "statistic", "total"})
"""The operations on a whole random variable or function, such as a mean or a norm.

A proof does not look inside such a term, and treats its value as an unknown number.
"""


def node(operation: str, *operands: Any) -> Node:
    return Node(operation, operands)


def links(formulas: Iterable[Node]) -> Iterator[Node]:
    """Yield the formulas with every conjunction taken apart, so a < b < c gives a < b and b < c."""
    for formula in formulas:
        yield from links(formula.operands) if formula.operation == "and" else [formula]


def children(formula: Node) -> list[Node]:
    return [operand for operand in formula.operands if isinstance(operand, Node)]


def subterms(*formulas: Node) -> Iterator[Node]:
    for formula in formulas:
        yield formula
        yield from subterms(*children(formula))


def mapped(formula: Node, change: Callable[[Node], Node]) -> Node:
    """Return a formula's node with a function applied to each of its direct subformulas."""
    operands = (
        change(operand) if isinstance(operand, Node) else operand for operand in formula.operands
    )
    return node(formula.operation, *operands)


@cache
def free_names(formula: Node) -> frozenset[str]:
    """Return the variables of a formula, except those that a sum, an integral or the like binds."""
    if formula.operation == "name":
        return frozenset(formula.operands)
    found = [free_names(child) for child in children(formula)]
    if formula.operation in BINDERS:
        found[0] -= {formula.operands[0]}
    return frozenset().union(*found)


@cache
def function_names(formula: Node) -> frozenset[str]:
    """Return the names of a formula's functions and sequences. A sequence's name ends in "_"."""
    calls = (term for term in subterms(formula) if term.operation in ("call", "indexed"))
    return frozenset(call.operands[0] for call in calls)


def all_names(*formulas: Node) -> frozenset[str]:
    return frozenset().union(*map(free_names, formulas), *map(function_names, formulas))


def substituted(formula: Node, values: Mapping[str, Node]) -> Node:
    """Return a formula with the given formulas in place of its free variables.

    A bound variable is renamed if it would otherwise capture a variable of an inserted formula.
    """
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
    """Return a fresh name, made by appending "~" until it is free in none of the formulas.

    No statement can contain such a name, because the parser refuses "~".
    """
    name += "~"
    return unused(name, *formulas) if name in all_names(*formulas) else name


@cache
def canonical(formula: Node, depth: int = 0) -> Node:
    """Rename a formula's bound variables to #0, #1, …, so that equality ignores their names."""
    if formula.operation not in BINDERS:
        return mapped(formula, lambda operand: canonical(operand, depth))
    bound, body, *limits = formula.operands
    body = substituted(body, {bound: node("name", f"#{depth}")})
    outer = (canonical(limit, depth) for limit in limits)
    return node(formula.operation, f"#{depth}", canonical(body, depth + 1), *outer)


def instance(pattern: Node, formula: Node, names: frozenset[str]) -> dict[str, Node] | None:
    """Return values for the given variables that turn a pattern into a formula, or else None."""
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

"""Prepare a formula for SymPy, using z3 for the reasoning from hypotheses that SymPy cannot do.

Known values from earlier proof steps are substituted. Each absolute value, minimum, maximum and
indicator is replaced by the branch that applies. Each operation is shown to be defined wherever a
sum, an integral, a derivative or a limit evaluates it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from proofs_checks.findings import Query
from proofs_checks.proving import domains, premises, smt
from proofs_checks.proving.formulas import (
    BINDERS,
    OPAQUE,
    Node,
    UnreadableError,
    free_names,
    function_names,
    instance,
    links,
    mapped,
    node,
    substituted,
    subterms,
    unused,
)
from proofs_checks.proving.kernel import UnprovedError
from proofs_checks.proving.notation import is_infinite, parse
from proofs_checks.proving.premises import Fact
from proofs_checks.proving.reading import Said

_KINKS = ("abs", "min", "max", "indicator")
"""The operations that choose between two branches, and so make a corner or a jump."""
_TERMS = ("name", "call", "indexed", *BINDERS, *OPAQUE)
_NEAR = {"limit": r"0 < |x - a| \land |x - a| < 0.001", "limit_above": "a < x < a + 0.001"}
"""The neighbourhood of a in which a formula must be defined for its limit as x → a to be taken."""


class UndeterminedError(Exception):
    """The hypotheses leave a condition open, so the proof has to take its two cases in turn."""

    def __init__(self, condition: Node) -> None:
        self.condition = condition


class Rule(NamedTuple):
    """A known equation or bound with which a SymPy proof rewrites a term: ``term`` equals
    ``value``, or is bounded by it, wherever the conditions in ``guards`` hold.

    The rule holds at all values of the variables in ``arbitrary``.
    """

    term: Node
    relation: str
    value: Node
    guards: tuple[Node, ...]
    arbitrary: frozenset[str]


def rules(said: Said, hypotheses: Sequence[Node]) -> Iterator[Rule]:
    """Yield the equations and bounds with which a SymPy proof of a step may rewrite terms: the
    equations among its hypotheses, and the equations and bounds that the earlier steps it uses
    conclude.
    """
    own = (Fact((), (formula,), frozenset()) for formula in hypotheses)
    for guards, conclusions, arbitrary in (*own, *premises.facts(said)):
        for conclusion in conclusions:
            body, names, more = conclusion, set(arbitrary), list[Node]()
            while body.operation == "forall":
                name, body = body.operands
                names.add(fresh := unused(name, conclusion, *guards))
                body = substituted(body, {name: node("name", fresh)})
            if body.operation == "implies":
                more, body = list(links(body.operands[:1])), body.operands[1]
            for relation, sides in links([body]):
                is_bound = relation in ("le", "ge") and conclusion not in hypotheses
                if (relation == "=" or is_bound) and sides[0].operation in _TERMS:
                    is_general = relation == "=" and sides[0].operation != "name"
                    general = names & free_names(sides[0]) if is_general else ()
                    yield Rule(sides[0], relation, sides[1], (*guards, *more), frozenset(general))


@dataclass(frozen=True)
class Preparer:
    """Rewrite a formula, when called on it, into one that SymPy can handle without hypotheses.

    Raises ``UnprovedError`` if z3 cannot show an operation to be defined, and ``UndeterminedError``
    if the proof has to distinguish two cases.
    """

    said: Said
    assumed: tuple[Node, ...]
    rules: tuple[Rule, ...]
    cuts: tuple[Node, ...]
    queries: list[Query]
    bound: frozenset[str] = frozenset()
    resolves: bool = True
    """Whether, in preparing a formula for SymPy, each absolute value, minimum, maximum and
    indicator is replaced by the branch that applies under the hypotheses, as |x| by x where x ≥ 0.
    """
    smooth: bool = False
    """Whether the formula that is being prepared for SymPy stands inside a derivative, so that z3
    must show it to be differentiable and not only defined.
    """

    def holds(self, *goals: Node) -> bool:
        """Tell whether z3 derives all the goals from the hypotheses, and record the query."""
        open_goals = tuple(goal for goal in links(goals) if goal not in self.assumed)
        if not open_goals:
            return True
        self.queries.append(
            query := smt.implied(
                replace(self.said, sentences=()), self.assumed, open_goals, self.bound
            )
        )
        return query.answer == "unsat"

    def given(self, *more: Node) -> "Preparer":
        return replace(self, assumed=(*self.assumed, *links(more)))

    def require_defined(self, *formulas: Node) -> None:
        conditions = [
            condition
            for formula in formulas
            for condition in domains.conditions(formula, smooth=self.smooth)
        ]
        if not self.holds(*dict.fromkeys(conditions)):
            raise UnprovedError(
                "z3 cannot show from the hypotheses that each division, root, power and logarithm "
                "in the formula is defined; add a hypothesis that ensures this"
            )

    def __call__(self, formula: Node) -> Node:
        if formula.operation in _TERMS and (known := self._by_a_rule(formula)):
            return known
        if formula.operation in OPAQUE or formula.operation == "slack":
            return formula
        if formula.operation == "known":
            inner = self(formula.operands[0])
            return _vouched(inner) if inner.operation == "integral" else inner
        if formula.operation in BINDERS:
            self._check_words(formula)
            if not (method := getattr(self, f"_{formula.operation.removesuffix('_above')}", None)):
                raise UnreadableError(
                    f"SymPy cannot be used with the operation “{formula.operation}”"
                )
            prepared: Node = method(formula)
            return prepared
        if formula.operation == "*" and self._is_switched_off(*formula.operands):
            return parse("0")
        if formula.operation in _KINKS and self.resolves:
            # The outermost branch is chosen first, so those in the discarded one need no decision.
            return self(self._resolved(mapped(formula, replace(self, resolves=False))))
        return mapped(formula, self)

    def _is_switched_off(self, factor: Node, other: Node) -> bool:
        """Tell whether the product of two formulas is 0 because the first is an indicator function
        whose condition is false under the hypotheses.

        The second formula then only has to be defined, so the proof needs no case distinction for
        its absolute values, minima or maxima.
        """
        if factor.operation != "indicator" or any(
            term.operation in BINDERS for term in subterms(other)
        ):
            return False
        return self(factor) == parse("0") and self.holds(*domains.conditions(other))

    def _by_a_rule(self, formula: Node) -> Node | None:
        """Rewrite a term for SymPy by the first equation or bound, from the hypotheses or from
        earlier proof steps, that applies to it. Return None if none applies.

        A bound "term ≤ value" turns the term into the value minus an unknown non-negative amount.
        """
        for rule in self.rules:
            values = instance(rule.term, formula, rule.arbitrary)
            if values is None or (rule.relation != "=" and self.bound):
                continue
            if self.holds(*(substituted(guard, values) for guard in rule.guards)):
                self.require_defined(formula)
                others = replace(
                    self, rules=tuple(other for other in self.rules if other is not rule)
                )
                value = others(_vouched(substituted(rule.value, values)))
                if rule.relation == "=":
                    return value
                return node("-" if rule.relation == "le" else "+", value, node("slack", formula))
        return None

    def _check_words(self, formula: Node) -> None:
        """Raise ``UnreadableError`` if a sum, integral, derivative or limit holds a name that the
        statement describes in words together with the operation's variable, so that the name may
        depend on that variable.

        After "The mass at the time t is N", for example, SymPy would wrongly take N to be constant
        in t.
        """
        name, body = formula.operands[:2]
        for names in self.said.mentions:
            if name in names and (tied := names & free_names(body) - {name}):
                raise UnreadableError(
                    f"the proof step's setting describes {min(tied)} together with {name}, so "
                    f"{min(tied)} may vary with {name} inside a sum, integral, derivative or "
                    f"limit. Write it as a function of {name}, or bind another letter"
                )

    def _decides(self, condition: Node, opposite: Node) -> bool:
        """Return True if z3 derives a condition, and False if it derives only the opposite one.

        If neither follows, raise ``UndeterminedError`` to ask for a case distinction, or
        ``UnprovedError`` if the condition depends on a bound variable.
        """
        self.require_defined(condition)
        if self.holds(condition) or self.holds(opposite):
            return self.holds(condition)
        if free_names(condition) & self.bound:
            raise UnprovedError(
                "a formula may have a corner or a jump inside the range of a bound variable; for "
                "an integral, give that place in the cuts of by_sympy"
            )
        raise UndeterminedError(condition)

    def _resolved(self, formula: Node) -> Node:
        """Replace an absolute value, minimum, maximum or indicator by the branch that applies."""
        operation, operands = formula
        if operation == "indicator":
            opposite = node("implies", operands[0], parse("0 = 1"))
            return parse("1" if self._decides(operands[0], opposite) else "0")
        one, other = (
            (operands[0], node("negative", operands[0])) if operation == "abs" else operands
        )
        is_smaller = self._decides(node("le", one, other), node("ge", one, other))
        chosen: Node = one if is_smaller == (operation == "min") else other
        return chosen

    def _inside(self, formula: Node) -> tuple["Preparer", Node, Node]:
        """Give the variable of a sum, integral or limit a fresh name, so that no hypothesis about
        the old name is applied to it by mistake.

        Return a ``Preparer`` that rewrites the body for SymPy, the new variable, and the body in
        terms of that variable.
        """
        name, body = formula.operands[:2]
        fresh = node(
            "name",
            unused(name, formula, *self.assumed, *(node("name", taken) for taken in self.bound)),
        )
        inner = replace(self, bound=self.bound | {fresh.operands[0]})
        return inner, fresh, substituted(body, {name: fresh})

    def _limits(self, formula: Node) -> list[Node]:
        return [end if is_infinite(end) else self(end) for end in formula.operands[2:]]

    def _integral(self, formula: Node, cuts: Sequence[Node] | None = None) -> Node:
        (low, high), (inner, fresh, body) = self._limits(formula), self._inside(formula)
        if low.operation == "infinity" or (is_infinite(high) and high.operation == "negative"):
            raise UnreadableError(
                "an integral can have −∞ only as its lower limit, and ∞ only as its upper limit"
            )
        if not self._is_ordered(low, high):
            return node("negative", self(node("integral", *formula.operands[:2], high, low)))
        within = inner.given(*_between(low, fresh, high, "<"))
        body = replace(within, resolves=False)(body)
        if self.resolves and not function_names(body) and _has_kink(body, fresh):
            for cut, *later in _tails(self.cuts if cuts is None else cuts):
                if not self._is_ordered(cut, low) and not self._is_ordered(high, cut):
                    parts = (
                        node("integral", fresh.operands[0], body, *limits)
                        for limits in ((low, cut), (cut, high))
                    )
                    return node("+", *(self._integral(part, later) for part in parts))
        if self.resolves and not function_names(body):
            body = within(body)
        prepared = node("integral", fresh.operands[0], body, low, high)
        # Only an integral with no parameter may be singular at an end: SymPy then has to find that
        # one number finite.
        ends = inner.given(*_between(low, fresh, high, "le")) if free_names(prepared) else within
        if self.resolves or not self.bound:
            ends.require_defined(body)
        return prepared

    def _is_ordered(self, low: Node, high: Node) -> bool:
        if is_infinite(low) or is_infinite(high):
            return (
                is_infinite(low) and low.operation == "negative"
            ) or high.operation == "infinity"
        return self._decides(node("le", low, high), node("ge", low, high))

    def _sum(self, formula: Node) -> Node:
        (low, high), (inner, fresh, body) = self._limits(formula), self._inside(formula)
        goals = [node("integer", low)]
        if high.operation != "infinity":
            goals += [node("integer", high), node("le", low, node("+", high, parse("1")))]
        if not self.holds(*goals):
            raise UnprovedError(
                "z3 cannot show from the hypotheses that the limits of a sum are integers, with "
                "the lower at most one more than the upper"
            )
        within = inner.given(node("integer", fresh), *_between(low, fresh, high, "le"))
        within.require_defined(body := within(body))
        return node("sum", fresh.operands[0], body, low, high)

    def _derivative(self, formula: Node) -> Node:
        name, body, at = formula.operands
        if _has_kink(body, node("name", name)):
            raise UnprovedError(
                "the proof cannot differentiate a formula that may have a corner or a jump, such "
                "as an absolute value or a floor of the variable"
            )
        # A known equation may hold at this one point alone, so it must not rewrite the body.
        at_the_point = replace(self, smooth=True, rules=(), resolves=True)
        at_the_point.require_defined(at_the_point(substituted(body, {name: at})))
        known = []
        for term in dict.fromkeys(subterms(body)):
            if name in free_names(term) and _is_unknown(term):
                slope = node("derivative", name, term, at)
                if term == body or not (value := self._by_a_rule(slope)):
                    raise UnprovedError(
                        "the proof cannot differentiate an unknown term, such as a mean or an "
                        "arbitrary function: no formula defines it, and no hypothesis or earlier "
                        "step gives its derivative"
                    )
                known.append(node("=", slope, value))
        return node("given that", formula, *known)

    def _limit(self, formula: Node) -> Node:
        [point], (inner, fresh, body) = self._limits(formula), self._inside(formula)
        near = _NEAR[formula.operation]
        if is_infinite(point):
            near = "x > 1000" if point.operation == "infinity" else "x < -1000"
        nearby = inner.given(substituted(parse(near), {"x": fresh, "a": point}))
        nearby.require_defined(body := nearby(body))
        return node(formula.operation, fresh.operands[0], body, point)


def _vouched(formula: Node) -> Node:
    """Return a formula in which each integral of an unknown function is marked as known to
    converge, so that a SymPy proof may use that integral.

    Call this only on a formula from a hypothesis or an earlier proof step, which vouches for its
    integrals.
    """
    if formula.operation == "integral" and function_names(formula):
        return node("known", formula)
    return formula if formula.operation in BINDERS | OPAQUE else mapped(formula, _vouched)


def _is_unknown(term: Node) -> bool:
    """Tell whether a term has no explicit formula for SymPy to work on: it is an arbitrary function
    or sequence, a mean, a probability or a norm, or a sum, integral or the like that contains one.
    """
    parts = subterms(term) if term.operation in BINDERS else [term]
    return any(part.operation in ("call", "indexed", *OPAQUE) for part in parts)


def _between(low: Node, middle: Node, high: Node, relation: str) -> Iterator[Node]:
    sides = ((low, middle), (middle, high))
    return (node(relation, *pair) for pair in sides if not any(map(is_infinite, pair)))


def _has_kink(body: Node, name: Node) -> bool:
    """Tell whether a variable occurs inside an operation that is not smooth, such as |x| or ⌊x⌋."""
    kinks = (
        term
        for term in subterms(body)
        if term.operation in (*_KINKS, "floor", "ceil", "factorial", "binom")
    )
    return any(name.operands[0] in free_names(kink) for kink in kinks)


def _tails(items: Iterable[Node]) -> Iterator[list[Node]]:
    listed = list(items)
    return (listed[start:] for start in range(len(listed)))

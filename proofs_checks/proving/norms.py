r"""Prove bounds in the L₁ norm on operators, for functions and for sequences of any length.

A statement says with this module's fixed sentences that $a$ and $b$ are functions, and that $m$ is
a weight. Any other name is a number, of either sign. From these a formula makes products such as
``m a``, convolutions ``a \ast b``, totals ``\int a`` or ``\sum a``, and norms ``\|a\|_1``. z3
treats each total or norm as an unknown number, and is told the bounds on it that follow from the
triangle, Young and Hölder inequalities.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from functools import reduce

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving import domains
from proofs_checks.proving.formulas import (
    BINDERS,
    OPAQUE,
    Node,
    UnreadableError,
    children,
    free_names,
    node,
    subterms,
)
from proofs_checks.proving.notation import parse
from proofs_checks.proving.reading import Conclusion, Method, Said, Sentence
from proofs_checks.proving.smt import by_solver

FUNCTIONS = (
    "Here $a$ and $b$ are integrable functions on one interval that starts at the origin, or "
    "summable sequences of one length."
)
NON_NEGATIVE = "Both $a$ and $b$ are non-negative."
WEIGHT = "The weight $m$ is a non-negative function whose values are at most $M$."
"""The sentence that declares a weight m, which multiplies a function point by point.

Give its upper bound M in a formula, such as ``Let $M = 2c$.``
"""

NORM_RULES = (
    "the L1 norm obeys the triangle inequality, Young's inequality for convolutions and Hölder's "
    "inequality, and is the total of a non-negative function"
)

_A, _B, _WEIGHT, _CAP, _ZERO, _ONE = map(parse, "abmM01")
_DISTANCE = parse(r"\|a - b\|_1")


class _Sort(StrEnum):
    NUMBER = "a number"
    WEIGHT = "a weight"
    FUNCTION = "a function"


def by_norms(*points: str) -> Method:
    r"""Return a method that proves bounds on L₁ norms with z3, from the standard norm inequalities.

    The hypotheses must show that each divisor inside a norm or an integral is positive, and that
    the bound M on the weight is non-negative. ``points`` are passed on to ``by_solver``.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.proving.reading import read
    >>> young = read(FUNCTIONS, r"$\|a \ast b\|_1 \le \|a\|_1 \|b\|_1$.")
    >>> by_norms()(young, Context(Profile.QUICK, 0)).outcome.value
    'proves'
    """

    def run(said: Said, context: Context) -> Evidence:
        sentences = tuple(_Norms(said, sentence).with_laws() for sentence in said.sentences)
        found = by_solver(*points)(replace(said, sentences=sentences), context)
        match found.details:
            case {"assumptions": [*assumed]}:
                details = {**found.details, "assumptions": [*assumed, NORM_RULES]}
                return replace(found, details=details)
        return found

    return run


def _product(*factors: Node) -> Node:
    return (
        _ZERO if _ZERO in factors else reduce(lambda left, right: node("*", left, right), factors)
    )


def _plus(left: Node, right: Node) -> Node:
    return right if left == _ZERO else left if right == _ZERO else node("+", left, right)


def _totals(*formulas: Node) -> list[Node]:
    """List the outermost integrals ∫u and sums Σu of a whole function u in some formulas, unless u
    is just one of the statement's two arbitrary functions, a and b.

    Those nested in a norm or in another such total are left out, since each is a further unknown
    that slows z3.
    """
    found: list[Node] = []
    for formula in formulas:
        if formula.operation not in OPAQUE:
            found += _totals(*children(formula))
        elif formula.operation == "total" and formula.operands[0] not in (_A, _B):
            found.append(formula)
    return list(dict.fromkeys(found))


class _Norms:
    """Collect the inequalities between L₁ norms that z3 needs to prove one sentence."""

    def __init__(self, said: Said, sentence: Sentence) -> None:
        if FUNCTIONS not in said.descriptions:
            raise UnreadableError(
                f"a proof from the L1 norm inequalities needs a setting that says “{FUNCTIONS}”; "
                "add that sentence to the proof step"
            )
        self.sentence, self.is_non_negative = sentence, NON_NEGATIVE in said.descriptions
        self.sorts = {"a": _Sort.FUNCTION, "b": _Sort.FUNCTION}
        if WEIGHT in said.descriptions:
            self.sorts["m"] = _Sort.WEIGHT
        self.formulas = [*said.setting, *sentence.hypotheses, *sentence.formulas]
        for formula in self.formulas:
            self.sort(formula)
        parts = subterms(*self.formulas)
        self.terms = dict.fromkeys(part for part in parts if not self.is_constant(part))
        has_weight = WEIGHT in said.descriptions
        weighted = [node("*", _WEIGHT, _A), node("*", _WEIGHT, _B)] if has_weight else []
        totalled = (total.operands[0] for total in _totals(*self.formulas))
        self.weighted = [term for term in totalled if term in weighted and self.is_non_negative]
        """The products m·a and m·b, of the weight m with a non-negative function a or b, whose
        integral or sum occurs in the statement. That integral or sum equals the product's L₁ norm.
        """
        self.terms |= dict.fromkeys(node("norm", product, "_1") for product in self.weighted)

    def with_laws(self) -> Sentence:
        """Return the sentence to be proved, with the L₁ norm inequalities that z3 may use for it
        added to its hypotheses.

        The conditions under which those inequalities hold, such as positive divisors, are added to
        its conclusions, so that z3 must prove them too.
        """
        needed = list(dict.fromkeys(self.conditions()))
        laws = list(dict.fromkeys(self.laws()))
        met = _totals(*self.formulas, *needed, *laws)
        while bounds := [law for law in map(self.total_law, met) if law not in laws]:
            laws += bounds
            met = _totals(*bounds)
        every = node("and", *laws)
        guarded = node("implies", node("and", *needed), every) if needed else every
        number = self.sentence.conclusions[-1].number
        return Sentence(
            (*self.sentence.hypotheses, *self.signs(), guarded),
            (
                *self.sentence.conclusions,
                *(Conclusion(condition, "", number) for condition in needed),
            ),
        )

    def is_constant(self, formula: Node) -> bool:
        has_norm = any(
            term.operation in ("norm", "total", "convolve") for term in subterms(formula)
        )
        return not has_norm and free_names(formula).isdisjoint(self.sorts)

    def sort(self, formula: Node) -> _Sort:
        """Return the type of a formula in a statement about L₁ norms: a number, a function, or a
        weight, which is a bounded pointwise multiplier of functions.

        A relation counts as a number. Raises ``UnreadableError`` for an ill-typed formula, such as
        a function plus a number.
        """
        operation, operands = formula
        if self.is_constant(formula):
            return _Sort.NUMBER
        if operation == "name":
            return self.sorts[operands[0]]
        sorts = [self.sort(child) for child in children(formula)]
        functions, weights = sorts.count(_Sort.FUNCTION), sorts.count(_Sort.WEIGHT)
        widest = max(sorts, key=list(_Sort).index)
        is_valid = {
            "total": functions == 1,
            "norm": functions == 1 and operands[-1] == "_1",
            "convolve": functions == 2,
            "negative": True,
            "+": functions != 1,
            "-": functions != 1,
            "*": functions < 2,
            "/": sorts[-1] is _Sort.NUMBER,
        }.get(operation, not (functions or weights or operation in BINDERS | OPAQUE))
        if not is_valid:
            raise UnreadableError(
                f"the rules of the L1 norm give “{operation}” no meaning for operands of these "
                f"types: {' and '.join(sorts)}"
            )
        return _Sort.NUMBER if operation in ("total", "norm") else widest

    def conditions(self) -> Iterator[Node]:
        """Yield the conditions that z3 must prove before it may use the L₁ norm inequalities for a
        statement, such as that each divisor is positive.
        """
        for term in self.terms:
            if term == _WEIGHT:
                yield node("ge", _CAP, _ZERO)
            elif term.operation == "/":
                yield node(">", term.operands[1], _ZERO)
            elif term.operation in ("norm", "total"):
                yield from domains.conditions(term.operands[0])

    def signs(self) -> Iterator[Node]:
        """Yield the facts about L₁ norms that z3 may use unconditionally: norms are non-negative,
        the functions a and b obey the triangle inequality, and their norms bound their integrals or
        sums.
        """
        yield from (node("ge", term, _ZERO) for term in self.terms if term.operation == "norm")
        first, second = (node("norm", function, "_1") for function in (_A, _B))
        yield node("le", node("abs", node("-", first, second)), _DISTANCE)
        yield node("le", _DISTANCE, node("+", first, second))
        for function, norm in [(_A, first), (_B, second)]:
            if (total := node("total", function)) in self.terms:
                is_exact = self.is_non_negative
                yield node("=", total, norm) if is_exact else node("le", node("abs", total), norm)

    def laws(self) -> Iterator[Node]:
        """Yield, as facts for z3, an upper bound on each L₁ norm and each absolute difference in
        the sentence to be proved. Each bound is built from the sizes of the term's operands.
        """
        yield node("ge", _DISTANCE, _ZERO)
        for product in self.weighted:
            yield node("=", node("total", product), node("norm", product, "_1"))
        for term in self.terms:
            inner = children(term)[0] if children(term) else term
            if term.operation == "norm" and inner not in (_A, _B) and inner.operation != "-":
                yield node("le", term, self.bound(inner))
            if term.operation in ("norm", "abs") and inner.operation == "-" and term != _DISTANCE:
                one, other = inner.operands
                yield node("le", term, self.apart(one, other))
                yield node("le", term, self.apart(other, one))

    def total_law(self, total: Node) -> Node:
        return node("le", node("abs", total), self.size(total.operands[0]))

    def size(self, formula: Node) -> Node:
        """Return a formula that bounds the size of a term: its L₁ norm if the term is a function,
        and its magnitude if it is a number or a pointwise multiplier.

        If the sentence to be proved already mentions the function's norm, that norm itself is
        returned.
        """
        norm = node("norm", formula, "_1")
        return norm if formula in (_A, _B) or norm in self.terms else self.bound(formula)

    def bound(self, formula: Node) -> Node:
        """Return a formula that bounds a term's L₁ norm, or its magnitude if it is no function, by
        the sizes of its operands. For example, ‖a + b‖ is bounded by ‖a‖ + ‖b‖.
        """
        operation, operands = formula.operation, children(formula)
        if self.is_constant(formula):
            return node("abs", formula)
        if formula == _WEIGHT:
            return _CAP
        if operation in ("total", "norm", "negative"):
            return self.size(operands[0])
        if operation in ("+", "-"):
            return _plus(*map(self.size, operands))
        if operation in ("*", "convolve"):
            return _product(*map(self.size, operands))
        if operation == "/":
            return node("/", self.size(operands[0]), operands[1])
        return node("abs", formula)

    def apart(self, one: Node, other: Node) -> Node:
        """Return a formula that bounds the difference between two terms: its L₁ norm for functions,
        and otherwise its magnitude.

        Terms with the same outer operation are compared operand by operand, so ‖(a + u) − (b + v)‖
        is bounded through a − b and u − v.
        """
        if one == other:
            return _ZERO
        if {one, other} == {_A, _B}:
            return _DISTANCE
        if self.is_constant(one) and self.is_constant(other):
            return node("abs", node("-", one, other))
        pairs = list(zip(children(one), children(other), strict=False))
        is_alike = one.operation == other.operation and all(
            self.sort(left) is self.sort(right) for left, right in pairs
        )
        match one.operation if is_alike else "":
            case "total" | "norm" | "negative":
                return self.apart(*pairs[0])
            case "+" | "-":
                return _plus(self.apart(*pairs[0]), self.apart(*pairs[1]))
            case "*" | "convolve":
                first = _product(self.apart(*pairs[0]), self.size(one.operands[1]))
                return _plus(first, _product(self.size(other.operands[0]), self.apart(*pairs[1])))
            case "/":
                here, there = (node("/", _ONE, divisor) for divisor in pairs[1])
                second = _product(self.size(other.operands[0]), self.apart(*pairs[1]), here, there)
                return _plus(_product(self.apart(*pairs[0]), here), second)
        return _plus(self.size(one), self.size(other))

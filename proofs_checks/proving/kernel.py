"""The kernel: a theorem is a value that only the rules of a ``Theory`` can make.

A theorem holds for all values of its variables, under its theory's hypotheses. Every other symbol
is a fixed parameter. Facts are instantiated by hand, so each query is free of quantifiers: a poor
choice of instances can lose a proof, but cannot make a false one.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import z3

from proofs_checks.findings import Query
from proofs_checks.proving.solver import Term, ask, every

_ANY = "any."


def variable(name: str, sort: Term = None) -> Term:
    """An integer, unless a sort is given."""
    return z3.Const(_ANY + name, z3.IntSort() if sort is None else sort)


def has_variable(term: Term) -> bool:
    return _ANY in term.sexpr()


class UnprovedError(Exception):
    """A rule refused. Even with a model, that does not show the goal to be false."""

    def __init__(self, reason: str, *, has_model: bool = False) -> None:
        super().__init__(reason)
        self.has_model = has_model


@dataclass(frozen=True, eq=False)
class Theorem:
    """A copy, or one built by hand, is refused: each theory remembers those that it made."""

    formula: Term
    theory: "Theory"

    def __call__(self, **terms: Term) -> "Theorem":
        """The instance at these values of the named variables."""
        return self.theory._theorem(_at(self.theory._accept(self), terms))


class Theory:
    """Hypotheses, definitions, and what follows from them.

    >>> theory, n = Theory(), variable("n")
    >>> [u], start, step = theory.define(n, {variable("u"): (z3.IntVal(1), variable("u") + 2)})
    >>> grows = theory.induction("u outgrows n", u(n) > n, n, start, step)
    >>> theory.prove("so it is positive", u(70_000) > 0, grows(n=70_000)).formula
    u(70000) > 0
    """

    def __init__(self) -> None:
        self.hypotheses: list[tuple[str, Term]] = []
        self.queries: list[Query] = []
        self._made: set[Theorem] = set()
        self._constrained: set[str] = set()
        self.defined: set[str] = set()

    def assume(self, name: str, *formulas: Term) -> Theorem:
        """Add a hypothesis. Its name quotes the words of a step's setting that it formalises."""
        formula = every(*formulas)
        self.hypotheses.append((name, formula))
        self._constrained |= _symbols(formula)
        return self._theorem(formula)

    def filled(self, name: str, index: Term, value: int) -> tuple[Term, Theorem]:
        """Define an array of integers that holds one value, and say so of the variable index."""
        if name in self._constrained:
            raise UnprovedError(f"{name} is already in use, so it cannot be defined")
        self._constrained.add(name)
        self.defined.add(name)
        array = z3.Array(name, z3.IntSort(), z3.IntSort())
        return array, self._theorem(array[index] == value)

    def define(
        self, on: Term, rules: Mapping[Term, tuple[Term, Term]], parameters: Sequence[Term] = ()
    ) -> tuple[list[Term], Theorem, Theorem]:
        """Sequences by recursion, with their equations at 0 and at ``on`` + 1.

        Each key is a variable that names a sequence and stands for its value at ``on``. Its rule
        gives the first value and the next one.
        """
        names = [_name(each) for each in rules]
        if len({*names, *map(_name, (on, *parameters))}) <= len(names) + len(parameters):
            raise UnprovedError("a definition's variables must differ")
        firsts, nexts = zip(*rules.values(), strict=True)
        for terms, allowed in [(firsts, parameters), (nexts, [on, *parameters, *rules])]:
            symbols = _symbols(*terms)
            self._constrained |= symbols
            if stray := {each for each in symbols if each.startswith(_ANY)} - _symbols(*allowed):
                raise UnprovedError(f"a definition depends on the variable {min(stray)}")
        if taken := self._constrained.intersection(names):
            raise UnprovedError(f"{min(taken)} is already in use, so it cannot be defined")
        self._constrained.update(names)
        self.defined.update(names)

        domain = [z3.IntSort(), *(each.sort() for each in parameters)]
        sequences = [z3.Function(_name(each), *domain, each.sort()) for each in rules]
        now = [(each, f(on, *parameters)) for each, f in zip(rules, sequences, strict=True)]
        start = [f(0, *parameters) == first for f, first in zip(sequences, firsts, strict=True)]
        step = [f(on + 1, *parameters) == then for f, then in zip(sequences, nexts, strict=True)]
        recurrence = z3.Implies(on >= 0, z3.substitute(every(*step), *now))
        return sequences, self._theorem(every(*start)), self._theorem(recurrence)

    def prove(
        self, name: str, goal: Term, *facts: Theorem, given: Term = True, paths: Iterable[Term] = ()
    ) -> Theorem:
        """``given`` implies the goal. What is assumed must have a model, on each of the paths."""
        assumed = [*map(self._accept, facts), every(given)]
        if (answer := self._ask(name, *assumed, z3.Not(goal))) != "unsat":
            raise UnprovedError(f"{name}: its negation has a model", has_model=answer == "sat")
        assumed += [formula for _, formula in self.hypotheses]
        for path in list(paths) or [z3.BoolVal(True)]:
            if self._ask(f"{name}: not vacuous", *assumed, path) != "sat":
                raise UnprovedError(f"{name}: its hypotheses contradict each other")
        return self._theorem(goal if given is True else z3.Implies(given, goal))

    def induction(
        self,
        name: str,
        claim: Term,
        on: Term,
        *facts: Theorem,
        also_at: Iterable[Mapping[str, Term]] = (),
        paths: Iterable[Term] = (),
    ) -> Theorem:
        """The claim for ``on`` = 0, 1, 2, …. The step may use it at other values of the rest."""
        counter, others = _name(on), [{}, *also_at]
        if not z3.is_int(on) or any(counter in terms for terms in others):
            raise UnprovedError(f"{name}: the step may use the claim only at the integer {counter}")
        self.prove(f"{name}, base", _at(claim, {counter: 0}), *(f(**{counter: 0}) for f in facts))
        so_far = z3.And(on >= 0, *(_at(claim, terms) for terms in others))
        self.prove(
            f"{name}, step", _at(claim, {counter: on + 1}), *facts, given=so_far, paths=paths
        )
        return self._theorem(z3.Implies(on >= 0, claim))

    def _ask(self, purpose: str, *assertions: Term) -> str:
        self.queries.append(query := ask(purpose, assertions))
        if query.answer == "unknown":
            raise UnprovedError(f"{purpose}: the solver gave up within its limit of work")
        return query.answer

    def _theorem(self, formula: Term) -> Theorem:
        self._made.add(theorem := Theorem(formula, self))
        return theorem

    def _accept(self, fact: Theorem) -> Term:
        if fact not in self._made:
            raise UnprovedError("a fact was not made by the rules of this theory")
        return fact.formula


def _name(term: Term) -> str:
    found = z3.is_const(term) and re.fullmatch(re.escape(_ANY) + r"(\w+)", term.decl().name())
    if not found:
        raise UnprovedError(f"{term} is not a variable")
    return found[1]


def _symbols(*terms: Term) -> set[str]:
    return set(re.findall(r"[^\s()|]+", every(*(each == each for each in terms)).sexpr()))


def _at(formula: Term, terms: Mapping[str, Term]) -> Term:
    values = {name: z3.IntVal(it) if isinstance(it, int) else it for name, it in terms.items()}
    return z3.substitute(formula, *((variable(name, it.sort()), it) for name, it in values.items()))

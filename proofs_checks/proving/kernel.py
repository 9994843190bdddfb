"""A small proof kernel on top of z3, in which only the rules of a ``Theory`` can make a theorem.

A theorem holds for all values of its variables, under its theory's hypotheses. Every other symbol
is a fixed parameter. The author of a proof says at which values each fact is used, so each query to
z3 is free of quantifiers: a poor choice of values can lose a proof, but cannot make a false one.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import z3

from proofs_checks.findings import Query
from proofs_checks.proving.solver import Term, ask, every

_ANY = "any."


def variable(name: str, sort: Term = None) -> Term:
    """Make a z3 constant over which theorems are universally quantified; by default an integer."""
    return z3.Const(_ANY + name, z3.IntSort() if sort is None else sort)


def has_variable(term: Term) -> bool:
    """Tell whether a z3 term contains a universally quantified variable of the proof kernel."""
    return _ANY in term.sexpr()


class UnprovedError(Exception):
    """An attempt at a proof failed, which does not show that its goal is false.

    ``has_model`` says that z3 found values which meet the facts it was given and break the goal.
    """

    def __init__(self, reason: str, *, has_model: bool = False) -> None:
        super().__init__(reason)
        self.has_model = has_model


@dataclass(frozen=True, eq=False)
class Theorem:
    """A z3 formula that a ``Theory`` has assumed, defined or proved.

    A theory remembers the theorems that it made, and refuses a copy or one constructed directly.
    """

    formula: Term
    theory: "Theory"

    def __call__(self, **terms: Term) -> "Theorem":
        """Return the special case of a theorem in which the named variables have these values."""
        return self.theory._theorem(_at(self.theory._accept(self), terms))


class Theory:
    """A set of hypotheses and definitions, with the rules that derive theorems from them by z3.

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
        """Assume the given z3 formulas for the rest of a proof, and return their conjunction as a
        theorem that later deductions can use.

        ``name`` must quote the words, from the proof step's description, that the formulas express.
        """
        formula = every(*formulas)
        self.hypotheses.append((name, formula))
        self._constrained |= _symbols(formula)
        return self._theorem(formula)

    def filled(self, name: str, index: Term, value: int) -> tuple[Term, Theorem]:
        """Define a constant integer array, and return it with the theorem array[index] = value."""
        if name in self._constrained:
            raise UnprovedError(
                f"the proof cannot define the array {name}, because that name is already in use in "
                "a hypothesis or a definition"
            )
        self._constrained.add(name)
        self.defined.add(name)
        array = z3.Array(name, z3.IntSort(), z3.IntSort())
        return array, self._theorem(array[index] == value)

    def define(
        self, on: Term, rules: Mapping[Term, tuple[Term, Term]], parameters: Sequence[Term] = ()
    ) -> tuple[list[Term], Theorem, Theorem]:
        """Define sequences by recursion, and return them with their base and recurrence theorems.

        ``on`` is the index variable. Each key of ``rules`` is a variable that names a sequence and
        stands for its value at ``on``. Its rule gives the value at 0 and the value at ``on`` + 1.
        """
        names = [_name(sequence) for sequence in rules]
        if len({*names, *map(_name, (on, *parameters))}) <= len(names) + len(parameters):
            raise UnprovedError(
                "in a recursive definition, the variables for the sequences, the index and the "
                "parameters must differ from each other"
            )
        firsts, nexts = zip(*rules.values(), strict=True)
        for terms, allowed in [(firsts, parameters), (nexts, [on, *parameters, *rules])]:
            symbols = _symbols(*terms)
            self._constrained |= symbols
            if stray := {name for name in symbols if name.startswith(_ANY)} - _symbols(*allowed):
                raise UnprovedError(
                    f"a recursive definition depends on the variable {min(stray)}; its initial "
                    "values may use only its parameters, and its recurrence also the index and "
                    "the sequences"
                )
        if taken := self._constrained.intersection(names):
            raise UnprovedError(
                f"the proof cannot define the sequence {min(taken)}, because that name is already "
                "in use in a hypothesis or a definition"
            )
        self._constrained.update(names)
        self.defined.update(names)

        domain = [z3.IntSort(), *(parameter.sort() for parameter in parameters)]
        sequences = [z3.Function(_name(sequence), *domain, sequence.sort()) for sequence in rules]
        recursions = list(zip(sequences, firsts, nexts, strict=True))
        now = [
            (key, sequence(on, *parameters)) for key, sequence in zip(rules, sequences, strict=True)
        ]
        start = [sequence(0, *parameters) == first for sequence, first, _ in recursions]
        step = [sequence(on + 1, *parameters) == then for sequence, _, then in recursions]
        recurrence = z3.Implies(on >= 0, z3.substitute(every(*step), *now))
        return sequences, self._theorem(every(*start)), self._theorem(recurrence)

    def prove(
        self, name: str, goal: Term, *facts: Theorem, given: Term = True, paths: Iterable[Term] = ()
    ) -> Theorem:
        """Use z3 to prove "``given`` implies ``goal``" from the earlier theorems in ``facts``, and
        return it as a new theorem.

        Raises ``UnprovedError`` if z3 finds no proof. To rule out a vacuous proof, it is also
        raised if the assumptions contradict each other, or contradict any one of the conditions in
        ``paths``.
        """
        assumed = [*map(self._accept, facts), every(given)]
        if (answer := self._ask(name, *assumed, z3.Not(goal))) != "unsat":
            reason = f"{name}: z3 finds values that meet the known facts but not the conclusion"
            raise UnprovedError(reason, has_model=answer == "sat")
        assumed += [formula for _, formula in self.hypotheses]
        for path in list(paths) or [z3.BoolVal(True)]:
            if self._ask(f"{name}: not vacuous", *assumed, path) != "sat":
                raise UnprovedError(
                    f"{name}: the hypotheses of this lemma contradict each other, or rule out a "
                    "case that it must cover, so its proof is vacuous"
                )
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
        """Prove a formula by induction for ``on`` = 0, 1, 2, …, or raise ``UnprovedError``.

        ``also_at`` lists values of the other variables at which the induction hypothesis is used
        too.
        """
        counter, others = _name(on), [{}, *also_at]
        if not z3.is_int(on) or any(counter in terms for terms in others):
            raise UnprovedError(
                f"{name}: the induction variable {counter} must be an integer, and the induction "
                f"step may use the claim only at that value of {counter}, not at another"
            )
        self.prove(
            f"{name}, base", _at(claim, {counter: 0}), *(fact(**{counter: 0}) for fact in facts)
        )
        so_far = z3.And(on >= 0, *(_at(claim, terms) for terms in others))
        self.prove(
            f"{name}, step", _at(claim, {counter: on + 1}), *facts, given=so_far, paths=paths
        )
        return self._theorem(z3.Implies(on >= 0, claim))

    def _ask(self, purpose: str, *assertions: Term) -> str:
        self.queries.append(query := ask(purpose, assertions))
        if query.answer == "unknown":
            raise UnprovedError(f"{purpose}: z3 gave up on reaching its limit of work")
        return query.answer

    def _theorem(self, formula: Term) -> Theorem:
        self._made.add(theorem := Theorem(formula, self))
        return theorem

    def _accept(self, fact: Theorem) -> Term:
        if fact not in self._made:
            raise UnprovedError(
                "a proof uses a fact that its own Theory object did not assume, define or prove"
            )
        return fact.formula


def _name(term: Term) -> str:
    found = z3.is_const(term) and re.fullmatch(re.escape(_ANY) + r"(\w+)", term.decl().name())
    if not found:
        raise UnprovedError(
            f"{term} is not a variable over which theorems are quantified; make such a variable "
            "with kernel.variable()"
        )
    return found[1]


def _symbols(*terms: Term) -> set[str]:
    """Return every token in the SMT-LIB text of some z3 terms, which includes all their symbols."""
    return set(re.findall(r"[^\s()|]+", every(*(term == term for term in terms)).sexpr()))


def _at(formula: Term, terms: Mapping[str, Term]) -> Term:
    values = {
        name: z3.IntVal(term) if isinstance(term, int) else term for name, term in terms.items()
    }
    return z3.substitute(
        formula, *((variable(name, term.sort()), term) for name, term in values.items())
    )

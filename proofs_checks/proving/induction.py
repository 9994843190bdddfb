"""Prove statements about finite sums and sequences with z3, by induction on an index j."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import z3

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving import domains
from proofs_checks.proving.formulas import Node, UnreadableError, free_names
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError, variable
from proofs_checks.proving.notation import key
from proofs_checks.proving.reading import Method, Said
from proofs_checks.proving.sequences import REAL, Sum, j, summed
from proofs_checks.proving.smt import conclude, unproved
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import SolverTerms, real


class _Sums(SolverTerms):
    """Translate formulas to z3, and define each finite sum in them by recursion."""

    def __init__(self, theory: Theory) -> None:
        super().__init__()
        self.theory = theory
        self.unfolded: list[Theorem] = []
        """The theorems that z3 may use about each finite sum translated so far: the empty sum is 0,
        and raising the induction variable j by 1 adds or removes the corresponding terms.
        """
        self._sums: list[tuple[Term, Sum]] = []

    def _sum(self, formula: Node) -> Term:
        name, body, *limits = formula.operands
        low, high = map(self, limits)
        if not isinstance(low, int) or low < 0 or not (isinstance(high, int) or z3.is_int(high)):
            raise UnreadableError(
                "in a proof by induction, a sum must run from a whole number, written as a "
                "constant, to an integer"
            )
        # Every sum is defined in the one variable j, which must not stand for two indices at once.
        if (free_names(body) - {name}).intersection(self.bound):
            raise UnreadableError(
                "in a proof by induction, the terms of a sum may not depend on the index of "
                "another sum"
            )
        if any(domains.conditions(body)):
            raise UnreadableError(
                "in a proof by induction, the terms of a sum must be defined for all values of "
                "their variables, which rules out a divisor that could be 0, for example"
            )
        outer, self.bound = self.bound, {name: j + low if low else j}
        term, self.bound = real(self(body)), outer
        count = z3.simplify(high + z3.IntVal(1 - low))
        found = next((known for other, known in self._sums if other.eq(term)), None)
        if found is None:
            found = summed(self.theory, f"sum{len(self.theory.defined)}", term)
            self._sums.append((term, found))
        growth = z3.simplify(z3.substitute(count, (j, j + 1)) - count)
        if not z3.is_int_value(growth):
            raise UnreadableError(
                "in a proof by induction on j, the number of terms of a sum must be linear in j"
            )
        steps = range(min(growth.as_long(), 0), max(growth.as_long(), 0))
        self.unfolded += [found.start, *(found.step(j=count + step) for step in steps)]
        return found.below(count)


def by_induction(sequences: str, invariant: str, *ends: str, also: Sequence[str] = ()) -> Method:
    r"""Return a method that proves one sentence from an invariant, shown by induction on j ≥ 0.

    The invariant is used with j set to each of ``ends``. ``sequences`` lists the names of the
    arbitrary functions, separated by spaces. A hypothesis ``\forall i\colon …`` is used at j, at
    the ends and at each point of ``also``. A variable counts as an integer only if the hypotheses
    put it in ℕ or ℤ.
    """

    def run(said: Said, context: Context) -> Evidence:
        if len(said.sentences) != 1:
            raise UnreadableError(
                "a proof by induction needs exactly one sentence of conclusions, such as “Then "
                "…”, in the statement to be proved"
            )
        hypotheses = [*said.setting, *said.sentences[0].hypotheses]
        terms = _Sums(theory := Theory())
        for operation, (term, *_) in hypotheses:
            if operation == "integer" and term.operation == "name":
                terms.bind(**{term.operands[0]: z3.Int(f"whole.{len(terms.names)}")})
        terms.bind(**{key(name): _function(at) for at, name in enumerate(sequences.split())})
        try:
            given = theory.assume(
                "the hypotheses", *(_hypothesis(formula, terms) for formula in hypotheses)
            )
            at_the_ends, terms.unfolded = terms.unfolded, []
            with terms.scope("j", j):
                claim, points = terms(said.expand(invariant)), [j, *map(terms, also)]
            instances = [given(i=point) for point in points]
            holds = theory.induction("the invariant", claim, j, *terms.unfolded, *instances)
        except UnprovedError as error:
            return unproved(error, theory)
        lemmas = [fact(j=terms(end)) for end in ends for fact in (holds, *instances)]
        found = conclude(said, theory, terms, lemmas + at_the_ends)
        return replace(found, details={**found.details, "assumptions": []})

    return run


def _hypothesis(formula: Node, terms: SolverTerms) -> Term:
    if formula.operation != "forall":
        return terms(formula)
    with terms.scope(formula.operands[0], variable("i")):
        return terms(formula.operands[1])


def _function(number: int) -> Callable[[Any], Term]:
    return lambda index: z3.Function(f"sequence{number}", REAL, REAL)(real(index))

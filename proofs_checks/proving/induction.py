"""Statements about finite sums, proved in the kernel from an invariant in the index j."""

from collections.abc import Callable, Sequence
from typing import Any

import z3

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.algebra import Value
from proofs_checks.proving.kernel import Theorem, Theory, UnprovedError, variable
from proofs_checks.proving.notation import Said
from proofs_checks.proving.sequences import REAL, Sum, j, summed
from proofs_checks.proving.smt import conclude, unproved
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import Terms, real
from proofs_checks.step import Method


class _Sums(Terms):
    def __init__(self, theory: Theory) -> None:
        super().__init__()
        self.theory = theory
        self.unfolded: list[Theorem] = []
        """For each sum that was read: that it starts empty, and how it changes with j."""
        self._sums: list[tuple[Term, Sum]] = []

    def _sum(self, _: str, body: Callable[[Term], Term], low: Value, high: Value) -> Term:
        if not isinstance(low, int) or low < 0:
            raise ValueError("a sum must start at a whole number")
        term, count = real(body(j + low if low else j)), z3.simplify(high + z3.IntVal(1 - low))
        found = next((known for other, known in self._sums if other.eq(term)), None)
        if found is None:
            found = summed(self.theory, f"sum{len(self._sums)}", term)
            self._sums.append((term, found))
        growth = z3.simplify(z3.substitute(count, (j, j + 1)) - count).as_long()
        self.unfolded += [found.start, *[found.step(j=count + min(growth, 0))] * abs(growth)]
        return found.below(count)


def by_induction(sequences: str, invariant: str, *ends: str, also: Sequence[str] = ()) -> Method:
    """The statement follows from the invariant at j = each of the ``ends``.

    ``sequences`` names the arbitrary functions. A hypothesis with the letter i holds for every i,
    and is used at j and at ``also``.
    """

    def run(said: Said, context: Context) -> Evidence:
        terms = _Sums(theory := Theory())
        whole = (each.operands[0] for each in said.setting if each.operation == "natural")
        terms.bind(**{each.operands[0]: z3.Int(each.operands[0]) for each in whole})
        terms.bind(**{name: _function(name) for name in sequences.split()}, i=variable("i"))
        try:
            given = theory.assume("the setting", *map(terms, terms.conditions(said)))
            with terms.scope({"j": j}):
                at_the_ends, terms.unfolded = terms.unfolded, []
                claim, points = terms(invariant), [j, *map(terms, also)]
            if terms.definitions:  # a constant cannot stand for a term that changes with j
                raise ValueError("an induction takes polynomials only")
            instances = [given(i=point) for point in points]
            holds = theory.induction("the invariant", claim, j, *terms.unfolded, *instances)
        except UnprovedError as error:
            return unproved(error, theory)
        facts = [fact(j=terms(end)) for end in ends for fact in (holds, *instances)]
        return conclude(
            said._replace(setting=(), hypotheses=()), theory, terms, facts + at_the_ends
        )

    return run


def _function(name: str) -> Callable[[Any], Term]:
    return lambda index: z3.Function(name, REAL, REAL)(real(index))

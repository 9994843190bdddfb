"""Define finite sums by recursion, so that z3 can reason about them by induction."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.solver import Term

INT, REAL = z3.IntSort(), z3.RealSort()
j = variable("j")


class Sum(NamedTuple):
    """The partial sums of a sequence as a z3 function, with the two theorems that define them: the
    empty sum is 0, and each sum is the one before it plus the next term.
    """

    below: Callable[..., Term]
    """The z3 function whose value at (j, *parameters) is the sum of the terms 0, …, j − 1."""
    start: Theorem
    step: Theorem

    @property
    def facts(self) -> tuple[Theorem, Theorem]:
        return self.start, self.step


def summed(theory: Theory, name: str, term: Term, parameters: Sequence[Term] = ()) -> Sum:
    """Define for z3 the partial sums of ``term`` over j = 0, 1, 2, …, and return them with the
    theorems that give their initial value and their recurrence.
    """
    so_far = variable(name, term.sort())
    zero = z3.IntVal(0) if z3.is_int(term) else z3.RealVal(0)
    [below], start, step = theory.define(j, {so_far: (zero, so_far + term)}, parameters)
    return Sum(below, start, step)


def one(holds: Term) -> Term:
    """Return the z3 integer that is 1 where a condition holds, and 0 elsewhere."""
    return z3.If(holds, 1, 0)

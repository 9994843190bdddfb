"""Finite sums, defined by recursion in the kernel."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.solver import Term

INT, REAL = z3.IntSort(), z3.RealSort()
j = variable("j")


class Sum(NamedTuple):
    below: Callable[..., Term]
    """The sum of the terms at 0, …, j − 1. The parameters follow j."""
    start: Theorem
    step: Theorem

    @property
    def facts(self) -> tuple[Theorem, Theorem]:
        return self.start, self.step


def summed(theory: Theory, name: str, term: Term, parameters: Sequence[Term] = ()) -> Sum:
    """``term`` is in the variable j."""
    so_far = variable(name, term.sort())
    zero = z3.IntVal(0) if z3.is_int(term) else z3.RealVal(0)
    [below], start, step = theory.define(j, {so_far: (zero, so_far + term)}, parameters)
    return Sum(below, start, step)


def one(holds: Term) -> Term:
    return z3.If(holds, 1, 0)

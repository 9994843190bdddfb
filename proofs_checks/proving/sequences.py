"""Sums in the kernel, and a lemma on sequences that several proofs use."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import z3

from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.notation import key
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Premise, Setting, Step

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


def unit_steps(
    setting: Setting, why: str, sequence: str, ends: tuple[str, str], uses: Sequence[Premise] = ()
) -> Step:
    """A sequence that moves by at most 1 at a time moves by at most the distance of its indices."""
    first, last = ends
    distance = last if first == "0" else f"{last} - {first}"

    def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
        u, i = z3.Function("u", INT, INT), variable("i")
        terms.bind(**{key(sequence): u}, **{end: z3.Int(end) for end in ends if end.isalpha()})
        low, high = map(terms, ends)
        steps = theory.assume("each step is at most 1", z3.Abs(u(j + 1) - u(j)) <= 1)
        moved = theory.induction("j steps", z3.Abs(u(i + j) - u(i)) <= j, j, steps(j=i + j))
        yield from [moved(i=low, j=high - low), moved(i=high, j=low - high)]

    return setting.machine(
        "unit-steps",
        rf"{why} So $|{sequence}({last}) - {sequence}({first})| \le |{distance}|$.",
        in_kernel(script),
        {r"\le": "<"},
        uses=uses,
    )

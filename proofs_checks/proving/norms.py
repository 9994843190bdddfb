"""Lipschitz bounds in any dimension, by running an equation's own code on bounds for L₁ norms."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import z3

from geomatch.cells import Cells
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.kernel import Theorem, Theory
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Method, Setting


@dataclass(frozen=True)
class Pair:
    """Bounds on the norm of a quantity at the density a, at b, and of its change over ‖a − b‖."""

    first: Term
    second: Term
    change: Term
    is_exact: bool = False
    """Whether it is non-negative and the first two are its norms. Only then can it divide."""

    def __add__(self, other: "Pair") -> "Pair":
        sums = self.first + other.first, self.second + other.second, self.change + other.change
        return Pair(*sums, self.is_exact and other.is_exact)

    def __neg__(self) -> "Pair":
        return Pair(self.first, self.second, self.change)

    def __sub__(self, other: "Pair") -> "Pair":
        return self + -other

    def __mul__(self, other: "Pair") -> "Pair":
        change = self.change * other.first + self.second * other.change
        return Pair(self.first * other.first, self.second * other.second, change)

    def __truediv__(self, other: "Pair") -> "Pair":
        if not other.is_exact:
            raise ValueError("an upper bound on a divisor bounds nothing")
        change = other.change / (other.first * other.second)
        return self * Pair(1 / other.first, 1 / other.second, change)


def constant(value: Term) -> Pair:
    """A non-negative number that does not depend on the density."""
    return Pair(value, value, 0, is_exact=True)


@dataclass(frozen=True)
class Norms:
    """The space of ``geomatch.equations``, for a weight between 0 and the cap."""

    cap: Term

    def weigh(self, density: Pair) -> Pair:
        return constant(self.cap) * density

    def total(self, density: Pair) -> Pair:
        return density

    def convolve(self, first: Pair, second: Pair) -> Pair:
        return first * second


Operator = Callable[[Pair, Terms], Any]


def by_norms(name: str, operator: Operator) -> Method:
    """Gives a meaning to the norms of a, b and a − b, and of name(a) and name(a) − name(b)."""

    def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
        of = ["a", "b", "a - b", f"{name}(a)", f"{name}(a) - {name}(b)"]
        a, b, apart, size, change = (terms(rf"\|{each}\|_1") for each in of)
        one, other = (operator(Pair(*order, 1, True), terms) for order in [(a, b), (b, a)])
        yield theory.assume(
            "the rules of the norm, applied to each operation of the equation's code",
            *[a >= 0, b >= 0, apart >= 0],
            size <= one.first,
            change <= z3.If(b <= a, one.change, other.change) * apart,
        )

    return in_kernel(script, premises=True)


def vectors(context: Context) -> Iterator[Case]:
    for u, v in [([1, 2, 0, 0, 0], [3, 0, 1, 0, 0]), ([1, -2, 0, 4, 0], [-1, 1, 1, 0, 0])]:
        yield SimpleNamespace(u=np.array(u, float), v=np.array(v, float), M=1.5)


def norm(vector: Callable[[Case], Any]) -> Callable[[Case], float]:
    return lambda case: float(np.abs(vector(case)).sum())


RULES = Setting(
    "Let $u$ and $v$ be integrable functions or summable sequences, and $m$ a weight between $0$ "
    "and $M$."
).cited(
    "norm-rules",
    r"$\|u + v\|_1 \le \|u\|_1 + \|v\|_1$, $\|u * v\|_1 \le \|u\|_1 \|v\|_1$, $\|m u\|_1 \le M "
    r"\|u\|_1$, and the total $T$ of $u$ has $|T| \le \|u\|_1$.",
    on_instances(
        vectors,
        {
            r"\|u\|_1": norm(lambda case: case.u),
            r"\|v\|_1": norm(lambda case: case.v),
            r"\|u + v\|_1": norm(lambda case: case.u + case.v),
            r"\|u * v\|_1": norm(lambda case: Cells(1).convolve(case.u, case.v)),
            r"\|m u\|_1": norm(lambda case: Cells(1, case.M / 2).weigh(case.u)),
            "T": lambda case: case.u.sum(),
        },
    ),
    {r"\le \|u\|_1 \|v\|_1": r"\le 0.99 \|u\|_1 \|v\|_1"},
    because="The triangle inequality, Young's inequality for convolutions and Hölder's inequality, "
    "all in L₁. Cutting a sequence short only lowers its norm.",
)

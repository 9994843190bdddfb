"""Check the paper's statements on the law of the gaps before any arrival, when each cell of the
circle holds a vertex with the probability p_k.

Probabilities that are compared exactly are polynomials in p_k. They are held as their values at p =
1/(2^64): that determines a polynomial with small integer coefficients, and two polynomials that
differ do so at the transcendental p_k too.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, exp, factorial
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch.arguments import Floats
from geomatch.gaps import gap_lengths
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Severity, Tested, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.stated import erratum
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError
from proofs_checks.proving.reading import Method
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

GENERIC = Fraction(1, 2**64)

Chance = Fraction | float


def occupancies(
    cells: int, p: Chance, forced: bool = True
) -> Iterator[tuple[tuple[int, ...], Chance]]:
    """Yield the gaps of every pattern of occupied cells on a circle, with the pattern's probability
    when each cell is occupied with the chance p. With ``forced``, the cell 0 is always occupied.
    """
    always = [True] if forced else []
    for filled in product([True, False], repeat=cells - len(always)):
        free = [cell for cell, full in enumerate([*always, *filled]) if full]
        yield gap_lengths(free, cells), p ** sum(filled) * (1 - p) ** (len(filled) - sum(filled))


@cache
def count_law(n: int, k: int, ell: int) -> Floats:
    """Return the exact law of the number of gaps of ℓ cells before any arrival, as an array of the
    probabilities of 0, 1, 2, … such gaps. It is computed by a recursion over the cell in which a
    gap ends.
    """
    p, cells = occupied(k), n * k
    size = min(cells // ell + 1, 8 * n + 200)  # a larger count has a probability below 1e-100
    ends = [np.eye(1, size)[0]]
    open_gaps = np.zeros(size)
    for cell in range(1, cells + 1):
        open_gaps = (1 - p) * open_gaps + ends[-1]
        counted = (1 - p) ** (ell - 1) * ends[-ell] if cell >= ell else np.zeros(size)
        ends = [*ends[-ell:], p * (np.maximum(open_gaps - counted, 0) + np.append(0, counted[:-1]))]
    return np.asarray(ends[-1] / p)


def share(k: int, ell: int) -> float:
    """Return the probability that a given gap has ℓ cells before any arrival."""
    return occupied(k) * exp(-(ell - 1) / k)


def renewals(room: int, p: Chance, longest: int) -> Iterator[tuple[tuple[int, ...], Chance]]:
    """Enumerate the sequences of independent Geometric(p) distances between consecutive vertices,
    and yield each with its probability.

    A sequence ends with the first distance that brings its sum to ``room`` cells or more. The
    distance ``longest`` stands for all longer ones too.
    """
    for step in range(1, longest + 1):
        chance = (1 - p) ** (step - 1) * (p if step < longest else 1)
        if step >= room:
            yield (step,), chance
        else:
            yield from (
                ((step, *rest), chance * more) for rest, more in renewals(room - step, p, longest)
            )


class ExactOutcomes(Outcomes):
    """The law of a discrete random variable whose probabilities may be fractions, which are then
    added without rounding.
    """

    def probability(self) -> Any:
        return sum(self.chances[self.values])


def chance_of_a_cell(k: int | str) -> Chance:
    """Return the probability that a grid cell is occupied. If k is a string, which stands for any
    k, return a generic fraction at which polynomials in that probability can be compared exactly.
    """
    return GENERIC if isinstance(k, str) else occupied(k)


@cache
def on_the_circle(cells: int, k: int | str, ell: int) -> Outcomes:
    """Return the law of the number of gaps of ℓ cells before any arrival, without the gap that
    wraps around the circle.
    """
    gaps, chances = zip(*occupancies(cells, chance_of_a_cell(k)), strict=True)
    return ExactOutcomes(np.array([pattern[:-1].count(ell) for pattern in gaps]), np.array(chances))


@cache
def renewed(cells: int, k: int | str) -> tuple[Any, Outcomes]:
    """Enumerate the ways to place vertices once around a circle of ``cells`` cells, by independent
    geometric steps from each vertex to the next.

    Return the steps of each placement as a row padded with zeros, and the distribution of the
    number of steps that end within the circle.
    """
    paths, chances = zip(*renewals(cells, chance_of_a_cell(k), cells + 1), strict=True)
    steps = np.array([path + (0,) * (cells - len(path)) for path in paths])
    return steps, ExactOutcomes(np.count_nonzero(steps, axis=1) - 1, np.array(chances))


def steps_of_the_length(v: Case, *limits: Any) -> Outcomes:
    """Return the distribution of how many of the steps number i to j are exactly ℓ cells long,
    where ``limits`` is (i, j).

    A step is the geometrically distributed distance from one vertex on the grid to the next, before
    any arrival.
    """
    steps, inside = renewed(v.n, v.k)
    first, last = (np.reshape(getattr(limit, "values", limit), (-1, 1)) for limit in limits)
    if first.min() < 0:
        raise UndefinedError(
            "a sum over the distances between consecutive vertices starts at a negative index, "
            "but they are numbered from 0"
        )
    if (inside.values < last.T).any():
        raise UnsettledError(
            "a sum over the distances between consecutive vertices cannot be evaluated, because "
            "it runs past one turn of the circle, where their enumeration stops"
        )
    index = np.arange(v.n)
    counts = ((steps == v.ell) & (first <= index) & (index <= last)).sum(axis=1)
    return ExactOutcomes(counts, inside.chances)


def counts(context: Context) -> Iterator[Case]:
    """Yield test cases for the probability that a small circle has exactly j gaps of ℓ cells.

    The first case has k = 1, so that a counterexample shows real probabilities. The others compare
    polynomials, and so hold for every k.
    """
    yield SimpleNamespace(n=2, k=1, ell=1, j=0)
    for cells in range(2, context.pick(5, 8, 11) + 1):
        for ell in range(1, cells):
            for j in range(cells // ell + 2):
                yield SimpleNamespace(n=cells, k="any", ell=ell, j=j)


RENEWAL = erratum(
    "renewal-law",
    "The initial gaps as a renewal process",
    666,
    label="eq:equallaw",
    printed=r"At the time $0$, the rounded circle has $C$ gaps of $\ell$ cells, the wrapping one "
    r"aside. The points $a_0$, $a_1$ and so on start at the origin and have independent geometric "
    r"steps, and $a_{\tilde n_0}$ is the last one below $1$. For $R(x, y)$ of the indices $i$ from "
    r"$x$ to $y$, the step from $a_i$ to $a_{i+1}$ has $\ell$ cells. Then $\mathbb P(C = j) = "
    r"\mathbb P(R(1, \tilde n_0) = j)$.",
    fix={r"R(1, \tilde n_0)": r"R(0, \tilde n_0 - 1)"},
    change="Sum from i = 0 to ñ₀ − 1, since the printed sum skips the first gap and counts the one "
    "that passes 1. Start the other sums over the a_i in this proof at 0 too, and end them one "
    "term earlier.",
    severity=Severity.MISPRINT,
    holds_for="all n, k and ℓ < nk",
    method=on_instances(
        counts,
        {
            "C": lambda v: on_the_circle(v.n, v.k, v.ell),
            r"\tilde n_0": lambda v: renewed(v.n, v.k)[1],
            "R": steps_of_the_length,
        },
        every="counts of a length on small circles, for every k",
        subject="the probability that the sum on the left of Eq. (9) equals j",
    ),
    controls={r"\tilde n_0 - 1": r"\tilde n_0"},
    subject="law",
    also_at=[660, 671, 672, 686],
    use=Use("Lemma 5 needs the law of the number of gaps of each length", "initial-counts", True),
)


def on_every_order(*, vertex_at_zero: bool) -> Method:
    @cache
    def law(cells: int) -> dict[tuple[int, ...], Chance]:
        found: dict[tuple[int, ...], Chance] = {}
        for gaps, chance in occupancies(cells, GENERIC, vertex_at_zero):
            found[gaps] = found.get(gaps, 0) + chance
        return found

    def orders(context: Context) -> Iterator[Case]:
        for cells in range(1, context.pick(6, 10, 14) + 1):
            for gaps in law(cells):
                yield SimpleNamespace(K=cells, k=1, m=len(gaps), g=gaps, h=tuple(sorted(gaps)))

    every = "orders on small circles, for every k"
    return on_instances(orders, {"P": lambda v, gaps: law(v.K)[gaps]}, every=every)


def from_uniform_points(v: Case, gaps: tuple[int, ...]) -> float:
    """Return the probability that Poisson points, with a vertex added at 0, occupy exactly the
    cells that leave the given gaps. It sums over the number of points, with inclusion–exclusion for
    each number.
    """
    cells, n, m = v.K, v.K / v.k, len(gaps)
    return float(
        sum(
            exp(-n) * n**count / factorial(count) * (-1) ** i * comb(m - 1, i) * share**count
            for i in range(m)
            for share in [(m - i) / cells]
            for count in range(50)
        )
    )


def some_orders(context: Context) -> Iterator[Case]:
    for v in grid(g=[(4,), (1, 3), (1, 1, 1, 1), (6,), (4, 2), (1, 2, 1, 2)], k=[1, 2])(context):
        yield SimpleNamespace(K=sum(v.g), k=v.k, m=len(v.g), g=v.g, h=v.g[::-1])


POISSON = Setting(
    r"A Poisson process puts $1/k$ points on average into each of the $K$ cells of a circle, and a "
    r"vertex is added in the cell $0$. The lists $g$ and $h$ are two orders of $m$ gaps that fill "
    r"the circle. With the probability $P(g)$, the occupied cells are just those $m$ at which the "
    r"gaps $g$ start, if they are laid out from the cell $0$."
)
OCCUPIED = r"Let $p = 1 - e^{-1/k}$."

START = (POISSON + OCCUPIED).cited(
    "start",
    r"$P(g) = p^{m-1} (1-p)^{K-m}$ and $P(h) = p^{m-1} (1-p)^{K-m}$.",
    on_instances(some_orders, {"P": from_uniform_points}),
    {"P(g) = p^{m-1}": "P(g) = p^m"},
    cites="A Poisson process has independent Poisson counts in disjoint sets",
    because="The sets are the cells other than the cell 0. Of those, m − 1 are to hold a point and "
    "K − m none.",
)

SAME_CHANCE = (POISSON + r"Let $k \ge 1$.").machine(
    "same-chance",
    "$P(g) = P(h)$.",
    by_solver(),
    {"= P(h)": "= 2 P(h)"},
    uses=[START],
    auxiliary=OCCUPIED,
)

ORDERS = Claim(
    id="initial-orders",
    title="At time 0 all orders of the gaps are equally likely",
    label="eq:equiproba_ini",
    line=1304,
    assumptions=["The paper divides both sides by the probability of the multiset of the gaps."],
    parts=[
        Tested(
            "orders",
            on_every_order(vertex_at_zero=True),
            model_controls={"no vertex added at 0": on_every_order(vertex_at_zero=False)},
        )
    ],
    proof=[SAME_CHANCE],
    expected=Verdict.PROVED,
)

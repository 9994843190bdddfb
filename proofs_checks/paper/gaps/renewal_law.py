"""The law of the gaps at time 0.

Probabilities that are compared exactly are polynomials in p_k. They are held as their values at
p = 1/(2^64): that determines a polynomial with small integer coefficients, and two polynomials that
differ do so at the transcendental p_k too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, exp, factorial

import numpy as np

from geomatch.arguments import Floats
from geomatch.gaps import gap_lengths
from geomatch.rounding import occupied
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.instances import on_instances
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.step import Setting

GENERIC = Fraction(1, 2**64)

Chance = Fraction | float


def occupancies(
    cells: int, p: Chance, forced: bool = True
) -> Iterator[tuple[tuple[int, ...], Chance]]:
    """The gaps of each rounded circle, with its probability."""
    for filled in product([True, False], repeat=cells - forced):
        free = [cell for cell, full in enumerate([*[True] * forced, *filled]) if full]
        yield gap_lengths(free, cells), p ** sum(filled) * (1 - p) ** (len(filled) - sum(filled))


@cache
def count_law(n: int, k: int, ell: int) -> Floats:
    """The exact law of F(ℓ, 0), by the cell in which each gap ends."""
    p, cells = occupied(k), n * k
    size = min(cells // ell + 1, 8 * n + 200)  # more than that are less likely than 1e-100
    ends = [np.eye(1, size)[0]]
    open_gaps = np.zeros(size)
    for cell in range(1, cells + 1):
        open_gaps = (1 - p) * open_gaps + ends[-1]
        counted = (1 - p) ** (ell - 1) * ends[-ell] if cell >= ell else np.zeros(size)
        ends = [*ends[-ell:], p * (np.maximum(open_gaps - counted, 0) + np.append(0, counted[:-1]))]
    return np.asarray(ends[-1] / p)


def share(k: int, ell: int) -> float:
    """The chance that one gap has ℓ cells."""
    return occupied(k) * exp(-(ell - 1) / k)


def renewals(room: int, p: Chance, longest: int) -> Iterator[tuple[tuple[int, ...], Chance]]:
    """Geometric steps until one reaches the end. ``longest`` also stands for all longer ones."""
    for step in range(1, longest + 1):
        chance = (1 - p) ** (step - 1) * (p if step < longest else 1)
        if step >= room:
            yield (step,), chance
        else:
            yield from (
                ((step, *rest), chance * more) for rest, more in renewals(room - step, p, longest)
            )


Chosen = Callable[[tuple[int, ...]], tuple[int, ...]]
"""Which steps are counted, of all up to the one that reaches the end."""


def laws(chosen: Chosen, cells: int, ell: int, p: Chance) -> list[dict[int, Chance]]:
    found: list[dict[int, Chance]] = [defaultdict(int), defaultdict(int)]
    for gaps, chance in occupancies(cells, p):
        found[0][gaps[:-1].count(ell)] += chance
    for steps, chance in renewals(cells, p, cells + 1):
        found[1][chosen(steps).count(ell)] += chance
    return found


def compare_laws(chosen: Chosen, context: Context) -> Evidence:
    def compare(cells: int, ell: int) -> int | Counterexample:
        on_the_circle, renewed = laws(chosen, cells, ell, GENERIC)
        if on_the_circle == renewed:
            return 1
        left, right = (1 - float(law[0]) for law in laws(chosen, cells, ell, occupied(1)))
        return Counterexample(
            f"at n = {cells}, k = 1, ℓ = {ell}, the two counts are positive with the probabilities "
            f"{left:.4f} and {right:.4f}",
            {"n": cells, "k": 1, "ell": ell},
        )

    most = context.pick(5, 8, 11)
    pairs = ((cells, ell) for cells in range(2, most + 1) for ell in range(1, cells))
    return exhaust(
        f"lengths on circles of up to {most} cells, for every k", (compare(*pair) for pair in pairs)
    )


RENEWAL = Claim(
    id="renewal-law",
    title="The initial gaps as a renewal process",
    label="eq:equallaw",
    line=666,
    statement=(
        r"The number of gaps of length $\ell$, the wrapping one aside, has the law of "
        r"$\sum_{i=1}^{\tilde n_0} \mathbf 1\{a_{i+1} - a_i = \ell/nk\}$, where $a_0 = 0$ and "
        r"$a_{\tilde n_0}$ is the last point below $1$."
    ),
    parts=[
        Part[Chosen](
            "law",
            printed=lambda steps: steps[1:],
            corrected=lambda steps: steps[:-1],
            checks=[Check(compare_laws, {"every step": lambda steps: steps})],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"Of $\sum_{i=0}^{\tilde n_0 - 1} \mathbf 1\{a_{i+1} - a_i = \ell/nk\}$.",
        "Sum from i = 0 to ñ₀ − 1: the printed sum skips the first gap and counts the one "
        "that passes 1.",
        Severity.MISPRINT,
        "all n, k and ℓ < nk",
        use=Use("Lemma 5 needs the law of the count", "initial-counts", True),
    ),
)


def compare_orders(vertex_at_zero: bool, context: Context) -> Evidence:
    def compare(cells: int) -> Iterator[int | Counterexample]:
        law: dict[tuple[int, ...], Chance] = defaultdict(int)
        for gaps, chance in occupancies(cells, GENERIC, vertex_at_zero):
            law[gaps] += chance
        for gaps in law:
            ordered = tuple(sorted(gaps))
            unequal = Counterexample(
                f"on {cells} cells, the orders {gaps} and {ordered} differ in probability"
            )
            yield 1 if law[gaps] == law.get(ordered) else unequal

    most = context.pick(6, 10, 14)
    found = (each for cells in range(1, most + 1) for each in compare(cells))
    return exhaust(f"orders on circles of up to {most} cells, for every k", found)


def from_uniform_points(v: Case) -> float:
    """The chance of one set of m occupied cells, by inclusion and exclusion for each count."""
    cells, n = v.K, v.K / v.k
    return sum(
        exp(-n) * n**count / factorial(count) * (-1) ** i * comb(v.m - 1, i) * share**count
        for i in range(v.m)
        for share in [(v.m - i) / cells]
        for count in range(50)
    )


START = Setting(r"The circle has $K$ cells, and $p = 1 - e^{-1/k}$.").cited(
    "start",
    r"At time $0$, any $m$ gaps that fill the circle appear, in their order from the cell $0$, "
    r"with the probability $w = p^{m-1} (1-p)^{K-m}$. It does not depend on that order.",
    on_instances(grid(K=[4, 6], k=[1, 2], m=[1, 2, 4]), {"w": from_uniform_points}),
    {"p^{m-1}": "p^m"},
    because="A Poisson process has independent counts in disjoint cells. The cell 0 is occupied by "
    "construction, and the list of gaps fixes each of the others.",
)

ORDERS = Claim(
    id="initial-orders",
    title="At time 0 all orders of the gaps are equally likely",
    label="eq:equiproba_ini",
    line=1304,
    statement=(
        r"Given the multiset of gaps at time $0$, every order of it, from the vertex at $0$, is "
        r"equally likely."
    ),
    parts=[Part("orders", True, [Check(compare_orders, {"no vertex added at 0": False})])],
    proof=[START],
    expected=Verdict.PROVED,
)

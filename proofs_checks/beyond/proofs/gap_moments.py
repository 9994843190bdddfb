"""Give a written proof of exact formulas for three moments of the gaps that CLOSEST leaves on a
circle at c = ∞.

The proof rests on at least one step that is only argued in words and tested.
"""

import math
from fractions import Fraction
from functools import cache

from flint import fmpz_poly

from geomatch.gaps import gap_lengths
from proofs_checks.beyond.proofs import shielding, survivor
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import exact_mean
from proofs_checks.systems.gap_process import Free

CIRCLE = Setting(
    r"On the circle of length one, with no radius, CLOSEST has matched $t$ uniform arrivals to $n$ "
    r"uniform vertices. Let $t \in \mathbb N$, $n \in \mathbb N$, $n \ge 1$ and $M = n + t$."
)
WEIGHTS = r"Let $w(i, j) = \binom{M + i}{t - j} / \binom{M + i}{t}$."
GAPS = CIRCLE + (
    r"The squares of the $k$ gaps add up to $S$, and their cubes to $Q$. Let $n \ge t + 1$ and $k "
    "= n - t$."
)
COEFFICIENTS = (
    r"The power series $G_i$ has the coefficients $(2j + i)!/(j!\, (j + 1)!)$, so that $G_0$ "
    r"generates Catalan's numbers. In $G_i\, G_j\, G_0^{k - 2}$, the coefficient of the power $t$ "
    r"is $K(i, j)$. Let $m(i, j) = \frac{(M - 1)!}{(M - 1 + i + j)!} \frac{K(i, j)}{K(0, 0)}$."
)
SUMS = WEIGHTS + (
    r" Let $A = \sum_{d=0}^{t} 2\, (d + 1)\, w(1, d)$, $B = \sum_{d=0}^{t} (d + 1) (d + 2) (2d + "
    r"3)\, w(2, d)$, $U = \sum_{d=0}^{t} (d + 1) (d + 2)^3 (d + 3)\, w(3, d)$ and $V = "
    r"\sum_{d=0}^{t} \frac{(d + 1) (d + 2) (d + 3) (d + 4)}{6}\, w(3, d)$."
)


def coefficient(v: Case, first: int, second: int) -> int:
    """Return K(first, second), an integer in the exact formula for the moments of the gaps between
    unmatched vertices on a circle, after t arrivals to n vertices.

    K(i, j) is the coefficient of y^t in G_i(y) G_j(y) G₀(y)^(n − t − 2), where G_i(y) is the sum
    over m of y^m (2m + i)!/(m! (m + 1)!).
    """

    def series(order: int) -> fmpz_poly:
        terms = (
            math.perm(2 * j + order, order) * math.comb(2 * j, j) // (j + 1) for j in range(v.t + 1)
        )
        return fmpz_poly(list(terms))

    if v.n - v.t == 1:  # with one gap, the second series enters only as G₀, or with a factor 0
        return int(series(first)[v.t])
    return int((series(first) * series(second) * series(0) ** (v.n - v.t - 2))[v.t])


@cache
def exact_moment(n: int, t: int, power: int, outer: int = 1) -> Fraction:
    """Return the exact mean of (Σ gap^power)^outer, after t arrivals to n vertices on a circle."""

    def statistic(free: Free, cells: int) -> int:
        return int(sum(gap**power for gap in gap_lengths(free, cells)) ** outer)

    return exact_mean(statistic, power * outer, n, t)


EXACT: Meanings = {
    r"\mathbb E[S]": lambda v: exact_moment(v.n, v.t, 2),
    r"\mathbb E[Q]": lambda v: exact_moment(v.n, v.t, 3),
    r"\mathbb E[S^2]": lambda v: exact_moment(v.n, v.t, 2, 2),
}

ON_SMALL_CIRCLES = on_instances(
    grid(n=by_profile([1, 2, 3, 4], [5], [6]), t=range(6)), {**EXACT, "K": coefficient}
)

LAW = (GAPS + COEFFICIENTS).argued(
    "gap-law",
    r"$\mathbb E[S] = k\, m(2, 0)$, $\mathbb E[Q] = k\, m(3, 0)$ and $\mathbb E[S^2] = k\, m(4, 0) "
    r"+ k\, (k - 1)\, m(2, 2)$.",
    ON_SMALL_CIRCLES,
    {"(k - 1)": "k"},
    uses=[shielding.CLAIM, survivor.CLAIM],
    because="List the gaps from a uniformly chosen free vertex. A gap of length x that holds j "
    "matched vertices holds exactly j arrivals. By “shielding”, the given vertices stay free if "
    "the end of each closed gap does. Those events are independent, and by “survivor” each has "
    "the probability 1/(j + 1). Counting the ways to deal the points out, the joint density of "
    "the x and j is proportional to the product of x^(2j)/(j! (j + 1)!) over the gaps. By "
    "Dirichlet's integral, the mean of the i-th power of one gap times the j-th power of another "
    "is m(i, j).",
)

IN_U = Setting(
    r"Let $y(v) = \frac{v}{(1 + v)^2}$, $G_0(v) = 1 + v$, $G_1(v) = \frac{(1 + v)^2}{1 - v}$, "
    r"$G_2(v) = \frac{2\, (1 + v)^3}{(1 - v)^3}$, $G_3(v) = \frac{6\, (1 + v)^5}{(1 - v)^5}$, "
    r"$G_4(v) = \frac{24\, (1 + 3v + v^2) (1 + v)^5}{(1 - v)^7}$ and $D(v) = \frac{2v\, (1 + "
    "v)}{1 - v}$. Let $0 < u < 1$."
)

GENERATING = IN_U.machine(
    "generating-functions",
    r"$G_0(u) = 1 + y(u)\, G_0(u)^2$, $D(u)\, \partial_u y(u) = 2\, y(u)$, "
    + ", ".join(
        rf"$G_{i}(u) = D(u)\, \partial_u G_{i - 1}(u) + {f'{i} ' if i > 1 else ''}G_{i - 1}(u)$"
        for i in range(1, 5)
    )
    + ".",
    by_sympy(),
    {"3v": "2v"},
)

SERIES = Setting(r"Let $0 \le u < 1$.").machine(
    "series",
    r"$\sum_{d=0}^{\infty} 2\, (d + 1)\, u^d = \frac{2}{(1 - u)^2}$, $\sum_{d=0}^{\infty} (d + 1) "
    r"(d + 2) (2d + 3)\, u^d = \frac{6\, (1 + u)}{(1 - u)^4}$, $\sum_{d=0}^{\infty} (d + 1) (d + "
    r"2)^3 (d + 3)\, u^d = \frac{24\, (1 + 3u + u^2)}{(1 - u)^6}$ and $\sum_{d=0}^{\infty} "
    r"\frac{(d + 1) (d + 2) (d + 3) (d + 4)}{6}\, u^d = \frac{4}{(1 - u)^5}$.",
    by_sympy(),
    {r"2\, (d + 1)": r"2\, (d + 2)"},
)

LAGRANGE = (GAPS + COEFFICIENTS + SUMS).argued(
    "lagrange",
    r"$K(0, 0) = \frac{k}{M} \binom{M}{t}$, $K(2, 0) = \binom{M + 1}{t} A$, $K(3, 0) = \binom{M + "
    r"2}{t} B$, $K(4, 0) = \binom{M + 3}{t} U$ and $K(2, 2) = \binom{M + 3}{t} V$.",
    on_instances(grid(n=[2, 7, 12], t=[0, 5, 10]), {"K": coefficient}),
    {r"\binom{M + 1}{t} A": r"\binom{M}{t} A"},
    uses=[GENERATING, SERIES],
    because="In the variable y, the functions of “generating-functions” are these power series: "
    "the first solves Catalan's equation, and each next one multiplies the coefficients by 2j + "
    "i. By the Lagrange–Bürmann formula, the coefficient of y^t in a series is that of u^t in the "
    "series times (1 − u)(1 + u)^(2t − 1). Each of the last four products is a power of 1 + u "
    "times one of the sums in “series”.",
)

MOMENTS = (GAPS + SUMS).machine(
    "moments",
    r"$\mathbb E[S] = \frac{A}{n + 1}$, $\mathbb E[Q] = \frac{B}{(n + 1) (n + 2)}$ and $\mathbb "
    r"E[S^2] = \frac{U + (k - 1)\, V}{(n + 1) (n + 2) (n + 3)}$.",
    by_sympy(),
    {r"\frac{A}{n + 1}": r"\frac{A}{n}"},
    uses=[LAW, LAGRANGE],
    auxiliary=COEFFICIENTS,
    tested_by=ON_SMALL_CIRCLES,
)

CLAIM = Claim(
    id="gap-moments",
    title="The moments of CLOSEST's gaps on the circle, exactly",
    proof=[MOMENTS],
    expected=Verdict.SUPPORTED,
    effort=2,
)

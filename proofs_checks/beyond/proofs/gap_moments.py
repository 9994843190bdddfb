"""The exact law of CLOSEST's gaps on the circle at c = ∞, and three of their moments."""

import math
from fractions import Fraction
from functools import cache

import sympy
from flint import fmpz_poly

from geomatch.gaps import gap_lengths
from proofs_checks.beyond.proofs import shielding, survivor
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import Meanings, on_instances
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import exact_mean
from proofs_checks.systems.gap_process import Free

CIRCLE = Setting(
    r"On the circle of length $1$, with no radius, CLOSEST has matched $t \in \mathbb N$ uniform "
    r"arrivals to $n \ge 1$ uniform vertices. Let $M = n + t$ and $w(r, d) = \binom{M + r}{t - d} "
    r"/ \binom{M + r}{t}$."
)
GAPS = CIRCLE + (
    r"There are $k = n - t$ gaps, and $t + 1 \le n$. Their squares add up to $S$, and their cubes "
    r"to $Q$."
)
COEFFICIENTS = GAPS + (
    r"Let $G_r$ be the power series in $y$ whose coefficients are $(2j + r)!/(j!\, (j + 1)!)$, so "
    r"that $G_0$ generates Catalan's numbers. Let $K(r, s)$ be the coefficient of $y^t$ in $G_r\, "
    r"G_s\, G_0^{k - 2}$, and $m(r, s) = \frac{(M - 1)!}{(M - 1 + r + s)!} \frac{K(r, s)}{K(0, "
    r"0)}$."
)
SUMS = (
    r"Let $A = \sum_{d=0}^{t} 2\, (d + 1)\, w(1, d)$, $B = \sum_{d=0}^{t} (d + 1) (d + 2) (2d + "
    r"3)\, w(2, d)$, $U = \sum_{d=0}^{t} (d + 1) (d + 2)^3 (d + 3)\, w(3, d)$ and $V = "
    r"\sum_{d=0}^{t} \frac{(d + 1) (d + 2) (d + 3) (d + 4)}{6}\, w(3, d)$."
)


def coefficient(v: Case, r: int, s: int) -> int:
    def series(order: int) -> fmpz_poly:
        terms = (
            math.perm(2 * j + order, order) * math.comb(2 * j, j) // (j + 1) for j in range(v.t + 1)
        )
        return fmpz_poly(list(terms))

    if v.n - v.t == 1:  # with one gap, the second series enters only through s = 0 or a factor 0
        return int(series(r)[v.t])
    return int((series(r) * series(s) * series(0) ** (v.n - v.t - 2))[v.t])


@cache
def exact_moment(n: int, t: int, power: int, outer: int = 1) -> Fraction:
    def statistic(free: Free, cells: int) -> int:
        return int(sum(gap**power for gap in gap_lengths(free, cells)) ** outer)

    return exact_mean(statistic, power * outer, n, t)


EXACT: Meanings = {
    r"\mathbb E[S]": lambda v: exact_moment(v.n, v.t, 2),
    r"\mathbb E[Q]": lambda v: exact_moment(v.n, v.t, 3),
    r"\mathbb E[S^2]": lambda v: exact_moment(v.n, v.t, 2, 2),
}

DIRICHLET = Setting(r"Let $a \in \mathbb N$ and $b \in \mathbb N$.").cited(
    "dirichlet",
    r"$\int_0^1 x^a (1 - x)^b\,dx = \frac{a!\, b!}{(a + b + 1)!}$, and likewise over a simplex in "
    "any number of variables.",
    on_instances(grid(a=[0, 2, 5], b=[0, 3])),
    {"b + 1": "b"},
    because="Dirichlet's integral. The exponents are not negative.",
)

LAW = COEFFICIENTS.argued(
    "gap-law",
    r"$\mathbb E[S] = k\, m(2, 0)$, $\mathbb E[Q] = k\, m(3, 0)$ and $\mathbb E[S^2] = k\, m(4, 0) "
    r"+ k\, (k - 1)\, m(2, 2)$.",
    on_instances(
        grid(n=by_profile([1, 2, 3, 4], [5], [6]), t=range(6)), {**EXACT, "K": coefficient}
    ),
    {"(k - 1)": "k"},
    uses=[shielding.CLAIM, survivor.CLAIM, DIRICHLET],
    because="List the gaps from a uniformly chosen free vertex. A gap of length x that holds j "
    "matched vertices holds exactly j arrivals. By shielding, the given vertices stay free if the "
    "end of each closed gap does, and those events are independent, of probability 1/(j + 1). "
    "Counting the ways to deal the points out, the joint density of the x and j is proportional to "
    "the product of x^(2j)/(j! (j + 1)!) over the gaps. By Dirichlet's integral, the mean of the "
    "r-th power of one gap times the s-th power of another is m(r, s).",
)

IN_U = Setting(
    r"Put $y(u) = \frac{u}{(1 + u)^2}$, for $u > 0$ small. Let $G_0(u) = 1 + u$, $G_1(u) = "
    r"\frac{(1 + u)^2}{1 - u}$, $G_2(u) = \frac{2\, (1 + u)^3}{(1 - u)^3}$, $G_3(u) = \frac{6\, (1 "
    r"+ u)^5}{(1 - u)^5}$ and $G_4(u) = \frac{24\, (1 + 3u + u^2) (1 + u)^5}{(1 - u)^7}$. Let "
    r"$D(u) = 2\, y(u) / \partial_u y(u)$."
)

GENERATING = IN_U.machine(
    "generating-functions",
    r"These are the series above. The first solves Catalan's equation $G_0(u) = 1 + y(u)\, "
    r"G_0(u)^2$. Each next one multiplies the coefficients by $2j + r$: "
    + ", ".join(
        rf"$G_{r}(u) = D(u)\, \partial_u G_{r - 1}(u) + {f'{r} ' * (r > 1)}G_{r - 1}(u)$"
        for r in range(1, 5)
    )
    + ".",
    by_sympy(),
    {"3u": "2u"},
)

ODDS = sympy.Symbol("odds", nonnegative=True)
BELOW_ONE = ODDS / (1 + ODDS)
"""Ranges over [0, 1)."""

SERIES = Setting(r"Let $0 \le u < 1$.").machine(
    "series",
    r"$\sum_{d=0}^{\infty} 2\, (d + 1)\, u^d = \frac{2}{(1 - u)^2}$, $\sum_{d=0}^{\infty} (d + 1) "
    r"(d + 2) (2d + 3)\, u^d = \frac{6\, (1 + u)}{(1 - u)^4}$, $\sum_{d=0}^{\infty} (d + 1) (d + "
    r"2)^3 (d + 3)\, u^d = \frac{24\, (1 + 3u + u^2)}{(1 - u)^6}$ and $\sum_{d=0}^{\infty} "
    r"\frac{(d + 1) (d + 2) (d + 3) (d + 4)}{6}\, u^d = \frac{4}{(1 - u)^5}$.",
    by_sympy({"u": BELOW_ONE}),
    {r"2\, (d + 1)": r"2\, (d + 2)"},
)

LAGRANGE = (COEFFICIENTS + SUMS).cited(
    "lagrange",
    r"$K(0, 0) = \frac{k}{M} \binom{M}{t}$, $K(2, 0) = \binom{M + 1}{t} A$, $K(3, 0) = \binom{M + "
    r"2}{t} B$, $K(4, 0) = \binom{M + 3}{t} U$ and $K(2, 2) = \binom{M + 3}{t} V$.",
    on_instances(grid(n=[2, 7, 12], t=[0, 5, 10]), {"K": coefficient}),
    {r"\binom{M + 1}{t} A": r"\binom{M}{t} A"},
    uses=[GENERATING, SERIES],
    because="The Lagrange–Bürmann formula, as y(0) = 0 and y′(0) = 1: the coefficient of y^t in a "
    "series is that of u^t in the series times (1 − u)(1 + u)^(2t − 1). Each of the last four "
    "products is a power of 1 + u times one of the series just summed.",
)

_MORE, _ARRIVALS = sympy.symbols("more t", nonnegative=True, integer=True)
FROM_THE_SUMS = by_sympy(
    {"n": _ARRIVALS + 1 + _MORE, "t": _ARRIVALS, **{it: sympy.Symbol(it) for it in "ABUV"}},
    premises=True,
)

MOMENTS = (COEFFICIENTS + SUMS).machine(
    "moments",
    r"$\mathbb E[S] = \frac{A}{n + 1}$, $\mathbb E[Q] = \frac{B}{(n + 1) (n + 2)}$ and $\mathbb "
    r"E[S^2] = \frac{U + (k - 1)\, V}{(n + 1) (n + 2) (n + 3)}$.",
    FROM_THE_SUMS,
    {r"\frac{A}{n + 1}": r"\frac{A}{n}"},
    uses=[LAW, LAGRANGE],
)

CLAIM = Claim(
    id="gap-moments",
    title="The moments of CLOSEST's gaps on the circle, exactly",
    statement=f"{GAPS.text} {SUMS} Then {MOMENTS.statement}",
    proof=[MOMENTS],
    expected=Verdict.SUPPORTED,
    effort=2,
)

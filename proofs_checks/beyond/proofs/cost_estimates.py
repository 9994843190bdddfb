"""How far the exact moments on the circle lie from their limits."""

import sympy

import geomatch
from proofs_checks.beyond.proofs import expected_cost, gap_moments
from proofs_checks.beyond.proofs.expected_cost import MEAN
from proofs_checks.beyond.proofs.gap_moments import BELOW_ONE, SUMS
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

d, e = sympy.symbols("d e", nonnegative=True, integer=True)

RATIO = (gap_moments.CIRCLE + r"Let $r \in \mathbb N$ and $d \in \mathbb N$.").machine(
    "ratio",
    r"$w(r, 0) = 1$. For $d$ below $t$ the next is given by $w(r, d + 1) = \frac{t - d}{n + r + 1 "
    r"+ d}\, w(r, d)$, and past $t$ all vanish.",
    by_sympy({"d": d, "t": d + e + 1}),
    {"r + 1 + d": "r + d"},
)

SHARE = Setting(
    r"If there is no arrival, only $w(r, 0)$ is not $0$. So let $t \ge 1$, $n \ge t$ and $r \ge "
    r"0$. Write $w(r, d)$ as $(t/n)^d\, v(d)$, and $b(d)$ for the factor from $v(d)$ to $v(d + 1)$."
)

FACTOR = (SHARE + r"Let $G(d) = d\, (d + r)$.").machine(
    "factor",
    r"If $d \ge 0$ and $t\, (n + r + 1 + d)\, b(d) = n\, (t - d)_+$, then $0 \le b(d) \le 1$ and "
    r"$t\, (1 - b(d)) \le G(d + 1) - G(d)$.",
    by_solver(),
    {r"d\, (d + r)": r"d\, r"},
    uses=[RATIO],
)

NEAR_POWERS = Setting(
    r"Let $d \in \mathbb N$, let $v$ and $b$ be as above, and write $F$ for $G/t$."
).machine(
    "near-powers",
    r"If $v(0) = 1$, $F(0) = 0$, and for every $i$, $v(i + 1) = b(i)\, v(i)$, $0 \le b(i) \le 1$ "
    r"and $1 - b(i) \le F(i + 1) - F(i)$, then $0 \le v(d) \le 1$ and $1 - v(d) \le F(d)$.",
    by_induction("v b F", r"0 \le v(j) \le 1 \land 1 - v(j) \le F(j)", "d"),
    {r"\le F(d)": r"\le F(d)/2"},
    uses=[FACTOR],
)

ERRORS = Setting(r"Let $0 \le u < 1$.").machine(
    "error-series",
    r"$\sum_{d=1}^{\infty} u^d = \frac{u}{1 - u}$, $\sum_{d=0}^{\infty} (d + 1)^2 u^d = \frac{1 + "
    r"u}{(1 - u)^3}$ and $\sum_{d=0}^{\infty} 2\, (d + 1) (d + 2)^2 u^d = \frac{8 + 4u}{(1 - "
    r"u)^4}$.",
    by_sympy({"u": BELOW_ONE}),
    {"8 + 4u": "8 + 3u"},
)

SCALED = gap_moments.GAPS + SUMS + r"Let $\tau = t/n$ and $z = 1 - \tau$."
BIAS = rf"$0 \le \frac{{\tau}}{{2z}} - {MEAN} \le \frac{{1 + \tau}}{{2n z^3}}$"
TERM_BY_TERM = (
    "The comparison test. Every coefficient is positive, so the bounds on w carry over to the sum, "
    "and the series converge as τ < 1."
)

NEAR_LIMIT = SCALED.cited(
    "near-limit",
    BIAS + ".",
    on_instances(
        grid(n=[2, 40, 10**8], t=[0, 1, 20, 10**8 - 500_000]),  # the last is nearly sharp
        {MEAN: lambda v: geomatch.expected_cost(v.n, v.t)},
    ),
    {"{2n z^3}": "{2.02n z^3}"},
    uses=[NEAR_POWERS, ERRORS, expected_cost.CLAIM],
    because=TERM_BY_TERM,
)

COMPARED = SCALED.cited(
    "compared",
    r"$A \ge \frac{2}{z^2} - \frac{8 + 4\tau}{n z^4}$, $B \le \frac{6\, (1 + \tau)}{z^4}$, $U \le "
    r"\frac{24\, (1 + 3\tau + \tau^2)}{z^6}$ and $V \le \frac{4}{z^5}$.",
    on_instances(grid(n=[2, 40, 400], t=[0, 1, 200])),
    {r"8 + 4\tau": r"4\tau", "{4}{z^5}": "{3.99}{z^5}"},
    uses=[NEAR_POWERS, gap_moments.SERIES, ERRORS],
    because=TERM_BY_TERM,
)

MOMENT_BOUNDS = SCALED.machine(
    "moment-bounds",
    r"$\mathbb E[S] \ge \frac{2n}{k^2} - \frac{14 n^2}{k^4}$, $\mathbb E[S^2] \le \frac{4n^2}{k^4} "
    r"+ \frac{120 n^3}{k^6}$ and $\mathbb E[Q] \le \frac{12 n^2}{k^4}$.",
    gap_moments.FROM_THE_SUMS,
    {"14 n^2": "4 n^2", "12 n^2": "2 n^2"},
    uses=[gap_moments.CLAIM, COMPARED],
)

VARIANCE = SCALED.machine(
    "variance",
    r"$\mathbb E[S^2] - \mathbb E[S]^2 \le \mathbb E[S^2] - \frac{4n}{k^2} \mathbb E[S] + "
    r"\frac{4n^2}{k^4} \le \frac{176 n^3}{k^6}$.",
    gap_moments.FROM_THE_SUMS,
    {"176": "175"},
    uses=[MOMENT_BOUNDS],
)

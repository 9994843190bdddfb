"""Proof steps that bound how far CLOSEST's mean cost and gap moments lie from their limits.

The matching is on a circle with n vertices, and no radius limits its edges.
"""

import geomatch
from proofs_checks.beyond.proofs import expected_cost, gap_moments
from proofs_checks.beyond.proofs.expected_cost import MEAN
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

RATIO = Setting(
    r"Let $d \in \mathbb N$, $r \in \mathbb N$, $t \in \mathbb N$, $n \in \mathbb N$, $t \ge d + "
    f"1$ and $M = n + t$. {gap_moments.WEIGHTS}"
).machine(
    "ratio",
    r"$w(r, 0) = 1$ and $w(r, d + 1) = \frac{t - d}{n + r + 1 + d}\, w(r, d)$.",
    by_sympy(),
    {"r + 1 + d": "r + d"},
)

FACTOR = Setting(r"Let $t \ge 1$, $n \ge t$, $r \ge 0$ and $G(y) = y\, (y + r)$.").machine(
    "factor",
    r"If $d \ge 0$ and $t\, (n + r + 1 + d)\, b = n\, (t - d)_+$, then $0 \le b \le 1$ and "
    r"$t\, (1 - b) \le G(d + 1) - G(d)$.",
    by_solver(),
    {r"y\, (y + r)": r"y\, r"},
)

NEAR_POWERS = Setting(
    r"Let $d \in \mathbb N$, $v(0) = 1$, $F(0) = 0$ and $\forall i\colon i \ge 0 \Rightarrow 0 \le "
    r"b(i) \le 1 \land 1 - b(i) \le F(i + 1) - F(i) \land v(i + 1) = b(i)\, v(i)$."
).machine(
    "near-powers",
    r"$0 \le v(d) \le 1$ and $1 - v(d) \le F(d)$.",
    by_induction("v b F", r"0 \le v(j) \le 1 \land 1 - v(j) \le F(j)", "d"),
    {r"\le F(d)": r"\le F(d)/2"},
    tested_by=on_instances(
        grid(d=[0, 1, 5], q=[0, 0.9, 1]),
        {"v": lambda v, i: v.q**i, "b": lambda v, i: v.q, "F": lambda v, i: (1 - v.q) * i},
    ),
)

ERRORS = Setting(r"Let $0 \le u < 1$.").machine(
    "error-series",
    r"$\sum_{d=1}^{\infty} u^d = \frac{u}{1 - u}$, $\sum_{d=0}^{\infty} (d + 1)^2 u^d = \frac{1 + "
    r"u}{(1 - u)^3}$ and $\sum_{d=0}^{\infty} 2\, (d + 1) (d + 2)^2 u^d = \frac{8 + 4u}{(1 - "
    r"u)^4}$.",
    by_sympy(),
    {"8 + 4u": "8 + 3u"},
)

SHARES = r"Let $\tau = t/n$ and $z = 1 - \tau$."
COSTS = gap_moments.CIRCLE + expected_cost.EDGES + r"Let $n \ge t + 1$." + SHARES
SCALED = gap_moments.GAPS + gap_moments.SUMS + SHARES
BIAS = rf"$0 \le \frac{{\tau}}{{2z}} - {MEAN} \le \frac{{1 + \tau}}{{2n z^3}}$"
TERM_BY_TERM = (
    "Write w(r, d) as τ^d v(d). By “ratio”, each v is the one before times the b of “factor”, so "
    "“near-powers” puts it between 1 − d (d + r)/t and 1. Every coefficient is positive, so these "
    "bounds carry over to the sums. The errors are the series of “error-series”"
)

NEAR_LIMIT = COSTS.argued(
    "near-limit",
    BIAS + ".",
    on_instances(
        grid(n=[2, 40, 10**8], t=[0, 1, 20, 10**8 - 500_000]),  # the last t nearly meets the bound
        {MEAN: lambda v: geomatch.expected_cost(v.n, v.t)},
    ),
    {"{2n z^3}": "{2.02n z^3}"},
    uses=[RATIO, FACTOR, NEAR_POWERS, ERRORS, expected_cost.CLAIM],
    because=f"{TERM_BY_TERM}, and the sum is that of “expected-cost”.",
)

COMPARED = SCALED.argued(
    "compared",
    r"$A \ge \frac{2}{z^2} - \frac{8 + 4\tau}{n z^4}$, $B \le \frac{6\, (1 + \tau)}{z^4}$, $U \le "
    r"\frac{24\, (1 + 3\tau + \tau^2)}{z^6}$ and $V \le \frac{4}{z^5}$.",
    on_instances(grid(n=[2, 40, 400], t=[0, 1, 200])),
    {r"8 + 4\tau": r"4\tau", "{4}{z^5}": "{3.99}{z^5}"},
    uses=[RATIO, FACTOR, NEAR_POWERS, gap_moments.SERIES, ERRORS],
    because=f"{TERM_BY_TERM}, and the main terms those of “series”.",
)

MOMENT_BOUNDS = SCALED.machine(
    "moment-bounds",
    r"$\mathbb E[S] \ge \frac{2n}{k^2} - \frac{14 n^2}{k^4}$, $\mathbb E[S^2] \le \frac{4n^2}{k^4} "
    r"+ \frac{120 n^3}{k^6}$ and $\mathbb E[Q] \le \frac{12 n^2}{k^4}$.",
    by_sympy(),
    {"14 n^2": "n^2/2", "12 n^2": "n^2/2"},
    uses=[gap_moments.CLAIM, COMPARED],
    tested_by=gap_moments.ON_SMALL_CIRCLES,
)

VARIANCE = SCALED.machine(
    "variance",
    r"$\mathbb E[S^2] - \mathbb E[S]^2 \le \mathbb E[S^2] - \frac{4n}{k^2} \mathbb E[S] + "
    r"\frac{4n^2}{k^4} \le \frac{176 n^3}{k^6}$.",
    by_sympy(),
    {"176": "0.5"},
    uses=[MOMENT_BOUNDS],
    tested_by=gap_moments.ON_SMALL_CIRCLES,
)

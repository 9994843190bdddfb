"""The system for g_k: how it relates to f_k, and the size of its right side."""

from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace

import numpy as np
import z3

from geomatch import grid_density
from geomatch.cells import Cells
from geomatch.equations import metric_rate
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.relations import AtMost, Equal, relation
from proofs_checks.proving import norms
from proofs_checks.proving.norms import Norms, Pair, by_norms, constant
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, g_k


def times(context: Context) -> Iterator[Case]:
    """Up to the time at which no vertex is left."""
    for k, ell in product([1, 4], [1, 2]):
        yield from (SimpleNamespace(k=k, ell=ell, t=t) for t in (0.5, 0.01, 0.99 * k * occupied(k)))


def same_as_f_k(as_printed: bool, c: float = np.inf) -> Equal:
    return Equal(
        lambda v: g_k(v.k, 2, v.t, as_printed)(v.t)[v.ell - 1],
        lambda v: grid_density(v.ell, v.t, v.k, c),
    )


REMARK = Claim(
    id="metric-grid-system",
    title="g_k is f_k at c = ∞",
    label="sec:metricmatching",
    line=805,
    also_at=[798],
    statement=r"The $g_k$ of Lemma 9 is $f_k$ at $c = \infty$.",
    assumptions=[CORRECTED_SYSTEM],
    parts=[
        relation(
            "g_k",
            same_as_f_k(as_printed=True),
            times,
            {"c = 10": same_as_f_k(False, c=10)},
            corrected=same_as_f_k(as_printed=False),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"For $t < k p_k$ it is, with $k p_k - t$ for $1 - t$ in the equation of $g_k$.",
        "After rounding, the share of free vertices is k p_k − t, not 1 − t.",
        Severity.FALSE_STATEMENT,
        "t < k p_k",
    ),
)


VECTORS = grid(k=[2], y=[(0, 0, -4), (2, 0, 0)], t=[0])


def rate_bound(least: float) -> AtMost:
    def in_the_domain(v: Case) -> bool:
        return bool(
            min(v.y) >= least and sum(v.y) <= 2 and Cells(v.k).weigh(np.array(v.y)).sum() <= 2
        )

    return AtMost(
        lambda v: abs(metric_rate(Cells(v.k), np.array(v.y, float), 1 - v.t)).sum(),
        lambda v: 2 + 6 / (1 - v.t),
        in_the_domain,
    )


class _KnownLength(Norms):
    """The weighted sequence has the norm ``cap`` itself, and nothing bounds its change."""

    def weigh(self, density: Pair) -> Pair:
        return Pair(self.cap, self.cap, z3.Real("unbounded"))


SIZE = Setting(
    r"Let $0 \le t < 1$. Let $a$ be a non-negative sequence with $\|a\|_1 \le 2$, whose length is "
    r"$0 \le L \le 2$."
).machine(
    "size",
    r"$\|\Gamma(a)\|_1 \le 2 + \frac{6}{1 - t}$.",
    by_norms(
        r"\Gamma",
        lambda a, terms: metric_rate(_KnownLength(terms("L")), a, constant(terms("1 - t"))),
    ),
    {"{6}": "{3}"},
    uses=[norms.RULES],
)

RATE = Claim(
    id="metric-rate-bound",
    title="The size of the right side for g_k",
    label="eq:boundphimetric",
    line=1596,
    also_at=[1561, 1578],
    statement=(
        r"On $\mathcal D_2 = \{ \sum y_\ell \le 2, \sum \frac{\ell}{k} y_\ell \le 2 \}$: "
        r"$\sum_\ell |\Gamma^\ell(t, y)| \le 2 + \frac{6}{1 - t}$."
    ),
    parts=[relation("Σ|Γ|", rate_bound(-np.inf), VECTORS, {}, rate_bound(0))],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The same, with $y \ge 0$ in $\mathcal D_2$.",
        "Add y ≥ 0 to the domain D₂.",
        Severity.EDGE_CASE,
        "t < 1",
        Verdict.PROVED,
        proof=[SIZE],
    ),
)

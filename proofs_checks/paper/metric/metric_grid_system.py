"""Refute and correct the paper's remark after Lemma 9, that the grid density g_k of metric matching
is the grid density f_k with an infinite radius.
"""

from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace

import numpy as np

from geomatch import grid_density
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough
from proofs_checks.proving.reading import Method
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, g_k


def times(context: Context) -> Iterator[Case]:
    """Yield test cases at times before, near and after t = k p_k, when no unmatched vertex is left
    on the grid.
    """
    for k, ell in product([4, 1], [1, 3]):
        for t in (0.5, 0.01, round(0.99 * k * occupied(k), 3), 0.95, 1):
            yield SimpleNamespace(k=k, ell=ell, t=t)


def meanings(c: float) -> Meanings:
    return {
        "g_": lambda v, k, ell, t: g_k(k, 5, 0.99)(float(t))[ell - 1] if ell > 0 else 0,
        "f_": lambda v, k, ell, t: grid_density(ell, float(t), k, c) if ell > 0 else 0,
        "p_": lambda v, k: occupied(k),
    }


def against_f_k(c: float) -> Method:
    return on_instances(times, meanings(c), subject="g_k(ℓ, t)")


def _equation(u: str, share: str) -> str:
    return (
        rf"\partial_t {u}(\ell, t) = -\left( \frac{{\ell}}{{k}} + \frac{{1}}{{{share}}} \right) "
        rf"{u}(\ell, t) + \frac{{1}}{{{share}}} \sum_{{j=1}}^{{\ell-1}} \frac{{j}}{{k}} "
        rf"{u}(j, t)\, {u}(\ell - j, t)"
    )


SOLUTIONS = (
    r"The sequence $g_k$ is that of Lemma 9, and $f_k$ is taken with an infinite $c$. A cell is "
    r"occupied with the chance $p_k$."
)

REMARK = Claim(
    id="metric-grid-system",
    title="g_k is f_k at c = ∞",
    label="sec:metricmatching",
    line=805,
    also_at=[798],
    statement=rf"{SOLUTIONS} If $t < k p_k$, then $g_k(\ell, t) = f_k(\ell, t)$.",
    assumptions=[CORRECTED_SYSTEM],
    parts=[
        Tested(
            "g_k",
            against_f_k(np.inf),
            {r"k p_k - t} \sum": r"1 - t} \sum"},
            is_erratum=True,
            model_controls={"c = 2": against_f_k(2)},
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        rf"{SOLUTIONS} If $t < k p_k$, then ${_equation('f_k', 'k p_k - t')}$ and "
        rf"${_equation('g_k', '1 - t')}$.",
        "Say that g_k solves the system for f_k with 1 − t in place of the mass of f_k, which is "
        "k p_k − t, and with 1 for its total length. The equation for g_k stays as printed.",
        Severity.MISPRINT,
        "t < k p_k",
        use=enough(
            "the proof of Lemma 10 needs only that g_k and f_k start from the same values",
            rf"{SOLUTIONS} If $t = 0$, then $g_k(\ell, t) = f_k(\ell, t)$.",
            on_instances(grid(k=[1, 4, 64], ell=[1, 2, 5], t=[0, 0.01]), meanings(np.inf)),
            {"t = 0": "t = 0.01"},
        ),
        part_of="evolution-law",
    ),
)

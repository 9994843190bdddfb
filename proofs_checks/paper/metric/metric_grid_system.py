"""The system for g_k: how it relates to f_k, and the size of its right side."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from types import SimpleNamespace

import numpy as np

from geomatch import grid_density
from geomatch.cells import Cells
from geomatch.rounding import occupied
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import fixed
from proofs_checks.evidence.vectors import Vector, on_vectors
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT, by_norms
from proofs_checks.proving.reading import Method, shown
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, written_g_k
from proofs_checks.systems.written_equation import Equation, with_equation

SYSTEM = (
    r"The sequence $g_k$ starts from the paper's initial values, and its derivative in $t$ is "
    r"$\Gamma(t, g_k)$. The weight $m$ is $\ell/k$ in the cell $\ell$, and a cell is occupied with "
    r"the chance $p_k$. Let $s = 1$ and $\Gamma(t, u) = -\left( m + \frac{1}{s - t} \right) u + "
    r"\frac{(m u) \ast u}{s - t}$."
)
TRUE_SHARE = {"$s = 1$": "$s = k p_k$"}


def times(context: Context) -> Iterator[Case]:
    """Up to the time at which no vertex is left, and past it."""
    for k, ell in product([1, 4], [1, 2]):
        for t in (0.5, 0.01, 0.99 * k * occupied(k), 1):
            yield SimpleNamespace(k=k, ell=ell, t=t)


def against_f_k(c: float, rate: Equation) -> Method:
    meanings: Meanings = {
        "g_": lambda v, k, ell, t: written_g_k(rate, v.s, k, max(ell, 2), v.t)(float(t))[ell - 1],
        "f_": lambda v, k, ell, t: grid_density(ell, float(t), k, c),
        "p_": lambda v, k: occupied(k),
    }
    return on_instances(times, meanings, subject="g_k")


SAME = (
    rf"The solution $f_k$ is taken with an infinite $c$. {SYSTEM} If $t < s$, then $g_k(\ell, t) "
    r"= f_k(\ell, t)$."
)

REMARK = Claim(
    id="metric-grid-system",
    title="g_k is f_k at c = ∞",
    label="sec:metricmatching",
    line=805,
    also_at=[798],
    statement=SAME,
    assumptions=[CORRECTED_SYSTEM],
    parts=[
        Tested(
            "g_k",
            with_equation(r"\Gamma", partial(against_f_k, np.inf)),
            is_erratum=True,
            faults={"c = 10": with_equation(r"\Gamma", partial(against_f_k, 10))},
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(SAME, TRUE_SHARE),
        "After rounding, the share of free vertices is k p_k − t, not 1 − t.",
        Severity.FALSE_STATEMENT,
        "t < k p_k",
    ),
)

IN_THE_DOMAIN = (
    r"Let $M > 0$, $0 \le t < 1$ and $\Gamma(u) = -m u + \frac{(m u) \ast u - u}{1 - t}$. Let "
    r"$\sum a \le 2$ and $\sum m a \le 2$."
)
BOUND = r"$\|\Gamma(a)\|_1 \le 2 + \frac{6}{1 - t}$."

SIZE = Setting(f"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} {IN_THE_DOMAIN}").machine(
    "size",
    BOUND,
    by_norms(),
    {"{6}": "{3}"},
    tested_by=on_vectors(grid(M=[1, 4], t=[0, 0.9]), ["0.5", "2"]),
)

RATE = Claim(
    id="metric-rate-bound",
    title="The size of the right side for g_k",
    label="eq:boundphimetric",
    line=1596,
    also_at=[1561, 1578],
    statement=shown(f"{FUNCTIONS} {WEIGHT} {IN_THE_DOMAIN}", BOUND),
    assumptions=["The paper's y is written a. Its weight is ℓ/k, so M is η."],
    parts=[
        Tested(
            "Σ|Γ|",
            on_instances(
                grid(k=[2], M=[1.5], y=[(0, 0, -4)], t=[0]),
                {
                    "a": lambda v: Vector(np.array(v.y, float)),
                    "m": lambda v: Vector(Cells(v.k).lengths(v.y)),
                },
                subject="Σ|Γ|",
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "", "Add y ≥ 0 to the domain D₂.", Severity.EDGE_CASE, "t < 1", Verdict.PROVED, proof=[SIZE]
    ),
)

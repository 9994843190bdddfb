"""Refute and correct two steps in the proof of Lemma 6, which bound the total variation of the grid
density f_k as a function of the gap length.
"""

import numpy as np

from geomatch.arguments import Floats
from geomatch.cells import Cells
from geomatch.equations import cardinality_rate
from geomatch.rounding import occupied
from proofs_checks.claim import Severity, Use
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import Edits, enough, erratum
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, TAIL, f_k


def density(v: Case) -> Floats:
    start = v.k * occupied(v.k) ** 2 * np.exp(-np.arange(TAIL * v.k) / v.k)
    return np.asarray(f_k(v.k, v.c)(v.tau) if v.tau else start)


def rate(v: Case) -> Floats:
    return np.asarray(cardinality_rate(Cells(v.k, v.c), density(v)))


def by_gronwall(controls: Edits) -> Use:
    """Return the check that Grönwall's lemma still bounds the total variation of the grid density
    f_k by (2/k) exp(6c), once both steps before it are corrected.
    """
    return enough(
        "Grönwall's lemma must bound the variation by (2/k) exp(6c). It does, from 1/k at the "
        "start and with the added term 4c/k",
        r"The variation is $V_0$ at the start. Let $c > 0$, $k \ge 1$ and $V_0 \le 1/k$. Then $V_0 "
        r"e^{6c} + \frac{4c/k}{6c} (e^{6c} - 1) \le \frac2k e^{6c}$.",
        by_solver(),
        controls,
    )


START = erratum(
    "variation-start",
    "The variation of f_k at the start",
    2085,
    printed=r"The integral is taken up to any $X$, as a sum over the cells $j$, which stand for "
    r"$\lceil kx \rceil$. Then $\frac1k \sum_{j=2}^{kX} k^2 (1 - e^{-1/k})^2 (e^{(j - 1)/k} - "
    r"e^{(j - 2)/k}) \le 2/k$.",
    fix={"e^{(j - 1)/k} - e^{(j - 2)/k}": "e^{-(j - 2)/k} - e^{-(j - 1)/k}", "2/k$": "1/k$"},
    change="Give both exponents a minus sign, and exchange the two terms. The bound is then 1/k, "
    "which the corrected next step needs. The proof of Lemma 10 repeats the misprint for g_k, in "
    "a passage that we rewrite.",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1",
    method=on_instances(grid(k=[1, 2, 30], X=[10]), subject="the integral from 1/k to X"),
    controls={r"\le 1/k": r"\le 0.9/k"},
    use=by_gronwall({r"\le 1/k": r"\le 2/k"}),
    also_at=[2173],
)


def variation(values: Floats) -> float:
    return float(abs(np.diff(values)).sum())


GROWTH = erratum(
    "variation-growth",
    "How fast the variation of f_k grows",
    2089,
    printed=r"Write $V$ for $\int_{1/k}^\infty |\tilde f_k(x) - \tilde f_k(x - 1/k)|\,dx$, and $W$ "
    r"for the same with $\partial_\tau \tilde f_k$. Then $W \le 6c V$.",
    fix={"6c V": "4c/k + 6c V"},
    change="Add 4c/k to the right side. The variation of min(x, 2c) and the jump of f̃_k at 0 "
    "each contribute up to 2c/k, because f̃_k ≤ 1 at all times.",
    severity=Severity.FAULTY_STEP,
    holds_for="all c, k ≥ 1 and τ ≤ 1",
    method=on_instances(
        lambda context: [
            *grid(c=[0.002], k=[10_000], tau=[0])(context),
            *grid(c=[0.01, 1.0], k=[1, 16], tau=[0, 1])(context),
        ],
        {"V": lambda v: variation(density(v)), "W": lambda v: variation(rate(v))},
        subject="the variation of ∂f̃_k/∂τ",
    ),
    controls={"4c/k": "0.1c/k"},
    slack=3,
    use=by_gronwall({r"\frac2k": r"\frac{1.6}{k}"}),
    also_at=[2087],
    reading=[CORRECTED_SYSTEM],
    rests_on=["variation-start"],
)

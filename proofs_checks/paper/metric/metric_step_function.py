"""Refute and correct a step in the proof of Lemma 10, which turns the grid density g_k into a step
function and bounds its L₁ distance from the gap density g.
"""

import math

import numpy as np

from geomatch import gap_density
from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import Case, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.vectors import Sampled
from proofs_checks.paper.metric.truncated_moments import PRINTED_SYSTEM, SOLUTIONS
from proofs_checks.systems.float_grid import g_k


def in_cells(v: Case, k: int, cells: Sampled, time: float) -> Sampled:
    ell = cells.values.astype(int)
    return Sampled(g_k(k, int(ell.max()), 0.5)(float(time))[ell - 1], cells.step)


MEANINGS: Meanings = {
    "x": lambda v: Sampled((np.arange(2 * v.k * v.eta) + 0.5) / (2 * v.k), 1 / (2 * v.k)),
    "g": lambda v, x, time: Sampled(np.asarray(gap_density(x.values, float(time))), x.step),
    "g_": in_cells,
}
IN_L1 = rf"{SOLUTIONS} The norm is the integral over the lengths $x$ up to $\eta$."
GROWTH = r"e^{\eta + \frac{2\eta + 1}{1 - \tau}}"
SOURCE = r"\left( 1 + e^{2\eta + \frac{1}{1 - \tau}} \right)"

SCALE = erratum(
    "metric-step-function",
    "The step function of g_k",
    2189,
    printed=rf"{IN_L1} Then "
    rf"$\|g(x, \tau) - g_k(\lceil kx \rceil, \tau)\|_1 \le \frac3k {GROWTH} + \frac{{2}}{{k\, (1 - "
    rf"\tau)}} {SOURCE}$.",
    fix={"- g_k": r"- k\, g_k", SOURCE: f"{SOURCE} {GROWTH}"},
    change="Define the step function as k g_k(⌈kx⌉, τ), as for f_k: the factor k is missing. "
    "Grönwall's lemma also multiplies the second term of the bound by the exponential.",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1, η > 0 and τ < 1",
    subject="the distance",
    method=on_instances(
        joined(grid(k=[10_000], eta=[1], tau=[0]), grid(k=[1, 64], eta=[1, 3], tau=[0, 0.5])),
        MEANINGS,
        subject="the L₁ distance between g and the step function",
    ),
    controls={r"k\, g_k": r"0.5 k\, g_k"},
    # Either term of the bound is far above the error, so only the order 1/k is tested.
    slack=math.inf,
    use=enough(
        "Eq. (44) puts this distance into the right side of Eq. (40), and needs the order 1/k",
        rf"{IN_L1} Then $\frac{{\eta\, (2\eta + 1)}}{{k}} + \eta^2 \|g(x, \tau) - k\, "
        r"g_k(\lceil kx \rceil, \tau)\|_1 = O(1/k)$.",
        rate(
            "the right side of Eq. (40)",
            "k",
            lambda _: [8, 32, 128],
            grid(eta=[1, 3], tau=[0, 0.5]),
            MEANINGS,
        ),
        {r"k\, g_k": "g_k", "O(1/k)": "O(1/k^{3/2})"},
    ),
    reading=[PRINTED_SYSTEM],
    also_at=[2136, 2153],
)

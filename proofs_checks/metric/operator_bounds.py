"""The proof of Lemma 10: the right side A₂ of the equation for g, and its grid form."""

from math import exp

from geomatch.cells import Cells
from geomatch.equations import metric_rate
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.metric.truncated_moments import (
    GRIDS,
    PRINTED_SYSTEM,
)
from proofs_checks.systems.boxes import K, apart, distance, pairs
from proofs_checks.systems.float_grid import FINER, g_k, refined


def operator_change(v: Case) -> float:
    return distance(
        *(
            metric_rate(Cells(K), each.masses[: K * v.eta], 1 - v.tau)
            for each in (v.first, v.second)
        )
    )


def in_the_domain(v: Case) -> bool:
    return all(
        Cells(K).weigh(each.masses).sum() <= 1 and not each.masses[K * v.eta :].any()
        for each in (v.first, v.second)
    )


LIPSCHITZ_BOUND = AtMost(
    operator_change, lambda v: (v.eta + (1 + 2 * v.eta) / (1 - v.tau)) * apart(v), in_the_domain
)

LIPSCHITZ = Claim(
    id="metric-lipschitz",
    title="The equation for g is Lipschitz",
    label="eq:boundA2Lip",
    line=2148,
    statement=(
        r"For $g_1, g_2 \colon [0, \eta] \to [0, 1]$ with mass and length at most $1$: $\|A_2 g_1 "
        r"- A_2 g_2\|_1 \le \left( \eta + \frac{1 + 2\eta}{1 - \tau} \right) \|g_1 - g_2\|_1$."
    ),
    reach="Pairs of box-shaped densities, on a grid of step 1/8.",
    parts=[
        relation(
            "the change in A₂",
            LIPSCHITZ_BOUND,
            pairs(grid(eta=[1, 4], tau=[0, 0.9]), lambda v: (0.1, 1), starts=(0, 1, 3)),
            {"a third of the bound": LIPSCHITZ_BOUND.over(3)},
        )
    ],
    expected=Verdict.SUPPORTED,
)


def operator_error(v: Case) -> float:
    g = g_k(v.k, v.k * v.eta, v.tau)(v.tau)
    return distance(
        refined(metric_rate(Cells(v.k), g, 1 - v.tau)),
        metric_rate(Cells(v.k * FINER), refined(g), 1 - v.tau),
    )


OPERATOR_BOUND = AtMost(
    operator_error, lambda v: 2 * (1 + exp(2 * v.eta + 1 / (1 - v.tau))) / (v.k * (1 - v.tau))
)

OPERATOR = Claim(
    id="metric-operator-error",
    title="The grid's equation is within O(1/k) of g's",
    label="eq:boundA2B2",
    line=2185,
    statement=(
        r"$\|B_{k,2} \tilde g_k - A_2 \tilde g_k\|_1 \le \frac{2}{k (1 - \tau)} \left( 1 + "
        r"e^{2\eta + 1/(1 - \tau)} \right)$."
    ),
    assumptions=[
        PRINTED_SYSTEM,
        "The step function is k g_k(⌈kx⌉). The paper omits the factor k, which only makes the left "
        "side smaller. A₂ is evaluated on a grid 32 times finer.",
    ],
    parts=[
        relation(
            "the difference",
            OPERATOR_BOUND,
            GRIDS,
            {"1/k²": OPERATOR_BOUND.below(lambda v: 1 / v.k**2)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

"""The proof of Lemma 10: the right side A₂ of the equation for g, and its grid form."""

from math import exp

from geomatch.cells import Cells
from geomatch.equations import metric_rate
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.paper.metric.truncated_moments import GRIDS, PRINTED_SYSTEM
from proofs_checks.proving import norms
from proofs_checks.proving.norms import Norms, by_norms, constant
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import FINER, distance, g_k, refined

BY_NORMS = Setting(
    r"Let $\eta > 0$ and $0 \le \tau < 1$. Let $a$ and $b$ be non-negative functions on $[0, "
    r"\eta]$, with $\|a\|_1 \le 1$ and $\|b\|_1 \le 1$."
).machine(
    "lipschitz",
    r"$\|A_2(a) - A_2(b)\|_1 \le \left( \eta + \frac{1 + 2\eta}{1 - \tau} \right) \|a - b\|_1$.",
    by_norms(
        "A_2", lambda a, terms: metric_rate(Norms(terms(r"\eta")), a, constant(terms(r"1 - \tau")))
    ),
    {r"1 + 2\eta": r"2\eta"},
    uses=[norms.RULES],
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
    proof=[BY_NORMS],
    expected=Verdict.PROVED,
)


def operator_error(v: Case) -> float:
    g = g_k(v.k, v.k * v.eta, v.tau)(v.tau)
    on_the_grid = refined(metric_rate(Cells(v.k), g, 1 - v.tau))
    return distance(on_the_grid, metric_rate(Cells(v.k * FINER), refined(g), 1 - v.tau))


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

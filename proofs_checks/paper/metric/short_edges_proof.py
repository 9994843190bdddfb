"""Give a written proof of the corrected Lemma 9, on the cost of the arrivals in short gaps, by
applying Wormald's theorem (Theorem 4) to the numbers of short gaps.

The proof rests on at least one step that is only argued in words and tested.
"""

from geomatch.rounding import occupied
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.randomness import Count
from proofs_checks.evidence.statistical import median_interval
from proofs_checks.evidence.tails import binomial
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.paper.appendix import poisson_concentration, wormald
from proofs_checks.paper.fluid import mass_bounds, total_length
from proofs_checks.paper.gaps import initial_counts
from proofs_checks.paper.metric import (
    metric_failure,
    metric_rate_bound,
    metric_trend,
    short_edge_step,
    short_gaps,
)
from proofs_checks.paper.metric.metric_failure import CHANCE, ROOT
from proofs_checks.paper.metric.metric_trend import THETA
from proofs_checks.paper.rounding import discarding
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

HYPOTHESES = (
    r"Let $0 < \tau < 1$, $\eta > 0$, $n \ge \frac{1}{(1 - \tau)^2}$ and $k \ge \frac{2}{\eta}$."
)
LEMMA = Setting(
    r"On the glued graph, the arrival $t$ falls in a gap of the length $G_t$ between free "
    r"vertices, and its edge has the length $c_t$. The sequence $g_k$ solves the equation of this "
    r"lemma, from its initial values. The constant $w_3$ depends on $\eta$ and $\tau$ alone. "
    + HYPOTHESES
)
DOUBLE_SUM = (
    r"\sum_{t=0}^{n\tau - 1} \sum_{\ell=1}^{k\eta} \left( \frac{\ell}{k} \right)^2 g_k(\ell, t/n)"
)
SUM = rf"\frac{{1}}{{4n}} {DOUBLE_SUM}"
OVER_GAPS = r"\mathbb E\left[ \sum_{t=1}^{n\tau} c_t \mathbf 1_{G_t \le \eta/n} \right]"
ORDER = rf"\left( k {ROOT} + \frac1k \right)"

SIZES = Setting(r"Let $0 < \tau < 1$, $\eta > 0$, $k \ge 1$, $k\eta \ge 1$ and $n \ge 2$.")
CONSTANTS = (
    r"Let $L = \eta + \frac{4\eta + 1}{1 - \tau} + \frac{6}{(1 - \tau)^2}$ and $R = 2 + "
    r"\frac{6}{1 - \tau}$."
)
DELTA = r"\delta = \frac{2\theta + 16/n}{1 - \tau}"
LAMBDA = r"\lambda = 12 k\eta r + \delta + \frac{L\, (1 + R k\eta)}{n}"
ERRORS = rf"Let $r = {ROOT}$, ${THETA}$, ${DELTA}$ and ${LAMBDA}$."
DIFFERENCES = (
    r"The difference inside the bars of the corrected Lemma 9 is $D$. The random variable $\Delta$ "
    r"is that lemma's sum with $F(\ell, t)/n - g_k(\ell, t/n)$ in place of $g_k(\ell, t/n)$."
)
THRESHOLD = r"3\eta\, (1 + \eta)\, \lambda e^L"


def expected_cost(v: Case, less: float = 0) -> Interval:
    """Return a confidence interval for the expected cost of the arrivals in short gaps, minus
    ``less``.

    It is the interval for the median of the simulated costs, widened by 5η/n on each side to allow
    for the difference between the median and the mean.
    """
    low, high = median_interval(short_gaps.cost(v) - less)
    return estimated(low - 5 * v.eta / v.n, high + 5 * v.eta / v.n)


MEANINGS: Meanings = {
    OVER_GAPS: expected_cost,
    DOUBLE_SUM: lambda v: 4 * v.n * short_gaps.sum_over_g_k(v),
    "D": lambda v: expected_cost(v, less=short_gaps.sum_over_g_k(v)),
    r"\Delta": lambda v: short_gaps.sum_over_counts(v) - short_gaps.sum_over_g_k(v),
}
RUNS = grid(n=short_gaps.large_n, k=[2, 4, 8], eta=[16, 2], tau=[0.5])

VERTICES = Setting(
    rf"The glued graph has $n_0$ vertices. Let $n \ge 10$, $k \ge 1$ and ${THETA}$."
).argued(
    "vertices",
    r"$\mathbb P(|n_0 - n| > \theta n) \le 4/n$.",
    on_instances(
        grid(n=[10, 1000, 10**6], k=[1, 8, 1000]),
        {"n_0": lambda v: Count(binomial(v.n * v.k - 1, occupied(v.k)), shift=1)},
    ),
    {r"\frac{1}{2k}": r"\frac{1}{3k}", r"2 \sqrt": r"\sqrt"},
    uses=[discarding.ROUNDED_SIZE, poisson_concentration.LEMMA],
    because="By “rounded-size”, n_0 is large enough. It exceeds the Poisson number of points by at "
    "most the one vertex at 0, and “poisson-concentration” bounds that number from above. Each "
    "bound fails with a probability of at most 2/n.",
)

SCALE = r"(k r + 1/k)"
WITH_THE_ROOT = r"Let $k \ge 1$, $n \ge 2$ and $r \ge 1/n$."
"""The hypotheses shared by those steps in the proof of Lemma 9 that write r for the error term √(ln
n/n). The steps use only that r ≥ 1/n, so they assume just that, and avoid the logarithm.
"""

TREND_ERROR = Setting(
    rf"{WITH_THE_ROOT} Let $0 < \tau < 1$, $\theta = \frac{{1}}{{2k}} + 2r + \frac1n$ and "
    f"${DELTA}$."
).machine(
    "trend-error",
    rf"$0 < \delta \le \frac{{22}}{{1 - \tau}} {SCALE}$. If $\delta \le 1/3$, then $\theta \le "
    r"\frac{1 - \tau}{2}$ and $n \ge 10$.",
    by_solver(),
    {SCALE: "k r", r"\delta \le 1/3": r"\delta \le 100"},
    tested_by=on_instances(grid(n=[2, 10**9], k=[1, 100], tau=[0.1, 0.99], r=[1e-6, 0.5])),
)

STEP_ERROR = Setting(rf"{WITH_THE_ROOT} Let $\eta > 0$, $L > 0$ and $R > 0$.").machine(
    "step-error",
    r"$0 < \frac{L\, (1 + R k\eta)}{n} \le L\, (1 + R\eta)\, k r$.",
    by_solver(),
    {r"\, k r": r"\, r"},
)

THREE_TERMS = Setting(
    r"The third term of $\lambda$ is $E$. Let $k \ge 1$, $\eta > 0$, $r > 0$, $\delta > 0$, "
    r"$E > 0$ and $\lambda = 12 k\eta r + \delta + E$."
)

OF_THE_ORDER = THREE_TERMS.machine(
    "order",
    rf"If $\delta \le U\, {SCALE}$ and $E \le V k r$, then $\lambda \le (12\eta + U + V) {SCALE}$.",
    by_solver(),
    {r"(12\eta": r"(11\eta"},
    tested_by=on_instances(grid(k=[1, 100], eta=[9], r=[0.5], delta=[1], E=[1], U=[1], V=[2])),
)

CONDITIONS = (THREE_TERMS + r"Let $0 < \tau < 1$ and $L > 0$.").machine(
    "conditions",
    r"$\lambda \ge 12 k\eta r$, $\lambda \ge \delta$, $\lambda \ge (\delta + E) \min(\tau, 1/L)$ "
    r"and $\frac{\lambda^2}{2\tau \cdot 3^2} \ge 8 k^2 \eta^2 r^2$.",
    by_solver(),
    {"8 k^2": "800 k^2"},
)

STRAYS = (SIZES + DIFFERENCES + CONSTANTS + ERRORS + CHANCE).argued(
    "strays",
    rf"$\mathbb P(|\Delta| > {THRESHOLD}) \le B$.",
    on_instances(RUNS, MEANINGS),
    {THRESHOLD: "k r"},
    uses=[
        wormald.CLAIM,
        VERTICES,
        initial_counts.SUMMED,
        metric_trend.CLAIM,
        metric_rate_bound.CLAIM,
        metric_rate_bound.LIPSCHITZ,
        metric_rate_bound.MARGIN,
        total_length.CLAIM,
        mass_bounds.CLAIM,
        metric_failure.ABOVE_ONE_OVER_N,
        TREND_ERROR,
        STEP_ERROR,
        CONDITIONS,
    ],
    because="If 3λ exp(L) exceeds min(1, 1/η), then the threshold exceeds η, which |Δ| never does. "
    "Otherwise apply “wormald”, the corrected Theorem 4, to the kη counts, with T = σ = τ and "
    "β = 3, given the counts at the time 0. By “vertices” and “initial-counts-summed”, the trend "
    "condition of “metric-trend” and the initial condition hold but for a probability of "
    "4/n + 4kη/n⁴. By “metric-rate-bound” and “lipschitz”, Γ has the bound R and the Lipschitz "
    "constant L on D₂. By “total-length”, “mass-bounds” and “margin”, g_k keeps the distance "
    "min(1, 1/η) from the boundary of D₂. With “root”, the steps “trend-error”, “step-error” "
    "and “conditions” give the other hypotheses, and the exponent in B. "
    "So the counts stay within 3λn exp(L) of n g_k in L1, and "
    "then |Δ| ≤ ¾η²λ exp(L), which is below the threshold.",
)

ON_THRESHOLDS = on_instances(
    grid(n=short_gaps.large_n, k=[2], eta=[16], tau=[0.5], x=[0, 0.2]), MEANINGS
)

MEAN = (SIZES + DIFFERENCES).argued(
    "mean",
    r"If $x \ge 0$, then $|D| \le x + \eta\, \mathbb P(|\Delta| > x)$.",
    ON_THRESHOLDS,
    {r"\eta\, \mathbb": r"0.05\, \mathbb"},
    uses=[short_edge_step.CLAIM, total_length.CLAIM],
    because="By “short-edge-step” and the tower property, D is the mean of Δ. The gaps have the "
    "total length 1, and by “total-length” g_k has a length of at most 1. So |Δ| ≤ η always.",
)

TOGETHER = (SIZES + DIFFERENCES + CHANCE).machine(
    "together",
    r"If $x \ge 0$ and $\mathbb P(|\Delta| > x) \le B$, then $|D| \le x + \eta\, \frac{4k\eta + "
    r"5}{n}$.",
    by_solver(),
    {r"\le x +": r"\le x/4 +"},
    uses=[MEAN, metric_failure.FAILURE],
    tested_by=ON_THRESHOLDS,
)

COLLECTED = Setting(
    r"Let $\eta > 0$, $k \ge 1$, $r > 0$ and $\lambda \le W\, (k r + 1/k)$."
).machine(
    "collected",
    rf"${THRESHOLD} + k \eta\, (4\eta + 5)\, r \le \left( 3\eta\, (1 + \eta)\, W e^L + \eta\, "
    r"(4\eta + 5) \right) (k r + 1/k)$.",
    by_solver(),
    {r"W e^L + \eta\, (4\eta + 5)": "W e^L"},
)

MEASURED_W_3 = {2: 0.02, 16: 0.5}
"""Values for the constant w₃ in Lemma 9's error bound, which the paper does not give: measured at τ
= ½, for η = 2 and η = 16. The value at η = 2 is so small that the check also tests the factor ¼ in
the lemma's sum.
"""

BOUND = LEMMA.argued(
    "lemma-9",
    rf"$\left| {OVER_GAPS} - {SUM} \right| \le w_3 {ORDER}$.",
    on_instances(RUNS, {**MEANINGS, "w_3": lambda v: MEASURED_W_3[v.eta]}, our_constants=True),
    {r"+ \frac1k": "", r"\frac1k": r"\frac{1}{k^2}"},
    uses=[
        STRAYS,
        TOGETHER,
        metric_failure.CONSTANT,
        TREND_ERROR,
        STEP_ERROR,
        OF_THE_ORDER,
        COLLECTED,
    ],
    because="The whole numbers k and n are at least 1 and 2, and the left side is |D|. Apply "
    "“together” with the threshold of “strays” for x, and bound its second term by "
    "“metric-constant”. By “trend-error” and “step-error”, the step “order” applies, with a U and "
    "a V that depend on η and τ alone. Then apply “collected”, with 12η + U + V for W. "
    "The constant that results depends on η and τ alone: take it for w₃. The test takes far "
    "smaller values, which were measured at τ = ½: 0.02 for η = 2, and 0.5 for η = 16.",
)

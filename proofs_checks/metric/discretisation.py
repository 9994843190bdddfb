"""The labelled steps in the proof of Lemma 10."""

from math import exp

import numpy as np

from geomatch import gap_density
from geomatch.equations import metric_rate
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.fluid.boxes import K, apart, distance, pairs
from proofs_checks.fluid.float_grid import Cells, g_k
from proofs_checks.fluid.grid_to_continuum import FINER, refined
from proofs_checks.metric.moments import PRINTED_SYSTEM, of_g, of_g_k, riemann_sum, time_rule

SETTINGS = {"eta": by_profile([1], [3, 10]), "tau": by_profile([0.5], [0.1, 0.9])}
GRIDS = grid(k=by_profile([1, 8, 64], [2]), **SETTINGS)


def time_error(v: Case) -> float:
    times, weights = time_rule(v.tau)
    return abs(
        float(weights @ of_g_k(v.k, v.eta, v.tau, times)) - riemann_sum(v.k, v.eta, v.tau, v.n)
    )


TIME_BOUND = AtMost(time_error, lambda v: v.eta**2 * (2 + 6 / (1 - v.tau)) / v.n)

TIME = Claim(
    id="time-discretisation",
    title="The Riemann sum in time",
    label="eq:boundriemmanmetric",
    line=2115,
    statement=(
        r"The Riemann sum of $\sum_{\ell \le k\eta} (\ell/k)^2 g_k$ over $[0, \tau]$ is within "
        r"$\frac{\eta^2}{n} \left( 2 + \frac{6}{1 - \tau} \right)$ of its integral."
    ),
    assumptions=[PRINTED_SYSTEM],
    rests_on=["metric-rate-bound"],
    parts=[
        relation(
            "the error",
            TIME_BOUND,
            grid(k=[1, 8], n=[10, 1000], **SETTINGS),
            {"1/n² for 1/n": TIME_BOUND.below(lambda v: TIME_BOUND.right(v) / v.n)},
        )
    ],
    expected=Verdict.SUPPORTED,
)


def space_error(k: int, eta: int, tau: float) -> float:
    return abs(float(of_g(0, eta, [tau])[0] - of_g_k(k, eta, tau, tau)))


def density_error(v: Case, tau: float) -> float:
    x = (np.arange(v.k * v.eta * FINER) + 0.5) / (v.k * FINER)
    return distance(
        np.divide(gap_density(x, tau), v.k * FINER), refined(g_k(v.k, v.k * v.eta, v.tau)(tau))
    )


SPLIT_BOUND = AtMost(
    lambda v: space_error(v.k, v.eta, v.tau),
    lambda v: v.eta * (2 * v.eta + 1) / v.k + v.eta**2 * density_error(v, v.tau),
)

SPLIT = Claim(
    id="space-split",
    title="The error in space, in two terms",
    label="eq:boundspaceintergk",
    line=2124,
    statement=(
        r"$\left| \int_0^\eta x^2 g - \sum_{\ell \le k\eta} (\ell/k)^2 g_k \right| \le \frac{\eta "
        r"(2\eta + 1)}{k} + \eta^2 \int_0^\eta |g - k g_k(\lceil kx \rceil)|$."
    ),
    assumptions=[PRINTED_SYSTEM],
    parts=[
        relation(
            "the error", SPLIT_BOUND, GRIDS, {"a hundredth of the bound": SPLIT_BOUND.over(100)}
        )
    ],
    expected=Verdict.SUPPORTED,
)

DENSITY_BOUND = AtMost(
    lambda v: max(density_error(v, 0), density_error(v, v.tau)), lambda v: 3 / v.k
)

DENSITY = Claim(
    id="metric-density-error",
    title="g and g_k differ by 3/k",
    label="eq:boundinitggk",
    line=2129,
    statement=r"$\int_0^\eta |g(x, \tau) - k g_k(\lceil kx \rceil, \tau)|\,dx \le 3/k$.",
    assumptions=[PRINTED_SYSTEM, "The paper prints τ and argues for τ = 0. Both are checked."],
    rests_on=["initial-discretisation"],
    parts=[
        relation(
            "the difference",
            DENSITY_BOUND,
            GRIDS,
            {"3/k²": DENSITY_BOUND.below(lambda v: 3 / v.k**2)},
        )
    ],
    expected=Verdict.SUPPORTED,
)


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

SPACE_RATE = Rate(1, lambda v, k, _: space_error(k, v.eta, v.tau))

SPACE = Claim(
    id="space-discretisation",
    title="The second moments converge at the rate 1/k",
    label="eq:boundspacegk",
    line=2196,
    statement=(
        r"$\left| \int_0^\eta x^2 g - \sum_{\ell \le k\eta} (\ell/k)^2 g_k \right| \le "
        r"w_2(\eta, \tau)/k$."
    ),
    assumptions=[PRINTED_SYSTEM],
    rests_on=["space-split", "metric-density-error", "metric-lipschitz", "metric-operator-error"],
    parts=[
        rate(
            "the error",
            SPACE_RATE,
            "k",
            lambda _: [1, 8, 64, 128],
            grid(**SETTINGS),
            SPACE_RATE.faster(1.5),
        )
    ],
    expected=Verdict.SUPPORTED,
)

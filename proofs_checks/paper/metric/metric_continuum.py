"""Refute and correct the paper's Lemma 10, which says that sums over the grid density g_k converge
to integrals of the gap density g. Also correct a missing factor ¼ where the proof of Theorem 3 uses
it.
"""

import math
from functools import cache

import numpy as np

from geomatch import gap_density, metric_cost
from proofs_checks.claim import Severity, Use
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.rates import rate
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.vectors import Sampled
from proofs_checks.paper.metric.edges import in_the_limit
from proofs_checks.paper.metric.truncated_moments import (
    PRINTED_SYSTEM,
    of_g,
    riemann_sum,
    time_rule,
)

FROM_ONE = r"\int_0^\tau \int_1^\eta x^2 g(x, t)\,dx\,dt"
FROM_ZERO = FROM_ONE.replace(r"\int_1", r"\int_0")
SUM = r"\sum_{t=0}^{n\tau - 1} \sum_{\ell=1}^{k\eta} (\ell/k)^2 g_k(\ell, t/n)"


@cache
def integral(start: float, eta: float, tau: float) -> float:
    """Return the integral of x² g(x, t) over the gap lengths x from ``start`` to η and the times t
    up to τ.
    """
    times, weights = time_rule(tau)
    return float(weights @ of_g(start, eta, times))


INTEGRALS: Meanings = {
    FROM_ONE: lambda v: integral(1, v.eta, v.tau),
    FROM_ZERO: lambda v: integral(0, v.eta, v.tau),
}

LEMMA = erratum(
    "metric-continuum",
    "The sums over g_k converge to integrals of g",
    809,
    label="lem:continuousmetric",
    number="Lemma 10",
    also_at=[852, 2200],
    printed=r"The solutions $g$ and $g_k$ are those of this lemma and of Lemma 9. The constants "
    r"$w_1$ and $w_2$ depend only on $\tau$ and $\eta$. Then $\left| "
    rf"{FROM_ONE} - \frac1n {SUM} \right| \le \frac{{w_1}}{{n}} + \frac{{w_2}}{{k}}$.",
    fix={r"\int_1": r"\int_0"},
    change="Start the inner integral at x = 0, here and where the lemma is proved and used.",
    severity=Severity.MISPRINT,
    holds_for="0 ≤ τ < 1, and all whole k and η",
    subject="the difference",
    method=rate(
        "the difference between the integral and the sum",
        "k",
        # At τ = 0.9 the errors in time and in space nearly cancel, so the decay as 1/k only shows
        # from k ≈ 200.
        lambda context: context.pick([8, 32, 64], *[[4, 32, 256, 512]] * 2),
        grid(eta=by_profile([2], [1, 3]), tau=by_profile([0.5], [0.1, 0.9])),
        {
            **INTEGRALS,
            SUM: lambda v: v.n * riemann_sum(v.k, v.eta, v.tau, v.n),
            "n": lambda v: 20 * v.k,
            "w_": lambda v, index: 1,
        },
    ),
    controls={r"\frac{w_1}{n} + \frac{w_2}{k}": r"\frac{w_2}{k^{1.5}}"},
    slack=math.inf,
    use=enough(
        "the proof of Theorem 3 adds the gaps beyond η to this integral, and needs the whole cost",
        r"The solution $g$ is that of Lemma 10. The same integral over the lengths beyond $\eta$ "
        rf"is $B$. Then $\frac14 \left( B + {FROM_ZERO} \right) = \frac12 \left( \frac{{1}}{{1 - "
        r"\tau} - 1 \right)$.",
        on_instances(
            grid(eta=[2, 10], tau=[0.1, 0.5]),
            {**INTEGRALS, "B": lambda v: in_the_limit(v.tau, v.eta / 2, np.square)},
        ),
        {r"\int_0^\eta": r"\int_1^\eta"},
    ),
    reading=[PRINTED_SYSTEM],
    reach="Only the rate at which the error falls is checked, with n = 20k. Each of the bound's "
    "two terms is also checked alone, as an equation of the proof.",
    rests_on=["time-discretisation", "space-discretisation"],
)

QUARTER = erratum(
    "cost-quarter",
    "The weight of a gap in the proof of Theorem 3",
    846,
    label="sec:metricmatching",
    also_at=[852],
    printed=r"By Theorem 3 the expected cost of $\tau n$ arrivals tends to $C$, and $g$ is the "
    r"solution in Lemma 10. The norm is the integral over all lengths $x$. Then $\int_0^\tau "
    r"\|x^2 g(x, t)\|_1\,dt = C$.",
    fix={"x^2 g": r"\frac{x^2}{4} g"},
    change="Write x²/4 for x² in the integrals of g, as in Lemma 11. That is the integral, over a "
    "gap of the length x, of the distance to its nearer end.",
    severity=Severity.MISPRINT,
    holds_for="all τ < 1",
    subject="weight",
    method=on_instances(
        grid(tau=[0.5, 0.1]),
        {
            "C": lambda v: metric_cost(v.tau),
            "g": lambda v, x, t: Sampled(np.asarray(gap_density(x.values, t)), x.step),
            "x": lambda v: Sampled((np.arange(6400) + 0.5) / 16, 1 / 16),
        },
        tolerance=1e-6,
        subject="the integral that should give the cost",
    ),
    controls={"{4}": "{4.01}"},
    use=Use("Theorem 3 takes the value of the integral from Lemma 11", "cost-integral", True),
    rests_on=["cost-integral"],
)

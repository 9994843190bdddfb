"""Lemma 10: the sums over g_k converge to integrals of g."""

from sympy import Dummy, Integral, Rational

from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.rates import Rate, rate
from proofs_checks.findings import Evidence
from proofs_checks.paper.metric import cost_integral
from proofs_checks.paper.metric.cost_integral import COST, SECOND_MOMENT
from proofs_checks.paper.metric.truncated_moments import (
    PRINTED_SYSTEM,
    of_g,
    riemann_sum,
    time_rule,
)
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.symbolic import Expr, Proof, tau, x
from proofs_checks.step import Setting


def converges_from(start: float) -> Rate:
    def error(v: Case, k: int, context: Context) -> float:
        times, weights = time_rule(v.tau)
        return float(weights @ of_g(start, v.eta, times) - riemann_sum(k, v.eta, v.tau, n=20 * k))

    return Rate(1, error)


LEMMA = Claim(
    id="metric-continuum",
    title="The sums over g_k converge to integrals of g",
    label="lem:continuousmetric",
    number="Lemma 10",
    line=809,
    also_at=[2200],
    statement=(
        r"$\left| \int_0^\tau \int_1^\eta x^2 g\,dx\,dt - \frac1n \sum_{t < n\tau} \sum_{\ell \le "
        r"k\eta} (\ell/k)^2 g_k(\ell, t/n) \right| \le \frac{w_1}{n} + \frac{w_2}{k}$."
    ),
    assumptions=[PRINTED_SYSTEM],
    reach=(
        "The rate along n = 20k. Each of the two terms is also checked alone, as an equation "
        "of the proof."
    ),
    rests_on=["time-discretisation", "space-discretisation"],
    parts=[
        rate(
            "the difference",
            converges_from(1),
            "k",
            # At τ = 0.9 the two terms nearly cancel, and the first order only shows from k ≈ 200.
            lambda context: context.pick([8, 32, 64], *[[4, 32, 256, 512]] * 2),
            grid(eta=by_profile([1], [3]), tau=by_profile([0.5], [0.1, 0.9])),
            converges_from(0).faster(1.5),
            corrected=converges_from(0),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The same, with $\int_0^\eta$ for $\int_1^\eta$.",
        "Start the integral at x = 0.",
        Severity.MISPRINT,
        "all η > 0 and τ < 1",
    ),
)


def derive_weight(factor: Expr, context: Context) -> Evidence:
    proof = Proof()
    # An arrival lands in a gap x at the distance y from either end.
    y = Dummy("y")
    proof.identity("the expected cost of a gap x", 2 * Integral(y, (y, 0, x / 2)), factor * x**2)
    proof.identity(
        "the cost", Integral(factor * SECOND_MOMENT.value.subs(tau, y), (y, 0, tau)), COST
    )
    return proof.evidence(
        "it is the expected cost of a gap, and integrates to the cost of Theorem 3"
    )


ONE_GAP = Setting(r"Let $x > 0$.").machine(
    "one-gap",
    r"An arrival in a gap $x$ goes to the nearer end, so the gap weighs $2 \int_0^{x/2} y\,dy = "
    r"x^2/4$.",
    by_sympy(),
    {"x^2/4": "x^2/2"},
    uses=[cost_integral.CLAIM],
)

QUARTER = Claim(
    id="cost-quarter",
    title="The weight of a gap in the proof of Theorem 3",
    label="sec:metricmatching",
    line=846,
    also_at=[852],
    statement=(r"The expected cost tends to $\int_0^\tau \int_0^\infty x^2 g\,dx\,dt$."),
    reach=(
        "The weight x² is compared with the expected cost of one gap, and its integral "
        "with Theorem 3."
    ),
    rests_on=["cost-integral"],
    parts=[
        Part(
            "weight", 1, [Check(derive_weight, {"x²/2": Rational(1, 2)})], corrected=Rational(1, 4)
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"A gap $x$ weighs $x^2/4$, as in Lemma 11.",
        "Write x²/4 for x².",
        Severity.MISPRINT,
        "all τ < 1",
        Verdict.PROVED,
        use=Use("Theorem 3 takes the value of the integral from Lemma 11", "cost-integral", True),
        proof=[ONE_GAP],
    ),
)

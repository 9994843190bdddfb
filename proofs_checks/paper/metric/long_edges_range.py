"""Refute and correct the range of η in Lemma 8, where η/n is the length from which an edge counts
as long. The proof of Theorem 3 lets η grow, but the lemma is printed only for η ≤ 1.
"""

import math
from fractions import Fraction

from geomatch import metric_cost
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough, fixed
from proofs_checks.evidence.statistical import median_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.paper.metric.edges import DECAY, LONG_TOTAL, long_and_short
from proofs_checks.proving.expressions import by_sympy


def simulated_total(v: Case) -> Interval:
    return estimated(*median_interval(long_and_short(v.n, v.k, v.tau, v.eta, v.context)[:, 0]))


AT_FINITE_N: Meanings = {
    r"\mathbb E[T]": simulated_total,
    "C": lambda v: 1.25 * float(metric_cost(2 * v.tau / (1 + v.tau))),
    "C'": lambda v: (math.sqrt((1 + v.tau) / 2) - math.sqrt(v.tau)) ** 2,
}
"""The values of the terms in Lemma 8's bound E[T] ≤ C exp(−ηC′) at a finite n, where T is the
simulated total length of the long edges.

C and C′ are the constants measured in the limit, for a graph with (1 + τ) n/2 offline vertices. The
coarsest grid that the lemma allows keeps at least that many.
"""

PRINTED = (
    rf"{LONG_TOTAL} The proof bounds the tail of an edge at the length $z$. Let $k \ge "
    r"\frac{1}{1 - \tau}$, $n \ge 25/\tau$ and $z = \eta/n$. Let $\frac{16}{3 (1 - \tau)^2 n} \le "
    r"\eta \le 1$. Then $z \ge \frac{16}{3 (1 - \tau)^2 n}$ and $\mathbb E[T] \le C e^{-\eta C'}$."
)

RANGE = Claim(
    id="long-edges-range",
    title="The range of η in Lemma 8",
    label="lem:boundprobahighcost",
    line=778,
    also_at=[779, 856, 2213, 2255],
    statement=PRINTED,
    assumptions=[
        "The first conclusion is the range of lengths for which Appendix E derives its tail bound.",
        "The constants C and C′ are measured. At finite n, the median of the simulated total "
        "stands for its mean.",
    ],
    parts=[
        Tested(
            "the range of the tail bound",
            on_instances(
                grid(n=[1000], k=[2], tau=[0.5], eta=[1, Fraction(64, 3), 1000, 20]),
                subject="the length η/n at which the tail bound is used",
            ),
            {r"z \ge \frac{16}": r"z \ge \frac{16.1}"},
            about="z",
            is_erratum=True,
        ),
        Tested(
            "the total of long edges in the limit",
            on_instances(
                grid(
                    n=[10**9],
                    k=[10**4],
                    tau=by_profile([0.5], [0.1, 0.8]),
                    eta=[1, 10, 22, 100, 200],
                ),
                DECAY,
                our_constants=True,
            ),
            {r"-\eta C'": r"-3 \eta C'"},
            about="C",
            slack=3,
        ),
        Tested(
            "the total of long edges at finite n",
            on_instances(
                joined(
                    grid(n=[30_000], k=by_profile([2], [16]), tau=[0.5], eta=[Fraction(64, 3), 32]),
                    # This case breaks the hypothesis on k, and its offline vertices run out.
                    grid(n=[30_000], k=[1], tau=[0.8], eta=[2000]),
                ),
                AT_FINITE_N,
                our_constants=True,
            ),
            {r"-\eta C'": r"-12 \eta C'"},
            about="C",
            reads=Text.CORRECTED,
            slack=math.inf,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(
            PRINTED,
            {r"\frac{16}{3 (1 - \tau)^2 n} \le \eta \le 1": r"\eta \ge \frac{16}{3 (1 - \tau)^2}"},
        ),
        "State Lemma 8 for all η ≥ 16/(3(1 − τ)²). The printed range is the one that η/n should "
        "have. The lemma's proof covers no η in the printed range, and the proof of Theorem 3 has "
        "to let η grow.",
        Severity.MISPRINT,
        "τ < 1 and η ≥ 16/(3(1 − τ)²)",
        use=enough(
            "the proof of Theorem 3 applies Lemma 8 at η/4 for every η ≥ 64/(3(1 − τ)²), and needs "
            "4/3 of its bound to vanish as η grows",
            r"Let $0 < \tau < 1$, $C > 0$ and $C' > 0$. If $\eta \ge \frac{64}{3 (1 - \tau)^2}$, "
            r"then $\eta/4 \ge \frac{16}{3 (1 - \tau)^2}$. Also $\lim_{x \to \infty} \frac43 C "
            r"e^{-x C'/4} = 0$.",
            by_sympy(),
            {"{64}": "{60}", r"\infty": "1"},
        ),
    ),
)

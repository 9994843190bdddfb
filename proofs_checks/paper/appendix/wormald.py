"""Refute the paper's Theorem 4, Wormald's differential equation method in the L1 norm, as printed,
and check its correction.
"""

from collections.abc import Mapping

from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, fixed
from proofs_checks.paper.appendix.wormald_processes import (
    Process,
    new_axes,
    on_processes,
    one_axis,
    sawtooth,
    steady,
)
from proofs_checks.paper.appendix.wormald_proof import BOUND, DOMAIN, FAILURE, LARGE_ENOUGH

PRINTED = fixed(
    BOUND.text,
    {
        DOMAIN: r"The domain is a bounded set $\mathcal D$ of pairs of a time and a point. Before "
        r"the time $\sigma$, the pair of $t$ and $y(t)$ lies in $\mathcal D$, at an L1 distance of "
        r"at least $d$ from its boundary.",
        r"L\, (1 + R a)/n": "R L a/n",
        "2^a": "2 T n e^2",
    },
)


def part(name: str, controls: Mapping[str, str], *processes: Process) -> Tested:
    """Return a test of Theorem 4 on the given random processes, which is expected to refute the
    theorem as printed.
    """
    return Tested(name, on_processes(*processes), controls, is_erratum=True, slack=20)


APPLICATIONS = enough(
    "the λ of Proposition 3 and of Lemma 9 must be large enough, and the chance of failure must "
    "vanish in Proposition 3 and be at most 1/n in Lemma 9",
    r"The first conclusions are for Proposition 3, and the others for Lemma 9. Let $\beta = 3$. "
    r"If $T = 1$, $a = k n^{1/8}$, $\delta = \delta_1 n^{-1/8}$ and $\lambda = \max(3 k n^{-1/4} "
    r"\sqrt{12 \ln n}, (\delta_1 + (R + 1) L k n^{-3/4}) \min(1, 1/L))\, n^{-1/8}$, then "
    rf"${LARGE_ENOUGH}$ and ${FAILURE} \le n^{{-5}}$. If $T = \tau$, $a = k \eta$, $\delta = "
    r"\delta_2$ and $\lambda = 12 k \eta \sqrt{\ln n / n} + \delta_2 + L\, (1 + R k \eta)/n$, then "
    rf"${LARGE_ENOUGH}$ and ${FAILURE} \le n^{{-7}}$.",
    on_instances(
        grid(
            n=[2, 256, 10**8],
            k=[1, 4, 100],
            eta=[1, 20],
            tau=[0.1, 0.999],
            L=[0.001, 1, 10**4],
            R=[0.1, 16],
            trend=[0, 50],
        ),
        {r"\delta_1": lambda v: v.trend, r"\delta_2": lambda v: v.trend},
    ),
    {"(R + 1) L": "R L", "n^{-5}": "n^{-7}", "n^{-7}": "n^{-7.1}", r"+ \delta_2 +": "+"},
)

CLAIM = Claim(
    id="wormald",
    title="Wormald's theorem in the L1 norm",
    label="thm:Wormald",
    number="Theorem 4",
    line=1819,
    also_at=[1512, 1521, 1809, 1853, 1860, 1885, 1890, 1895, 1909],
    former_ids=["azuma-scale"],
    statement=PRINTED,
    assumptions=[
        "T is the time horizon of the domain, as in the proof and in both applications. If T may "
        "be chosen freely, a large T makes the theorem true, but it then says nothing."
    ],
    rests_on=["gronwall"],
    parts=[
        part(
            "the chance of straying in L1",
            {
                "2^a": "2 T n e^2",
                r"\le 2^a": r"\le 1.002^a",
                FAILURE: r"2 T n e^2 e^{-n \lambda^2/(8 T \beta^2)}",
            },
            *[new_axes(10**4), new_axes(10**6), one_axis(10**4), one_axis(10**6)],
            *[one_axis(10**6, step=10, lipschitz=0.001), one_axis(10**4, width=0.03)],
        ),
        part(
            "the chance of straying from F(t)",
            {r"L\, (1 + R a)/n": "R L a/n"},
            *[sawtooth(1000), sawtooth(1000, slope=0.01, sigma=0.9)],
            *[one_axis(10**4), steady(10**4, step=0.035)],
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The proof applies Lemma 22 in the L1 norm, where it is false. With steps of the size 2β "
        "that lemma would also give 8 for the 2 in the exponent, and the bound fails even with 8. "
        "Apply the maximal Azuma–Hoeffding inequality to each of the 2^a signed sums of the "
        "coordinates instead, which gives the probability 2^a exp(−nλ²/(2Tβ²)). The lower bound on "
        "λ also needs L (1 + Ra)/n for RLa/n, because F depends on the time. State the theorem on "
        "[0, T] × D, with the distance from the boundary taken in D alone, as both applications "
        "use it. In the proof of Proposition 3, write R₁ + 1 for R₁ in λ, and use the new "
        "probability.",
        Severity.FALSE_STATEMENT,
        "all a, n and λ that meet the theorem's hypotheses",
        use=APPLICATIONS,
        proof=[BOUND],
    ),
    effort=4,
)

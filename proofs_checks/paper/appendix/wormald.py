"""Theorem 4: the differential equation method in the L1 norm.

It is tried on processes whose deviation is known exactly. All start at 0, follow their trend
exactly (δ = 0), and live in D = (−1, 1)^{a+1}, so that T = 1; F is 1-Lipschitz, and σ = ½.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Correction, Part, Severity, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.tails import binomial, mp

SIGMA = 0.5


@dataclass(frozen=True)
class Process:
    name: str
    n: int
    a: int
    R: float
    beta: float
    strays: Callable[[float], Real]
    """The probability that the largest L1 deviation reaches a given size."""

    def __str__(self) -> str:
        return f"{self.name} (n = {self.n}, a = {self.a}, R = {self.R:g}, β = {self.beta:g})"


def new_axes(n: int) -> Process:
    """Step j is ±e_j, and F = 0."""
    deviation = np.abs(np.resize([1, -1], int(SIGMA * n))).sum()  # the same for all signs
    return Process(
        "a step ±e_j at time j", n, int(SIGMA * n), 0.05, 1, lambda size: float(deviation >= size)
    )


def one_axis(n: int) -> Process:
    """The simple walk, and F = 0. Its maximum is bounded by the reflection principle."""

    def strays(size: float) -> tuple[Real, Real]:
        at_the_end = binomial(SIGMA * n, 0.5).away(SIGMA * n / 2, size / 2)
        return at_the_end, 2 * at_the_end

    return Process("the simple walk", n, 1, 0.05, 1, strays)


def sawtooth(n: int) -> Process:
    """Y stays at 0, and F is the distance from t to the nearest multiple of 1/n."""
    times = np.arange(int(2 * SIGMA * n) + 1) / (2 * n)  # F is linear between these
    drift = abs(times - np.rint(times * n) / n)
    deviation = n * np.trapezoid(drift, times)
    return Process(
        "a sawtooth F with Y = 0", n, 1, drift.max(), 1e-9, lambda size: float(deviation >= size)
    )


def theorem(union_over_signs: bool, allows_for_time: bool, base: float = 2) -> AtMost:
    def radius(v: Case) -> float:
        return float(3 * math.e * v.lam)

    def hypotheses(v: Case) -> bool:
        least = (allows_for_time + v.process.R * v.process.a) / v.process.n
        return bool(v.lam >= least and radius(v) <= 1 - SIGMA)  # the solution stays below σ

    def failure(v: Case) -> Real:
        factor = mp.mpf(base) ** v.process.a if union_over_signs else 2 * v.process.n * mp.e**2
        return factor * mp.exp(-v.process.n * v.lam**2 / (2 * v.process.beta**2))

    return AtMost(lambda v: v.process.strays(radius(v) * v.process.n), failure, hypotheses)


def part(name: str, control: dict[str, AtMost], *processes: Process) -> Part[AtMost]:
    cases = grid(process=processes, lam=[1e-6, 2e-3, 0.02, 0.06])
    return relation(
        name, theorem(False, False), cases, control, theorem(True, True), probability=True
    )


CLAIM = Claim(
    id="wormald",
    title="Wormald's theorem in the L1 norm",
    label="thm:Wormald",
    number="Theorem 4",
    line=1819,
    statement=(
        r"Under the trend, jump and initial conditions, and with $\lambda \ge (\delta + R L a/n) "
        r"\min(T, 1/L)$, the process stays within $3 e^{LT} \lambda n$ of the solution in $L_1$, "
        r"except with probability $2 T n e^2 e^{-n \lambda^2/(2 T \beta^2)}$."
    ),
    assumptions=[
        "T is the time horizon of the domain, as in the proof. If T may be chosen freely, a large "
        "one makes the theorem true and empty."
    ],
    reach="Processes with an exactly known deviation: two walks and a deterministic drift.",
    rests_on=["azuma-scale", "gronwall"],
    parts=[
        part(
            "the chance of straying in L1",
            {
                "only λ repaired": theorem(False, True),
                "1.002^a for 2^a": theorem(True, True, 1.002),
            },
            *[new_axes(10**4), one_axis(10**4), one_axis(10**6)],
        ),
        part(
            "the chance of straying from F(t)",
            {"only the probability repaired": theorem(True, False)},
            *[sawtooth(1000), one_axis(10**4)],
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The same, with $\lambda \ge (\delta + L (1 + R a)/n) \min(T, 1/L)$ and the failure "
        r"probability $2^a e^{-n \lambda^2/(2 T \beta^2)}$.",
        "Lemma 22 is Euclidean. In L1, a union over signs gives the probability "
        "2^a exp(−nλ²/(2Tβ²)). At an edge, where R is tiny, also add L/n to δ for F's dependence "
        "on time.",
        Severity.FALSE_STATEMENT,
        "all a, n and λ that meet its hypotheses",
        use=enough(
            "the chance of failure must vanish in Proposition 3, and be at most (kη + 1) √(ln n/n) "
            "in Lemma 9",
            r"Let $k \ge 1$ and $n \ge 2$. Proposition 3 has $a = k n^{1/8}$, and $n \lambda^2$ is "
            r"at least $108 a^2 \ln n$. Lemma 9 has $k \eta$ for $a$ and $144$ for $108$. Then "
            r"$2^a e^{-108 a^2 \ln n / 18} \le n^{-5}$ and $2^k e^{-144 k^2 \ln n / 18} \le "
            r"n^{-7}$.",
            on_instances(grid(k=[1, 2, 100], n=[2, 256, 10**8])),
            {"n^{-7}": "n^{-7.1}"},
        ),
    ),
)

SCALE = erratum(
    "azuma-scale",
    "Lemma 22 with steps of size 2β",
    1860,
    printed=r"The martingale's steps are at most $2\beta$, so Lemma 22 is used with $a = \lambda "
    r"n/(2\beta)$ and $m = Tn$. Then $e^{-a^2/(2m)} \le e^{-n \lambda^2/(2 T \beta^2)}$.",
    fix={r"(2 T \beta^2)": r"(8 T \beta^2)"},
    change="Lemma 22 gives 8 for 2. The 2 needs Hoeffding's form by ranges, as in the corrected "
    "Theorem 4.",
    severity=Severity.MISPRINT,
    holds_for="all positive n, λ, β and T",
    method=on_instances(grid(n=[10**4], lam=[0.1], beta=[3, 0.1], T=[1, 5])),
    near_misses={"(8 T": "(7.9 T"},
    also_at=[1853],
    rests_on=["vector-azuma"],
)

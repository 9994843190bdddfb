"""Theorem 4: the differential equation method in the L1 norm.

It is tried on processes whose deviation is known exactly. All start at 0. Unless a process says
otherwise, it follows its trend exactly (δ = 0), F is 1-Lipschitz, σ = ½, and the domain is
(−1, 1)^{a+1}. So T = 1, and time is the coordinate that comes nearest to the boundary.
"""

from collections.abc import Callable, Mapping
from types import SimpleNamespace

import numpy as np

from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum, fixed
from proofs_checks.evidence.tails import binomial
from proofs_checks.evidence.uncertain import Value, enclosed

Process = Mapping[str, object]

SIGMA = 0.5
USUAL = {"delta": 0, "L": 1, "T": 1, "d": 1 - SIGMA}
"""The constants of a process that does not give its own."""


def process(name: str, n: int, strays: Callable[[float], Value], **constants: float) -> Process:
    """``strays`` gives the probability that the largest L1 deviation reaches a size."""
    return {"process": name, "n": n, **USUAL, **constants, "_strays": strays}


def surely(deviation: float) -> Callable[[float], int]:
    return lambda size: int(deviation >= size)


def new_axes(n: int) -> Process:
    """Step j is ±e_j, and F = 0."""
    steps = int(SIGMA * n)
    deviation = np.abs(np.resize([1, -1], steps)).sum()  # the same for all signs
    return process("a step ±e_j at time j", n, surely(deviation), a=steps, R=0.05, beta=1)


def one_axis(n: int, step: float = 1, lipschitz: float = 1, width: float = 1) -> Process:
    """The simple walk, and F = 0. Its maximum is bounded by the reflection principle.

    The domain holds |y| < ``width``. No condition binds the walk outside, so there it jumps away.
    """

    def strays(size: float) -> Value:
        at_the_end = binomial(SIGMA * n, 0.5).away(SIGMA * n / 2, min(size, width * n) / step / 2)
        return enclosed(at_the_end, 2 * at_the_end)

    d = min(width, 1 - SIGMA)
    return process("the simple walk", n, strays, a=1, R=0.05, beta=step, L=lipschitz, d=d)


def steady(n: int, step: float) -> Process:
    """Y rises by the same step each time, while F = 0."""
    return process("a steady rise", n, surely(step * SIGMA * n), a=1, R=0.05, beta=step, delta=step)


def sawtooth(n: int, slope: float = 1, sigma: float = SIGMA) -> Process:
    """Y stays at 0, and F is a multiple of the distance from t to the nearest multiple of 1/n."""
    times = np.arange(int(2 * sigma * n) + 1) / (2 * n)  # F is linear between these
    drift = slope * abs(times - np.rint(times * n) / n)
    strays = surely(n * float(np.trapezoid(drift, times)))
    name = "a sawtooth F with Y = 0"
    return process(name, n, strays, a=1, R=drift.max(), beta=1e-9, L=slope, d=1 - sigma)


def part(name: str, near_misses: Mapping[str, str], *processes: Process) -> Tested:
    lambdas = (1e-6, 6e-7, 2e-3, 0.02, 0.06)
    cases = [SimpleNamespace(**each, lam=lam) for each in processes for lam in lambdas]
    tail = {r"\mathbb P(E \ge)": lambda v, size: v.case._strays(float(size))}
    method = on_instances(lambda _: cases, tail, subject=name)
    return Tested(name, method, near_misses, is_erratum=True, slack=20)


LEAST_LAMBDA = {"R L a/n": "L (1 + R a)/n"}
UNION = {"2 T n e^2": "2^a"}
PRINTED = (
    r"A process $Y$ of $a$ variables meets the trend condition with $\delta$, the jump condition "
    r"with $\beta$ and the initial condition with $\lambda$. Its trend $F$ has the Lipschitz "
    r"constant $L$ and coordinates bounded by $R$, on a domain with the time horizon $T$. Up to "
    r"the time $\sigma$, the solution $y$ keeps the distance $d$ from the boundary, and $E$ is the "
    r"largest L1 distance between $Y(i)$ and $n\, y(i/n)$. Let $\lambda \ge (\delta + R L a/n) "
    r"\min(T, 1/L)$ and $d \ge 3 e^{LT} \lambda$. Then $\mathbb P(E \ge 3 e^{LT} \lambda n) \le "
    r"2 T n e^2 e^{-n \lambda^2/(2 T \beta^2)}$."
)

CLAIM = Claim(
    id="wormald",
    title="Wormald's theorem in the L1 norm",
    label="thm:Wormald",
    number="Theorem 4",
    line=1819,
    statement=PRINTED,
    assumptions=[
        "T is the time horizon of the domain, as in the proof. If T may be chosen freely, a large "
        "one makes the theorem true and empty."
    ],
    reach="Processes with an exactly known deviation: two walks and two deterministic drifts.",
    rests_on=["azuma-scale", "gronwall"],
    parts=[
        part(
            "the chance of straying in L1",
            {"2^a": "2 T n e^2", r"\le 2^a": r"\le 1.002^a"},
            *[new_axes(10**4), one_axis(10**4), one_axis(10**6)],
            *[one_axis(10**6, step=10, lipschitz=0.001), one_axis(10**4, width=0.03)],
        ),
        part(
            "the chance of straying from F(t)",
            {"L (1 + R a)/n": "R L a/n"},
            *[sawtooth(1000), sawtooth(1000, slope=0.01, sigma=0.9)],
            *[one_axis(10**4), steady(10**4, step=0.035)],
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        fixed(PRINTED, LEAST_LAMBDA | UNION),
        "Lemma 22 is Euclidean. In L1, a union over signs gives the probability "
        "2^a exp(−nλ²/(2Tβ²)). At an edge, where R is tiny, also add L/n to δ for F's dependence "
        "on time.",
        Severity.FALSE_STATEMENT,
        "all a, n and λ that meet its hypotheses",
        use=enough(
            "the chance of failure must vanish in Proposition 3, and be at most (kη + 1) √(ln n/n) "
            "in Lemma 9",
            r"In Proposition 3 there are $a$ variables, and $n \lambda^2$ is at least $A$. In "
            r"Lemma 9 there are $b$, and it is at least $B$. Let $a = k n^{1/8}$, $A = 108 a^2 "
            r"\ln n$, $b = k \eta$ and $B = 144 b^2 \ln n$. Then $2^a e^{-A/18} \le n^{-5}$ and "
            r"$2^b e^{-B/18} \le n^{-7}$.",
            on_instances(grid(k=[1, 2, 100], eta=[1], n=[2, 256, 10**8])),
            {"n^{-7}": "n^{-7.1}"},
        ),
    ),
)

SCALE = erratum(
    "azuma-scale",
    "Lemma 22 with steps of size 2β",
    1860,
    printed=r"Lemma 22 is used for $m$ steps and the distance $a$, in units of the largest step. "
    r"Let $a = \lambda n/(2\beta)$ and $m = Tn$. Then $e^{-a^2/(2m)} \le e^{-n \lambda^2/(2 T "
    r"\beta^2)}$.",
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

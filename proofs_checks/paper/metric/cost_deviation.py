"""Errata in the proofs of Lemmas 7, 9 and 10."""

import math
from fractions import Fraction

import numpy as np

from geomatch import gap_density
from proofs_checks.claim import Severity, Use
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.paper.gaps.drift import typical_state
from proofs_checks.paper.gaps.evolution_law import mean_field
from proofs_checks.paper.metric.truncated_moments import PRINTED_SYSTEM
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.systems.float_grid import g_k

DEVIATION = erratum(
    "cost-deviation",
    "The deviation that McDiarmid's inequality needs",
    1545,
    printed=r"Let $a = \alpha \ln n$ and $\delta = \sqrt{8\, (k + 1) \ln n / n}\; a^2$. Then $2 "
    r"\exp\left( -\frac{n \delta^2}{32\, (k + 1)\, a^4} \right) \le \frac{2}{n^2}$.",
    fix={r"\sqrt{8": r"\sqrt{64"},
    change="Write 64 for 8 in δ, here and in Lemma 7. With 8 the tail is 2 n^(−1/4).",
    severity=Severity.FAULTY_STEP,
    holds_for="all n ≥ 2 and k ≥ 1",
    method=on_instances(grid(n=[10**4, 2], k=[4, 1], alpha=[2048])),
    near_misses={"64": "63"},
    use=enough(
        "the proof of Theorem 3 takes k = n^(1/8), and needs δ to vanish",
        r"$\lim_{n \to \infty} \sqrt{64\, (n^{1/8} + 1) \ln n / n}\, (\ln n)^2 = 0$.",
        by_sympy(),
        {r"\ln n / n}\, (\ln n)^2": r"/ n^{1/8}}"},
    ),
    reading=[
        "δ's second term is taken to cancel the allowance for the event E_I, as the paper intends. "
        "As printed, that allowance has a factor n too many."
    ],
    also_at=[1548],
)


def trend(v: Case, free: Fraction) -> Fraction:
    state = typical_state(v.n, v.k, v.t)
    return mean_field(state, v.ell, free * v.n, free * v.n)


TREND = erratum(
    "metric-trend",
    "The trend condition in metric matching",
    1567,
    printed=r"After $t$ arrivals, $n_t$ vertices are free and $F(\ell, t)$ has the drift $D$. "
    r"Write $\Gamma(z)$ for $\Gamma^\ell$ with $z$ as the share of free vertices. "
    r"Let $z = 1 - t/n$. Then $|\Gamma(z) - D| \le \frac{6}{z n}$.",
    fix={"1 - t/n": "n_t/n"},
    change="Put n_t/n for 1 − τ. The two differ by about 1/(2k), which does not fall with n.",
    severity=Severity.FAULTY_STEP,
    holds_for="t < |Ũ_k|",
    method=on_instances(
        grid(n=[10**6], k=[4], t=[0, 800_000], ell=[1, 5]),
        {
            r"\Gamma": trend,
            "D": lambda v: typical_state(v.n, v.k, v.t).drift(v.ell),
            "n_t": lambda v: typical_state(v.n, v.k, v.t).free,
        },
    ),
    near_misses={"{6}": "{0.001}"},
    slack=40,
    reading=["The counts are the typical ones: n times their limit, rounded."],
    label="eq:evollawinter",
    rests_on=["evolution-law"],
)

FAILURE = erratum(
    "metric-failure",
    "The chance that the gaps stray from g_k",
    1612,
    printed=r"The chance that the gaps stray from $g_k$ is at most $B$. Let $k \eta \ge 1$, $n \ge "
    r"2$ and $B = 2n\, e^2 e^{-8 k^2 \eta^2 \ln n} - 4k\eta/n^4$. "
    r"Then $0 \le B \le (k\eta + 1) \sqrt{\ln n / n}$.",
    fix={"- 4k": "+ 4k"},
    change="The two chances of failure add.",
    severity=Severity.MISPRINT,
    holds_for="kη ≥ 1 and n ≥ 2",
    method=on_instances(grid(n=[100, 2, 10**6, 1], k=[2, 1, 1000], eta=[1, 0.5, 0.9])),
    near_misses={r"(k\eta + 1)": r"k\eta/4 \cdot"},
    slack=10,
    use=Use("Lemma 9 needs only the last bound, which is unchanged", "metric-failure", True),
)


def step_error(v: Case, factor: float) -> float:
    middles = (np.arange(v.k * v.eta) + 0.5) / v.k
    steps = float(factor) * g_k(v.k, v.k * v.eta, 0.5)(v.tau)
    return float(abs(gap_density(middles, v.tau) - steps).sum() / v.k)


SCALE = erratum(
    "metric-step-function",
    "The step function of g_k",
    2189,
    printed=r"Write $E(a)$ for $\int_0^\eta |g(x, \tau) - a\, g_k(\lceil kx \rceil, \tau)|\,dx$. "
    r"Then $E(1) \le \frac3k e^{\eta + (2\eta + 1)/(1 - \tau)} + \frac{2}{k\, (1 - \tau)} (1 + "
    r"e^{2\eta + 1/(1 - \tau)})$.",
    fix={"E(1)": "E(k)"},
    change="The step function is k g_k(⌈kx⌉), as for f_k. Its definition lacks the factor k.",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1, η > 0 and τ < 1",
    method=on_instances(grid(k=[1000, 1], eta=[1, 3], tau=[0, 0.5]), {"E": step_error}),
    near_misses={"E(k)": "E(k/2)"},
    slack=math.inf,  # either term alone is far above the error, so only the order 1/k is tested
    reading=[PRINTED_SYSTEM],
    also_at=[2153],
)

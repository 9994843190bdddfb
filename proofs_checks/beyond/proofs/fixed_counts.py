"""Prove two bounds on the size of a random matching that one more vertex raises by 0 or 1.

The size is concentrated around its mean, and that mean changes little if the numbers of vertices
are Poisson and not fixed.
"""

from collections.abc import Callable

import numpy as np
import scipy

from geomatch.arguments import Floats
from proofs_checks.beyond.proofs.stability import CHANGES
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.tails import binomial
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

GRAPH = Setting(
    "A graph has $n$ offline and $t$ online vertices, independent and uniform on the unit segment, "
    r"and a fixed rule gives it the size $\mu$."
)
COUNTS = r"Let $n \in \mathbb N$, $n \ge 1$ and $t \in \mathbb N$."
POISSON = (
    r"With independent Poisson numbers of vertices, whose means are $n$ and $t$, the size is "
    r"$\mu^\circ$."
)
MEANS = (
    "Those numbers are $N$ and $T$. With $j$ offline and $k$ online vertices, the mean size is "
    "$m(j, k)$."
)
STABLE = GRAPH + CHANGES + POISSON + COUNTS + r"Let $\alpha \ge 0$ and $\beta \le 1$."
BY_COUNTS = STABLE + MEANS


def capped(v: Case, offline: Floats, online: Floats) -> Floats:
    """Return β (min(offline, n) + min(online, t)), for the given numbers of vertices.

    This stands in for the size of a matching, as an extreme test of the bounds on how its mean
    changes when the fixed numbers n and t of vertices are replaced by Poisson ones.
    """
    return np.asarray(v.beta * (np.minimum(offline, v.n) + np.minimum(online, v.t)))


def over_counts(function: Callable[[Case, Floats, Floats], Floats]) -> Callable[[Case], Outcomes]:
    """Turn a function of the two sides' numbers of vertices into its law when both are Poisson."""

    def outcomes(v: Case) -> Outcomes:
        counts = [np.arange(2.0 * mean + 60) for mean in (v.n, v.t)]
        chances = np.outer(*map(scipy.stats.poisson.pmf, counts, (v.n, v.t)))
        return Outcomes(function(v, *np.meshgrid(*counts, indexing="ij")).ravel(), chances.ravel())

    return outcomes


CAPPED: Meanings = {
    "N": over_counts(lambda v, offline, online: offline),
    "T": over_counts(lambda v, offline, online: online),
    r"\mu^\circ": over_counts(capped),
    r"\mathbb E[m(N, T)]": lambda v: over_counts(capped)(v).mean(),
    r"\mathbb E[\mu]": lambda v: v.beta * (v.n + v.t),
    "m": lambda v, offline, online: int(capped(v, offline, online)),
}
ON_CAPPED = on_instances(
    grid(n=[1, 7, 200], t=[0, 30], alpha=[0], beta=[1, 2], i=[0, 7], l=[3]), CAPPED
)

MEAN_STEPS = BY_COUNTS.cited(
    "mean-steps",
    r"If $i \in \mathbb N$ and $l \in \mathbb N$, then $0 \le m(i + 1, l) - m(i, l) \le 1$ and $0 "
    r"\le m(l, i + 1) - m(l, i) \le 1$.",
    ON_CAPPED,
    {r"\beta \le 1": r"\beta \le 2"},
    cites="Monotonicity of expectation",
    because="The size with one more vertex, less the size without it, lies between α and β.",
)

TELESCOPE = Setting(
    r"Let $p \in \mathbb N$, $q \in \mathbb N$ and $\forall i\colon i \in \mathbb N \Rightarrow 0 "
    r"\le g(i + 1) - g(i) \le 1$."
).machine(
    "telescope",
    r"$-(p - q)_+ \le g(q) - g(p) \le (q - p)_+$.",
    by_induction(
        "g",
        r"0 \le g(p + j) - g(p) \le j \land 0 \le g(q + j) - g(q) \le j",
        *["q - p", "p - q"],
        also=["p + j", "q + j"],
    ),
    {r"\le (q - p)_+": r"\le (q - p)_+/2"},
)

WHOLE = r"If $N \in \mathbb N$ and $T \in \mathbb N$, then"
IN_COUNTS = on_instances(
    grid(n=[1, 7], t=[0, 3], alpha=[0], beta=[1, 2], N=[0, 7, 9], T=[0, 5]), {"m": CAPPED["m"]}
)

OFFLINE_SIDE = BY_COUNTS.machine(
    "offline-side",
    rf"{WHOLE} $-(n - N)_+ \le m(N, t) - m(n, t) \le (N - n)_+$.",
    by_solver(at=[{"p": "n", "q": "N", "l": "t"}]),
    {"-(n - N)_+": "0"},
    uses=[MEAN_STEPS, TELESCOPE],
    auxiliary="Let $g(y) = m(y, t)$.",
    tested_by=IN_COUNTS,
)

ONLINE_SIDE = BY_COUNTS.machine(
    "online-side",
    rf"{WHOLE} $-(t - T)_+ \le m(N, T) - m(N, t) \le (T - t)_+$.",
    by_solver(at=[{"p": "t", "q": "T", "l": "N"}]),
    {"-(t - T)_+": "0"},
    uses=[MEAN_STEPS, TELESCOPE],
    auxiliary="Let $g(y) = m(N, y)$.",
    tested_by=IN_COUNTS,
)

AVERAGED = BY_COUNTS.cited(
    "averaged",
    r"$-\mathbb E[(n - N)_+] - \mathbb E[(t - T)_+] \le \mathbb E[m(N, T)] - m(n, t) \le \mathbb "
    r"E[(N - n)_+] + \mathbb E[(T - t)_+]$.",
    ON_CAPPED,
    {r"-\mathbb E[(n": r"-0.99\, \mathbb E[(n"},
    uses=[OFFLINE_SIDE, ONLINE_SIDE],
    needs=rf"{WHOLE} $-(n - N)_+ - (t - T)_+ \le m(N, T) - m(n, t) \le (N - n)_+ + (T - t)_+$.",
    cites="Monotonicity of expectation",
    because="The inequality holds for all values of the two Poisson numbers, which have means.",
)

TOTAL = BY_COUNTS.cited(
    "total-expectation",
    r"$\mathbb E[\mu^\circ] = \mathbb E[m(N, T)]$ and $\mathbb E[\mu] = m(n, t)$.",
    ON_CAPPED,
    {"= m(n, t)": "= m(n - 1, t)"},
    cites="The law of total expectation",
    because="Condition on the numbers of vertices.",
)

SPREAD = BY_COUNTS.cited(
    "spread",
    r"$\max(\mathbb E[(N - n)_+], \mathbb E[(n - N)_+]) \le \sqrt n/2$ and $\max(\mathbb E[(T - "
    r"t)_+], \mathbb E[(t - T)_+]) \le \sqrt t/2$.",
    ON_CAPPED,
    {r"\sqrt n/2": r"0.39 \sqrt n"},
    cites="Scarf's inequality",
    because="A variable exceeds its mean, or falls short of it, by at most half its standard "
    "deviation on average. The variance of a Poisson variable is its mean.",
)

TAIL = r"\mathbb P(|\mu - \mathbb E[\mu]| \ge \lambda)"
GAUSSIAN = rf"{TAIL} \le 2 \exp(-2 \lambda^2/(n + t))"


def in_one_half(v: Case, distance: float) -> object:
    """Return the chance that β times a Binomial(n + t, ½) variable is at least ``distance`` from
    its mean.

    That quantity, β for each vertex in one half of the segment, stands in for the size of a
    matching in a test of the bound on its concentration.
    """
    return binomial(v.n + v.t, 0.5).away((v.n + v.t) / 2, distance / v.beta)


CONCENTRATED = STABLE.cited(
    "mcdiarmid",
    rf"If $\lambda > 0$, then ${GAUSSIAN}$.",
    on_instances(
        grid(n=[1, 10**6], t=[0, 3], alpha=[0], beta=[1, 2], lam=[0.5, 2, 20_000]),
        {r"\mathbb P(|\mu - \mathbb E[\mu]| \ge)": in_one_half},
    ),
    {"-2 ": "-2.02 ", r"\le 2": r"\le 1.6", r"\beta \le 1": r"\beta \le 2"},
    cites="McDiarmid's inequality",
    because="The n + t vertices are independent. With all others fixed, the size ranges over an "
    "interval of length at most β − α.",
)

BOUNDS = STABLE.machine(
    "poisson-mean",
    r"$|\mathbb E[\mu] - \mathbb E[\mu^\circ]| \le (\sqrt n + \sqrt t)/2$. If $\lambda > 0$, then "
    rf"${GAUSSIAN}$.",
    by_solver(),
    {"t)/2": "t)/2.01"},
    uses=[TOTAL, AVERAGED, SPREAD, CONCENTRATED],
    auxiliary=MEANS,
)

CLAIM = Claim(
    id="fixed-counts",
    title="Matching sizes: concentration, and Poisson numbers of vertices",
    proof=[BOUNDS],
    expected=Verdict.PROVED,
)

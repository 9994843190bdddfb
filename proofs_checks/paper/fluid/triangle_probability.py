"""Refute and correct a step in the proof of Theorem 2, which replaces the mass of the gap density f
by that of the grid density f_k inside a probability.
"""

from collections.abc import Iterator
from itertools import product
from types import SimpleNamespace

import numpy as np

from proofs_checks.claim import Severity
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.paper.fluid.mass_bounds import mass
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM


def after_one_arrival(v: Case) -> Outcomes:
    """Return the exact law of the number of matches, 0 or 1, after one arrival on the segment. The
    arrival stays unmatched if none of the n vertices lies within c/n of it.
    """
    radius, power = v.c / v.n, v.n + 1
    inside = (1 - 2 * radius) ** power
    free = inside + 2 * ((1 - radius) ** power - inside) / power
    return Outcomes(np.array([0.0, 1.0]), np.array([free, 1 - free]))


def with_the_least_omega(context: Context) -> Iterator[Case]:
    """Yield borderline test cases for a step in the proof of Theorem 2, which assumes that the
    share of unmatched vertices on the grid, Σf_k, is within ω/k of that in the continuum, ∫f.

    In each case the constant ω is barely large enough. The step's tolerance ε runs from 0.01 to
    0.99, so in some cases the two shares are nearly ε/4 apart, the most that the step allows.
    """
    for c, k in product([0.05, 0.25, 0.45], [1, 2, 3, 50]):
        omega = 1.001 * k * abs(mass(c, 1) - mass(c, 1, k))
        for hundredths in range(1, 100):
            yield SimpleNamespace(n=1, tau=1, c=c, varepsilon=hundredths / 100, omega=omega, k=k)


ONE_ARRIVAL = joined(
    grid(n=[10], tau=[0.1], c=[0.05], varepsilon=[0.1], omega=[66], k=[4000]), with_the_least_omega
)

CLAIM = erratum(
    "triangle-probability",
    "From the mass of f to that of f_k",
    741,
    printed=r"After $\tau n$ arrivals, CLOSEST has made $\mu$ matches. The totals of $f$ and $f_k$ "
    r"are taken at the time $\tau$. Let $|\int f - \sum f_k| \le \omega/k \le \varepsilon/4$. Then "
    r"$\mathbb P(|\mu/n - (1 - \int f)| \ge \varepsilon) = \mathbb P(|\mu/n - (1 - \sum f_k)| \ge "
    r"3\varepsilon/4)$.",
    fix={r"\varepsilon) =": r"\varepsilon) \le"},
    change="Write ≤ for =. The first event implies the second, but the second does not imply the "
    "first.",
    severity=Severity.MISPRINT,
    holds_for="all n, c, τ and ε, and every k with ω/k ≤ ε/4",
    method=on_instances(
        ONE_ARRIVAL,
        {
            r"\mu": after_one_arrival,
            r"\int f": lambda v: mass(v.c, v.tau),
            r"\sum f_k": lambda v: mass(v.c, v.tau, v.k),
        },
        subject="the probability that μ/n is at least ε from 1 − ∫f",
    ),
    controls={r"3\varepsilon/4": r"0.85\varepsilon"},
    subject="the two probabilities",
    slack=1.2,
    reading=[
        CORRECTED_SYSTEM,
        "The probabilities are exact, for a single arrival. At c = 0.05, the ω that the paper's "
        "proof of Lemma 6 reaches is below 66.",
    ],
    use=enough(
        "the proof of Theorem 2 only bounds this probability from above, by three probabilities "
        "that tend to 0",
        r"Over $n$, the sizes on the two graphs are $\mu$ and $\mu'$, and the rounded graph has "
        r"$U$ offline vertices and $N$ gaps. The masses of $f$ and $f_k$ are $I$ and $S$. Let $|I "
        r"- S| \le \varepsilon/4$ and $\mu' = U - N$. If $|\mu - (1 - I)| \ge \varepsilon$, then "
        r"$|\mu - \mu'| \ge \varepsilon/4 \lor |N - S| \ge \varepsilon/4 \lor |U - 1| \ge "
        r"\varepsilon/4$.",
        by_solver(),
        {r"S| \le \varepsilon/4": r"S| \le \varepsilon/3"},
    ),
    also_at=[738, 740],
    rests_on=["grid-to-continuum"],
)

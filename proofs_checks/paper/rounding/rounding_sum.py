"""Errata in the proofs of Proposition 2 and of Lemmas 13 and 14."""

from collections.abc import Iterator
from itertools import combinations, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Severity, Use
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.proving.expressions import by_sympy

SUM = erratum(
    "rounding-sum",
    "Proposition 2 as the sum of four lemmas",
    914,
    printed=r"The bounds of Lemmas 14 to 17 on the size add up to that of Proposition 2. Let $s = "
    r"\sqrt{n \ln n}$. Then $2s + \frac{20n}{k} + (\frac nk + 4s) + (2 \sqrt n + 4c) \le "
    r"\frac{21n}{k} + 6s + 4c$.",
    fix={"6s + 4c": r"6s + 2 \sqrt n + 4c"},
    change="Add Lemma 17's 2√n to Proposition 2. For c < 1/20, take Lemma 17's corrected "
    "probability too.",
    severity=Severity.MISPRINT,
    holds_for="all n ≥ 10, k ≥ 1 and c > 0",
    method=on_instances(grid(n=[100, 10], k=[100, 1], c=[1])),
    near_misses={r"6s + 2": r"6s + 1.99"},
    use=enough(
        "the proof of Theorem 2 needs the bound over n to tend to 21/k, and the probabilities to "
        "vanish",
        r"Let $k > 0$ and $c > 0$. Then $\lim_{n \to \infty} (21n/k + 6 \sqrt{n \ln n} + 2 \sqrt n "
        r"+ 4c)/n = 21/k$ and $\lim_{n \to \infty} e^{-\sqrt n/(4c + 1/5)} = 0$.",
        by_sympy(),
        {r"2 \sqrt n": "2n"},
    ),
    reading=[
        "Only the deduction is refuted. Proposition 2 itself has room to spare in every simulation."
    ],
    also_at=[525],
    rests_on=["poissonization", "rounding-step", "discarding", "gluing"],
)

EXPONENT = erratum(
    "poisson-exponent",
    "The Poisson tail in the proof of Lemma 13",
    1008,
    printed=r"The interval has $\ell$ cells. Let $x = \tau\, (1 - \tau)$. Then $\exp\left( "
    r"-\frac{x^2 \ell^2}{8\, (\ell + x/2)\, \ell} \right) \le e^{-x^2 \ell/12}$.",
    fix={r"(\ell + x/2)\, \ell": r"(1 + x/2)\, \ell"},
    change="The bracket should hold 1 + τ(1 − τ)/2, not ℓ + τ(1 − τ)/2.",
    severity=Severity.MISPRINT,
    holds_for="0 ≤ τ ≤ 1 and ℓ ≥ 1",
    method=on_instances(grid(tau=[0.5, 0, 0.01, 1], ell=[10_000, 1])),
    near_misses={"/12": "/8.9"},
    slack=1.5,
    use=Use("Eq. (20) needs only the right side, which is unchanged", "poisson-exponent", True),
)


def final_gaps(context: Context) -> Iterator[Case]:
    for count in range(3):
        for offline, online in product(
            combinations(range(5), count + 2), product(range(5), repeat=count)
        ):
            taken = closest(offline, online).partner
            yield SimpleNamespace(
                X=offline, Y=online, free=[it for at, it in enumerate(offline) if at not in taken]
            )


CLOSED = erratum(
    "closed-gap",
    "The vertices in a final gap",
    1050,
    printed=r"Between two consecutive vertices $x$ and $x'$ that stay free, the closed interval "
    r"holds $A$ arrivals, and $B$ vertices of $\mathcal X$ besides its ends. Then $A \ge B + 2$.",
    fix={"B + 2": "B"},
    change="Count the offline vertices in the open interval: its two ends are free.",
    severity=Severity.MISPRINT,
    holds_for="every run in which each arrival is matched",
    method=on_instances(
        final_gaps,
        {
            "A": lambda v: sum(v.free[0] <= y <= v.free[1] for y in v.Y),
            "B": lambda v: sum(v.free[0] < x < v.free[1] for x in v.X),
        },
        every="runs with up to 2 arrivals on 5 cells",
    ),
    near_misses={r"\ge B": "> B"},
    reading=["The paper counts the offline vertices in the closed interval, which is B + 2."],
)

"""Refute and correct four lines in the proof of Lemma 19, and check that each correction is enough
for the later line that uses it.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import numpy as np

from geomatch.cells import Cells
from geomatch.equations import cardinality_rate
from proofs_checks.claim import Severity
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Power, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.truncation import (
    CUT,
    IN_THE_DOMAIN,
    OF_THE_TAIL,
    PHI,
    TAIL,
    tails,
)
from proofs_checks.paper.gaps.drift import ONE_LARGE_STATE, State, small_states
from proofs_checks.paper.gaps.evolution_law import mean_field
from proofs_checks.proving.norms import FUNCTIONS, by_norms
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.float_grid import f_k

SIGN = erratum(
    "trend-sign",
    "The drift A, as the proof of Lemma 19 restates it",
    1384,
    printed=r"Of the $n_t$ gaps, $n a_\ell$ have $\ell$ cells and the weight $m_\ell$. Write $W$ "
    r"for $\sum m a$, and $G$ for the entry of $(m a) \ast a$ at $\ell$. Lemma 4 approximates the "
    r"drift by $A$. Then $A = \frac{W}{n_t/n} a_\ell - m_\ell a_\ell + \frac{G}{n_t/n}$.",
    fix={r"= \frac{W}": r"= -\frac{W}"},
    change="Give the first term a minus sign, as it has in Lemma 4 and in Φ.",
    severity=Severity.MISPRINT,
    holds_for="every state with a free vertex",
    method=on_instances(
        joined(ONE_LARGE_STATE, small_states),
        {
            "A": lambda v: mean_field(v.gaps, v.ell, v.gaps.free, v.gaps.free),
            "W": lambda v: v.gaps.covered,
            "G": lambda v: v.gaps.merges(v.ell) / v.n,
            "n_t": lambda v: v.gaps.free,
            r"a_\ell": lambda v: Fraction(v.gaps.count(v.ell), v.n),
            r"m_\ell": lambda v: v.gaps.reach(v.ell) * v.n,
        },
        subject="the A of Lemma 4",
    ),
    use=enough(
        "the next display bounds |A − Φ| by the terms (i) and (ii), in which the first terms of A "
        "and of Φ are subtracted",
        r"In $\Phi$, $V$ and $D$ take the places of $W$ and of $N$, which is $n_t/n$. The entry of "
        r"the convolution is $C$. Let $N > 0$, $D > 0$, $a \ge 0$, $0 \le G \le 2c C$, $A = "
        r"-\frac{W}{N} a - m a + \frac{G}{N}$ and $\Phi = -\frac{V}{D} a - m a + \frac{G}{D}$. "
        r"Then $|A - \Phi| \le |\frac{W}{N} - \frac{V}{D}| a + 2c C |\frac{1}{N} - \frac{1}{D}|$.",
        by_solver(),
        {r"A = -\frac": r"A = \frac"},
    ),
)


def up_to_the_cut(v: Case, *, derivative: bool = False) -> Vector:
    """Return the gap density f_k at the gap lengths of 1 to K grid cells, where the paper truncates
    its equations. With ``derivative``, return ∂f_k/∂τ there.
    """
    density = f_k(v.k, v.c)(v.tau)
    values = cardinality_rate(Cells(v.k, v.c), density) if derivative else density
    return Vector(np.asarray(values[: v.K]))


OVERLAP = erratum(
    "trend-overlap",
    "The sums below and beyond the cut",
    1402,
    printed=rf"Of the $n_t$ gaps, $n a_\ell$ have $\ell$ cells. Let {CUT}. Then $n_t/n = "
    r"\sum_{\ell=1}^{K} a_\ell + \sum_{\ell=K}^{nk} a_\ell$.",
    fix={r"\ell=K}": r"\ell=K+1}"},
    change="The two sums both count the gaps of k n^(1/8) cells. Start the second at "
    "k n^(1/8) + 1, here, in the bound on (i), and in the definitions of r and r̃.",
    severity=Severity.MISPRINT,
    holds_for="every state",
    method=on_instances(
        joined(
            grid(n=[256], k=[1], c=[1], gaps=[State({1: 128, 2: 64}, Fraction(1))]),
            grid(
                n=[256],
                k=[2],
                c=[1],
                gaps=[State(counts, Fraction(2)) for counts in ({1: 8, 4: 1, 5: 100}, {512: 1})],
            ),
        ),
        {"a_": lambda v, ell: Fraction(v.gaps.count(ell), v.n), "n_t": lambda v: v.gaps.free},
        subject="n_t/n",
    ),
    use=enough(
        "Theorem 4 follows the solution of y′ = Φ(τ, y), and that has to be f_k up to the cut",
        r"Up to the cut at the cell $K$, $f_k$ has the entries $y$ and the derivative $y'$. After "
        r"the cell $j$ it has the mass $R(j)$ and the weight $W(j)$. The weight $m$ is "
        rf"$\min(\ell/k, 2c)$. Let $r = R(K)$, $\tilde r = W(K)$ and {PHI}. Then $\|\Phi(y) - "
        r"y'\|_1 = 0$.",
        on_instances(
            grid(k=[1, 4], c=[1.0], tau=[0, 1], K=[2, 8]),
            {
                "y": up_to_the_cut,
                "y'": lambda v: up_to_the_cut(v, derivative=True),
                "m": lambda v: Vector(Cells(v.k, v.c).weigh(np.ones(v.K))),
                "R": lambda v, cell: tails(v.k, v.c, v.tau, cell)[0],
                "W": lambda v, cell: tails(v.k, v.c, v.tau, cell)[1],
            },
        ),
        {"R(K)": "R(K - 1)", "W(K)": "W(K - 1)"},
    ),
    also_at=[1355, 1399, 1400, 1409, 1410],
)


def long_gaps(context: Context) -> Iterator[Case]:
    """Yield test cases in which gaps just longer or just shorter than the truncation length n^(1/8)
    fill much of the circle, or none of it. All other gaps have one cell.
    """
    n = Power.of(20, 8)
    for (c, tau), length in product([(4.0, 0), (4.0, 1), (0.1, 0)], [21, 15]):
        for count in (10**9, n // length - 10**6, 0):
            gaps = State({1: n - count * length, length: count}, Fraction(c))
            yield SimpleNamespace(n=n, k=1, c=c, tau=tau, gaps=gaps)


def shares(v: Case) -> Vector:
    """Return the vector whose entry ℓ is the test case's number of gaps of ℓ cells between
    unmatched vertices, divided by n. It stops at ℓ = K, where the paper truncates its equations.
    """
    return Vector(np.array([v.gaps.count(ell) / v.n for ell in range(1, int(v.K) + 1)]))


def weight_beyond(v: Case) -> Fraction:
    """Return the probability that the next arrival is matched within a gap that the paper's
    truncated equations ignore: the sum of min(ℓ/k, 2c)/n over the gaps of ℓ > K cells.
    """
    state: State = v.gaps
    terms = (state.reach(ell) * count for ell, count in state.counts.items() if ell > v.K)
    return sum(terms, Fraction(0))


SHARES = r"Up to the cut, $a$ is the sequence of the $F(\ell, t)/n$."
REACHABLE = "Each set of gap counts that is tested has a positive probability at the time 0."

WEIGHT = erratum(
    "trend-weight",
    "The weight of the gaps beyond the cut",
    1411,
    printed=rf"{TAIL} The gaps beyond the cut have the weight $W$, which is the sum of their "
    rf"$\min(\ell/k, 2c)/n$. {SHARES} Let {CUT} and {IN_THE_DOMAIN}. Then $2 e^{{4c}} |W - \tilde "
    r"r| \le 4 e^{4c} n^{-1/8}$.",
    fix={r"\le 4 e": r"\le 4c\, e"},
    change="Each gap has a weight of up to 2c, so write 4c exp(4c) for 4 exp(4c), here and in the "
    "next display. In the two displays after that, where it is summed over ℓ, it becomes 8c "
    "exp(4c).",
    severity=Severity.MISPRINT,
    holds_for="all c, k, n and τ",
    method=on_instances(
        long_gaps,
        {"W": weight_beyond, "a": shares, **OF_THE_TAIL},
        subject="the first term of the bound on (i)",
    ),
    controls={r"4c\, e": r"3.5c\, e"},
    reading=[REACHABLE, "The counterexample is the same whether or not the tails include the cut."],
    use=enough(
        "Lemma 19 needs the term (i) to be at most a constant times n^(−1/8), with a constant "
        "that depends on neither n nor k",
        r"All gaps together have the weight $V$. The difference between $W$ and $\tilde r$ is $d$, "
        r"the reciprocals of the two denominators are $p$ and $q$, and $x$ stands for $n^{-1/8}$. "
        r"Let $0 \le V \le 1$, $0 < q \le 2 e^{4c}$, $|p - q| \le w_2 x$ and $2 e^{4c} |d| \le "
        r"4c\, e^{4c} x$. The term (i) is at most the sum of the next two left sides. Then "
        r"$V\, |p - q| \le w_2 x$ and $q\, |d| \le 4c\, e^{4c} x$.",
        by_solver(),
        {r"q\, |d| \le 4c\, e": r"q\, |d| \le 4 e"},
    ),
    also_at=[1417, 1421, 1426],
    rests_on=["tail-mass"],
)

CROWDED = [{1: 256, 3: 256}, {1: 256, 2: 128, 4: 128}, {1: 52, 2: 486}, {4: 1, 5: 204}, {1024: 1}]
"""Test values for the number of gaps of each length, on a circle of 1024 cells with n = 256 and k =
4. Such a circle can hold up to 4n vertices, so some of these have more than n gaps.
"""

MASS = erratum(
    "trend-mass",
    "Summing the convolved gap counts",
    1419,
    printed=rf"{SHARES} Let {CUT} and {IN_THE_DOMAIN}. Then $\sum (a \ast a) \le (\sum a)^2 \le "
    "1$.",
    fix={r"^2 \le 1": r"^2 \le 4"},
    change="On D the sum of the a_ℓ can be as large as 2, so write 4 for 1. In the next two "
    "displays the constant becomes 8c exp(4c) + (8c + 2) w₂.",
    severity=Severity.FAULTY_STEP,
    holds_for="every state in D",
    method=on_instances(
        grid(n=[256], k=[4], c=[1], gaps=[State(counts, Fraction(4)) for counts in CROWDED]),
        {"a": shares},
        subject="(Σ a_ℓ)²",
    ),
    controls={r"^2 \le 4": r"^2 \le 3.9"},
    reading=[REACHABLE, "The counterexample also has every a_ℓ in [0, 1], as D requires."],
    use=enough(
        "Lemma 19 sums the bound on |A − Φ| over ℓ, and needs a constant that depends on neither "
        "n nor k",
        rf"{FUNCTIONS} Let $c > 0$, $w_2 > 0$ and $\|a\|_1 \le 2$. Then $\|(4c\, e^{{4c}} + w_2) a "
        r"+ 2c\, w_2\, (a \ast a)\|_1 \le 8c\, e^{4c} + (8c + 2) w_2$.",
        by_norms(),
        {"(8c + 2)": "(2c + 1)", r"8c\, e": r"4c\, e"},
    ),
    also_at=[1366, 1421, 1426],
)

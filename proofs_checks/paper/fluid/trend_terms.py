"""Errata in the proof of Lemma 19."""

from fractions import Fraction

from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.paper.fluid.truncation import CUT, OF_THE_TAIL, TAIL
from proofs_checks.paper.gaps.drift import small_states
from proofs_checks.paper.gaps.evolution_law import mean_field
from proofs_checks.proving.expressions import by_sympy

SIGN = erratum(
    "trend-sign",
    "The drift A, written out again",
    1384,
    printed=r"Of the $n_t$ gaps, $n a_\ell$ have $\ell$ cells and the weight $m_\ell$. Write $W$ "
    r"for $\sum m a$, and $G$ for the entry of $(m a) \ast a$ at $\ell$. Lemma 4 approximates the "
    r"drift by $A$. Then $A = \frac{W}{n_t/n} a_\ell - m_\ell a_\ell + \frac{G}{n_t/n}$.",
    fix={r"= \frac{W}": r"= -\frac{W}"},
    change="Give the first term a minus sign, as in Lemma 4 and in Φ.",
    severity=Severity.MISPRINT,
    holds_for="every state with a free vertex",
    method=on_instances(
        small_states,
        {
            "A": lambda v: mean_field(v.gaps, v.ell, v.gaps.free, v.gaps.free),
            "W": lambda v: v.gaps.covered,
            "G": lambda v: v.gaps.merges(v.ell) / v.gaps.cells,
            "n": lambda v: v.gaps.cells,
            "n_t": lambda v: v.gaps.free,
            r"a_\ell": lambda v: Fraction(v.gaps.count(v.ell), v.gaps.cells),
            r"m_\ell": lambda v: v.gaps.reach(v.ell) * v.gaps.cells,
        },
    ),
)

OVERLAP = erratum(
    "trend-overlap",
    "The sums below and beyond the cut",
    1402,
    printed=r"Of the $n_t$ gaps, $n a_\ell$ have $\ell$ cells. The cut is at a cell $K$, which "
    r"in the paper is $k n^{1/8}$. Then $n_t/n = \sum_{\ell=1}^{K} a_\ell + "
    r"\sum_{\ell=K}^{nk} a_\ell$.",
    fix={r"\ell=K}": r"\ell=K+1}"},
    change="Start the tail at k n^(1/8) + 1, here and in the definitions of r and r̃.",
    severity=Severity.MISPRINT,
    holds_for="every state and every cut",
    method=on_instances(
        grid(n=[256], k=[1], K=[2, 1, 256], F=[{1: 128, 2: 64}, {256: 1}]),
        {"a_": lambda v, ell: Fraction(v.F.get(ell, 0), v.n), "n_t": lambda v: sum(v.F.values())},
    ),
    also_at=[1355],
)


def weight_beyond(v: Case) -> float:
    """The given share of the circle lies in gaps of just the cut's length."""
    return float(min(v.K / v.k, 2 * v.c) * v.share * v.k / v.K)


WEIGHT = erratum(
    "trend-weight",
    "The weight of the tail",
    1411,
    printed=rf"{TAIL} The gaps of a state in $\mathcal D$ have the weight $W$ there, which is the "
    rf"sum of $\min(\ell/k, 2c)\, a_\ell$. Let {CUT}. "
    r"Then $2 e^{4c} |W - \tilde r| \le 4 e^{4c} n^{-1/8}$.",
    fix={r"\le 4 e": r"\le 4c\, e"},
    change="Each gap has a weight of up to 2c, so the bound is 4c exp(4c) n^(−1/8).",
    severity=Severity.MISPRINT,
    holds_for="all c, n and τ",
    method=on_instances(
        grid(c=[4.0, 0.1], k=[1], n=[20**8], share=[0.9, 0.99, 0], tau=[0, 1]),
        {"W": weight_beyond, **OF_THE_TAIL},
    ),
    near_misses={r"4c\, e": r"3.5c\, e"},
)

TERMS = erratum(
    "trend-terms",
    "Lemma 4's error, summed over the lengths",
    1426,
    printed=r"Eq. (26) is used for each $\ell$ up to the cut, and its errors are added. Let $w = "
    r"e^{-4c}/2$. Then $\sum_{\ell=1}^{k n^{1/8}} \frac{6}{w n} \le \frac{24 e^{4c}}{n}$.",
    fix={"{24 e^{4c}}": "{12 e^{4c} k n^{1/8}}"},
    change="The sum has k n^(1/8) terms. So δ₁ is free of k only while k ≤ n^(3/4).",
    severity=Severity.FAULTY_STEP,
    holds_for="all c, k and n",
    method=on_instances(grid(c=[1], k=[4, 1], n=[6561, 1])),
    near_misses={"{12 e": "{11.9 e"},
    use=enough(
        "Proposition 3 fixes k, and needs the error to be O(n^(−1/8))",
        r"Let $k > 0$. Then $\lim_{n \to \infty} \frac{k n^{1/8}}{n} \cdot n^{1/8} = 0$.",
        by_sympy(),
        {r"\cdot n^{1/8}": r"\cdot n^{7/8}"},
    ),
    reading=[
        "Only this deduction is refuted. The true errors are smaller, and Lemma 19 may well hold."
    ],
)

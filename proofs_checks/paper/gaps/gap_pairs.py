"""Lemma 3: neighbouring gaps are like two draws without replacement."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product

from geomatch.gaps import gap_counts, pair_counts
from proofs_checks.claim import Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.findings import Counterexample
from proofs_checks.paper.gaps import gap_orders
from proofs_checks.paper.gaps.checks import on_every_history, on_longer_histories
from proofs_checks.proving.induction import by_induction
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import History

FORMULA = (
    r"$\mathbb E[M(\ell_-, \ell_+, t) \mid \mathcal F_t] = F(\ell_-, t) \frac{F(\ell_+, t) - "
    r"\mathbf 1_{\ell_- = \ell_+}}{n_t - 1}$"
)


@dataclass(frozen=True)
class Expectation:
    fraction: Callable[[int, int, bool, int], tuple[int, int]]
    """Numerator and denominator, from F(ℓ₋), F(ℓ₊), whether ℓ₋ = ℓ₊, and n_t."""
    fewest_free: int = 2


def without_replacement(before: int, after: int, same: bool, free: int) -> tuple[int, int]:
    return before * (after - same), free - 1


CONTROLS = {
    "n_t for n_t − 1": Expectation(
        lambda before, after, same, free: (before * (after - same), free)
    ),
    "no indicator": Expectation(lambda before, after, same, free: (before * after, free - 1)),
}


def violation(statement: Expectation, history: History) -> Counterexample | None:
    gaps = history.gaps[-1]
    if len(gaps) < statement.fewest_free or len(history.gaps) == 1 == len(gaps):
        return None  # the lemma starts at t = 1; with two vertices or more, t = 0 is checked too
    expected: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for order, probability in history.probabilities():
        for pair, count in pair_counts(order).items():
            expected[pair] += probability * count
    counts = gap_counts(gaps)
    for before, after in product(counts, repeat=2):  # for any other length both sides are 0
        top, bottom = statement.fraction(counts[before], counts[after], before == after, len(gaps))
        if bottom == 0 or Fraction(top, bottom) != expected[before, after]:
            return history.counterexample(
                f"E[M({before}, {after})] is {expected[before, after]}, "
                f"the formula gives {top}/{bottom}"
            )
    return None


LIST = Setting(
    r"The gaps are $h_0, h_1, \ldots$, and there are $N \in \mathbb N$ of them. Among the first "
    r"$j$, $F_j = \sum_{l=0}^{j-1} \mathbf 1_{h_l = a}$ have the length $a$ and $G_j = "
    r"\sum_{l=0}^{j-1} \mathbf 1_{h_l = b}$ the length $b$. Counted by the later place, $Q_j = "
    r"\sum_{p=0}^{j-1} (\mathbf 1_{h_p = a} G_p + \mathbf 1_{h_p = b} F_p)$ ordered pairs of "
    r"places hold $a$ and $b$."
)

PAIRS = LIST.machine(
    "pairs",
    r"$Q_N = F_N (G_N - \mathbf 1_{a = b})$.",
    by_induction("h", r"Q_j = F_j (G_j - \mathbf 1_{a = b})", "N"),
    {r"(G_N - \mathbf 1_{a = b})": "G_N"},
)


def shuffled(v: Case) -> Fraction:
    counts = [pair_counts(order)[v.a, v.b] for order in permutations(v.gaps)]
    return Fraction(sum(counts), len(counts))


UNIFORM_PAIR = LIST.cited(
    "uniform-pair",
    r"If $N \ge 2$, then $\mathbb E[M] = N \frac{Q_N}{N (N - 1)} = F_N \frac{G_N - \mathbf 1_{a = "
    r"b}}{N - 1}$, given the history.",
    on_instances(
        grid(gaps=[(1, 1), (1, 1, 2), (1, 2, 2, 3)], a=[1, 2], b=[1, 2]),
        {"N": lambda v: len(v.gaps), "h_": lambda v, i: v.gaps[i], r"\mathbb E[M]": shuffled},
    ),
    {"N (N - 1)": "N^2"},
    uses=[gap_orders.CLAIM, PAIRS],
    because="Sampling without replacement: in a uniformly shuffled list, two given places hold a "
    "uniform ordered pair of its entries. M does not depend on where the list starts, and is a sum "
    "over the N pairs of neighbouring places.",
)

CLAIM = Claim(
    id="gap-pairs",
    title="Expected number of neighbouring pairs of gaps",
    label="lem:gaps_repartition",
    number="Lemma 3",
    line=563,
    statement=rf"For all $t \in [n]$ and all $\ell_-, \ell_+$: {FORMULA}.",
    assumptions=["The gap that wraps around counts as a gap, and neighbours the first."],
    rests_on=["gap-orders", "wrapping-gap"],
    parts=[
        Part(
            "formula",
            printed=Expectation(without_replacement, fewest_free=0),
            corrected=Expectation(without_replacement),
            checks=[
                on_every_history(violation, CONTROLS),
                on_longer_histories(violation, CONTROLS),
            ],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        rf"Whenever $n_t \ge 2$: {FORMULA}.",
        "Assume that at least two vertices are free.",
        Severity.EDGE_CASE,
        "n_t ≥ 2",
        use=Use(
            "Lemma 4 takes the expected pairs from it, and one free vertex apart",
            "evolution-first-form",
            True,
        ),
        proof=[UNIFORM_PAIR],
    ),
    effort=4,
    shares="histories",
)

"""Check the paper's Lemma 3: the two gaps beside an unmatched vertex are distributed like two draws
from all gaps without replacement.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from geomatch.gaps import gap_lengths, pair_counts
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.evidence.exhaustive import entry
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.paper.gaps import gap_orders
from proofs_checks.paper.gaps.checks import COUNTED, on_every_history, on_longer_histories
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import History, Law

MEAN = r"\mathbb E[M \mid \mathcal F_t]"
FORMULA = rf"${MEAN} = F(\ell_-) \frac{{F(\ell_+) - \mathbf 1_{{\ell_- = \ell_+}}}}{{n_t - 1}}$"
CONTROLS = {"n_t - 1": "n_t", r" - \mathbf 1_{\ell_- = \ell_+}": ""}


@cache
def expected_pairs(law: Law, cells: int) -> dict[tuple[int, int], Fraction]:
    """Return, for each pair of gap lengths, the expected number of unmatched vertices with the
    first length before them and the second after. Lengths that no gap has are left out, since for
    those Lemma 3 only says that 0 is 0.
    """
    weights: Counter[tuple[int, int]] = Counter()
    for free, weight in law:
        for pair, count in pair_counts(gaps := gap_lengths(free, cells)).items():
            weights[pair] += weight * count
    total, lengths = sum(weight for _, weight in law), sorted(set(gaps))
    return {pair: Fraction(weights[pair], total) for pair in product(lengths, lengths)}


def pairs(history: History) -> Iterator[dict[str, Hashable]]:
    for pair, mean in expected_pairs(history.law, history.cells).items():
        yield {
            "(ℓ₋, ℓ₊)": pair,
            "n_t": len(history.gaps[-1]),
            "_pair": pair,
            "_gaps": history.gaps[-1],
            "_mean": mean,
        }


MEANINGS: Meanings = {
    MEAN: lambda v: v._mean,
    r"\ell_-": lambda v: v._pair[0],
    r"\ell_+": lambda v: v._pair[1],
    "n_t": lambda v: len(v._gaps),
    "F": lambda v, length: v._gaps.count(length),
    "h_": lambda v, place: entry(v._gaps, place, first=0),
}

NEIGHBOURS = COUNTED + (
    r"Of those vertices, $M$ have a gap of $\ell_-$ cells before them and one of $\ell_+$ cells "
    r"after them. The history $\mathcal F_t$ holds the counts of the gaps so far."
)
PLACES = (
    r"Let $A(j) = \sum_{l=0}^{j-1} \mathbf 1_{h_l = \ell_-}$, $B(j) = \sum_{l=0}^{j-1} \mathbf "
    r"1_{h_l = \ell_+}$ and $Q(j) = \sum_{p=0}^{j-1} (\mathbf 1_{h_p = \ell_-} B(p) + \mathbf "
    r"1_{h_p = \ell_+} A(p))$."
)
LISTED = rf"In ascending order, the lengths of the gaps are $h_0$, $h_1$ and so on. {PLACES}"

PAIRS = Setting(PLACES).machine(
    "pairs",
    r"If $N \in \mathbb N$, then $Q(N) = A(N) (B(N) - \mathbf 1_{\ell_- = \ell_+})$.",
    by_induction("h", r"Q(j) = A(j) (B(j) - \mathbf 1_{\ell_- = \ell_+})", "N"),
    {r"(B(N) - \mathbf 1_{\ell_- = \ell_+})": "B(N)"},
    because="Q(j) counts the ordered pairs of places below j that hold ℓ₋ and ℓ₊, by the later "
    "place.",
)

UNIFORM_PAIR = (NEIGHBOURS + LISTED).argued(
    "uniform-pair",
    r"If $n_t \ge 2$, then $n_t \in \mathbb N$, $F(\ell_-) = A(n_t)$, $F(\ell_+) = B(n_t)$ and "
    rf"${MEAN} = n_t \frac{{Q(n_t)}}{{n_t (n_t - 1)}}$.",
    on_every_history("pairs of lengths", pairs, MEANINGS, most_cells=(4, 5, 7)),
    {"n_t (n_t - 1)": "n_t^2"},
    uses=[gap_orders.CLAIM],
    because="By “gap-orders”, the list from a random vertex is uniformly shuffled, so two given "
    "places hold a uniform ordered pair of its entries. Q(n_t) of the n_t (n_t − 1) such pairs are "
    "ℓ₋ and ℓ₊. M does not depend on where the list starts, and is a sum over the n_t pairs of "
    "neighbouring places.",
)

EXPECTED = NEIGHBOURS.machine(
    "expected-pairs",
    rf"If $n_t \ge 2$, then {FORMULA}.",
    by_solver(at=[{"N": "n_t"}]),
    CONTROLS,
    uses=[UNIFORM_PAIR, PAIRS],
    auxiliary=LISTED,
    tested_by=UNIFORM_PAIR.method,
)

CLAIM = Claim(
    id="gap-pairs",
    title="Expected number of neighbouring pairs of gaps",
    label="lem:gaps_repartition",
    number="Lemma 3",
    line=563,
    also_at=[592],
    statement=rf"{NEIGHBOURS.text} If $t \ge 1$, then {FORMULA}.",
    assumptions=["The gap that wraps around counts as a gap, and neighbours the first."],
    rests_on=["gap-orders", "wrapping-gap"],
    parts=[
        Tested(
            "formula",
            on_every_history("pairs of lengths", pairs, MEANINGS),
            CONTROLS,
            is_erratum=True,
        ),
        Tested(
            "formula in longer histories",
            on_longer_histories(pairs, MEANINGS),
            CONTROLS,
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Assume n_t ≥ 2, since the formula divides by n_t − 1. In the proof of Lemma 4, note that "
        "its bounds are trivial if n_t = 1.",
        Severity.EDGE_CASE,
        "n_t ≥ 2",
        use=Use(
            "Lemma 4 takes the expected numbers of pairs from this formula, and the case of one "
            "free vertex must be treated separately",
            "evolution-first-form",
            True,
        ),
        proof=[EXPECTED],
    ),
    effort=4,
    shares="histories",
)

"""Check the last step in the proof of Lemma 19, which sums over all gap lengths the errors of Lemma
4's approximation to the expected change in the gap counts.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.vectors import on_vectors
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.checks import COUNTED
from proofs_checks.paper.gaps.drift import State, small_multisets
from proofs_checks.paper.gaps.evolution_law import mean_field
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT, by_norms
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting


@cache
def summed_error(state: State) -> Fraction:
    """Return the absolute error of Lemma 4's approximation to the expected change in the gap
    counts, summed over all gap lengths.
    """
    errors = (
        mean_field(state, ell, state.free, state.free) - state.drift(ell) for ell in state.lengths
    )
    return sum(map(abs, errors), Fraction(0))


def nearly_sharp() -> State:
    """Return gap counts for which the summed error of Lemma 4's approximation comes close to our
    bound on it.

    Three gaps fill nearly all of the circle, and no two pairs of gaps have the same sum, so hardly
    any errors cancel. The short lengths are Erdős and Turán's Sidon set for the prime 31.
    """
    short = (2000 + 62 * index + index**2 % 31 for index in range(31))
    return State(dict.fromkeys((*short, 10**7, 11 * 10**6, 13 * 10**6), 1), Fraction(10**7))


NEARLY_SHARP = nearly_sharp()


def with_grids(context: Context) -> Iterator[Case]:
    """Yield test cases that each give the numbers of gaps of every length on a circle of nk cells.

    Each circle is used with up to three ways to write its number of cells as n times k: k = 1, k =
    2 if that number is even, and n = 1.
    """
    for state in (*small_multisets(context.pick(6, 13, 22)), NEARLY_SHARP):
        for k in sorted(divisor for divisor in {1, 2, state.cells} if state.cells % divisor == 0):
            yield SimpleNamespace(n=state.cells // k, k=k, c=state.radius / k, gaps=state)


ON_SMALL_STATES = on_instances(
    with_grids,
    {
        "E": lambda v: summed_error(v.gaps),
        "S": lambda v: v.gaps.covered,
        "n_t": lambda v: v.gaps.free,
    },
    every="multisets of gaps on small circles and a few large ones, with the exact drift",
    subject="the sum of the errors",
)

YOUNG = Setting(rf"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} Let $M \ge 0$.").machine(
    "young",
    r"$\|(m a) \ast a - (\sum m a)\, a\|_1 \le 2 (\sum m a) \|a\|_1$.",
    by_norms(),
    {r"\le 2": r"\le 1.9"},
    tested_by=on_vectors(grid(M=[1]), ["1", "3"]),
)

ERRORS = COUNTED + (
    r"For each length, Lemma 4 approximates the expected change of its count by $A$. The absolute "
    r"errors add up to $E$ over all lengths."
)
MATCHING = r"The next arrival is matched with the probability $S$."

ADDED = (ERRORS + MATCHING).argued(
    "added",
    r"If $n_t \ge 1$, then $0 \le S \le 1$ and $n_t = 1 \lor n_t \ge 2$. If $n_t \ge 2$, then "
    r"$(n_t - 1) E \le 4S$. If $n_t = 1$, then $E \le 2S$.",
    ON_SMALL_STATES,
    {"4S": "3.7S"},
    uses=[evolution_proof.EXACT, evolution_proof.COVERED, YOUNG],
    because="The probability of a match is the S of “covered”. By “error”, n_t (n_t − 1) times the "
    "error at ℓ is X + n_t Y, and with one free vertex the error is −X. By “young”, with the "
    "counts F for a, the |X| add up to at most 2 S n_t. Each Y is m(ℓ) F(ℓ) less the same product "
    "at ℓ/2, so the |Y| add up to at most 2S.",
)

BOUNDS = (ERRORS + r"Let $n > 0$ and $n_t \ge 1$.").machine(
    "summed",
    r"$E \le 8/n_t$. If $n_t \ge 2$, then $E \le \frac{4}{n_t - 1}$. If $n_t \ge \frac12 e^{-4c} "
    r"n$, then $E \le 24 e^{4c}/n$.",
    by_solver(),
    {"8/n_t": "3.8/n_t", r"\frac{4}": r"\frac{3.7}"},
    uses=[ADDED],
    auxiliary=MATCHING,
    tested_by=ON_SMALL_STATES,
)

CLAIM = Claim(
    id="trend-terms",
    title="Lemma 4's errors, summed over the lengths",
    label="sec:proof01matchingDEM",
    line=1426,
    also_at=[644, 1423],
    assumptions=[
        "The last formula is the paper's term 24 exp(4c)/n. A state in D meets its hypothesis.",
        "The term is right for every k, but it does not follow from Eq. (26), which would have to "
        "be used k n^(1/8) times. It follows from the first formula, which the paper lacks.",
    ],
    rests_on=["gap-pairs", "drift-loss", "equal-gaps"],
    parts=[Tested("the sum of the errors", ON_SMALL_STATES, {"24 e^{4c}": "e^{4c}/100"})],
    proof=[BOUNDS],
    expected=Verdict.SUPPORTED,
    shares="histories",
)

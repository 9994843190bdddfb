"""Refute and correct the paper's Eq. (30), which bounds the distance between the expected change in
the gap counts over one arrival and the right side of the equation for the grid density g_k.
"""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.vectors import on_vectors
from proofs_checks.paper.gaps import evolution_law
from proofs_checks.paper.gaps.drift import State, states, typical_state
from proofs_checks.proving.norms import FUNCTIONS, WEIGHT, by_norms
from proofs_checks.proving.reading import shown
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting


def _case(state: State, k: int, t: int, eta: int) -> Case:
    n = state.cells // k
    return SimpleNamespace(n=n, k=k, eta=eta, tau=max(t, 1) / n, t=t, ell=1, _state=state)


def typical_states(context: Context) -> Iterator[Case]:
    for t in (500_000, 0):
        yield _case(typical_state(10**6, 4, t), 4, t, eta=2)


def extreme_states(context: Context) -> Iterator[Case]:
    """Yield four near-worst test cases for our correction of the paper's Eq. (30), which bounds the
    error of the differential equation for the numbers of gaps between unmatched vertices.

    In the first three all gaps are equally long, so that no gain of gaps cancels a loss. Their
    initial number of vertices is in turn below n, above n, and too far below n for the hypotheses.
    In the last case only two vertices are left.
    """
    n = 10**10
    for free, t in [(n // 2, 7 * n // 16), (n // 2, 9 * n // 16), (n // 2, n // 4)]:
        yield _case(State({16: free}, Fraction(8 * n)), 8, t, eta=4)
    yield _case(State({2: 1, 8 * n - 2: 1}, Fraction(8 * n)), 8, n - n // 16, eta=4)


def large_states(context: Context) -> Iterator[Case]:
    yield from typical_states(context)
    yield from extreme_states(context)


def all_states(context: Context) -> Iterator[Case]:
    """Yield the large test cases for the error of the equation for the gap counts, and then all gap
    counts on small circles. The small circles start with exactly n vertices, so their only error is
    that of Lemma 4's approximation.
    """
    yield from large_states(context)
    for n in range(2, context.pick(6, 8, 14)):
        yield from (_case(state, 1, n - state.free, eta=n) for state in states(n, Fraction(n)))


MEANINGS: Meanings = {
    r"\Gamma": lambda v, ell: evolution_law.mean_field(v._state, ell, v.n - v.t, v.n - v.t),
    r"\Delta": lambda v, ell: v._state.drift(ell),
    "n_0": lambda v: v._state.free + v.t,
}

DRIFT = Setting(
    r"The glued graph has $n_0$ vertices. After $t$ arrivals, given the counts so far, the next "
    r"arrival changes the number of gaps of $\ell$ cells by $\Delta(\ell)$ on average. The right "
    r"side of the equation for $g_k$ is $\Gamma(\ell)$ at the time $t/n$ and at the counts divided "
    r"by $n$."
)
IN_TIME = DRIFT + r"Let $n \ge 2$, $k \ge 1$, $\tau < 1$ and $0 \le t \le \tau n$."
THETA = r"\theta = \frac{1}{2k} + 2 \sqrt{\frac{\ln n}{n}} + \frac1n"
ERROR = r"\sum_{\ell=1}^{k\eta} |\Gamma(\ell) - \Delta(\ell)|"

EXCHANGE = Setting(
    rf"{FUNCTIONS} {WEIGHT} Let $M > 0$, $z > 0$, $s > 0$, $\|a\|_1 \le z$ and $\|m a\|_1 \le 1$."
).machine(
    "exchange",
    r"$\|(1/s - 1/z)\, ((m a) \ast a - a)\|_1 \le 2 |z - s|/s$.",
    by_norms(),
    {"2 |z": "1.9 |z"},
    tested_by=on_vectors(grid(M=[1, 2], z=[0.5, 1], s=[0.4, 1.5]), ["0.5", "1"]),
)

TWO_ERRORS = DRIFT.argued(
    "two-errors",
    rf"If $t < n$ and $n_0 - t > 0$, then ${ERROR} \le \frac{{2 |n_0 - n|}}{{n - t}} + "
    r"\frac{8}{n_0 - t}$.",
    on_instances(all_states, MEANINGS),
    {"2 |n_0": "1.99 |n_0", "{8}": "{1}"},
    uses=[evolution_law.LEMMA, EXCHANGE],
    because="By “evolution-law”, n_t = n_0 − t, and the term A of Lemma 4 is Γ with z = n_t/n in "
    "place of s = 1 − t/n. The counts divided by n have the mass z and the length 1, so "
    "“exchange” bounds the distance from Γ to A by the first term. The exact drift differs from A "
    "in two ways, in its gain and in its loss: it does not pair a gap with itself, and it divides "
    "by n_t − 1. Summed over ℓ, each of these four differences is at most 1/(n_t − 1) ≤ 2/n_t. For "
    "n_t = 1 the sum is at most 3.",
)

EACH_ERROR = Setting(
    r"Let $n > 0$, $\tau < 1$, $0 \le t \le \tau n$, $\theta \le \frac{1 - \tau}{2}$ and $|n_0 - "
    r"n| \le \theta n$."
).machine(
    "each-error",
    r"$t < n$, $n_0 - t > 0$, $\frac{2 |n_0 - n|}{n - t} \le \frac{2\theta}{1 - \tau}$ and "
    r"$\frac{8}{n_0 - t} \le \frac{16/n}{1 - \tau}$.",
    by_solver(),
    {"16/n": "15/n"},
)

SUMMED = IN_TIME.machine(
    "summed-trend",
    rf"If ${THETA}$, $\theta \le \frac{{1 - \tau}}{{2}}$ and $|n_0 - n| \le \theta n$, then "
    rf"${ERROR} \le \frac{{2\theta + 16/n}}{{1 - \tau}}$.",
    by_solver(),
    {r"{2\theta": r"{1.9\theta"},
    uses=[TWO_ERRORS, EACH_ERROR],
    tested_by=on_instances(large_states, MEANINGS),
)

CLAIM = Claim(
    id="metric-trend",
    title="The trend condition in metric matching",
    label="eq:evollawinter",
    line=1567,
    also_at=[1563],
    statement=shown(IN_TIME.text, r"$|\Gamma(\ell) - \Delta(\ell)| \le \frac{6}{(1 - \tau)\, n}$."),
    assumptions=["The counts in the counterexample are typical: n times their limit, rounded."],
    rests_on=["evolution-law", "trend-terms"],
    parts=[
        Tested(
            "the error of Γ",
            on_instances(typical_states, MEANINGS, subject="the distance from Γ to the drift"),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The share of free vertices is not 1 − t/n, but smaller by about 1/(2k), and this does not "
        "fall with n. Keep Γ as it is, and work on the event that |Ũ_k| is within θn of n, where "
        "θ = 1/(2k) + 2√(ln n/n) + 1/n. The errors, summed over ℓ as Theorem 4 needs them, are "
        "then at most δ₂ = (2θ + 16/n)/(1 − τ).",
        Severity.FAULTY_STEP,
        "t ≤ τn and θ ≤ (1 − τ)/2, on an event of probability at least 1 − 4/n",
        use=Use("Lemma 9 takes δ₂ as the error of the trend in Theorem 4", "short-edges", True),
        proof=[SUMMED],
        part_of="evolution-law",
    ),
)

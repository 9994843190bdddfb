"""The labelled steps in the proof of Lemma 4."""

from fractions import Fraction
from itertools import combinations

from geomatch.gaps import gap_counts, gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.stated import erratum
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.drift import SMALL_STATES, small_states


def two_free(v: Case) -> bool:
    return bool(v.gaps.free >= 2)


def replacement_error(v: Case) -> Fraction:
    state, here = v.gaps, v.gaps.count(v.ell)
    exact = here * (state.covered - state.reach(v.ell)) / (state.free - 1)
    return Fraction(abs(exact - here * state.covered / state.free))


def replacement_bound(v: Case) -> Fraction:
    state, here = v.gaps, v.gaps.count(v.ell)
    return Fraction(here * (state.covered / (state.free - 1) + state.reach(v.ell)) / state.free)


REPLACEMENT = AtMost(replacement_error, replacement_bound, two_free)

APPROXIMATION = Claim(
    id="drift-approximation",
    title="Drawing gaps with replacement",
    label="eq:approx",
    line=625,
    statement=(
        r"With $S = \sum_{\ell'} m_{\ell'} F(\ell')$ and $n_t \ge 2$: $\left| F(\ell) \frac{S - "
        r"m_\ell}{n_t - 1} - F(\ell) \frac{S}{n_t} \right| \le \frac{F(\ell) S}{n_t (n_t - 1)} + "
        r"\frac{m_\ell F(\ell)}{n_t}$."
    ),
    parts=[
        relation(
            "the error",
            REPLACEMENT,
            small_states,
            {"half the bound": REPLACEMENT.over(2)},
            every=SMALL_STATES,
        )
    ],
    proof=[evolution_proof.REPLACEMENT],
    expected=Verdict.PROVED,
)


def loss(sign: int, constant: Fraction = Fraction(3)) -> AtMost:
    def error(v: Case) -> Fraction:
        state = v.gaps
        formula = (state.reach(v.ell) + sign * state.covered / state.free) * state.count(v.ell)
        return Fraction(abs(state.lost(v.ell) - formula))

    return AtMost(error, lambda v: constant / v.gaps.free, two_free)


LOSS = Claim(
    id="drift-loss",
    title="The expected loss of gaps",
    label="eq:bounda",
    line=630,
    statement=(
        r"The expected loss of gaps of length $\ell$ is within $3/n_t$ of $\left( m_\ell - "
        r"\sum_{\ell'} m_{\ell'} \frac{F(\ell')}{n_t} \right) F(\ell)$."
    ),
    rests_on=["drift-approximation", "gap-pairs"],
    parts=[
        relation(
            "the error",
            loss(-1),
            small_states,
            {"1/10 for 3": loss(+1, Fraction(1, 10))},
            loss(+1),
            every=SMALL_STATES,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"Of $\left( m_\ell + \sum_{\ell'} m_{\ell'} \frac{F(\ell')}{n_t} \right) F(\ell)$.",
        "The two terms add, as they do in Lemma 4 itself.",
        Severity.MISPRINT,
        "n_t ≥ 2",
        use=Use("Lemma 4 adds this term to the gain", "evolution-first-form", True),
        proof=[evolution_proof.LOSS],
    ),
)


def falls_by(v: Case) -> int:
    before, after = (gap_counts(gap_lengths(free, v.nk)) for free in (v.free, v.free[1:]))
    return before[v.free[1]] - after[v.free[1]]


EQUAL_GAPS = erratum(
    "equal-gaps",
    "A match between two equal gaps",
    598,
    printed=r"If the vertex matched lies between the gaps $\ell_-$ and $\ell_+$, the count of "
    r"$\ell_+$ falls by $D = 1$.",
    fix={"D = 1": r"D = 1 + \mathbf 1_{\ell_- = \ell_+}"},
    change="When the two gaps are equal, their count falls by 2. The drift that follows allows for "
    "it.",
    severity=Severity.EDGE_CASE,
    holds_for="n_t ≥ 2",
    method=on_instances(
        grid(
            nk=[4],
            free=[(0, *rest) for size in (1, 2, 3) for rest in combinations((1, 2, 3), size)],
        ),
        {"D": falls_by, r"\ell_+": lambda v: v.free[1], r"\ell_-": lambda v: v.nk - v.free[-1]},
        every="free sets on 4 cells",
    ),
    use=Use("the drift in Lemma 4 counts both losses", "evolution-first-form", True),
)

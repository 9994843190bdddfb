"""Check the paper's Lemma 4, which approximates the expected change in the gap counts over one
arrival. Its form for metric matching is refuted and corrected.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.drift import (
    MEANINGS,
    SMALL_STATES,
    State,
    fewer_states,
    states,
    typical_state,
)

METRIC = r"\frac{\ell}{nk}"
"""A piece of LaTeX by which a test selects one formula from the statement of Lemma 4: the one for
matching with no limit on the radius, which alone contains this piece.
"""


def mean_field(
    state: State, ell: int, gain_over: Fraction | int, loss_over: Fraction | int
) -> Fraction:
    """Return the paper's approximation to the expected change in the number of gaps of ℓ cells over
    one arrival. ``gain_over`` and ``loss_over`` stand for the number of unmatched vertices in the
    denominators of its gain and its loss.
    """
    loss = (state.reach(ell) + state.covered / loss_over) * state.count(ell)
    return state.merges(ell) / gain_over - loss


def metric_states(context: Context) -> Iterator[Case]:
    """Yield test cases for Lemma 4 with no limit on the radius: typical gap counts on a large
    circle, and then all gap counts on small circles, each at the latest time at which it can occur.
    """
    n, t = 10**5, 50_000
    yield SimpleNamespace(n=n, k=8, c=n, t=t, gaps=typical_state(n, 8, t), ell=1)
    for n in context.pick([9, 10], range(2, 12), range(2, 20)):
        for state in states(n, Fraction(n)):
            for ell in state.lengths:
                yield SimpleNamespace(n=n, k=1, c=n, t=n - state.free, gaps=state, ell=ell)


FIRST_FORM = Tested(
    "the error of A",
    cache(on_instances(fewer_states, MEANINGS, every=SMALL_STATES, subject="the error of A")),
    {r"A - \Delta| \le 6": r"A - \Delta| \le 0.5"},
    about="A",
)

LEMMA = Claim(
    id="evolution-law",
    title="The expected evolution of the gaps",
    label="lem:evollaw",
    number="Lemma 4",
    line=576,
    also_at=[583, 644],
    statement=(
        rf"{evolution_proof.BOTH.text} {evolution_proof.FIRST_FORM} If $n_t \ge 1$, $2c \ge n$ and "
        rf"$t < n$, then $|\frac{{G}}{{n - t}} - ({METRIC} + \frac{{1}}{{n - t}}) F(\ell) - "
        r"\Delta| \le \frac{6}{n - t}$."
    ),
    assumptions=[
        "The bound 6/(w₁n) is taken at its strongest, w₁n = n_t.",
        "Metric matching is the case 2c ≥ n, in which the radius reaches around the circle.",
        "In the metric form, the misprinted (1 − t)n is read as n − t.",
        "Our formula for the exact drift is first checked against the law of the process on small "
        "circles, and then used on larger ones.",
    ],
    rests_on=["gap-pairs", "drift-loss", "drift-approximation", "equal-gaps"],
    parts=[
        FIRST_FORM,
        Tested(
            "the error of the metric form",
            on_instances(
                metric_states,
                MEANINGS,
                every="metric states",
                subject="the error of the metric form",
            ),
            {r"F(\ell) - \Delta| \le 6": r"F(\ell) - \Delta| \le 0.5"},
            about=METRIC,
            is_erratum=True,
        ),
        Tested(
            "the free vertices",
            evolution_proof.ALL_MATCHED.method,
            {"n_0 - t": "n - t"},
            about="n_0",
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "In the metric form, write n_t = |Ũ_k| − t for each n − t, and require n_t ≥ 1. Rounding "
        "discards about n/(2k) vertices, so the number of free vertices is not n − t.",
        Severity.FALSE_STATEMENT,
        "t < |Ũ_k|, down to one free vertex",
        use=Use("the metric form gives the trend condition of Lemma 9", "metric-trend", True),
        proof=[evolution_proof.BOTH_FORMS],
    ),
    effort=8,
    shares="histories",
)

# This equation repeats only the true part of Lemma 4, so it is a claim with a verdict of its own.
RESTATED = Claim(
    id="evolution-first-form",
    title="The first form of Lemma 4",
    label="eq:restateevollaw",
    line=1379,
    assumptions=["The bound 6/(w₁n) is taken at its strongest, w₁n = n_t."],
    rests_on=["gap-pairs", "drift-loss", "drift-approximation", "equal-gaps"],
    parts=[FIRST_FORM],
    proof=[evolution_proof.MEAN_FIELD],
    expected=Verdict.SUPPORTED,
    shares="histories",
)

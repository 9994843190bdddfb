"""Lemma 4: the expected evolution of the gap counts."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from types import SimpleNamespace

from proofs_checks.claim import Claim, Correction, Part, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.findings import Counterexample
from proofs_checks.paper.gaps import evolution_proof
from proofs_checks.paper.gaps.checks import on_every_history
from proofs_checks.paper.gaps.drift import (
    SMALL_STATES,
    State,
    drift_of_the_process,
    small_states,
    state_of,
    states,
    typical_state,
)
from proofs_checks.systems.gap_process import History

STATEMENT = (
    r"With $m_\ell = \min(2c, \ell/k)/n$, the drift of $F(\ell, t)$ is within $6/n_t$ of $A = "
    r"\sum_{\ell'} m_{\ell'} \frac{F(\ell') F(\ell - \ell')}{n_t} - \left( m_\ell + \sum_{\ell'} "
    r"m_{\ell'} \frac{F(\ell')}{n_t} \right) F(\ell)$. In metric matching it is within "
    r"$\frac{6}{n - t}$ of $\sum_{\ell'} \frac{\ell'}{nk} \frac{F(\ell') F(\ell - \ell')}{n - t} "
    r"- \left( \frac{\ell}{nk} + \frac{1}{(1 - t) n} \right) F(\ell)$."
)


def mean_field(
    state: State, ell: int, gain_over: Fraction | int, loss_over: Fraction | int
) -> Fraction:
    loss = (state.reach(ell) + state.covered / loss_over) * state.count(ell)
    return state.merges(ell) / gain_over - loss


def near(denominators: Callable[[Case], tuple[int, int]], bound: Fraction = Fraction(6)) -> AtMost:
    """The denominators stand for n_t in the gain and in the loss; the bound is over the first."""
    return AtMost(
        lambda v: abs(v.gaps.drift(v.ell) - mean_field(v.gaps, v.ell, *denominators(v))),
        lambda v: bound / denominators(v)[0],
        given=lambda v: 0 not in denominators(v),
    )


def free(v: Case) -> tuple[int, int]:
    return v.gaps.free, v.gaps.free


def metric_states(context: Context) -> Iterator[Case]:
    """A typical state, and then all small ones: with k = 1, any can occur at any t ≤ n − n_t."""
    yield SimpleNamespace(n=10**5, k=8, t=50_000, gaps=typical_state(10**5, 8, 50_000), ell=1)
    for n in context.pick([9, 10], range(2, 14), range(2, 20)):
        for state in states(n, Fraction(n)):
            for t in range(1, min(n - state.free, context.pick(2, n, n)) + 1):
                yield from (
                    SimpleNamespace(n=n, k=1, t=t, gaps=state, ell=ell) for ell in state.lengths
                )


def metric_part(name: str, denominators: Callable[[Case], tuple[int, int]]) -> Part[AtMost]:
    controls = {"½ for 6": near(free, Fraction(1, 2))}
    return relation(
        name, near(denominators), metric_states, controls, near(free), every="metric states"
    )


Formula = Callable[[State, int], Fraction]


def differs_from_the_process(formula: Formula, history: History) -> Counterexample | None:
    state, exact = state_of(history), drift_of_the_process(history)
    for ell in range(1, history.cells + 1) if state.free else ():
        if formula(state, ell) != exact.get(ell, 0):
            return history.counterexample(
                f"F({ell}) drifts by {exact.get(ell, 0)}, not {formula(state, ell)}"
            )
    return None


FIRST_FORM = relation(
    "the error of A",
    near(free),
    small_states,
    {"½ for 6": near(free, Fraction(1, 2))},
    every=SMALL_STATES,
)

LEMMA = Claim(
    id="evolution-law",
    title="The expected evolution of the gaps",
    label="lem:evollaw",
    number="Lemma 4",
    line=576,
    statement=STATEMENT,
    assumptions=[
        "The bound 6/(w₁n) is taken at its strongest, w₁n = n_t.",
        "In the metric form, the misprinted (1 − t)n is read as n − t.",
        "The exact drift is first checked against the law of the process, then used on "
        "larger circles.",
    ],
    rests_on=["gap-pairs", "drift-loss", "drift-approximation", "equal-gaps"],
    parts=[
        Part[Formula](
            "the exact drift",
            State.drift,
            [
                on_every_history(
                    differs_from_the_process,
                    {
                        "A is exact": lambda state, ell: mean_field(
                            state, ell, state.free, state.free
                        )
                    },
                )
            ],
        ),
        FIRST_FORM,
        metric_part("the error of the metric form", lambda v: (v.n - v.t, v.n - v.t)),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The first form stands. In the metric form, put $n_t = |\tilde{\mathcal U}_k| - t$ for "
        r"$n - t$ and for $(1 - t) n$, and take $t < |\tilde{\mathcal U}_k|$.",
        "In the metric form, use n_t = |Ũ_k| − t throughout: after rounding, n_t is not n − t.",
        Severity.FALSE_STATEMENT,
        "t < |Ũ_k|, down to one free vertex",
        proof=[evolution_proof.MEAN_FIELD, evolution_proof.METRIC],
    ),
    effort=8,
    shares="histories",
)

# A claim of its own, as it repeats only the part of the lemma that holds.
RESTATED = Claim(
    id="evolution-first-form",
    title="The first form of Lemma 4",
    label="eq:restateevollaw",
    line=1379,
    statement=r"The drift of $F(\ell, t)$ is within $6/n_t$ of the $A$ of Lemma 4.",
    assumptions=["A is that of Lemma 4."],
    rests_on=["gap-pairs", "drift-loss", "drift-approximation", "equal-gaps"],
    parts=[FIRST_FORM],
    proof=[evolution_proof.MEAN_FIELD],
    expected=Verdict.SUPPORTED,
)

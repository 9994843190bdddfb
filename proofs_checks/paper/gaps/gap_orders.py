"""Lemma 18: given their history, the gaps come in a uniformly random order."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import permutations

from proofs_checks.claim import Claim, Correction, Part, Severity, Use, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.paper.gaps import exchangeability, renewal_law
from proofs_checks.paper.gaps.checks import on_every_history, on_longer_histories
from proofs_checks.proving.notation import Said
from proofs_checks.systems.gap_process import Gaps, History, distinct_laws

Reading = Callable[[Gaps], list[Gaps]]
"""The orders, equally likely, that are read off the gaps as listed from the first free vertex."""


def from_the_first_vertex(gaps: Gaps) -> list[Gaps]:
    return [gaps]


def from_a_random_vertex(gaps: Gaps) -> list[Gaps]:
    return [gaps[start:] + gaps[:start] for start in range(len(gaps))] or [gaps]


def as_a_necklace(gaps: Gaps) -> list[Gaps]:
    """False, because a necklace with a symmetry arises in fewer ways."""
    return [min(from_a_random_vertex(gaps))]


def not_from_the_last(gaps: Gaps) -> list[Gaps]:
    """False, because the gap that covers the cell 0 tends to be a long one."""
    return from_a_random_vertex(gaps)[:-1] or [gaps]


@cache
def possible(reading: Reading, gaps: Gaps) -> list[Gaps]:
    return sorted({order for listed in set(permutations(gaps)) for order in reading(listed)})


def violation(reading: Reading, history: History) -> Counterexample | None:
    law: dict[Gaps, Fraction] = defaultdict(Fraction)
    for listed, probability in history.probabilities():
        orders = reading(listed)
        for order in orders:
            law[order] += probability / len(orders)
    first, *others = possible(reading, history.gaps[-1])
    for other in others:
        if law[other] != law[first]:
            return history.counterexample(
                f"the order {first} has probability {law[first]}, and {other} has {law[other]}"
            )
    return None


def reading_holds(reading: Reading, said: Said, context: Context) -> Evidence:
    histories = distinct_laws(context.pick(5, 6, 7))
    return exhaust("laws on small circles", (violation(reading, each) or 1 for each in histories))


EXCHANGEABLE = exchangeability.LISTS.argued(
    "exchangeable",
    "At every time, $w$ depends only on the multiset of the gaps.",
    partial(reading_holds, from_a_random_vertex),
    {},
    uses=[
        renewal_law.START,
        exchangeability.TRANSITION,
        exchangeability.SPLIT,
        exchangeability.SWAP,
    ],
    because="By induction on the time. At time 0 all rotations of a list are equally likely, so a "
    "uniform start changes nothing. Suppose that w depends only on the multiset. A split list's "
    "multiset is fixed by that of h, by h_i and by a, so the term i of the transition is φ(h_i) "
    "for a φ that depends only on the multiset. Such a sum survives adjacent swaps, and they "
    "generate all orders. So does the factor for no match. The history adds only the multiset.",
    faults={"from the first vertex": partial(reading_holds, from_the_first_vertex)},
)

CLAIM = Claim(
    id="gap-orders",
    title="All orders of the gaps are equally likely",
    label="lem:gaps_repartition_aux",
    number="Lemma 18",
    line=1289,
    statement=(
        r"Given the multisets of gaps $H_1, \ldots, H_t$, every order of $H_t$ is equally likely, "
        r"the gaps being listed from the free vertex with the smallest coordinate."
    ),
    assumptions=[
        "The history includes time 0, as the paper's filtration does. The correction then holds "
        "for the history from time 1 too, by averaging. In the smallest counterexample every "
        "arrival is matched, so the gaps at time 1 determine those at time 0."
    ],
    restated_by=["eq:equiprobaallt"],
    rests_on=["initial-orders", "closest-definition"],
    parts=[
        Part[Reading](
            "orders",
            printed=from_the_first_vertex,
            corrected=from_a_random_vertex,
            checks=[
                on_every_history(violation, {"all necklaces equally likely": as_a_necklace}),
                on_longer_histories(violation, {"never from the last vertex": not_from_the_last}),
            ],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"Given $H_0, \ldots, H_t$, every order of $H_t$ is equally likely, the gaps being listed "
        r"from a uniformly chosen free vertex.",
        "List the gaps from a uniformly chosen free vertex: only their cyclic order is uniform.",
        Severity.FALSE_STATEMENT,
        "all t, c, k and n",
        use=Use("Lemma 3 needs only the cyclic order", "gap-pairs", True),
        proof=[EXCHANGEABLE],
    ),
    effort=4,
    shares="histories",
)

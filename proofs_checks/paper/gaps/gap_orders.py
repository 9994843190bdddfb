"""Refute and correct the paper's Lemma 18, which says that the gaps between unmatched vertices come
in a uniformly random order, given their lengths so far.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import permutations

from geomatch.gaps import gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.paper.gaps import exchangeability, renewal_law
from proofs_checks.paper.gaps.checks import GLUED, on_every_history, on_longer_histories
from proofs_checks.proving.reading import Method
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.gap_process import Gaps, History, Law

Reading = Callable[[Gaps], list[Gaps]]
"""The type of a function that decides where the list of the gaps around a circle starts.

It takes the gap lengths as listed from the first unmatched vertex, and returns the rotations of
that list from which one is to be chosen uniformly.
"""


def from_the_first_vertex(gaps: Gaps) -> list[Gaps]:
    return [gaps]


def from_a_random_vertex(gaps: Gaps) -> list[Gaps]:
    return [gaps[start:] + gaps[:start] for start in range(len(gaps))] or [gaps]


def as_a_necklace(gaps: Gaps) -> list[Gaps]:
    """List the gaps of a circle by their least rotation, so that all rotations count as one.

    This convention is deliberately wrong, and the check must reject it: such lists are not equally
    likely, since one with a rotational symmetry arises in fewer ways.
    """
    return [min(from_a_random_vertex(gaps))]


def not_from_the_last(gaps: Gaps) -> list[Gaps]:
    """List the gaps of a circle from any unmatched vertex but the last.

    This convention is deliberately wrong, and the check must reject it: such lists are not equally
    likely, since the gap that covers the cell 0 tends to be a long one.
    """
    return from_a_random_vertex(gaps)[:-1] or [gaps]


@cache
def possible(reading: Reading, gaps: Gaps) -> list[Gaps]:
    return sorted({order for listed in set(permutations(gaps)) for order in reading(listed)})


@cache
def chances(reading: Reading, law: Law, cells: int) -> dict[Gaps, Fraction]:
    """Return the probability of each order of the gaps, when the unmatched vertices have the
    distribution ``law`` and the gaps are listed by the convention ``reading``.
    """
    weights: Counter[tuple[Gaps, int]] = Counter()
    for free, weight in law:
        orders = reading(gaps := gap_lengths(free, cells))
        for order in orders:
            weights[order, len(orders)] += weight
    total = sum(weight for _, weight in law)
    found = dict.fromkeys(possible(reading, tuple(sorted(gaps))), Fraction(0))
    for (order, choices), weight in weights.items():
        found[order] += Fraction(weight, choices * total)
    return found


def extremes(reading: Reading, history: History) -> Iterator[dict[str, Hashable]]:
    """Yield one test case with the likeliest and the least likely order of the gaps after a history
    of arrivals. If those two are equally likely, then all orders are.
    """
    law = chances(reading, history.law, history.cells)
    g, h = max(law, key=law.__getitem__), min(reversed(law), key=law.__getitem__)
    yield {"g": g, "h": h, "_chances": ((g, law[g]), (h, law[h]))}


def meaning_of(name: str) -> Meanings:
    return {name: lambda v, order: dict(v._chances)[order]}


def exhaustively(name: str, reading: Reading) -> Method:
    """Return an exhaustive check, on small circles, of a statement about the order in which the
    gaps between unmatched vertices lie around the circle.

    ``name`` is the statement's symbol for the probability of one order, and ``reading`` decides
    where the list of gaps starts.
    """
    return on_every_history(
        "laws of the order",
        partial(extremes, reading),
        meaning_of(name),
        subject="the probability of the order g, which should equal that of h,",
    )


def beyond(name: str, reading: Reading) -> Method:
    """Return a check, by random runs on circles too large to enumerate, of a statement about the
    order in which the gaps between unmatched vertices lie around the circle.

    ``name`` is the statement's symbol for the probability of one order, and ``reading`` decides
    where the list of gaps starts.
    """
    return on_longer_histories(partial(extremes, reading), meaning_of(name))


TWO_ORDERS = GLUED + (
    r"The multisets of its gaps are given up to the time $t$, and $g$ and $h$ are two orders of "
    r"the last one."
)
FIRST = TWO_ORDERS + (
    r"Listed from the free vertex with the smallest coordinate, the gaps come in the order $g$ "
    r"with the probability $P(g)$."
)
RANDOM = TWO_ORDERS + (
    r"Listed from a uniformly chosen free vertex, the gaps come in the order $g$ with the "
    r"probability $Q(g)$."
)
ON_SMALL_CIRCLES = cache(exhaustively("Q", from_a_random_vertex))

EXCHANGEABLE = RANDOM.argued(
    "exchangeable",
    "$Q(g) = Q(h)$.",
    ON_SMALL_CIRCLES,
    {},
    uses=[
        renewal_law.START,
        exchangeability.TRANSITION,
        exchangeability.SPLIT,
        exchangeability.SWAP,
    ],
    because="By induction on the time, the probability w of the history and a list depends only on "
    "the list's multiset. At time 0 that is “start”, and a uniform start changes nothing, as all "
    "rotations are equally likely. By “split”, a split list's multiset is fixed by that of h, by "
    "h_i and by a. So the term i of “transition” is φ(h_i), for a φ that depends only on the "
    "multiset. By “swap” such a sum survives adjacent swaps, and they generate all orders. So does "
    "the factor for no match. The history adds only the multiset.",
    model_controls={"from the first vertex": exhaustively("Q", from_the_first_vertex)},
)

UNIFORM = RANDOM.machine(
    "uniform-order", "$Q(g) = Q(h)$.", by_solver(), {"= Q(h)": "= 2 Q(h)"}, uses=[EXCHANGEABLE]
)

CLAIM = Claim(
    id="gap-orders",
    title="All orders of the gaps are equally likely",
    label="lem:gaps_repartition_aux",
    number="Lemma 18",
    line=1289,
    also_at=[571, 1275, 1298, 1334, 1336],
    statement=f"{FIRST.text} Then $P(g) = P(h)$.",
    assumptions=[
        "The history includes time 0, as the paper's filtration does. The correction then holds "
        "for the history from time 1 too, by averaging. In the smallest counterexample every "
        "arrival is matched, so the gaps at time 1 determine those at time 0.",
        "The induction fails in its last display. The sum there runs over i ≥ 2, and so leaves out "
        "that the first vertex is matched. The merged gap then comes last, as it also does when "
        "the last vertex is matched, so a list that ends in it arises in more ways.",
    ],
    restated_by=["eq:equiprobaallt"],
    rests_on=["initial-orders", "closest-definition"],
    parts=[
        Tested(
            "orders from the first vertex",
            exhaustively("P", from_the_first_vertex),
            is_erratum=True,
            reads=Text.PRINTED,
        ),
        Tested(
            "orders",
            ON_SMALL_CIRCLES,
            model_controls={"all necklaces equally likely": exhaustively("Q", as_a_necklace)},
            reads=Text.CORRECTED,
        ),
        Tested(
            "orders in longer histories",
            beyond("Q", from_a_random_vertex),
            model_controls={"never from the last vertex": beyond("Q", not_from_the_last)},
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Only the cyclic order of the gaps is uniform, so enumerate the free vertices from a "
        "uniformly chosen one. In the last display of the induction the sums then run over i ≥ 2, "
        "and gain the factor n_t/(n_t − 1).",
        Severity.FALSE_STATEMENT,
        "all t, c, k and n",
        use=Use("Lemma 3 needs only the cyclic order", "gap-pairs", True),
        proof=[UNIFORM],
    ),
    effort=4,
    shares="histories",
)

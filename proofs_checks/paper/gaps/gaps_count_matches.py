"""The gaps count the free vertices, and so the matches."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product
from types import SimpleNamespace

from geomatch import closest
from geomatch.gaps import gap_counts, gap_lengths
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import Equal, relation

CELLS = 8


def free_sets(context: Context) -> Iterator[Case]:
    for size in [*range(2, CELLS + 1), 1]:
        for free in combinations(range(CELLS), size):
            yield SimpleNamespace(nk=CELLS, free=free)


def total_length(wrap: Callable[[Case], int]) -> Equal:
    """F counts only gaps of a positive length."""

    def total(v: Case) -> Fraction:
        gaps = (after - before for before, after in pairwise([*v.free, wrap(v)]))
        return Fraction(sum(gap for gap in gaps if gap > 0), v.nk)

    return Equal(total, lambda v: 1)


def pairs(turns_before: int, turns_after: int) -> Equal:
    """Each free vertex lies between one pair, and M counts only gaps of a positive length."""

    def counted(v: Case) -> int:
        places = [v.free[-1] - turns_before * v.nk, *v.free, v.free[0] + turns_after * v.nk]
        return sum(a < b < c for a, b, c in zip(places, places[1:], places[2:], strict=False))

    return Equal(counted, lambda v: len(v.free))


WRAPPING = Claim(
    id="wrapping-gap",
    title="The gap that wraps around",
    label="sec:PDE",
    line=543,
    statement=r"With $u_t(n_t + 1) = u_t(1)$ and $u_t(0) = u_t(n_t)$, the gaps that $F$ counts "
    r"have the total length $1$, and $M$ counts the pairs of neighbouring gaps.",
    assumptions=[
        "Differences are read as printed. Read modulo 1, the conventions hold if two vertices are "
        "free."
    ],
    also_at=[546, 548, 558],
    parts=[
        relation(
            "the total length",
            total_length(lambda v: v.free[0]),
            free_sets,
            {"the last gap ends at 1": total_length(lambda v: v.nk)},
            corrected=total_length(lambda v: v.free[0] + v.nk),
            every=f"free sets on {CELLS} cells",
        ),
        relation(
            "the number of pairs",
            pairs(0, 0),
            free_sets,
            {"only the last gap repaired": pairs(0, 1)},
            corrected=pairs(1, 1),
            every=f"free sets on {CELLS} cells",
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"With $u_t(n_t + 1) = u_t(1) + 1$ and $u_t(0) = u_t(n_t) - 1$.",
        "Set u(n_t + 1) = u(1) + 1 and u(0) = u(n_t) − 1.",
        Severity.EDGE_CASE,
        "n_t ≥ 1",
    ),
)


def runs(context: Context) -> Iterator[Case]:
    cells, arrivals = context.pick((4, 2), (4, 4), (8, 3))
    sides = (side for size in range(cells) for side in combinations(range(1, cells), size))
    for others, online in product(sides, product(range(2 * cells), repeat=arrivals)):
        offline = [cell / cells for cell in (0, *others)]
        yield SimpleNamespace(
            nk=cells, offline=offline, online=[half / (2 * cells) for half in online]
        )


def size(v: Case) -> int:
    return closest(v.offline, v.online, 1 / v.nk, circle=True).size


def from_the_gaps(v: Case, wrapping: bool = True) -> int:
    taken = closest(v.offline, v.online, 1 / v.nk, circle=True).partner
    gaps = gap_lengths((u * v.nk for index, u in enumerate(v.offline) if index not in taken), v.nk)
    return len(v.offline) - gap_counts(gaps if wrapping else gaps[:-1]).total()


MATCHES = Claim(
    id="gaps-count-matches",
    title="The size of the matching, from the gaps",
    label="eq:linkgapsmatch",
    line=550,
    statement=(
        r"On the glued graph, CLOSEST's size is $|\tilde{\mathcal U}_k| - \sum_\ell F(\ell, t)$."
    ),
    assumptions=["F counts the gap that wraps around. Without it the size is off by one."],
    rests_on=["wrapping-gap"],
    parts=[
        relation(
            "|Ũ| − ΣF",
            Equal(from_the_gaps, size),
            runs,
            {"no wrapping gap": Equal(lambda v: from_the_gaps(v, wrapping=False), size)},
            every="runs on a small circle",
        )
    ],
    expected=Verdict.SUPPORTED,
)


def edge_lengths(v: Case, circle: bool = True) -> Fraction:
    partners = closest(v.offline, v.online, circle=True).partner
    apart = (
        abs(Fraction(v.offline[i] - y)) for i, y in zip(partners, v.online, strict=True) if i >= 0
    )
    return Fraction(sum(min(d, 1 - d) if circle else d for d in apart))


def increments(v: Case) -> Fraction:
    costs = (closest(v.offline, v.online[:t], circle=True).cost for t in range(len(v.online) + 1))
    return Fraction(sum(after - before for before, after in pairwise(costs)))


TELESCOPES = Claim(
    id="cost-telescopes",
    title="The cost is the sum of the edges' lengths",
    label="eq:breakdowncostmetric",
    line=765,
    statement=r"On the glued graph, the cost after $t$ arrivals is $\sum_{j \le t} c_j[k]$.",
    rests_on=["circle-distance"],
    parts=[
        relation(
            "the sum of the edges' lengths",
            Equal(edge_lengths, increments),
            runs,
            {"lengths on the line": Equal(lambda v: edge_lengths(v, circle=False), increments)},
            every="runs on a small circle",
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
)

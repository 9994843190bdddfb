"""Give a written proof that one more vertex raises the size of CLOSEST's or of a maximum matching
by 0 or 1.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from types import SimpleNamespace

from geomatch import Matching, closest, small_first
from proofs_checks.beyond.proofs import two_runs
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.step import Setting

CHANGES = (
    "Over all graphs, the least that one more vertex on either side adds to the size is "
    r"$\alpha$, and the most is $\beta$."
)
MAXIMUM = "The size is that of a maximum matching, where an edge needs a distance below $r$."
CLOSEST = "The size is that of CLOSEST's matching, where an edge needs a distance below $r$."
EVERY = "graphs with up to 2 points a side in 4 cells, and one more point"


@cache
def changes(matcher: Callable[..., Matching]) -> list[tuple[Case, int]]:
    """Return each small graph with one vertex added, and what that adds to the matching's size."""
    sides = [
        points for size in range(3) for points in combinations_with_replacement(range(4), size)
    ]
    return [
        (graph, matcher(*graph, 2.0).size - matcher(offline, online, 2.0).size)
        for offline, online, added in product(sides, sides, range(4))
        for graph in [
            ((*offline, added), online),
            (offline, (*online, added)),
            (offline, (added, *online)),
        ]
    ]


def extremes(matcher: Callable[..., Matching]) -> Callable[[Context], Iterator[Case]]:
    """Return a generator of a single test case, which holds the least (α) and the greatest (β)
    change in the size of ``matcher``'s matching when one vertex is added to a small graph.
    """

    def cases(context: Context) -> Iterator[Case]:
        found = [change for _, change in changes(matcher)]
        yield SimpleNamespace(alpha=min(found), beta=max(found), _count=len(found))

    return cases


def both_changes(context: Context) -> Iterator[Case]:
    for (graph, online), (_, offline) in zip(changes(closest), changes(small_first), strict=True):
        yield SimpleNamespace(graph=graph, Delta=online, **{"Delta'": offline})


OFFLINE = Setting(f"{MAXIMUM} {CHANGES}").cited(
    "maximum",
    r"$\alpha \ge 0$ and $\beta \le 1$.",
    on_instances(extremes(small_first), every=EVERY),
    {r"\beta \le 1": r"\beta \le 0", r"\alpha \ge 0": r"\alpha > 0"},
    cites="The vertex-deletion inequality for the matching number",
    because="It holds in every graph: deleting a vertex lowers the matching number by 0 or 1.",
)

ONLINE = Setting(f"{CLOSEST} {CHANGES}").argued(
    "closest",
    r"$\alpha \ge 0$ and $\beta \le 1$.",
    on_instances(extremes(closest), every=EVERY),
    {r"\beta \le 1": r"\beta \le 0", r"\alpha \ge 0": r"\alpha > 0"},
    uses=[two_runs.CLAIM],
    because="Apply “two-runs” to the runs without and with the added vertex, in both orders. An "
    "added offline vertex makes D₀ = 0 in one order and 1 in the other, with no deviating arrival. "
    "An added arrival deviates, and takes nothing in the run that lacks it.",
)

BOTH = Setting(
    "One more offline vertex, or one more arrival anywhere in the order, raises the size of "
    r"CLOSEST's matching by $\Delta$, and that of a maximum matching by $\Delta'$."
).argued(
    "both",
    r"$0 \le \Delta \le 1$ and $0 \le \Delta' \le 1$.",
    on_instances(both_changes, every=EVERY),
    {r"\Delta \le 1": r"\Delta < 1", r"0 \le \Delta'": r"0 < \Delta'"},
    uses=[ONLINE, OFFLINE],
    because="These are “closest” and “maximum”, for one graph and one added vertex.",
)

CLAIM = Claim(
    id="stability",
    title="One more vertex raises a size by 0 or 1",
    proof=[BOTH],
    expected=Verdict.SUPPORTED,
)

"""One more vertex, on either side, raises a matching's size by 0 or 1."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from types import SimpleNamespace

from geomatch import small_first
from proofs_checks.beyond.proofs import two_runs
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

ONLINE = two_runs.RUNS.machine(
    "closest",
    r"$D_0 + d_A \le 0 \Rightarrow \mu_A \le \mu_B$, and $D_0 + d_A \le 1 \Rightarrow \mu_A \le "
    r"\mu_B + 1$. The first applies when $A$ lacks an offline vertex of $B$, or an arrival, which "
    "deviates and takes nothing. The second applies with the roles exchanged.",
    by_solver(),
    {r"\mu_B + 1": r"\mu_B"},
    uses=[two_runs.CLAIM],
)


def graphs_and_a_vertex(context: Context) -> Iterator[Case]:
    sides = [it for size in range(3) for it in combinations_with_replacement(range(4), size)]
    for x, y, added in product(sides, sides, range(4)):
        before = small_first(x, y, 2.0).size
        for graph in [((*x, added), y), (x, (*y, added))]:
            yield SimpleNamespace(graph=graph, m=before, M=small_first(*graph, 2.0).size)


OFFLINE = Setting().cited(
    "maximum",
    r"A maximum matching has the size $m$ before a vertex is added, and $M$ after. Then $m \le M "
    r"\le m + 1$.",
    on_instances(graphs_and_a_vertex, every="graphs with up to 2 points a side in 4 cells"),
    {"m + 1": "m", r"m \le M": "m < M"},
    because="Deleting a vertex lowers the matching number of any graph by at most 1, as a matching "
    "has at most one edge at it.",
)

CLAIM = Claim(
    id="stability",
    title="One more vertex raises a size by 0 or 1",
    statement="Adding an offline vertex, or an arrival anywhere in the order, raises the size of "
    "CLOSEST's matching, and that of a maximum matching, by $0$ or $1$. So moving a vertex changes "
    "either by at most $1$.",
    proof=[ONLINE, OFFLINE],
    expected=Verdict.PROVED,
)

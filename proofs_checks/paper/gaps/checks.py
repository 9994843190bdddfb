"""Build the two kinds of test for a statement about the gaps between unmatched vertices: on every
history of arrivals on small circles, and on random histories on larger circles.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.generated import on_generated
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.proving.reading import Method
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import PARTS, History, Law, histories, long_histories

GLUED = Setting(r"CLOSEST runs on the glued graph with the parameters $n$, $k$ and $c$.")
COUNTED = GLUED + r"At the time $t$, its $n_t$ free vertices leave $F(a)$ gaps of $a$ cells."

Observe = Callable[[History], Iterable[dict[str, Hashable]]]
"""A function that turns one history of the gaps into test cases, each a dictionary of the values
that the statement under test needs.
"""


def on_every_history(
    what: str,
    observe: Observe,
    meanings: Meanings,
    most_cells: tuple[int, int, int] = (6, 7, 9),
    *,
    with_time: bool = True,
    subject: str | None = None,
) -> Method:
    """Return an exhaustive check of a statement about the gaps between unmatched vertices, on small
    circles and at every radius.

    It covers every *history*: a sequence of the gap lengths after each arrival. ``most_cells`` is
    the size of the largest circle at each of the three levels of thoroughness. Histories on one
    circle make one test case if they have the same number of arrivals and ``observe`` gives the
    same values. Pass ``with_time=False`` to ignore the number of arrivals, if the statement depends
    only on the radius and on the law of the unmatched vertices.
    """

    @cache
    def on_a_circle(cells: int) -> list[Case]:
        found: dict[Hashable, Case] = {}
        for radius in range(PARTS * cells // 2, 0, -1):
            by_law: dict[Law, list[dict[str, Hashable]]] = {}
            for history in histories(cells, radius):
                if with_time or history.law not in by_law:
                    by_law[history.law] = list(observe(history))
                for seen in by_law[history.law]:
                    key = (with_time and len(history.gaps), *seen.values())
                    if key not in found:
                        found[key] = history.case(_count=0, **seen)
                    found[key]._count += history.count
        return list(found.values())

    def cases(context: Context) -> Iterator[Case]:
        for cells in range(1, context.pick(*most_cells) + 1):
            yield from on_a_circle(cells)

    every = f"{what} in the histories on small circles, at radii in quarters of a cell"
    return on_instances(cases, meanings, every=every, subject=subject)


def on_longer_histories(observe: Observe, meanings: Meanings) -> Method:
    def cases(path: list[History]) -> Iterator[Case]:
        return (history.case(**seen) for history in path for seen in observe(history))

    reach = "histories of up to 5 vertices on up to 45 cells"
    return on_generated(reach, long_histories(), cases, (15, 60, 1000), meanings)

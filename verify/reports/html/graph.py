"""The dependency graphs, laid out in columns: a claim stands left of all that it rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from statistics import fmean

from proofs_checks.catalogue import foundations
from proofs_checks.claim import Claim, Verdict
from verify.runner import Run

WIDTH, HEIGHT = 150, 22
COLUMN, ROW = 184, 29
SWEEPS = 6


@dataclass(frozen=True)
class Node:
    claim: Claim
    verdict: Verdict
    x: float
    y: float


@dataclass(frozen=True)
class Graph:
    title: str
    nodes: Sequence[Node]
    edges: Sequence[tuple[Node, Node]]
    node_size = WIDTH, HEIGHT

    @property
    def size(self) -> tuple[float, float]:
        return max(node.x for node in self.nodes) + WIDTH + 2, max(
            node.y for node in self.nodes
        ) + HEIGHT + 2


def graphs(run: Run) -> Iterator[Graph]:
    """One for each main theorem, and one for the claims under none."""
    verdicts = {claim.id: result.verdict for claim, result in run.results}
    rest = {claim.id: claim for claim, _ in run.results}
    for theorem in (claim for claim, _ in run.results if claim.is_main_theorem):
        claims = {
            claim.id: claim for claim in [theorem, *foundations(theorem)] if claim.id in verdicts
        }
        rest = {name: claim for name, claim in rest.items() if name not in claims}
        yield _lay_out(f"{theorem.number}: {theorem.title}", claims, verdicts)
    if rest:
        yield _lay_out("Other claims", rest, verdicts)


def _lay_out(title: str, claims: dict[str, Claim], verdicts: dict[str, Verdict]) -> Graph:
    uses = {
        name: [each for each in claim.rests_on if each in claims] for name, claim in claims.items()
    }
    users = {name: [each for each in claims if name in uses[each]] for name in claims}
    depth: dict[str, int] = {}
    for name in TopologicalSorter(users).static_order():
        depth[name] = 1 + max((depth[each] for each in users[name]), default=-1)
    columns = [
        [name for name in claims if depth[name] == at] for at in range(max(depth.values()) + 1)
    ]
    tallest = max(map(len, columns))

    # Moving each claim to the mean height of its neighbours untangles most edges.
    height = dict.fromkeys(claims, 0.0)
    for sweep in range(SWEEPS):
        for column in columns:
            if sweep:
                column.sort(
                    key=lambda name: fmean(
                        height[each] for each in users[name] + uses[name] or [name]
                    )
                )
            height |= {
                name: (at + 0.5) * tallest / len(column) - 0.5 for at, name in enumerate(column)
            }
    nodes = {
        name: Node(
            claim, verdicts[name], 1 + COLUMN * depth[name], round(1 + ROW * height[name], 1)
        )
        for name, claim in claims.items()
    }
    return Graph(
        title,
        list(nodes.values()),
        [(nodes[name], nodes[each]) for name in claims for each in uses[name]],
    )

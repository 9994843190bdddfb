"""The dependency graphs, laid out in columns: a claim stands left of all that it rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from statistics import fmean

from proofs_checks.catalogue import foundations, with_premises
from proofs_checks.claim import Claim, Verdict
from proofs_checks.judge import HOLDS
from proofs_checks.result import Result
from proofs_checks.step import Step
from verify.audit.runner import Verification

WIDTH, HEIGHT = 150, 22
COLUMN, ROW = 184, 29
SWEEPS = 6


@dataclass(frozen=True)
class GraphNode:
    id: str
    label: str
    title: str
    target: str
    """The id of the element that it links to."""
    style: str
    """A verdict, or a step's basis."""
    uses: Sequence[str]
    is_numbered: bool = False
    x: float = 0
    y: float = 0


@dataclass(frozen=True)
class Graph:
    title: str
    nodes: Sequence[GraphNode]
    edges: Sequence[tuple[GraphNode, GraphNode]]
    node_size = WIDTH, HEIGHT

    @property
    def size(self) -> tuple[float, float]:
        return max(node.x for node in self.nodes) + WIDTH + 2, max(
            node.y for node in self.nodes
        ) + HEIGHT + 2


def _claim_node(claim: Claim, verdict: Verdict, uses: Sequence[str]) -> GraphNode:
    label = claim.place if claim.place[:1] in ("T", "P", "L", "E") else claim.id
    title = f"{claim.place or claim.id}: {claim.title}, {verdict}"
    return GraphNode(claim.id, label, title, f"claim-{claim.id}", verdict, uses, bool(claim.number))


def graphs(run: Verification) -> Iterator[Graph]:
    """The paper's proofs: one for each main theorem, and one for the claims under none."""
    nodes = {it.id: _claim_node(it, result.verdict, it.rests_on) for it, result in run.results}
    rest = {claim.id for claim, _ in run.results if claim.line}
    for theorem in (claim for claim, _ in run.results if claim.is_main_theorem):
        names = [claim.id for claim in [theorem, *foundations(theorem)] if claim.id in nodes]
        rest -= set(names)
        yield _lay_out(f"{theorem.number}: {theorem.title}", [nodes[name] for name in names])
    if rest:
        yield _lay_out("The paper's other claims", [it for it in nodes.values() if it.id in rest])


def our_graphs(run: Verification) -> Iterator[Graph]:
    """For each main theorem, the claims that our proof uses."""
    standing = {claim.id: result.standing for claim, result in run.results}
    for theorem in (claim for claim, _ in run.results if claim.is_main_theorem):
        claims = (each for each in with_premises([theorem]) if each.id in standing)
        nodes = [
            _claim_node(it, standing[it.id], [each.id for each in it.premises]) for it in claims
        ]
        yield _lay_out(f"{theorem.number}: {theorem.title}", nodes)


def step_graph(run: Verification, claim: Claim, result: Result) -> Graph | None:
    """One proof's steps, and the claims of this run that they use."""
    standing = {each.id: found.standing for each, found in run.results}
    nodes = [_claim_node(it, standing[it.id], []) for it in claim.premises if it.id in standing]
    for step in claim.steps:
        uses = [f"step:{it.id}" if isinstance(it, Step) else it.id for it in step.uses]
        style = step.basis if result.steps.get(step.id) in HOLDS else Verdict.ERROR
        target = f"step-{claim.id}-{step.id}"
        nodes.append(
            GraphNode(f"step:{step.id}", step.id, f"{step.id}: {style}", target, style, uses)
        )
    return (
        _lay_out("Each step uses those on its right. M is machine, C cited and A argued.", nodes)
        if nodes[1:]
        else None
    )


def _lay_out(title: str, listed: Sequence[GraphNode]) -> Graph:
    by_id = {node.id: node for node in listed}
    uses = {name: [each for each in node.uses if each in by_id] for name, node in by_id.items()}
    users = {name: [each for each in by_id if name in uses[each]] for name in by_id}
    depth: dict[str, int] = {}
    for name in TopologicalSorter(users).static_order():
        depth[name] = 1 + max((depth[each] for each in users[name]), default=-1)
    columns = [
        [name for name in by_id if depth[name] == at] for at in range(max(depth.values()) + 1)
    ]
    tallest = max(map(len, columns))

    # Moving each node to the mean height of its neighbours untangles most edges.
    height = dict.fromkeys(by_id, 0.0)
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
        name: replace(node, x=1 + COLUMN * depth[name], y=round(1 + ROW * height[name], 1))
        for name, node in by_id.items()
    }
    return Graph(
        title,
        list(nodes.values()),
        [(nodes[name], nodes[each]) for name in by_id for each in uses[name]],
    )

"""Lay out the HTML report's diagrams of which claim or proof step uses which. Each box stands to
the left of all the boxes that it uses.
"""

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
"""The size of one box in a dependency diagram, in pixels."""
COLUMN, ROW = 184, 29
"""The distances in pixels from one column of boxes to the next, and from one row to the next."""
SWEEPS = 6
"""How many passes over a diagram's columns are made to reorder boxes so that fewer lines cross."""


@dataclass(frozen=True)
class GraphNode:
    """One box in a dependency diagram, which stands for a claim or for a step of a proof."""

    id: str
    label: str
    title: str
    target: str
    """The id of the HTML element to which a click on this box leads."""
    style: str
    """The CSS class that colours this box: a verdict, or how a proof step is justified."""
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
    # "Theorem 1" or "Eq. (34)" fits in a box. A place within a section may be long or not unique.
    label = claim.place if claim.place[:1] in ("T", "P", "L", "E") else claim.id
    title = f"{claim.place or claim.id}: {claim.title}, {verdict}"
    return GraphNode(claim.id, label, title, f"claim-{claim.id}", verdict, uses, bool(claim.number))


def graphs(verification: Verification) -> Iterator[Graph]:
    """Yield the dependency diagrams of the paper's own proofs: one for each main theorem, and one
    for the paper's claims that no main theorem uses.
    """
    nodes = {
        claim.id: _claim_node(claim, result.verdict, claim.rests_on)
        for claim, result in verification.results
    }
    rest = {claim.id for claim, _ in verification.results if claim.line}
    for theorem in (claim for claim, _ in verification.results if claim.is_main_theorem):
        names = [claim.id for claim in [theorem, *foundations(theorem)] if claim.id in nodes]
        rest -= set(names)
        yield _lay_out(f"{theorem.number}: {theorem.title}", [nodes[name] for name in names])
    if rest:
        yield _lay_out(
            "The paper's other claims", [node for node in nodes.values() if node.id in rest]
        )


def our_graphs(verification: Verification) -> Iterator[Graph]:
    """Yield, for each main theorem, a diagram of the claims that our own proof of it uses."""
    standing = {claim.id: result.standing for claim, result in verification.results}
    for theorem in (claim for claim, _ in verification.results if claim.is_main_theorem):
        claims = (claim for claim in with_premises([theorem]) if claim.id in standing)
        nodes = [
            _claim_node(claim, standing[claim.id], [premise.id for premise in claim.premises])
            for claim in claims
        ]
        yield _lay_out(f"{theorem.number}: {theorem.title}", nodes)


def step_graph(verification: Verification, claim: Claim, result: Result) -> Graph | None:
    """Return a diagram of the steps of one proof and of the checked claims that those steps use, or
    None if it would have only one box.
    """
    standing = {other.id: found.standing for other, found in verification.results}
    nodes = [
        _claim_node(premise, standing[premise.id], [])
        for premise in claim.premises
        if premise.id in standing
    ]
    for step in claim.steps:
        uses = [
            f"step:{premise.id}" if isinstance(premise, Step) else premise.id
            for premise in step.uses
        ]
        verdict = result.steps.get(step.id, Verdict.ERROR)
        style = step.basis if verdict in HOLDS else verdict
        target = f"step-{claim.id}-{step.id}"
        nodes.append(
            GraphNode(f"step:{step.id}", step.id, f"{step.id}: {style}", target, style, uses)
        )
    caption = (
        "Each step uses those that are joined to it on its right. A step marked M is derived by "
        "machine, C applies a cited theorem, and A is argued in words."
    )
    return _lay_out(caption, nodes) if nodes[1:] else None


def _lay_out(title: str, listed: Sequence[GraphNode]) -> Graph:
    """Give each box of a dependency diagram its position, in a column to the right of all boxes
    that use it.
    """
    by_id = {node.id: node for node in listed}
    uses = {name: [used for used in node.uses if used in by_id] for name, node in by_id.items()}
    users = {name: [user for user in by_id if name in uses[user]] for name in by_id}
    depth: dict[str, int] = {}
    for name in TopologicalSorter(users).static_order():
        depth[name] = 1 + max((depth[user] for user in users[name]), default=-1)
    columns = [
        [name for name in by_id if depth[name] == level] for level in range(max(depth.values()) + 1)
    ]
    tallest = max(map(len, columns))

    # Moving each node to the mean height of its neighbours untangles most edges.
    height = dict.fromkeys(by_id, 0.0)
    for sweep in range(SWEEPS):
        for column in columns:
            if sweep:
                column.sort(
                    key=lambda name: fmean(
                        height[neighbour] for neighbour in users[name] + uses[name] or [name]
                    )
                )
            height |= {
                name: (row + 0.5) * tallest / len(column) - 0.5 for row, name in enumerate(column)
            }
    nodes = {
        name: replace(node, x=1 + COLUMN * depth[name], y=round(1 + ROW * height[name], 1))
        for name, node in by_id.items()
    }
    return Graph(
        title,
        list(nodes.values()),
        [(nodes[name], nodes[used]) for name in by_id for used in uses[name]],
    )

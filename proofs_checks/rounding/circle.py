"""The steps of the paper that concern the circle: its distance, and what gluing can change."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from geomatch.arguments import Indices
from proofs_checks.claim import Check, Claim, Correction, Part, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.exhaustive import exhaust
from proofs_checks.evidence.instances import Universe, first_true
from proofs_checks.evidence.oracles import closest_by_scanning
from proofs_checks.evidence.relations import Equal, relation
from proofs_checks.findings import Counterexample, Evidence
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

TENTHS = [Fraction(j, 10) for j in range(10)]


def shortest_arc(v: Case) -> Fraction:
    return Fraction(min((v.x - v.y) % 1, (v.y - v.x) % 1))


SHORTEST = Setting(
    r"Let $0 \le x < 1$, $0 \le y < 1$ and $d = \min(|x - y|, 1 - |x - y|)$."
).machine(
    "shortest",
    r"It is the least distance from $y$ to a whole shift of $x$: $d = \min(|x - y|, \min(|x + 1 - "
    r"y|, |x - 1 - y|))$, and $|j| \ge 2 \Rightarrow d \le |x + j - y|$.",
    by_solver(),
    {", 1 - |x - y|": ", |x + 1 - y|"},
)

DISTANCE = Claim(
    id="circle-distance",
    title="The distance on the circle",
    label="sec:graph_rounding",
    line=511,
    statement=r"The distance on the circle is $d(x, y) = \min(|x - y|, |x + 1 - y|)$.",
    parts=[
        relation(
            "d(x, y)",
            Equal(lambda v: min(abs(v.x - v.y), abs(v.x + 1 - v.y)), shortest_arc),
            grid(x=TENTHS[::-1], y=TENTHS[1:] + TENTHS[:1]),
            {"the line's distance": Equal(lambda v: abs(v.x - v.y), shortest_arc)},
            corrected=Equal(lambda v: min(abs(v.x - v.y), 1 - abs(v.x - v.y)), shortest_arc),
            every="pairs of tenths, against the shorter arc",
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"$d(x, y) = \min(|x - y|, 1 - |x - y|)$.",
        "The printed formula wraps only for x < y. Take min(|x − y|, 1 − |x − y|).",
        Severity.MISPRINT,
        Verdict.PROVED,
        proof=[SHORTEST],
    ),
)

Effect = Callable[[Indices, Indices, Indices], Indices]
"""Whether the claim holds, from the partners on the line and the circle and who is near an end."""


def changes_only_near_the_ends(line: Indices, circle: Indices, near: Indices) -> Indices:
    return np.asarray(((line == circle) | near).all(axis=-1))


def size_change_within(share: float) -> Effect:
    return lambda line, circle, near: (
        abs((line >= 0).sum(axis=-1) - (circle >= 0).sum(axis=-1)) <= share * near.sum(axis=-1)
    )


def compare(effect: Effect, universe: Universe) -> Iterator[int | Counterexample]:
    for batch in universe.batches():
        line, circle = closest_by_scanning(replace(batch, circle=False)), closest_by_scanning(batch)
        near = (batch.online < batch.radius) | (batch.online > batch.cells - batch.radius)
        if at := first_true(effect(line, circle, near[None].astype(np.int64)) == 0):
            finding = f"gluing turns the partners {line[at].tolist()} into {circle[at].tolist()}"
            yield batch.only(*at).counterexample(finding)
        yield batch.count


def exhaustively(effect: Effect, context: Context) -> Evidence:
    side = context.pick(2, 3, 4)
    universe = Universe(8, side, side, radii=(1, 2, 3), circle=True)
    return exhaust(f"instances on {universe}", compare(effect, universe))


REACH = Claim(
    id="gluing-reach",
    title="Which matches gluing can change",
    label="sec:proofroundingproc",
    line=1199,
    statement=r"Gluing modifies the match of $y$ only if $y < c/n$ or $y > 1 - c/n$.",
    parts=[
        Part[Effect](
            "reach",
            printed=changes_only_near_the_ends,
            corrected=size_change_within(1),
            checks=[Check(exhaustively, {"half as many": size_change_within(0.5)})],
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"Closing the circle changes the size by at most the number of arrivals within "
        r"$c/n$ of an end.",
        "A changed match can cascade far from the ends, but the size changes by at most the number "
        "of arrivals near them.",
        Severity.FAULTY_STEP,
    ),
)

"""Prove that CLOSEST makes the same matches on a circle as on a segment, except near the ends."""

from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace

import numpy as np
import z3

from geomatch import closest
from proofs_checks.beyond.proofs.fences import LENGTH, PLACES, Places, X, Y, geometric_run
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.smt import in_kernel
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting
from proofs_checks.systems.ranked_runs import t, v


def script(theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield proved facts from which z3 shows that the online algorithm CLOSEST gives an arrival the
    same partner whether the points lie on a segment or on a circle.

    That holds if, in both runs, the arrival lies between two vertices that stay unmatched.
    """
    places, low, high = Places(theory), variable("low"), variable("high")
    runs = segment, circle = geometric_run(theory, "S"), geometric_run(theory, "C", LENGTH)
    picks = segment.pick(t), circle.pick(t)
    start = theory.assume("runs on the same points", segment.free(0, v) == circle.free(0, v))
    ends = {"S": z3.Ints("a b"), "C": z3.Ints("f g")}
    for (name, (left, right)), own, other in zip(ends.items(), runs, runs[::-1], strict=True):
        fenced = z3.And(low >= 0, high >= 0, own.free(t, low), own.free(t, high))
        between = z3.And(v >= 0, X(low) < X(v), X(v) < X(high))
        kept = theory.induction(
            f"between free vertices of {name}, it has those of the other run",
            z3.Implies(z3.And(fenced, between, other.free(t, v)), own.free(t, v)),
            t,
            *[start, *places.facts(runs, [v, low, high, *picks])],
            also_at=[{"v": pick} for pick in picks],
        )
        yield from (
            kept(v=vertex, low=left, high=right) for vertex in (*picks, *ends["S"], *ends["C"])
        )
    yield theory.assume("are any four vertices", *(vertex >= 0 for vertex in ends["S"] + ends["C"]))
    yield from places.facts(runs, [*picks, *ends["S"], *ends["C"]])
    terms.bind(
        t=t, X=X, y=Y(t), p=picks[0], q=picks[1], **{str(end): end for end in z3.Ints("a b f g")}
    )
    terms.bind(S=partial(segment.free, t + 1), C=partial(circle.free, t + 1))


def both_runs(context: Context) -> Iterator[Case]:
    """Yield a test case for each arrival of CLOSEST, run on both a segment and a circle.

    The two runs have the same random points. A case holds both partners, both sets of free
    vertices, and the outermost vertices of each set.
    """
    rng = context.rng("end gaps")
    for radius in np.resize([0.15, np.inf], context.pick(40, 80, 2000)):
        places, arrivals = np.sort(rng.random(6)), rng.random(4)
        runs = [
            closest(places, arrivals, radius, circle=on_circle).partner.tolist()
            for on_circle in (False, True)
        ]
        for time, place in enumerate(arrivals):
            segment, circle = (set(range(6)) - {*taken[: time + 1]} for taken in runs)
            yield SimpleNamespace(
                X=places.tolist(), t=time, y=place, p=runs[0][time], q=runs[1][time], S=segment,
                C=circle, a=min(segment), b=max(segment), f=min(circle), g=max(circle),
            )  # fmt: skip


SAME_PARTNER = Setting(
    f"{PLACES} CLOSEST runs on the same points of the segment and of the circle. Arrival number "
    "$t$ is at $y$. On the segment it takes $p$ and leaves the free set $S$, and on the circle it "
    "takes $q$ and leaves $C$. The numbers $a$, $b$, $f$ and $g$ are any four vertices. Let $t "
    r"\ge 0$."
).machine(
    "same-partner",
    r"If $a \in S \land b \in S \land X_a < y < X_b$ and $f \in C \land g \in C \land X_f < y < "
    r"X_g$, then $p = q \lor p < 0 \land q < 0$.",
    in_kernel(script),
    {"X_f < y < X_g": "X_f < y"},
    because="By induction on the arrivals: between two free vertices of either run, each free "
    "vertex of the other run is free in it too.",
    tested_by=on_instances(both_runs, {"X_": lambda v, vertex: v.X[vertex]}),
)

"""Check the paper's Eq. (3) and the formula before it, which give the size of a maximum matching
from SMALL-FIRST's numbers of iterations and of vertices passed.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np

from geomatch.walk import walk_along
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import distinct
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Universe
from proofs_checks.evidence.oracles import maximum_sizes
from proofs_checks.evidence.stated import enough
from proofs_checks.proving.reading import Method

CELLS = 5


def counted(offline: list[int], online: list[int], radius: float) -> dict[str, int]:
    """Run SMALL-FIRST on two sorted lists of cells, and return its counts by name: iterations,
    matches, and the vertices that were passed, drawn or left over.

    The library gives the numbers of iterations and of matches. The other counts come from a copy of
    its loop.
    """
    i = j = last = 0
    while i < len(offline) and j < len(online):
        psi, last = offline[i] - online[j], j
        i, j = i + (psi < radius), j + (psi > -radius)
    values, matches = walk_along(np.array(offline, float), np.array(online, float), 1, radius)
    return {
        "_iterations": len(values),
        "_matches": matches,
        "_passed": i + j,
        "_drawn": min(i + 1, len(offline)) + min(j + 1, len(online)),
        "_vertices": len(offline) + len(online),
        "_offline_left": len(offline) - i,
        "_from_the_last": len(online) - last,
        "_near_the_end": sum(cell > max(offline, default=-radius) - radius for cell in online),
    }


def centres(cells: list[int]) -> str:
    """Write the centres of the given cells as a set of coordinates in [0, 1], for a counterexample
    to show.
    """
    return "{" + ", ".join(f"{(cell + 0.5) / CELLS:g}" for cell in cells) + "}"


def graphs(context: Context) -> Iterator[Case]:
    """Yield every small graph whose vertices lie at the centres of five cells, as a test case with
    SMALL-FIRST's counts on it.

    The radius is half a cell short of a whole number of cells. So no distance equals the radius, a
    tie for which the paper's Algorithm 1 has no rule.
    """
    side = context.pick(2, 4, 5)
    for batch in Universe(CELLS, side, side, radii=(1, 2), every_order=False).batches():
        c = batch.radius - 0.5
        for (i, j), best in np.ndenumerate(maximum_sizes(batch)):
            offline, online = sorted(batch.offline[i].tolist()), sorted(batch.online[j].tolist())
            yield SimpleNamespace(
                n=CELLS,
                c=c,
                U=centres(offline),
                V=centres(online),
                _maximum=int(best),
                **counted(offline, online, c),
            )


@cache
def small_graphs(context: Context) -> list[Case]:
    """Return the small test graphs that have a vertex on each side. Of the graphs on which all of
    SMALL-FIRST's counts agree, only one is kept.
    """
    return distinct(
        (graph for graph in graphs(context) if graph._iterations),
        lambda graph: tuple(count for name, count in vars(graph).items() if name not in ("U", "V")),
    )


def on_graphs(vertices: Callable[[Case], int], subject: str | None = None) -> Method:
    """Return a check of a formula about SMALL-FIRST's counts, on every small graph. ``vertices``
    says which count of vertices the paper's γ_n stands for.
    """
    return on_instances(
        small_graphs,
        {
            r"\gamma_n": vertices,
            r"\tau_n": lambda v: v._iterations,
            r"\mu_{\tau_n}": lambda v: Fraction(v._matches, v._iterations),
            r"\mu_*": lambda v: v._maximum,
            "N": lambda v: v._vertices,
            "K": lambda v: v._offline_left,
            "Q": lambda v: v._from_the_last,
            "R": lambda v: v._near_the_end,
        },
        every=f"small graphs on {CELLS} cells",
        subject=subject,
    )


WITH_DRAWN = on_graphs(lambda v: v._drawn, "the number γ_n of vertices generated")
WITH_PASSED = on_graphs(lambda v: v._passed)
AS_DRAWN = {"γ_n as the number of vertices drawn": WITH_DRAWN}

GRAPH = (
    r"SMALL-FIRST-GENERATIVE runs with the parameters $n$ and $c$, on a graph with the sides $U$ "
    r"and $V$."
)
MAXIMUM = r"A maximum matching has the size $\mu_*$."
MATCHING = r"Of the algorithm's $\tau_n$ iterations, the share $\mu_{\tau_n}$ make a match."
PASSED = r"It passes $\gamma_n$ vertices, that is, matches them or leaves them unmatched for good."
AS_PASSED = (
    "γ_n is the number of vertices passed, as in the correction of walk-generated. The paper says "
    "“generated”."
)
DISPLAY = r"Then $\gamma_n = \tau_n\, (1 + \mu_{\tau_n})$."
EQUATION_3 = r"$\mu_* = \tau_n \mu_{\tau_n} = \gamma_n \frac{\mu_{\tau_n}}{1 + \mu_{\tau_n}}$"

GENERATED = Claim(
    id="walk-generated",
    title="The number of vertices that the walk generates",
    label="SE:Off",
    line=422,
    also_at=[419, 420, 873, 881, 883, 885],
    statement=rf"{GRAPH} {MATCHING} It generates $\gamma_n$ vertices. {DISPLAY}",
    assumptions=[
        "A vertex is generated when Algorithm 1 draws it. Points beyond 1 are not counted as "
        "vertices; if they were, γ_n would always be 2 more than the right side of the formula."
    ],
    parts=[
        Tested("the vertices generated", WITH_DRAWN, is_erratum=True, reads=Text.PRINTED),
        Tested(
            "the vertices passed",
            WITH_PASSED,
            {"(1 + ": "(2 + "},
            model_controls=AS_DRAWN,
            reads=Text.CORRECTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        f"{GRAPH} {MATCHING} {PASSED} {DISPLAY}",
        "When the algorithm stops, it may have drawn one more vertex on the unfinished side, which "
        "this display and Eq. (3) do not count. Define γ_n as the number of vertices passed, that "
        "is, matched or left unmatched for good. Both then hold as printed. In the proofs of Eqs. "
        "(2) and (4), write “passed” for “generated”. In the proof of Eq. (4), also close the "
        "interval that starts at v_j(τ_n).",
        Severity.EDGE_CASE,
        "every graph with a vertex on each side",
        use=enough(
            "with the same definition of γ_n, Eq. (3) must hold, and so must the bound on the "
            "vertices left over in the proof of Eq. (4)",
            rf"{GRAPH} {MAXIMUM} {MATCHING} {PASSED} The graph has $N$ vertices, and $K$ of those "
            r"in $U$ are not passed. Of the vertices in $V$, $Q$ lie at or beyond the one that the "
            r"last iteration looks at, and $R$ lie beyond the last vertex of $U$ less $c/n$. "
            rf"Then {EQUATION_3}. If $K = 0$, then $0 \le N - \gamma_n \le Q \le R$.",
            WITH_PASSED,
            {r"\le Q \le": r"\le Q - 1 \le", r"{1 + \mu": r"{2 + \mu"},
        ),
    ),
)

COUNT = Claim(
    id="walk-count",
    title="The maximum matching, from the walk's counts",
    label="eq:finaleq",
    line=425,
    statement=f"{GRAPH} {MAXIMUM} {MATCHING} {PASSED} Then {EQUATION_3}.",
    assumptions=[
        f"{AS_PASSED} With the vertices that Algorithm 1 draws the equation is false, as one of "
        "the controls shows."
    ],
    rests_on=["small-first-optimal", "walk-generated"],
    parts=[
        Tested(
            "against SciPy's maximum matching",
            WITH_PASSED,
            {r"{1 + \mu": r"{2 + \mu"},
            model_controls=AS_DRAWN,
        )
    ],
    expected=Verdict.SUPPORTED,
)

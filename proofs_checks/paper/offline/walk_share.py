"""The equations that carry the walk's stationary law over to the size of the matching."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np
import scipy

from geomatch.arguments import Floats
from geomatch.walk import small_first_generative, walk_along
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid, joined
from proofs_checks.evidence.exhaustive import distinct
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Universe
from proofs_checks.evidence.oracles import maximum_sizes
from proofs_checks.evidence.stated import erratum
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

WALKS = joined(
    grid(n=by_profile([10_000], [300]), c=by_profile([0.1, 1], [10])), grid(n=[30], c=[1])
)


@cache
def counts(n: int, c: float, context: Context) -> Floats:
    """The numbers of iterations and of matches, for each replica."""
    rng = context.rng("walk counts", n, c)
    walks = (small_first_generative(n, c, rng) for _ in range(context.pick(40, 500, 10_000)))
    return np.array([(len(walk.psi), walk.size) for walk in walks], float)


def share(v: Case) -> Floats:
    iterations, matches = counts(v.n, v.c, v.context).T
    return np.asarray(matches / iterations)


WALK = r"SMALL-FIRST-GENERATIVE runs with the parameters $n$ and $c$."
MATCHING = r"Of its $\tau_n$ iterations, the share $\mu_{\tau_n}$ make a match."
PASSED = r"It passes $\gamma_n$ vertices."

SHARE = Claim(
    id="walk-share",
    title="The walk's share of matching steps concentrates",
    label="eq:mun",
    line=417,
    statement=(
        rf"{WALK} {MATCHING} "
        r"Then $\mathbb P\left( |\mu_{\tau_n} - \frac{2c}{2c+2}| \ge \sqrt{12 \ln n / n} \right) "
        r"\le \frac{16 (c + 2)}{n}$."
    ),
    rests_on=["stationary-density", "walk-tail", "walk-length", "poisson-concentration"],
    parts=[
        Tested(
            "the share's deviation",
            on_instances(WALKS, {r"\mu_{\tau_n}": share}, subject="the probability"),
            {r"12 \ln n": "0.02"},
            slack=500,
        )
    ],
    expected=Verdict.SUPPORTED,
)

VERTICES = Claim(
    id="walk-vertices",
    title="The walk passes about 2n vertices",
    label="eq:gamman",
    line=432,
    statement=(
        rf"{WALK} {PASSED} Then $\mathbb P(|\gamma_n - 2n| \ge (c + 7)\sqrt{{n \ln n}}) \le 14/n$."
    ),
    rests_on=["walk-leftover", "poisson-concentration"],
    parts=[
        Tested(
            "γ_n − 2n",
            on_instances(
                joined(WALKS, grid(n=[1], c=[1])),
                {r"\gamma_n": lambda v: counts(v.n, v.c, v.context).sum(axis=1)},
                subject="the probability",
            ),
            {r"(c + 7)\sqrt{n \ln n}": r"\sqrt{n}/2"},
            slack=50,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def graphs(context: Context) -> Iterator[Case]:
    side = context.pick(2, 4, 5)
    for batch in Universe(5, side, side, radii=(1, 2), every_order=False).batches():
        for (i, j), best in np.ndenumerate(maximum_sizes(batch)):
            sides = sorted(batch.offline[i].tolist()), sorted(batch.online[j].tolist())
            yield SimpleNamespace(
                offline=sides[0], online=sides[1], c=batch.radius, _maximum=int(best)
            )


def passed(v: Case) -> tuple[int, int]:
    """How many points of each side lie behind the walk when it stops, by the definition."""
    i = j = 0
    while i < len(v.offline) and j < len(v.online):
        psi = v.offline[i] - v.online[j]
        i, j = i + (psi < v.c), j + (psi > -v.c)
    return i, j


def walked(v: Case) -> tuple[int, int]:
    """The library's numbers of iterations and of matches."""
    psi, size = walk_along(np.array(v.offline, float), np.array(v.online, float), 1, v.c)
    return len(psi), size


@cache
def small_graphs(context: Context) -> list[Case]:
    """Graphs make one case if they agree in every count that a statement speaks of."""
    return distinct(
        graphs(context),
        lambda v: (
            v.c,
            v._maximum,
            *walked(v),
            *passed(v),
            generated(v),
            bool(v.offline and v.online),
        ),
    )


def generated(v: Case) -> int:
    return sum(
        min(count + 1, len(side))
        for count, side in zip(passed(v), (v.offline, v.online), strict=True)
    )


GENERATED = erratum(
    "walk-generated",
    "The number of vertices generated",
    422,
    printed=r"The algorithm generates $\gamma_n$ vertices in $\tau_n$ iterations, of which $A$ "
    r"match. Then $\gamma_n = \tau_n + A$.",
    fix={r"\gamma_n = \tau_n + A": r"\tau_n + A \le \gamma_n \le \tau_n + A + 1"},
    change="The last vertex drawn on the unfinished side is not counted. So γ_n may be 1 more, "
    "here and in §4.1.",
    severity=Severity.EDGE_CASE,
    holds_for="every pair of sides",
    method=on_instances(
        lambda context: (v for v in small_graphs(context) if v.offline and v.online),
        {r"\gamma_n": generated, r"\tau_n": lambda v: walked(v)[0], "A": lambda v: walked(v)[1]},
        every="small graphs on 5 cells",
    ),
    near_misses={"A + 1": "A"},
    reading=["Points beyond 1 are not counted as vertices. With them, γ_n is always 2 more."],
    also_at=[419, 885],
)

COUNT = Claim(
    id="walk-count",
    title="The maximum matching, from the walk's counts",
    label="eq:finaleq",
    line=425,
    statement=(
        rf"SMALL-FIRST-GENERATIVE runs on a graph whose maximum matching has the size $\mu_*$. "
        rf"{MATCHING} {PASSED} "
        r"Then $\mu_* = \tau_n \mu_{\tau_n} = \gamma_n \frac{\mu_{\tau_n}}{1 + \mu_{\tau_n}}$."
    ),
    assumptions=[
        "γ_n counts the vertices that the walk has passed, as the display before it does."
    ],
    rests_on=["small-first-optimal", "walk-generated"],
    parts=[
        Tested(
            "γ μ/(1 + μ)",
            on_instances(
                small_graphs,
                {
                    r"\mu_*": lambda v: v._maximum,
                    r"\tau_n": lambda v: walked(v)[0],
                    r"\mu_{\tau_n}": lambda v: Fraction(walked(v)[1], walked(v)[0] or 1),
                    r"\gamma_n": lambda v: sum(passed(v)),
                },
                every="small graphs on 5 cells, against SciPy's maximum matching",
            ),
            {r"{1 + \mu": r"{2 + \mu"},
        )
    ],
    expected=Verdict.SUPPORTED,
)


def leftover(v: Case, threshold: float) -> Interval:
    """The count is Poisson(n r) plus a geometric number, unless its interval would pass 0."""
    first, mean = math.ceil(threshold), float(v.n * v.r)
    if first <= 0:
        return enclosed(1, 1)
    below = np.arange(min(first, int(10 * mean) + 2000))
    law = scipy.stats.poisson
    tail = law.pmf(below, mean) @ 0.5 ** (first - below) + law.sf(below[-1], mean)
    return enclosed(max(0, tail - math.exp(min(0, mean - v.n))), float(tail))


LEFTOVER = Claim(
    id="walk-leftover",
    title="Few vertices are left when the walk stops",
    label="eq:boundmissingvertices",
    line=901,
    statement=(
        r"The sides $\mathcal U$ and $\mathcal V$ are Poisson processes of the intensity $n$ on "
        r"the unit interval. With $u$ the last point of $\mathcal U$, $R$ points of $\mathcal V$ "
        r"lie beyond $u - r$. Let $r = c/n$. Then $\mathbb P(R \ge (c + 3)\sqrt{n \ln n}) \le 5/n$."
    ),
    parts=[
        Tested(
            "the exact tail",
            on_instances(
                grid(n=[1, 10, 100, 10**4], c=[0.01, 1, 50]),
                {r"\mathbb P(R \ge)": leftover},
                subject="the exact tail",
            ),
            {r"\sqrt{n \ln n}": ""},
            slack=20,
        )
    ],
    expected=Verdict.SUPPORTED,
)

FROM_68 = Setting().machine(
    "from-68",
    r"If $n \ge 68$, then $n - 2\sqrt{n \ln n} \ge n/2$.",
    by_solver(r"\ln 68"),
    {"68": "67"},
)

LENGTH = Claim(
    id="walk-length",
    title="The walk takes at least n/2 steps",
    label="sec:proofoffline",
    line=873,
    statement=r"If $n \ge 10$, then $n - 2\sqrt{n \ln n} \ge n/2$.",
    parts=[Tested("the bound", on_instances(grid(n=[10, 67, 68, 10**9])), is_erratum=True)],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "Take n ≥ 68, which is enough for a limit.",
        Severity.EDGE_CASE,
        "n ≥ 68",
        Verdict.PROVED,
        proof=[FROM_68],
    ),
)

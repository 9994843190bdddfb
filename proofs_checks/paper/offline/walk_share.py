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
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.matchings import Universe
from proofs_checks.evidence.oracles import maximum_sizes
from proofs_checks.evidence.relations import AtMost, Equal, relation
from proofs_checks.evidence.stated import erratum
from proofs_checks.evidence.tails import spread
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

WALKS = grid(n=by_profile([10_000], [300]), c=by_profile([1], [0.1, 10]))


@cache
def counts(n: int, c: float, context: Context) -> Floats:
    """The numbers of iterations and of matches, for each replica."""
    rng = context.rng("walk counts", n, c)
    walks = (small_first_generative(n, c, rng) for _ in range(context.pick(40, 500, 10_000)))
    return np.array([(len(walk.psi), walk.size) for walk in walks], float)


def share() -> Rarely:
    def deviations(v: Case, context: Context) -> Floats:
        iterations, matches = counts(v.n, v.c, context).T
        return np.asarray(matches / iterations - v.c / (v.c + 1))

    return Rarely(
        deviations, lambda v: math.sqrt(12 * math.log(v.n) / v.n), lambda v: 16 * (v.c + 2) / v.n
    )


SHARE = Claim(
    id="walk-share",
    title="The walk's share of matching steps concentrates",
    label="eq:mun",
    line=417,
    statement=(
        r"$\mathbb P\left( |\mu_{\tau_n} - \frac{2c}{2c+2}| \ge \sqrt{12 \ln n / n} \right) \le "
        r"\frac{16 (c + 2)}{n}$."
    ),
    rests_on=["stationary-density", "walk-tail", "walk-length", "poisson-concentration"],
    parts=[
        frequency(
            "the share's deviation",
            share(),
            WALKS,
            {"0.15/√n": share().within(lambda v: 0.15 / v.n**0.5)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

VERTICES_BOUND = Rarely(
    lambda v, context: counts(v.n, v.c, context).sum(axis=1) - 2 * v.n,
    lambda v: (v.c + 7) * spread(v.n),
    lambda v: 14 / v.n,
)

VERTICES = Claim(
    id="walk-vertices",
    title="The walk passes about 2n vertices",
    label="eq:gamman",
    line=432,
    statement=r"$\mathbb P(|\gamma_n - 2n| \ge (c + 7)\sqrt{n \ln n}) \le 14/n$.",
    rests_on=["walk-leftover", "poisson-concentration"],
    parts=[
        frequency(
            "γ_n − 2n",
            VERTICES_BOUND,
            WALKS,
            {"√n/2": VERTICES_BOUND.within(lambda v: v.n**0.5 / 2)},
        )
    ],
    expected=Verdict.SUPPORTED,
)


def small_graphs(context: Context) -> Iterator[Case]:
    side = context.pick(2, 4, 5)
    for batch in Universe(5, side, side, radii=(1, 2), every_order=False).batches():
        for (i, j), best in np.ndenumerate(maximum_sizes(batch)):
            sides = sorted(batch.offline[i].tolist()), sorted(batch.online[j].tolist())
            yield SimpleNamespace(
                offline=sides[0], online=sides[1], c=batch.radius, maximum=int(best)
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


def from_the_walk(v: Case, divisor: int = 1) -> Fraction:
    iterations, matches = walked(v)
    mu = Fraction(matches, iterations or 1)
    return sum(passed(v)) * mu / (divisor + mu)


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
    statement=r"$\mu_* = \tau_n \mu_{\tau_n} = \gamma_n \frac{\mu_{\tau_n}}{1 + \mu_{\tau_n}}$.",
    assumptions=[
        "γ_n counts the vertices that the walk has passed, as the display before it does."
    ],
    rests_on=["small-first-optimal", "walk-generated"],
    parts=[
        relation(
            "γ μ/(1 + μ)",
            Equal(from_the_walk, lambda v: v.maximum),
            small_graphs,
            {"2 + μ for 1 + μ": Equal(lambda v: from_the_walk(v, 2), lambda v: v.maximum)},
            every="small graphs on 5 cells, against SciPy's maximum matching",
        )
    ],
    expected=Verdict.SUPPORTED,
)


def leftover(v: Case, scale: float) -> tuple[float, float]:
    """The count is Poisson(c) plus a geometric number, unless its interval would pass 0."""
    first = math.ceil((v.c + 3) * scale)
    below = np.arange(min(first, int(10 * v.c) + 2000))
    law = scipy.stats.poisson
    tail = law.pmf(below, v.c) @ 0.5 ** (first - below) + law.sf(below[-1], v.c)
    return max(0, tail - math.exp(min(0, v.c - v.n))), float(tail)


LEFTOVER = Claim(
    id="walk-leftover",
    title="Few vertices are left when the walk stops",
    label="eq:boundmissingvertices",
    line=901,
    statement=(
        r"$\mathbb P\left( |\mathcal V \cap (\max \mathcal U - c/n, 1]| \ge (c + 3)\sqrt{n \ln n} "
        r"\right) \le 5/n$."
    ),
    parts=[
        relation(
            "the exact tail",
            AtMost(lambda v: leftover(v, spread(v.n)), lambda v: 5 / v.n),
            grid(n=[10, 100, 10**4], c=[0.01, 1, 50]),
            {"no factor √(n ln n)": AtMost(lambda v: leftover(v, 1), lambda v: 5 / v.n)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def long_enough(least: int) -> AtMost:
    return AtMost(lambda v: 2 * spread(v.n), lambda v: v.n / 2, given=lambda v: v.n >= least)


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
    statement=r"$n - 2\sqrt{n \ln n} \ge n/2$ for $n \ge 10$.",
    parts=[
        relation(
            "2√(n ln n)",
            long_enough(10),
            grid(n=[10, 68, 10**9]),
            {},
            corrected=long_enough(68),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"It holds for $n \ge 68$.",
        "Take n ≥ 68, which is enough for a limit.",
        Severity.EDGE_CASE,
        "n ≥ 68",
        Verdict.PROVED,
        proof=[FROM_68],
    ),
)

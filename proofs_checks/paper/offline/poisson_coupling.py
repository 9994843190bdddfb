"""Lemma 1: Poisson and uniform graphs can be coupled with nearly the same maximum matching."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial

import numpy as np
import z3

from geomatch import small_first
from geomatch.arguments import Floats
from geomatch.models import poisson_points, resize
from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence
from proofs_checks.paper.appendix import poisson_concentration
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.notation import Said
from proofs_checks.proving.sequences import INT, unit_steps
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting

STATEMENT = (
    r"For $n \ge 10$, bringing both Poisson sides to $n$ points changes $\mu_*$ by at most "
    r"$4\sqrt{n \ln n}$ with probability $1 - 4/n$, and gives the law of the uniform graph."
)


@cache
def couplings(n: int, c: float, context: Context) -> Floats:
    """For each replica: the change in μ*, and how far each Poisson side is from n points."""
    rng = context.rng("coupling", n, c)

    def changes() -> list[int]:
        sides = poisson_points(n, rng), poisson_points(n, rng)
        offline, online = (resize(side, n, rng) for side in sides)
        change = small_first(offline, online, c / n).size - small_first(*sides, c / n).size
        return [change, *(len(side) - n for side in sides)]

    return np.abs([changes() for _ in range(context.pick(60, 1000, 20_000))])


Resize = Callable[[Floats, int, np.random.Generator], Floats]


def same_law(method: Resize, said: Said, context: Context) -> Evidence:
    n, rng = 10, context.rng("resized law")
    runs = range(context.pick(1500, 10_000, 100_000))
    ordered = np.array([np.sort(method(poisson_points(n, rng), n, rng)) for _ in runs])
    medians = {"least": (0, 1 - 2 ** (-1 / n)), "greatest": (-1, 2 ** (-1 / n))}
    return limits_hold(
        "the median of a uniform sample's extreme",
        (
            Experiment({"n": n, "point": name}, median, ordered[:, at])
            for name, (at, median) in medians.items()
        ),
    )


def renumbering(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    """The last edge takes the number of the one that is lost."""
    end, edge_at = z3.Function("end", INT, INT), z3.Function("edge_at", INT, INT)
    (edges, vertex, e, f), any_edge = z3.Ints("K v e f"), variable("e")
    once = z3.Implies(z3.And(any_edge >= 0, any_edge < edges), edge_at(end(any_edge)) == any_edge)
    matching = theory.assume("no two edges of a matching share an end", once)
    terms.bind(K=edges, v=vertex, e=e, f=f, a=end)
    terms.bind(g=lambda edge: z3.If(edge == edge_at(vertex), edges - 1, edge))
    yield from [matching(e=e), matching(e=edges - 1)]


ONE_VERTEX = Setting(
    "A matching has $K$ edges. The edge $e$ has the end $a_e$ on the side of a vertex $v$."
).machine(
    "one-vertex",
    r"All but one of them avoid $v$. That is, for some numbering $g$, if $0 \le e < K - 1$, then "
    r"$0 \le g_e < K$, $a(g_e) \ne v$ and $0 \le f < e \Rightarrow g_f \ne g_e$.",
    in_kernel(renumbering),
    {"e < K - 1": "e < K"},
)

EDITS = Setting(
    r"Let $n \ge 10$. The Poisson sides have $N$ and $N'$ points, of mean $m = n$. They come to "
    r"$n$ by $d$ additions and deletions, and $\mu(j)$ is the maximum matching after $j$ of these."
)

ALL_EDITS = unit_steps(
    EDITS, "Each changes the maximum matching by at most $1$.", r"\mu", ("0", "d"), [ONE_VERTEX]
)


def frequency(sizes: Callable[[Floats], Floats], strict: bool) -> Callable[[Case, Real], Fraction]:
    def share(v: Case, threshold: Real) -> Fraction:
        found = sizes(couplings(v.n, v.c, v.context))
        beyond = found > threshold if strict else found >= threshold
        return Fraction(int(beyond.sum()), beyond.size)

    return share


UNION = EDITS.cited(
    "union",
    r"If $\lambda > 0$, then $\mathbb P(|\mu(d) - \mu(0)| > 2\lambda) \le \mathbb P(d > 2\lambda) "
    r"\le 2\, \mathbb P(|N - m| \ge \lambda)$.",
    on_instances(
        lambda context: grid(n=[400], c=[1], lam=[5, 30, 98], context=[context])(context),
        {
            r"\mathbb P(|\mu(d) - \mu(0)| >)": frequency(lambda rows: rows[:, 0], strict=True),
            r"\mathbb P(d >)": frequency(lambda rows: rows[:, 1:].sum(axis=1), strict=True),
            r"\mathbb P(|N - m| \ge)": frequency(lambda rows: rows[:, 1:], strict=False),
        },
    ),
    {r"d > 2\lambda": r"d > \lambda/10"},
    uses=[ALL_EDITS],
    because="The union bound. As d = |N − n| + |N′ − n|, it exceeds 2λ only if a term exceeds λ, "
    "and the two have one law. It is tested on the empirical law of simulated graphs.",
)

CLOSE = EDITS.machine(
    "close",
    r"If $\lambda = 2\sqrt{n \ln n}$, then $\mathbb P(|\mu(d) - \mu(0)| > 4\sqrt{n \ln n}) \le "
    r"4/n$.",
    by_solver(),
    {r"> 4\sqrt": r"> 0.01\sqrt"},
    uses=[UNION, poisson_concentration.LEMMA],
)

SAME_LAW = EDITS.cited(
    "same-law",
    "Each side ends as $n$ independent uniform points.",
    partial(same_law, resize),
    {},
    because="Given their number, the points of a Poisson process are independent and uniform. "
    "Those kept are chosen without regard to their places, and those added are such points too.",
    faults={"delete the last points": partial(same_law, lambda x, n, rng: resize(x[:n], n, rng))},
)

CLAIM = Claim(
    id="poisson-coupling",
    title="Poisson and uniform graphs match alike",
    label="lem:pppvsunifoff",
    number="Lemma 1",
    line=312,
    statement=STATEMENT,
    rests_on=["poisson-concentration"],
    proof=[CLOSE, SAME_LAW],
    expected=Verdict.PROVED,
)

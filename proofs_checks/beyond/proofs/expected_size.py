"""CLOSEST's mean size on the circle, exactly, for every n, t and c."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from flint import ctx

import geomatch
from geomatch.precise import jumps, survival
from geomatch.precise.digits import ball
from proofs_checks.beyond.proofs import poisson_circle, shielding, survivor
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.stated import stated
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, counted, refutation
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import mean_size
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

CIRCLE = Setting(
    r"In units of $2c$, the circle has the length $L = n/(2c)$. After $t$ arrivals, a given one of "
    r"its $n$ vertices is free with the probability $F(n, t, L)/L^{n - 1 + t}$."
)
SIZE = r"$\mathbb E[\mu] = n - n\, F(n, t, L)/L^{n - 1 + t}$"


@cache
def _table(n: int, t: int) -> survival.Table:
    return survival.table(n, t, Fraction(2 * n))


def volume(_: Case, n: int, t: int, length: Fraction) -> Fraction:
    """The library's F."""
    length = length if isinstance(length, Fraction) else Fraction(float(length))
    return _table(n, t).free_probability(n, t, length) * length ** (n - 1 + t)


RECURSION = CIRCLE.argued(
    "recursion",
    r"$F(n, 0, L) = L^{n - 1}$, and $F(n, t + 1, L) = (L - 1)\, F(n, t, L) + \mathbf 1_{t = n - 1} "
    r"(1 - L)_+ L^{2t}/n + \sum_{j=0}^{\min(t, n - 2)} \binom{n - 1}{j + 1} \binom{t}{j} "
    r"\int_0^{\min(1, L)} (1 - x)\, x^{2j} F(n - j - 1, t - j, L - x)\,dx$.",
    on_instances(grid(n=[2, 4], t=[1, 2], c=[Fraction(1), Fraction(4)]), {"F": volume}),
    {"x^{2j}": "x^j", "L^{2t}/n": "L^{2t}"},
    uses=[shielding.CLAIM, survivor.CLAIM, poisson_circle.RATE],
    because="The next arrival takes the vertex if it falls in a length of 1 around it, less half "
    "of the shortfall 1 − x of each short gap x beside it. The two sides are alike. A gap x holds "
    "j other vertices and j arrivals. By shielding, its end is left with the probability 1/(j + "
    "1), and the rest is a circle of length L − x. The middle term is the case of one gap.",
)

SMALL = [
    (1, 2, "1/4"),
    (2, 2, "1/2"),
    (2, 3, "1/4"),
    (3, 3, "1/2"),
    (3, 2, "1"),
    (4, 3, "1"),
    (3, 4, "2"),
]


def small(context: Context) -> Iterator[Case]:
    more = context.pick([], [(4, 4, "2/3")], [(4, 4, "2/3"), (4, 5, "1/2"), (5, 4, "5/4")])
    return (SimpleNamespace(n=n, t=t, c=Fraction(c)) for n, t, c in SMALL + more)


def simulated_size(v: Case, context: Context) -> Interval:
    sizes, _ = sizes_and_costs(v.n, v.t, 3 * replicas(context), context, float(v.c))
    return mean_interval(sizes, 0, v.t)


def encloses(factor: Fraction, context: Context) -> Evidence:
    """The two methods, where both reach."""
    cases = [(26, 26, Fraction(1, 10)), (30, 12, Fraction(1, 2))]
    cases += context.pick([], [(20, 30, Fraction(1, 8))], [(48, 48, Fraction(1, 2))])
    for n, t, c in cases:
        exact = survival.table(n, t, n / (2 * c)).free_probability(n, t, n / (2 * c))
        with ctx.workprec(96):
            enclosure = jumps.free_probability(n, t, n / (2 * c))
        with ctx.workprec(1024):
            if not enclosure.contains(ball(exact * factor)):
                summary = f"at n = {n}, t = {t}, c = {c}, the enclosure misses the exact value"
                return refutation(Kind.CERTIFIED, Counterexample(summary))
    summary = (
        f"the enclosure for large n contains the recursion's value in {counted(len(cases), 'case')}"
    )
    return Evidence(Kind.CERTIFIED, Outcome.SUPPORTS, summary)


CLAIM = Claim(
    id="expected-size",
    title="CLOSEST's mean size on the circle, at every n",
    statement=f"{CIRCLE.text} Then {SIZE}, where {RECURSION.statement}",
    parts=[
        stated(
            "counted on lattices",
            f"{CIRCLE.text} Then {SIZE}.",
            on_instances(
                small, {"F": volume, r"\mathbb E[\mu]": lambda v: mean_size(v.n, v.t, v.c)}
            ),
            {"- n": "- 1.000001 n"},
        ),
        Part(
            "large n", Fraction(1), [Check(encloses, {"off in digit 25": 1 + Fraction(1, 10**24)})]
        ),
        stated(
            "simulated",
            r"$\mathbb E[\mu] = m$",
            on_samples(
                grid(n=by_profile([10], [100]), t=[10], c=[1]),
                {r"\mathbb E[\mu]": simulated_size},
                {
                    "m": lambda v: geomatch.expected_size(v.n, v.t, v.c),
                    r"\mathrm{limit}": lambda v: v.n * geomatch.matched_fraction(v.c, v.t / v.n),
                },
            ),
            {"= m": "= 1.01 m", " m$": r" \mathrm{limit}$"},
        ),
    ],
    proof=[RECURSION],
    expected=Verdict.SUPPORTED,
    effort=5,
)

"""Give a written proof of an exact recursion for the mean size of CLOSEST's matching on the circle,
at every n.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from flint import ctx

import geomatch
from geomatch.precise import jumps, survival
from proofs_checks.beyond.proofs import poisson_circle, shielding, survivor
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated, exactly
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import mean_size
from proofs_checks.systems.small_runs import replicas, sizes_and_costs

CIRCLE = Setting(
    "CLOSEST matches $t$ uniform arrivals to $n$ uniform vertices on a circle, with the radius "
    r"$c/n$, and has the size $\mu$. On a circle whose length is $l$ times twice the radius, a "
    "given one of $i$ vertices is free after $j$ arrivals with the probability $F(i, j, l)/l^{i - "
    "1 + j}$. Let $L = n/(2c)$."
)


@cache
def _table(n: int, t: int) -> survival.TransformTable:
    return survival.table(n, t, Fraction(2 * n))


def volume(_: Case, n: int, t: int, length: Fraction) -> Fraction:
    """Return the chance that one of n vertices is free after t arrivals, times length^(n−1+t).

    The vertices lie on a circle whose ``length`` is in units of twice the radius. The value is
    exact, from the library's recursion, whose table serves all lengths up to 2n.
    """
    length = Fraction(length)
    return _table(n, t).free_probability(n, t, length) * length ** (n - 1 + t)


SMALL = [
    (1, 2, "1/4"),
    (2, 2, "1/2"),
    (2, 3, "1/4"),
    (3, 3, "1/2"),
    (3, 2, "1"),
    (4, 3, "1"),
    (3, 4, "2"),
    (2, 1, "2"),
]


def small(context: Context) -> Iterator[Case]:
    more = context.pick([], [(4, 4, "2/3")], [(4, 4, "2/3"), (4, 5, "1/2"), (5, 4, "5/4")])
    return (SimpleNamespace(n=n, t=t, c=Fraction(c)) for n, t, c in SMALL + more)


def simulated_size(v: Case) -> Interval:
    sizes, _ = sizes_and_costs(v.n, v.t, 3 * replicas(v.context), v.context, float(v.c))
    return estimated(*mean_interval(sizes, 0, v.t))


def large(context: Context) -> Iterator[Case]:
    """Return test cases (n, t, c) for comparing the library's two methods for the mean size of the
    online matching: the exact recursion, and the contour integral that is meant for large n.
    """
    cases = [(26, 26, Fraction(1, 10)), (30, 12, Fraction(1, 2))]
    cases += context.pick([], [(20, 30, Fraction(1, 8))], [(48, 48, Fraction(1, 2))])
    return (SimpleNamespace(n=n, t=t, c=c) for n, t, c in cases)


@cache
def enclosure(n: int, t: int, length: Fraction) -> Interval:
    """Return an interval that contains the mean number of matches that CLOSEST makes on a circle,
    with n vertices and t arrivals. It comes from the library's contour integral, which is meant for
    large n.
    """
    with ctx.workprec(96):
        size = n * (1 - jumps.free_probability(n, t, length))
        low, high = (
            int(end.man_exp()[0]) * Fraction(2) ** int(end.man_exp()[1])
            for end in (size.lower(), size.upper())
        )
    return Interval(exactly(low), exactly(high))


@cache
def large_volume(n: int, t: int, length: Fraction | int) -> Fraction:
    """Return the chance that one of n vertices is free after t arrivals, times length^(n−1+t).

    The vertices lie on a circle whose ``length`` is in units of twice the radius. The recursion's
    table is built only up to that length, to be affordable at larger n.
    """
    length = Fraction(length)
    return survival.table(n, t, length).free_probability(n, t, length) * length ** (n - 1 + t)


MEAN = r"\mathbb E[\mu]"
SIZE = rf"${MEAN} = n - n\, F(n, t, L)/L^{{n - 1 + t}}$"
ON_SMALL_CIRCLES = on_instances(small, {"F": volume, MEAN: lambda v: mean_size(v.n, v.t, v.c)})

RECURSION = CIRCLE.argued(
    "recursion",
    rf"{SIZE}, $F(n, 0, L) = L^{{n - 1}}$ and $F(n, t + 1, L) = (L - 1)\, F(n, t, L) + \mathbf "
    r"1_{t = n - 1} (1 - L)_+ L^{2t}/n + \sum_{j=0}^{\min(t, n - 2)} \binom{n - 1}{j + 1} "
    r"\binom{t}{j} \int_0^{\min(1, L)} (1 - x)\, x^{2j} F(n - j - 1, t - j, L - x)\,dx$.",
    ON_SMALL_CIRCLES,
    {"x^{2j}": "x^j", "L^{2t}/n": "L^{2t}", "= n - n": "= n - 1.000001 n"},
    uses=[shielding.CLAIM, survivor.CLAIM, poisson_circle.RATE],
    because="By “gap-rate”, the next arrival takes the vertex if it falls in a length of 1 around "
    "it, less half of the shortfall 1 − x of each short gap x beside it. The two sides are alike. "
    "A gap x holds j other vertices and j arrivals. By “shielding” and “survivor”, its end is "
    "left with the probability 1/(j + 1), and the rest is a circle of length L − x. The middle "
    "term is the case of one gap.",
)

CLAIM = Claim(
    id="expected-size",
    title="CLOSEST's mean size on the circle, at every n",
    parts=[
        Tested(
            "large n",
            on_instances(
                large,
                {
                    "F": lambda _, *given: large_volume(*given),
                    MEAN: lambda v: enclosure(v.n, v.t, Fraction(v.L)),
                },
            ),
            {"= n - n": r"= n - (1 + 10^{-24})\, n"},
            about=MEAN,
        ),
        Tested(
            "the library's value",
            on_instances(
                small, {"F": volume, MEAN: lambda v: geomatch.expected_size(v.n, v.t, v.c)}
            ),
            {"= n - n": "= n - 1.000001 n"},
            about=MEAN,
        ),
        Tested(
            "simulated",
            on_instances(
                grid(n=by_profile([10], [30]), t=[10], c=[1]),
                {"F": lambda _, *given: large_volume(*given), MEAN: simulated_size},
            ),
            {"= n - n": "= n - 0.97 n"},
            about=MEAN,
        ),
    ],
    proof=[RECURSION],
    expected=Verdict.SUPPORTED,
    effort=5,
)

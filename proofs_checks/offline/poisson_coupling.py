"""Lemma 1: Poisson and uniform graphs can be coupled with nearly the same maximum matching."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.stats import poisson

from geomatch import small_first
from geomatch.arguments import Floats
from geomatch.models import poisson_points, resize
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.frequencies import Rarely, frequency
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.evidence.tails import spread
from proofs_checks.findings import Evidence

STATEMENT = (
    r"For $n \ge 10$, bringing both Poisson sides to $n$ points changes $\mu_*$ by at most "
    r"$4\sqrt{n \ln n}$ with probability $1 - 4/n$, and gives the law of the uniform graph."
)


def points_changed(v: Case, width: float = 4) -> float:
    """The exact probability that more than width · √(n ln n) points are added or deleted in all."""
    counts = np.arange(max(0, v.n - 40 * int(v.n**0.5)), v.n + 40 * int(v.n**0.5))
    one_side = np.bincount(abs(counts - v.n), poisson.pmf(counts, v.n))
    return float(np.convolve(one_side, one_side)[int(width * spread(v.n)) + 1 :].sum())


@cache
def changes(n: int, c: float, context: Context) -> Floats:
    rng = context.rng("coupling", n, c)

    def change() -> int:
        sides = poisson_points(n, rng), poisson_points(n, rng)
        offline, online = (resize(side, n, rng) for side in sides)
        return small_first(offline, online, c / n).size - small_first(*sides, c / n).size

    return np.array([change() for _ in range(context.pick(60, 1000, 20_000))])


CHANGED = AtMost(points_changed, lambda v: 4 / v.n)
CHANGE = Rarely(
    lambda v, context: changes(v.n, v.c, context), lambda v: 4 * spread(v.n), CHANGED.right
)
Resize = Callable[[Floats, int, np.random.Generator], Floats]


def same_law(method: Resize, context: Context) -> Evidence:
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


CLAIM = Claim(
    id="poisson-coupling",
    title="Poisson and uniform graphs match alike",
    label="lem:pppvsunifoff",
    number="Lemma 1",
    line=312,
    statement=STATEMENT,
    rests_on=["poisson-concentration"],
    parts=[
        relation(
            "the tail of the number of points changed",
            CHANGED,
            grid(n=by_profile([10, 100, 1000], [*range(11, 40), 10**4, 10**5])),
            {"√(n ln n) for 4√(n ln n)": AtMost(lambda v: points_changed(v, 1), CHANGED.right)},
            probability=True,
        ),
        frequency(
            "the change in μ*",
            CHANGE,
            grid(n=by_profile([400], [10]), c=by_profile([1], [10])),
            {"√n/10": CHANGE.within(lambda v: v.n**0.5 / 10)},
        ),
        Part[Resize](
            "same law",
            resize,
            [Check(same_law, {"delete the last points": lambda x, n, rng: resize(x[:n], n, rng)})],
        ),
    ],
    expected=Verdict.SUPPORTED,
)

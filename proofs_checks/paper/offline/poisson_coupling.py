"""State and check the paper's Lemma 1: a graph on Poisson points and one on uniform points can be
coupled so that their maximum matchings have nearly the same size.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from geomatch import small_first
from geomatch.arguments import Floats
from geomatch.models import poisson_points, resize
from proofs_checks.beyond.proofs import stability
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.paper.appendix import poisson_concentration
from proofs_checks.proving.reading import Method
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

COUPLED = Setting(
    "Each of two Poisson sides of intensity $n$ is brought to $n$ points, by deleting points at "
    r"random or adding uniform ones. That changes the size of a maximum matching by $\Delta$. "
    "Listed in a random order, the new points of a side form the vector $Z$, and $B$ is any set "
    r"of the volume $x$ in the unit cube. A side has $m$ points on average. Let $n \ge 10$ and $m "
    "= n$."
)
COUNTS = (
    f"{poisson_concentration.POISSON.text} Here it is that of the first side, and $N'$ that of "
    "the second."
)
COUNTED = COUPLED + COUNTS


@cache
def couplings(n: int, context: Context) -> Floats:
    """Simulate Poisson graphs at c = 1, and resize each side to exactly n points. Return one row
    for each graph: the change in the size of a maximum matching, and the two numbers of points
    before resizing.
    """
    rng = context.rng("coupling", n)

    def changes() -> list[int]:
        sides = poisson_points(n, rng), poisson_points(n, rng)
        offline, online = (resize(side, n, rng) for side in sides)
        change = small_first(offline, online, 1 / n).size - small_first(*sides, 1 / n).size
        return [change, *map(len, sides)]

    return np.array([changes() for _ in range(context.pick(400, 1000, 20_000))])


ON_COUPLINGS = on_instances(
    grid(n=[400], lam=[5, 30, 98]),
    {
        name: lambda v, column=column: couplings(v.n, v.context)[:, column]
        for column, name in enumerate([r"\Delta", "N", "N'"])
    },
)

Resize = Callable[[Floats, int, np.random.Generator], Floats]


def in_corners(method: Resize) -> Method:
    """Return a check that ``method``, which resizes a Poisson sample to n points, gives independent
    uniform points.

    It estimates the chance that the vector of points lies in a cube at the lower or upper corner of
    the unit cube, which tests the law of the greatest and of the least point.
    """

    @cache
    def sides(n: int, context: Context) -> Floats:
        rng, runs = context.rng("resized law"), range(context.pick(4000, 10_000, 100_000))
        return np.array([method(poisson_points(n, rng), n, rng) for _ in runs])

    def chance(v: Case) -> object:
        points = sides(v.n, v.context) if v.corner == "lower" else 1 - sides(v.n, v.context)
        return Outcomes(points.max(axis=1) <= v.x ** (1 / v.n)).probability()

    return on_instances(
        grid(n=[10], x=[0.5], corner=["lower", "upper"]), {r"\mathbb P(Z \in B)": chance}
    )


EDITS = COUNTED.argued(
    "edits",
    r"If $\lambda > 0$, then $\mathbb P(|\Delta| > 2\lambda) \le 2\, \mathbb P(|N - m| \ge "
    r"\lambda)$.",
    ON_COUPLINGS,
    {r"> 2\lambda": r"> \lambda/10"},
    uses=[stability.OFFLINE],
    because="There are |N − n| + |N′ − n| additions and deletions, and by “maximum” each changes "
    "the size by at most 1. Their number exceeds 2λ only if a term exceeds λ, and the two terms "
    "have one law.",
)

SAME_LAW = COUPLED.argued(
    "same-law",
    r"$\mathbb P(Z \in B) = x$.",
    in_corners(resize),
    {"= x": "= 1.1 x"},
    because="Given their number, the points of a Poisson process are independent and uniform. "
    "Those kept are chosen without regard to their places, and those added are such points too.",
    model_controls={
        "delete the last points": in_corners(lambda points, n, rng: resize(points[:n], n, rng))
    },
)

CLOSE = COUPLED.machine(
    "close",
    r"$\mathbb P(|\Delta| > 4\sqrt{n \ln n}) \le 4/n$ and $\mathbb P(Z \in B) = x$.",
    by_solver(),
    {r"> 4\sqrt": r"> 0.01\sqrt"},
    uses=[EDITS, poisson_concentration.LEMMA, SAME_LAW],
    auxiliary=rf"{COUNTS} Let $\lambda = 2\sqrt{{n \ln n}}$.",
)

CLAIM = Claim(
    id="poisson-coupling",
    title="Poisson and uniform graphs match alike",
    label="lem:pppvsunifoff",
    number="Lemma 1",
    line=312,
    rests_on=["poisson-concentration"],
    proof=[CLOSE],
    expected=Verdict.SUPPORTED,
)

"""Check the paper's Eqs. (2) and (4): the share of SMALL-FIRST's iterations that make a match, and
the number of vertices that it passes, both concentrate.
"""

import math

import numpy as np
import scipy

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.paper.offline.walk_count import AS_PASSED, MATCHING, PASSED
from proofs_checks.paper.offline.walk_runs import AT_THE_STOP
from proofs_checks.paper.offline.walk_share_range import EQUATION_2

WALKS = joined(
    grid(n=by_profile([10_000], [300]), c=by_profile([0.1, 1], [10])), grid(n=[30], c=[1])
)


WALK = r"SMALL-FIRST-GENERATIVE runs with the parameters $n$ and $c$."

SHARE = Claim(
    id="walk-share",
    title="The walk's share of matching steps concentrates",
    label="eq:mun",
    line=417,
    statement=f"{WALK} {MATCHING} Then {EQUATION_2}",
    assumptions=[
        "The equation prints no range of n. Its proof claims every n ≥ 10, and the repaired proof "
        "reaches only n ≥ 6775 with n ln n ≥ 48 (c + 2)²."
    ],
    reach="For n ≥ 6775 with n ln n ≥ 48 (c + 2)² the equation has a written proof, in the claim "
    "walk-share-range. For other n it is only simulated, and the runs are too few to confirm so "
    "small a probability.",
    rests_on=["walk-share-range"],
    parts=[
        Tested(
            "the share's deviation",
            on_instances(WALKS, AT_THE_STOP, subject="the probability"),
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
    assumptions=[AS_PASSED],
    rests_on=["walk-generated", "walk-leftover", "poisson-concentration"],
    parts=[
        Tested(
            "γ_n − 2n",
            on_instances(
                joined(WALKS, grid(n=[1], c=[1])),
                AT_THE_STOP,
                subject="the probability",
            ),
            {r"(c + 7)\sqrt{n \ln n}": r"\sqrt{n}/2"},
            slack=50,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def leftover(v: Case, threshold: float) -> Interval:
    """Return bounds on the probability that ``threshold`` or more online points lie to the right of
    u − r, where u is the rightmost offline point and r is the matching radius.

    Both sides are Poisson processes of intensity n. So the number of those points is a Poisson
    variable of mean n r plus a geometric one, unless u − r is negative. The lower bound subtracts a
    bound on the chance of that exception.
    """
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

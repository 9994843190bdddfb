"""Refute and correct a step in the proof of Lemma 14, which counts the offline vertices and the
arrivals between two vertices that stay unmatched.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Severity
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import distinct, entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.proving.smt import by_solver

OFFLINE = [Fraction(tenth, 10) for tenth in range(10)]
PLACES = [Fraction(fortieth, 40) for fortieth in range(1, 40, 2)]
"""The coordinates at which the test places arrivals: 1/40, 3/40, …, 39/40. The offline vertices lie
at the multiples of 1/10, so no arrival is equally near to two of them.
"""


@cache
def final_gaps(context: Context) -> list[Case]:
    """Run CLOSEST with a few arrivals on ten evenly spaced vertices, and return a test case for
    each gap between consecutive unmatched vertices. Gaps with the same ends and the same arrivals
    inside make one case.
    """

    def cases() -> Iterator[Case]:
        for arrivals in range(1, context.pick(2, 3, 4) + 1):
            for online in product(PLACES, repeat=arrivals):
                taken = closest([*map(float, OFFLINE)], [*map(float, online)]).partner
                free = [vertex for index, vertex in enumerate(OFFLINE) if index not in taken]
                for left, right in pairwise(free):
                    shown = {"X": "{0, 1/10, …, 9/10}", "Y": f"({', '.join(map(str, online))})"}
                    yield SimpleNamespace(
                        n=len(OFFLINE),
                        tau=Fraction(arrivals, len(OFFLINE)),
                        **shown,
                        **{"x": left, "x'": right},
                        _online=online,
                        _counts=(right - left, *(left <= place <= right for place in online)),
                    )

    return distinct(cases(), lambda v: (v.x, v._counts))


CLAIM = erratum(
    "closed-gap",
    "The vertices between two that stay free",
    1050,
    printed=r"The offline vertices are the $u_i$, and the arrivals are the $y_j$. After $\tau n$ "
    r"arrivals, $x$ and $x'$ are consecutive free vertices. Then $\sum_{j=1}^{\tau n} \mathbf 1_{x "
    r"\le y_j \le x'} \ge \sum_{i=1}^{n} \mathbf 1_{x \le u_i \le x'}$.",
    fix={r"x \le u_i \le x'": "x < u_i < x'"},
    change="Count the offline vertices in the open interval (x, x′), not in [x, x′]. The vertices "
    "x and x′ are free, so no arrival is matched to them.",
    severity=Severity.MISPRINT,
    holds_for="every run in which each arrival is matched",
    method=on_instances(
        final_gaps,
        {
            "u_": lambda v, index: entry(OFFLINE, index),
            "y_": lambda v, index: entry(v._online, index),
        },
        every="gaps that a few arrivals leave between ten offline vertices",
        subject="the number of arrivals in [x, x′]",
    ),
    controls={r"\ge \sum": r"> \sum"},
    reading=[
        "The event E_I of Lemma 13 holds in the counterexample, since at n = 10 no interval is "
        "long enough for that lemma to speak of it."
    ],
    use=enough(
        "under the event of Lemma 13, the gap must be shorter than (α ln n + 2)/n. That lemma's "
        "surplus of 8 ln n + 4 vertices has room for the two ends",
        r"The closed gap has the length $L$, and holds $X$ offline vertices and $Y$ arrivals. Let "
        r"$n \ge 10$, $Y \ge X - 2$ and $L \ge \frac{\alpha \ln n + 2}{n} \Rightarrow X \ge Y + 8 "
        r"\ln n + 4$. Then $L < \frac{\alpha \ln n + 2}{n}$.",
        by_solver(r"\ln 10"),
        {"X - 2": "X - 30"},
    ),
)

"""Check by simulation that the solution f of the equation in Theorem 2 is the density of the gaps
between the vertices that CLOSEST leaves unmatched.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from numpy.polynomial import Chebyshev

from geomatch import closest, gap_density
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.limits import simulated

C, TAU = 1.0, 1.0
EDGES = np.array([0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 8])
"""The edges of the histogram bins for the gap length, in units of 1/n. They include the multiples
of 2c, where the density is not smooth, so that it is smooth within each bin.
"""


@cache
def histograms(n: int, context: Context) -> Floats:
    """Simulate CLOSEST, and return the number of gaps between unmatched vertices in each bin of
    lengths, with one row for each run.
    """
    rng = context.rng("gap histogram", n)

    def replica() -> Floats:
        offline = uniform_points(n, rng)
        taken = closest(offline, uniform_points(round(TAU * n), rng), C / n).partner
        gaps = np.diff(np.sort(np.delete(offline, taken[taken >= 0])))
        return np.asarray(np.histogram(n * gaps, EDGES)[0])

    return np.array([replica() for _ in range(context.pick(50, 100, 100))])


def bins(context: Context) -> Iterator[Case]:
    n = context.pick(20_000, 400_000, 2_000_000)
    for low, high in pairwise(EDGES.tolist()):
        yield SimpleNamespace(c=C, tau=TAU, n=n, a=low, b=high)


@cache
def density(low: float, high: float, tau: float, c: float) -> Chebyshev:
    """Return a polynomial that interpolates the library's gap density f between the lengths ``low``
    and ``high``. It saves time, since each call of the library is slow for a length above 2c.
    """
    return Chebyshev.interpolate(lambda x: np.ravel(gap_density(x, tau, c)), 10, [low, high])


CLAIM = Claim(
    id="gap-equation",
    title="The equation for f describes the gaps",
    label="PDE",
    restated_by=["eq:continuous"],
    line=459,
    statement=(
        r"After $\tau n$ arrivals, CLOSEST leaves $N$ gaps with a length between $a/n$ and $b/n$. "
        r"The function $f$ solves the equation of Theorem 2, and the limit is in probability. "
        r"Then $N/n \to \int_a^b f(x, \tau)\,dx$."
    ),
    assumptions=[
        "The equation only defines f. This claim checks the paper's interpretation of f as the "
        "density of the gaps. It uses the library's solution, and allows the simulation a bias of "
        "2/n."
    ],
    rests_on=["reference-residuals"],
    parts=[
        Tested(
            "histogram",
            simulated(
                "the number of gaps in a bin",
                bins,
                {
                    "N": lambda v: histograms(v.n, v.context)[:, EDGES.searchsorted(v.a)],
                    "f": lambda v, x, tau: density(v.a, v.b, float(tau), v.c)(float(x)),
                },
                bias=lambda v: 2 / v.n,
            ),
            {r"f(x, \tau)": r"f(x, 0.9 \tau)"},
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=6,
)

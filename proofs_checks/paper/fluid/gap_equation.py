"""The equation of Theorem 2: its solution is the density of CLOSEST's gaps."""

from collections.abc import Callable
from functools import cache

import numpy as np

from geomatch import closest, gap_density
from geomatch.arguments import Floats
from geomatch.models import uniform_points
from geomatch.quadrature import gauss_panels
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.statistical import Experiment, limits_hold
from proofs_checks.findings import Evidence

C, TAU = 1.0, 1.0
EDGES = np.array([0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 8])
"""The bins end at the kinks, so the density is smooth in each."""


@cache
def histograms(n: int, context: Context) -> Floats:
    """By replica and bin: the number of gaps, over n."""
    rng = context.rng("gap histogram", n)

    def replica() -> Floats:
        offline = uniform_points(n, rng)
        taken = closest(offline, uniform_points(round(TAU * n), rng), C / n).partner
        return np.asarray(
            np.histogram(n * np.diff(np.sort(np.delete(offline, taken[taken >= 0]))), EDGES)[0] / n
        )

    return np.array([replica() for _ in range(context.pick(50, 100, 100))])


def simulate(density: Callable[[Floats], object], context: Context) -> Evidence:
    n = context.pick(20_000, 400_000, 2_000_000)
    nodes, weights = gauss_panels(EDGES, order=6)
    masses = (weights * np.asarray(density(nodes))).reshape(len(EDGES) - 1, -1).sum(axis=1)
    return limits_hold(
        "the number of gaps in a bin",
        (
            Experiment(
                {"c": C, "tau": TAU, "n": n, "from": low, "to": high}, float(mass), found, 2 / n
            )
            for low, high, mass, found in zip(
                EDGES[:-1], EDGES[1:], masses, histograms(n, context).T, strict=True
            )
        ),
    )


CLAIM = Claim(
    id="gap-equation",
    title="The equation for f describes the gaps",
    label="PDE",
    restated_by=["eq:continuous"],
    line=459,
    statement=(
        r"The number of gaps with $n$ times their length in $[a, b]$, over $n$, tends to "
        r"$\int_a^b f(x, \tau)\,dx$."
    ),
    assumptions=[
        "The equation only defines f. This checks the meaning that the paper gives it, with the "
        "library's solution, and allows a bias of 2/n."
    ],
    rests_on=["reference-residuals"],
    parts=[
        Part[Callable[[Floats], object]](
            "histogram",
            lambda x: gap_density(x, TAU, C),
            [Check(simulate, {"τ 10% low": lambda x: gap_density(x, 0.9 * TAU, C)})],
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=6,
)

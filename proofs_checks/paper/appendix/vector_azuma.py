"""Lemma 22: Azuma's inequality for vectors, on martingales whose law is known exactly."""

import math

import numpy as np
import scipy

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import binomial, mp

LINE, PLANE, NEW_AXES = "a walk on the line", "a walk on the plane", "a new axis at each step"


def tail(v: Case, norm: int = 2) -> Real:
    a = v.scale * math.sqrt(v.m)
    if v.martingale == LINE:
        return binomial(v.m, 0.5).away(v.m / 2, a / 2)
    if v.martingale == NEW_AXES:
        return float(v.m ** (1 / norm) >= a)
    # Turned by 45°, the walk on the square lattice has two independent coordinates.
    chances = scipy.stats.binom.pmf(np.arange(v.m + 1), v.m, 0.5)
    places = np.arange(-v.m, v.m + 1, 2)
    return float(chances @ (np.add.outer(places**2, places**2) / 2 >= a * a) @ chances)


AZUMA = AtMost(tail, lambda v: 2 * mp.exp(2 - v.scale**2 / 2))

CLAIM = Claim(
    id="vector-azuma",
    title="Azuma's inequality for vector martingales",
    label="lem:vectorAzuma",
    number="Lemma 22",
    line=1811,
    statement=(
        r"A martingale in $\mathbb R^d$ from $0$ with steps of norm at most $1$ has "
        r"$\mathbb P(\|X_m\| \ge a) < 2 e^2 e^{-a^2/2m}$."
    ),
    assumptions=[
        "The norm is not named. It is read as Euclidean; in the L1 norm the lemma is false, as one "
        "of the controls shows. In the cases, a is scale · √m."
    ],
    parts=[
        relation(
            "the exact tail",
            AZUMA,
            grid(
                martingale=[LINE, PLANE, NEW_AXES],
                m=by_profile([9, 100], [10, 37, 1000]),
                scale=[2.4, 3, 4, 6, 9],
            ),
            {
                "the L1 norm": AtMost(lambda v: tail(v, norm=1), AZUMA.right),
                "a²/m for a²/2m": AZUMA.below(lambda v: 2 * mp.exp(2 - v.scale**2)),
            },
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)

"""State the paper's Lemma 22, Azuma's inequality for vector martingales, and prove it from
Pinelis's inequality.
"""

from functools import partial

import numpy as np
import scipy

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.randomness import Outcomes
from proofs_checks.proving.reading import Method
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

LINE, PLANE, NEW_AXES = "a walk on the line", "a walk on the plane", "a new axis at each step"


def distance(order: int, v: Case) -> Outcomes:
    """Return the exact law of a test martingale's distance from the origin after m steps of length
    s. ``order`` is 2 for the Euclidean norm and 1 for the L1 norm; the walk on the plane is always
    measured in the Euclidean norm.
    """
    if v.martingale == NEW_AXES:
        return Outcomes(np.array([v.s * v.m ** (1 / order)]), np.ones(1))
    chances = scipy.stats.binom.pmf(np.arange(v.m + 1), v.m, 0.5)
    places = v.s * np.arange(-v.m, v.m + 1, 2.0)
    if v.martingale == LINE:
        return Outcomes(abs(places), chances)
    # Turned by 45°, the walk on the square lattice has two independent coordinates.
    return Outcomes(np.sqrt(np.add.outer(places**2, places**2) / 2), np.outer(chances, chances))


def exact_tails(order: int) -> Method:
    """Return a check of a tail bound on three martingales whose laws are known exactly. ``order``
    selects the norm: 2 for the Euclidean norm, and 1 for the L1 norm.
    """
    cases = grid(
        martingale=[LINE, PLANE, NEW_AXES],
        m=by_profile([9, 100, 400], [10, 37, 1000]),
        a=[-100, 8, 25, 40, 60, 90, 200],
        s=[1, 1.5],
    )
    return on_instances(cases, {r"\|X_m\|": partial(distance, order)}, subject="the exact tail")


MARTINGALE = Setting(
    r"A martingale $X$ in a Euclidean space of any dimension starts at the origin, and its steps "
    r"have a norm of at most $s$. Let $0 < s \le 1$, $m \in \mathbb N$, $m > 0$ and $a > 0$."
)

PINELIS = MARTINGALE.cited(
    "pinelis",
    r"$\mathbb P(\|X_m\| \ge a) \le 2 e^{-\frac{a^2}{2 m s^2}}$.",
    exact_tails(order=2),
    {"{2 m s^2}": "{1.5 m s^2}"},
    model_controls={"the L1 norm": exact_tails(order=1)},
    cites="Pinelis's inequality for martingales in a Hilbert space",
    because="The squares of the bounds on the first m steps add up to m s².",
)

TAIL = MARTINGALE.machine(
    "lemma-22",
    r"$\mathbb P(\|X_m\| \ge a) < 2 e^2 e^{-\frac{a^2}{2m}}$.",
    by_solver(),
    {"{2m}": "{m}", r"s \le 1": r"s \le 2"},
    uses=[PINELIS],
    tested_by=exact_tails(order=2),
)

CLAIM = Claim(
    id="vector-azuma",
    title="Azuma's inequality for vector martingales",
    label="lem:vectorAzuma",
    number="Lemma 22",
    line=1811,
    assumptions=[
        "The paper does not name the norm. It is read as Euclidean; in the L1 norm the lemma is "
        "false, as one of the controls shows.",
        "The distance a is read as positive.",
    ],
    proof=[TAIL],
    expected=Verdict.PROVED,
)

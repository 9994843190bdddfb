"""Refute and correct the tail bound for the share of SMALL-FIRST's iterations that make a match,
from which the paper draws its Eq. (2).
"""

from fractions import Fraction

import numpy as np
import scipy

from geomatch.quadrature import gauss_panels
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Use, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import mp
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.paper.offline.walk_tail_proof import BOUND, ENDLESS, TAIL


def norm(v: Case) -> Interval:
    """Return bounds on the L² operator norm of the Markov kernel Π of the random walk of offline
    matching, acting on functions whose stationary mean is 0.

    The upper bound is 1. The lower bound is the norm of Π on the span of the two trial functions x
    and sinh(x/3).
    """
    c = float(v.c)
    x, weights = gauss_panels(np.append(0, c + np.arange(0, 120, 5)))
    weights, is_inside = weights * np.exp(-np.maximum(x - c, 0)), x < c
    before = np.array([x, np.sinh(x / 3)])
    # In the mean, a step multiplies exp(sx) by 1/(1 − s²) if |x| < c, and by 1/(1 + s) if x > c.
    outside = (np.exp(x / 3) * 3 / 4 - np.exp(-x / 3) * 3 / 2) / 2
    after = np.where(is_inside, [x, before[1] * 9 / 8], [x - 1, outside])
    squares = scipy.linalg.eigvalsh(
        *(functions * weights @ functions.T for functions in (after, before))
    )
    return enclosed(float(squares[-1]) ** 0.5, 1)


def at_least(v: Case, distance: float) -> Interval:
    """Return bounds on the probability that the share of matches in SMALL-FIRST's first k
    iterations is ``distance`` or more from its limit c/(c + 1). The upper bound is just 1.

    The lower bound uses this fact: at most m of the k iterations make a match if at most m offline
    points lie before the k-th online point plus c/n.
    """
    most = int(v.k * (v.c / (v.c + 1) - float(distance)))
    before = np.arange(max(0, most - 3000), most + 1)
    logs = scipy.stats.nbinom.logpmf(before, v.k, 0.5)
    logs += scipy.stats.poisson.logcdf(most - before, v.c)
    return enclosed(mp.exp(scipy.special.logsumexp(logs)), 1)


CLAIM = Claim(
    id="walk-tail",
    title="The tail bound for the walk's share of matches",
    label="sec:proofoffline",
    line=870,
    also_at=[414, 860, 862, 866, 868, 873, 875, 876, 877],
    former_ids=["walk-norm"],
    statement=(
        rf"{ENDLESS.text} The walk's kernel $\Pi$ acts on the functions of mean zero, in the "
        r"Hilbert space of its stationary law. Then $\|\Pi\| \le \frac12$. If $k \in \mathbb N$, "
        rf"$k \ge 1$ and $\delta > 0$, then ${TAIL} \le 4\, (c + 1)\, e^{{-\delta^2 k/3}}$."
    ),
    assumptions=[
        "The norm is read on functions of mean 0, as Hoeffding's inequality for chains needs. On "
        "all functions it is 1, since Π1 = 1.",
        "The probability is bounded below by the chance that at most (c/(c + 1) − δ) k offline "
        "points lie before the k-th online point plus c/n. Their number is negative binomial plus "
        "Poisson. Neither that chance nor the norm depends on n.",
    ],
    rests_on=["walk-steps", "stationary-density"],
    parts=[
        Tested(
            "the tail bound",
            on_instances(
                grid(c=[100], n=[100_000], k=[100_000], delta=[Fraction(19, 100)]),
                {TAIL.replace(r" \delta", ""): at_least},
                subject="the probability that μ_k is δ or more away from 2c/(2c + 2)",
            ),
            about=r"\mu",
            is_erratum=True,
            reads=Text.PRINTED,
        ),
        Tested(
            "the norm of the kernel",
            on_instances(
                grid(c=[1, 0.1, 5], n=[100]),
                {r"\|\Pi\|": norm},
                subject="the norm of Π on functions of mean 0",
            ),
            about=r"\Pi",
            is_erratum=True,
            reads=Text.PRINTED,
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The kernel's norm exceeds ½, and the tail bound that is drawn from it is false too. "
        "Replace the Schur test and Hoeffding's inequality by a martingale argument: k μ_k is "
        "kc/(c + 1) plus a martingale and a bounded term, and Bernstein's inequality gives the "
        "bound 4 exp(−δ²k/5) for δ ≤ 1/8 and δk ≥ 20 (c + 2). Then sum over k from 5n/6, not from "
        "n/2. Eq. (2) keeps its constants for n ≥ 6775 and n ln n ≥ 48 (c + 2)², which is all that "
        "Theorem 1 needs.",
        Severity.FAULTY_STEP,
        "all c > 0, 0 < δ ≤ 1/8 and δk ≥ 20 (c + 2)",
        use=Use(
            "Eq. (2) must follow with its printed constants, for all large n",
            "walk-share-range",
            suffices=True,
        ),
        proof=[BOUND],
    ),
    effort=8,
)

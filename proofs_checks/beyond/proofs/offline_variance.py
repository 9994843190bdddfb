"""Theorem A′: the maximum matching is asymptotically normal, with an explicit variance."""

from fractions import Fraction
from functools import cache

import numpy as np

import geomatch
from geomatch.arguments import Floats
from geomatch.precise import continuum
from proofs_checks.beyond.proofs import offline_rate, walk_means
from proofs_checks.claim import Claim, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.samples import Interval, on_samples
from proofs_checks.evidence.stated import stated
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.paper.offline import stationary_density
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.systems.small_runs import graphs, replicas

LIMITS = (
    r"The size of a maximum matching, less its mean and over $\sqrt n$, tends in law to a centred "
    r"normal variable. Its variance is $V$, or $V^\circ$ with Poisson numbers of vertices."
)
DIFFERENCES = offline_rate.HUBER + (
    r"Start $\psi$ from its stationary density. In one step $h(\psi)$, $u$ and $v$ exceed their "
    r"conditional means by $D$, $\xi$ and $\eta$. By symmetry, $\xi$ and $\eta$ can be exchanged."
)

COVARIANCES = DIFFERENCES.machine(
    "covariances",
    r"$\mathbb E[D^2] = \frac{c\, (2c^2 + 3c + 3)}{3\, (c + 1)}$, $\mathbb E[\xi^2] = \frac{2c + "
    r"1}{2c + 2}$, $\mathbb E[D \xi] = \frac{c}{2c + 2}$ and $\mathbb E[\xi \eta] = 0$.",
    walk_means.covariances,
    {"3c + 3": "3c + 2", "] = 0": "] = 0.01"},
    uses=[stationary_density.CLAIM],
)

N = 200


@cache
def half_squares(c: float, poisson: bool, context: Context) -> Floats:
    """Each has the mean Var μ/n."""
    drawn = graphs(N, N, 2 * replicas(context), context, poisson=poisson)
    sizes = np.array([geomatch.small_first(*each, c / N).size for each in drawn])
    return np.asarray((sizes[::2] - sizes[1::2]) ** 2 / (2 * N))


def variance(v: Case, context: Context, poisson: bool = False) -> Interval:
    """Capped where the tail is negligible, and widened by an empirical allowance for bias."""
    cap, bias = (16 if poisson else 5), (1 + v.c) / N
    low, high = mean_interval(np.minimum(half_squares(v.c, poisson, context), cap), 0, cap)
    return low - bias, high + bias


SIMULATED = {"V": variance, r"V^\circ": lambda v, context: variance(v, context, poisson=True)}
WIDTHS = grid(c=by_profile([1], [], [0.25, 4]))

SCALED = DIFFERENCES + r"Let $\rho = \frac{2c + 2}{(2c + 1)^3}$."

NORMAL = SCALED.argued(
    "normal-limit",
    LIMITS + r" Then $V^\circ = \rho\, (\mathbb E[D^2] + 4c\, \mathbb E[D \xi] + 2c^2\, \mathbb "
    r"E[\xi^2])$ and $V = \rho\, (\mathbb E[D^2] - 2\, \mathbb E[D \xi]^2/\mathbb E[\xi^2])$.",
    on_samples(WIDTHS, SIMULATED, premises=True),
    {"4c": "10c", r"- 2\,": r"- 9\,"},
    uses=[COVARIANCES, offline_rate.CLAIM],
    because="The walk is irreducible, and starts with a density below a multiple of the stationary "
    "one. By Birkhoff's theorem it takes n (2c + 2)/(2c + 1) steps to leading order, during which "
    "ψ, h(ψ) and the overshoot stay o(√n). To that order the two sides have n − Σξ and n − Ση "
    "points, and (2c + 1) μ° is c times their sum, less ΣD. The functional central limit theorem "
    "for stationary ergodic martingale differences makes the size and the two counts jointly "
    "normal, which gives V°. The size increases in law with both counts. So its law at fixed "
    "counts lies between those given that both are within ε√n above n, and below. As ε → 0, both "
    "tend to the normal law conditioned on the counts, which gives V. Theorem A's tail bound "
    "carries the variance to the limit.",
)

FORMULA = r"$V = \frac16 + \frac{4c - 1}{6\, (2c + 1)^4}$"

VARIANCE = SCALED.machine(
    "variance",
    FORMULA + r" and $V^\circ = \frac{2c\, (8c^2 + 12c + 3)}{3\, (2c + 1)^3}$.",
    by_sympy(premises=True),
    {"4c - 1": "4c + 1", "12c": "11c"},
    uses=[NORMAL, COVARIANCES],
)

CLAIM = Claim(
    id="offline-variance",
    title="Theorem A′: the variance of the maximum matching",
    statement=f"{LIMITS} Then {VARIANCE.statement}",
    assumptions=[f"The simulation, at n = {N}, allows the variance a bias of (1 + c)/n."],
    parts=[
        stated(
            "the library's value",
            FORMULA,
            on_instances(
                grid(c=[Fraction(1, 1000), Fraction(1, 4), 1, 4, 10**6], exact=[False, True]),
                {
                    "V": lambda v: (
                        continuum.offline_variance(Fraction(v.c))
                        if v.exact
                        else geomatch.offline_variance(float(v.c))
                    )
                },
            ),
            {"4c - 1": "4.0001c - 1"},
        )
    ],
    proof=[VARIANCE],
    expected=Verdict.SUPPORTED,
    effort=3,
)

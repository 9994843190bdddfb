"""Give a written proof of our Theorem A′: a maximum matching's size is asymptotically normal, of
known variance.

The proof rests on at least one step that is only argued in words and tested.
"""

from fractions import Fraction
from functools import cache, partial

import numpy as np

import geomatch
from geomatch.arguments import Floats
from geomatch.precise import continuum
from proofs_checks.beyond.proofs import offline_rate, walk, walk_means
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import graphs, replicas

LIMITS = Setting(
    "With $n$ uniform vertices a side and the radius $c/n$, the size of a maximum matching, less "
    r"its mean and over $\sqrt n$, tends in law to a centred normal variable. Its variance is "
    r"$V$, or $V^\circ$ with Poisson numbers of vertices. Let $c > 0$."
)
DIFFERENCES = (
    "Start SMALL-FIRST's walk from its stationary density. In one step, the function $h$ of "
    "Theorem A's proof and the two unread points exceed their conditional means by $D$, $X$ and "
    "$Y$."
)


def exact_mean(product: str, v: Case) -> float:
    return float(walk_means.covariances()[product].subs(walk_means.c, v.c))


MEANS = {
    rf"\mathbb E[{product}]": partial(exact_mean, product)
    for product in ("D^2", "X^2", "D X", "X Y")
}

COVARIANCES = (LIMITS + DIFFERENCES).argued(
    "covariances",
    r"$\mathbb E[D^2] = \frac{c\, (2c^2 + 3c + 3)}{3\, (c + 1)}$, $\mathbb E[X^2] = \frac{2c + "
    r"1}{2c + 2}$, $\mathbb E[D X] = \frac{c}{2c + 2}$ and $\mathbb E[X Y] = 0$.",
    on_instances(grid(c=[Fraction(1, 100), Fraction(1, 3), 1, 2, 50]), MEANS),
    {"3c + 3": "3c + 2", "] = 0": "] = 0.01"},
    uses=[walk.MEMORYLESS],
    because="Integrate over the two exponential distances of “memoryless”, and over the stationary "
    "density of Lemma 2.",
)

N = 200


@cache
def half_squares(c: float, poisson: bool, context: Context) -> Floats:
    """Return independent samples whose mean is the variance of a maximum matching's size, over n.

    Each is half the squared difference between the sizes on two random graphs, over n.
    """
    drawn = graphs(N, N, 2 * replicas(context), context, poisson=poisson)
    sizes = np.array([geomatch.small_first(*graph, c / N).size for graph in drawn])
    return np.asarray((sizes[::2] - sizes[1::2]) ** 2 / (2 * N))


def variance(v: Case, *, poisson: bool) -> Interval:
    """Return a confidence interval for the limiting variance of a maximum matching's size, over n.

    The simulated samples are capped where their tail is negligible. The interval is widened by (1 +
    c)/n, an empirical margin for the bias at finite n.
    """
    cap, bias = (16 if poisson else 5), (1 + v.c) / N
    low, high = mean_interval(np.minimum(half_squares(v.c, poisson, v.context), cap), 0, cap)
    return estimated(low - bias, high + bias)


SIMULATED = on_instances(
    grid(c=by_profile([1], [], [0.25, 4])),
    {"V": partial(variance, poisson=False), r"V^\circ": partial(variance, poisson=True), **MEANS},
)
RHO = r"\frac{2c + 2}{(2c + 1)^3}"

NORMAL = (LIMITS + DIFFERENCES).argued(
    "normal-limit",
    rf"$V^\circ = {RHO} (\mathbb E[D^2] + 4c\, \mathbb E[D X] + 2c^2\, \mathbb E[X^2])$ and $V = "
    rf"{RHO} (\mathbb E[D^2] - 2\, \mathbb E[D X]^2/\mathbb E[X^2])$.",
    SIMULATED,
    {"4c": "10c", r"- 2\,": r"- 9\,"},
    uses=[COVARIANCES, offline_rate.CLAIM],
    because="The walk is irreducible, and starts with a density below a multiple of the "
    "stationary one. By Birkhoff's theorem it takes n (2c + 2)/(2c + 1) steps to leading order, "
    "during which ψ, h(ψ) and the overshoot stay o(√n). To that order the two sides have n − ΣX "
    "and n − ΣY points, and (2c + 1) μ° is c times their sum, less ΣD. The functional central "
    "limit theorem for stationary ergodic martingale differences makes the size and the two "
    "counts jointly normal. X and Y can be exchanged, and are uncorrelated by “covariances”, "
    "which gives V°. The size increases in law with both counts. So its law at fixed counts lies "
    "between those given that both are within ε√n above n, and below. As ε → 0, both tend to the "
    "normal law conditioned on the counts, which gives V. The tail bound in “offline-rate” "
    "carries the variance to the limit.",
)

VARIANCE = LIMITS.machine(
    "variance",
    r"$V = \frac16 + \frac{4c - 1}{6\, (2c + 1)^4}$ and $V^\circ = \frac{2c\, (8c^2 + 12c + "
    r"3)}{3\, (2c + 1)^3}$.",
    by_sympy(),
    {"4c - 1": "4c + 1", "12c": "11c"},
    uses=[NORMAL, COVARIANCES],
    auxiliary=DIFFERENCES,
)


def from_the_library(v: Case) -> Fraction | float:
    return (
        continuum.offline_variance(Fraction(v.c))
        if v.exact
        else float(geomatch.offline_variance(float(v.c)))
    )


CLAIM = Claim(
    id="offline-variance",
    title="Theorem A′: the variance of the maximum matching",
    assumptions=[f"The simulation, at n = {N}, allows the variance a bias of (1 + c)/n."],
    parts=[
        Tested(
            "the library's value",
            on_instances(
                grid(c=[Fraction(1, 1000), Fraction(1, 4), 1, 4, 10**6], exact=[False, True]),
                {"V": from_the_library},
            ),
            {"4c - 1": "4.0001c - 1"},
            about="V",
        )
    ],
    proof=[VARIANCE],
    expected=Verdict.SUPPORTED,
    effort=3,
)

"""The exact laws of the numbers of vertices in an interval of ℓ/n, for Lemma 13 and its proof."""

from collections.abc import Callable
from math import ceil, log

from geomatch.multiprecision import Real
from geomatch.rounding import occupied
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.tails import Law, binomial, poisson
from proofs_checks.step import Setting

LARGE = grid(n=by_profile([10**6], [25_000, 10**8]), tau=by_profile([0.5], [0.1, 0.9]))
"""Below n ≈ 20,000 no interval is long enough."""

LONG = Setting(
    r"Let $n \ge 10$, $0 < \tau < 1$, $\alpha = \frac{128}{\tau^2 (1-\tau)^2}$ and $\ell \ge "
    r"\alpha \ln n$."
)


def alpha(tau: float) -> float:
    return 128 / ((1 - tau) * tau) ** 2


def shortest(v: Case) -> int:
    return ceil(alpha(v.tau) * log(v.n))


def fits(v: Case) -> bool:
    return bool(shortest(v) + 2 <= v.n)


def crowded(v: Case, ell: float) -> float:
    return float(v.tau * (1 + (1 - v.tau) / 2) * ell)


def arrivals(v: Case, ell: float) -> Law:
    return binomial(v.tau * v.n, min(1, ell / v.n))


def rounded(v: Case, ell: float) -> Law:
    """On the coarsest grid allowed, which has the fewest vertices."""
    k = ceil(2 / (v.tau * (1 - v.tau)))
    return binomial(k * ell, occupied(k))


OFFLINE: dict[str, Callable[[Case, float], Law]] = {
    "X": lambda v, ell: binomial(v.n, ell / v.n),
    "U": lambda v, ell: poisson(ell),
    "Ũ": rounded,
}


def worst_length(v: Case, tail: Callable[[int], Real], least: int) -> Real:
    """The largest tail over lengths that grow fourfold from the least."""
    return max(
        tail(least << doublings) for doublings in range(0, 40, 2) if least << doublings <= v.n
    )

"""A stable size is concentrated, and its mean moves little when the counts become Poisson."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy
import z3

from geomatch.multiprecision import Real
from proofs_checks.beyond.proofs import stability
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import binomial
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, REAL, j
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.solver import Term
from proofs_checks.proving.terms import Terms
from proofs_checks.step import Setting

STABLE = Setting(
    r"A size $\mu$ of $n \ge 1$ and $t \ge 0$ independent vertices grows by $0$ or $1$ when one is "
    r"added. With independent Poisson numbers $N$ and $T$ of vertices, of the same means, it is "
    r"$\mu^\circ$."
)


def script(theory: Theory, terms: Terms) -> Iterator[Theorem]:
    m, i, other = z3.Function("m", INT, INT, REAL), variable("i"), variable("other")
    n, t, many, arrivals = z3.Ints("n t N T")
    sides: list[tuple[Callable[[Term], Term], Term, Term, Term]] = [
        (lambda at: m(at, other), n, many, t),
        (lambda at: m(other, at), t, arrivals, many),
    ]
    for along, start, end, fixed in sides:
        rise, total = along(j + 1) - along(j), along(i + j) - along(i)
        steps = theory.assume("each vertex adds between 0 and 1", rise >= 0, rise <= 1)
        moved = theory.induction("j vertices", z3.And(total >= 0, total <= j), j, steps(j=i + j))
        yield from (moved(i=a, j=b - a, other=fixed) for a, b in [(start, end), (end, start)])
    terms.bind(m=m, n=n, t=t, N=many, T=arrivals)


COUPLING = STABLE.machine(
    "coupling",
    r"Write $m(n, t)$ for the mean of $\mu$. Then $-(n - N)_+ - (t - T)_+ \le m(N, T) - m(n, t) "
    r"\le (N - n)_+ + (T - t)_+$.",
    in_kernel(script),
    {" + (T - t)_+": ""},
    uses=[stability.CLAIM],
)


def poisson_mean(mean: int, function: Callable[[np.ndarray], np.ndarray]) -> float:
    counts = np.arange(4 * mean + 60)
    return float(scipy.stats.poisson.pmf(counts, mean) @ function(counts))


def capped(mean: int) -> float:
    return poisson_mean(mean, lambda count: np.minimum(count, mean))


# The size min(N, n) + min(T, t) attains the bound.
ON_POISSON_COUNTS = on_instances(
    grid(n=[1, 7, 400], t=[1, 100]),
    {
        r"\mathbb E[\mu]": lambda v: v.n + v.t,
        r"\mathbb E[\mu^\circ]": lambda v: capped(v.n) + capped(v.t),
        r"\mathbb E[|N - n|]": lambda v: poisson_mean(v.n, lambda count: abs(count - v.n)),
        r"\mathbb E[|T - t|]": lambda v: poisson_mean(v.t, lambda count: abs(count - v.t)),
    },
)

AVERAGED = STABLE.cited(
    "averaged",
    r"$2\, |\mathbb E[\mu^\circ] - \mathbb E[\mu]| \le \mathbb E[|N - n|] + \mathbb E[|T - t|]$.",
    ON_POISSON_COUNTS,
    {r"2\,": r"2.01\,"},
    uses=[COUPLING],
    because="Expectation is linear and monotone. A variable with the mean 0 has positive and "
    "negative parts of the same mean.",
)

SPREAD = STABLE.cited(
    "spread",
    r"$\mathbb E[|N - n|] \le \sqrt n$ and $\mathbb E[|T - t|] \le \sqrt t$.",
    ON_POISSON_COUNTS,
    {r"\sqrt n": r"0.79 \sqrt n"},
    because="The Cauchy–Schwarz inequality. A Poisson variable's variance is its mean.",
)

MEAN = STABLE.machine(
    "poisson-mean",
    r"$|\mathbb E[\mu] - \mathbb E[\mu^\circ]| \le (\sqrt n + \sqrt t)/2$.",
    by_solver(),
    {"/2": "/2.01"},
    uses=[AVERAGED, SPREAD],
)

TAIL = r"\mathbb P(|\mu - \mathbb E[\mu]| \ge \lambda)"
GAUSSIAN = rf"{TAIL} \le 2 \exp(-2 \lambda^2/(n + t))"


def in_one_half(v: Case, distance: float) -> Real:
    """The number of vertices in one half of the segment is a stable size."""
    return binomial(v.n + v.t, 0.5).away((v.n + v.t) / 2, float(distance))


CONCENTRATED = STABLE.cited(
    "mcdiarmid",
    rf"If $\lambda > 0$, then ${GAUSSIAN}$.",
    on_instances(
        grid(n=[1, 10**6], t=[0, 3], lam=[0.5, 2, 20_000]),
        {r"\mathbb P(|\mu - \mathbb E[\mu]| \ge)": in_one_half},
    ),
    {"-2 ": "-2.02 ", r"\le 2": r"\le 1.6"},
    uses=[stability.CLAIM],
    because="McDiarmid's inequality. The n + t vertices are independent, and moving one changes "
    "the size by at most 1: both sizes exceed that without it by 0 or 1.",
)

CLAIM = Claim(
    id="fixed-counts",
    title="Stable sizes: concentration, and Poisson counts",
    statement=f"{STABLE.text} Then {MEAN.statement} {CONCENTRATED.statement}",
    proof=[MEAN, CONCENTRATED],
    expected=Verdict.PROVED,
)

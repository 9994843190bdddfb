"""The proof of Lemma 5: the gaps are independent, and their number concentrates."""

from math import floor

from geomatch.rounding import occupied
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import Meanings, on_instances
from proofs_checks.evidence.tails import Law, binomial
from proofs_checks.paper.gaps.renewal_law import count_law, share
from proofs_checks.proving.sequences import unit_steps
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

CELLS = Setting(
    r"Let $n \ge 2$, $k \ge 1$, $\ell \ge 1$, $p = 1 - e^{-1/k}$ and $q = p\, e^{-(\ell-1)/k}$."
)
COUNTS = Setting(
    r"Let $n \ge 2$. Continue the cells beyond $1$, and let $S(j)$ count the gaps of length $\ell$ "
    r"among the first $j$. Besides the cell $0$, $B$ cells of the circle are occupied, with the "
    r"mean $m$. The count $F$ is $S(B)$, or one more for the gap that wraps around. $M$ is $n k p$ "
    "rounded down."
)
CASES = grid(n=[2, 60], k=[1, 2], ell=[1], lam=[3.2, 12], delta=[2, 25])


def first_gaps(v: Case) -> Law:
    return binomial(floor(v.n * v.k * occupied(v.k)), share(v.k, v.ell))


def other_cells(v: Case) -> Law:
    return binomial(v.n * v.k - 1, occupied(v.k))


def count_beyond(v: Case, threshold: float) -> float:
    mean = v.n * v.k * occupied(v.k) * share(v.k, v.ell)
    law = enumerate(count_law(v.n, v.k, v.ell))
    return float(sum(chance for count, chance in law if abs(count - mean) > float(threshold)))


def away(law: Law, distance: float) -> object:
    return law.away(law.parameters[0] * law.parameters[1], float(distance))


LAWS: Meanings = {
    r"\mathbb P(|S(M) - M q| \ge)": lambda v, distance: away(first_gaps(v), distance),
    r"\mathbb P(|B - m| \ge)": lambda v, distance: away(other_cells(v), distance),
    r"\mathbb P(|F - n k p q| >)": count_beyond,
}

CHANCES = CELLS.machine(
    "chances",
    r"$0 < p < 1$, $k p \le 1$ and $0 < q \le 1$.",
    by_solver(),
    {r"k p \le 1": r"k p \le 0.99"},
)

HOEFFDING = COUNTS.cited(
    "hoeffding",
    r"If $\lambda > 0$, then $\mathbb P(|S(M) - M q| \ge \lambda) \le 2 e^{-2\lambda^2/n}$.",
    on_instances(CASES, LAWS),
    {r"-2\lambda^2": r"-5\lambda^2"},
    uses=[CHANCES],
    because="Hoeffding's inequality. The cells are occupied independently, so the gaps are "
    "independent and geometric, and S(M) sums M ≤ n independent indicators of mean q.",
)

BERNSTEIN = COUNTS.cited(
    "bernstein",
    r"If $\delta > 0$, then $\mathbb P(|B - m| \ge \delta) \le 2 \exp\left( -\frac{\delta^2}{2 (n "
    r"+ \delta/3)} \right)$.",
    on_instances(CASES, LAWS),
    {r"2 (n + \delta/3)": "n/2"},
    uses=[CHANCES],
    because="Bernstein's inequality: B sums independent indicators, and its variance is below n.",
)

MORE_GAPS = unit_steps(COUNTS, "One more gap adds at most $1$ to the count.", "S", ("M", "B"))

NEAR = COUNTS.machine(
    "near",
    r"Here $m = n k p - p$, $M = \lfloor n k p \rfloor$, $S(B) \le F \le S(B) + 1$, $0 < p < 1$ "
    r"and $0 < q \le 1$. If $|S(M) - M q| < \lambda$ and $|B - m| < \delta$, then $|F - n k p q| "
    r"\le \lambda + \delta + 3$.",
    by_solver(),
    {r"\delta + 3": r"\delta"},
    uses=[CHANCES, MORE_GAPS],
)

UNION = COUNTS.cited(
    "union",
    r"If $\lambda > 0$ and $\delta > 0$, then $\mathbb P(|F - n k p q| > \lambda + \delta + 3) \le "
    r"\mathbb P(|S(M) - M q| \ge \lambda) + \mathbb P(|B - m| \ge \delta)$.",
    on_instances(CASES, LAWS),
    {r"\lambda + \delta + 3": "3"},
    uses=[NEAR],
    because="The union bound: by the last step, the first event lies in the union of the others.",
)

SPLIT = r"$s = \sqrt{12 n \ln n}$, $\lambda = 5s/12$ and $\delta = 19s/12 - 2$"

EXPONENTS = Setting(r"Let $n \ge 2$.").machine(
    "exponents",
    rf"If {SPLIT}, then $\lambda > 0$, $\delta > 0$, $2\lambda^2/n \ge 4 \ln n$ and "
    r"$\frac{\delta^2}{2 (n + \delta/3)} \ge 4 \ln n$.",
    by_solver(r"\ln 2"),
    {"19s/12": "18s/12"},
)

CONCENTRATES = Setting(r"Let $n \ge 2$.").machine(
    "concentrates",
    rf"If {SPLIT}, then $\mathbb P(|F - n k p q| > 2s + 1) \le 4/n^4$.",
    by_solver(r"e^{-4 \ln n}"),
    {"2s + 1": "s/4 + 1"},
    uses=[HOEFFDING, BERNSTEIN, UNION, EXPONENTS],
)

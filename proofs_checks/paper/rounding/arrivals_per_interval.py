"""The proof of Lemma 13: no interval has too many arrivals."""

from collections.abc import Callable
from math import log

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.relations import AtMost, Equal, relation
from proofs_checks.evidence.tails import mp, union
from proofs_checks.paper.rounding.intervals import (
    LARGE,
    LONG,
    alpha,
    arrivals,
    crowded,
    fits,
    shortest,
    worst_length,
)
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

CROWDED = r"\tau (1 + \frac{1 - \tau}{2})"


def full_cell(width: float) -> AtMost:
    return AtMost(
        lambda v: union(v.n, arrivals(v, 1).at_least(1 + width * log(v.n))), lambda v: 1 / v.n**2
    )


PER_CELL = Claim(
    id="arrivals-per-cell",
    title="No cell of length 1/n has many arrivals",
    label="eq:endintery_t",
    line=958,
    statement=(
        r"Some $[i/n, (i+1)/n]$ holds $1 + 4 \ln n$ arrivals or more with probability at "
        r"most $1/n^2$."
    ),
    parts=[
        relation(
            "the chance of a full cell",
            full_cell(4),
            grid(n=by_profile([10, 20, 10**4], [*range(30, 200, 10), 10**8]), tau=[0.1, 0.5, 0.9]),
            {"ln n/2 for 4 ln n": full_cell(0.5)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def one_interval(divisor: float) -> AtMost:
    return AtMost(
        lambda v: arrivals(v, shortest(v)).at_least(crowded(v, shortest(v))),
        lambda v: mp.exp(-((1 - v.tau) ** 2) * v.tau * shortest(v) / divisor),
        given=fits,
    )


def some_interval(
    bound: Callable[[Case], float], margin: int, slack: Callable[[Case], float], share: float = 1
) -> AtMost:
    """Over ℓ whole cells and ``margin`` partial ones; ``share`` shrinks the allowed excess."""

    def chance(v: Case) -> tuple[Real, Real]:
        def tail(ell: int) -> Real:
            allowed = v.tau * ell + share * (crowded(v, ell) - v.tau * ell) + slack(v)
            return arrivals(v, ell + margin).at_least(allowed)

        return union(v.n**2, worst_length(v, tail, shortest(v)))

    return AtMost(chance, bound, given=fits)


WHOLE_CELLS = (lambda v: alpha(v.tau) / v.n**2), 0, (lambda v: 0)
ANY_ENDS = (lambda v: (alpha(v.tau) + 1) / v.n**2), 2, (lambda v: 8 * log(v.n) + 2)

INTERVAL = Claim(
    id="arrivals-per-interval",
    title="No long interval of whole cells has many arrivals",
    label="eq:boundy_tI",
    line=963,
    statement=(
        rf"An interval of $\ell \ge \alpha \ln n$ cells holds ${CROWDED} \ell$ arrivals or more "
        r"with probability at most $e^{-(1-\tau)^2 \tau \ell/12}$, and some such interval does "
        r"with probability at most $\alpha/n^2$."
    ),
    assumptions=["The source gives this label to two equations, (14) and (16); both are checked."],
    rests_on=["geometric-sum"],
    parts=[
        relation("the binomial tail", one_interval(12), LARGE, {"6 for 12": one_interval(6)}),
        relation(
            "the chance for some interval",
            some_interval(*WHOLE_CELLS),
            LARGE,
            {"a tenth of the excess": some_interval(*WHOLE_CELLS, share=0.1)},
            probability=True,
        ),
    ],
    expected=Verdict.SUPPORTED,
)

ANY_INTERVAL = Claim(
    id="arrivals-any-interval",
    title="No long interval has many arrivals",
    label="eq:boundy_tallI",
    line=982,
    statement=(
        rf"Some $[a/n, b/n]$ with $b - a \ge \alpha \ln n + 2$ holds ${CROWDED} (\lfloor b "
        r"\rfloor - \lceil a \rceil) + 8 \ln n + 2$ arrivals or more with probability at most "
        r"$(\alpha + 1)/n^2$."
    ),
    rests_on=["arrivals-per-cell", "arrivals-per-interval"],
    parts=[
        relation(
            "the chance for some interval",
            some_interval(*ANY_ENDS),
            LARGE,
            {"a twentieth of the excess": some_interval(*ANY_ENDS, share=0.05)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)


def ratio(v: Case) -> Real:
    return mp.exp(-((v.tau * (1 - v.tau)) ** 2) / 32)


def series(v: Case) -> Real:
    """Summed by repeated doubling: 1 + r + r² + … = (1 + r)(1 + r²)(1 + r⁴)…"""
    return ratio(v) ** shortest(v) * mp.fprod(1 + ratio(v) ** 2**j for j in range(40))


RATIO = LONG + r"Let $x = \tau^2 (1-\tau)^2/32$, so that $r$ is $e^{-x}$."

SERIES = Setting().cited(
    "series",
    r"If $x > 0$, then $\sum_{j=\ell}^\infty e^{-jx} = \frac{e^{-\ell x}}{1 - e^{-x}}$.",
    on_instances(grid(x=[1, 3], ell=[0, 5])),
    {r"{e^{-\ell x}}": r"{e^{-\ell x - x}}"},
    because="The geometric series, whose ratio is below 1.",
)

SMALL = RATIO.machine(
    "small",
    r"$\frac{e^{-\ell x}}{1 - e^{-x}} \le \alpha/n^4$.",
    by_solver("e^x", r"e^{-4 \ln n}"),
    {r"\alpha/n^4": r"\alpha/(5 n^4)"},
)

GEOMETRIC = Claim(
    id="geometric-sum",
    title="The sum over the lengths of intervals",
    label="eq:unionboundell",
    line=968,
    statement=(
        r"With $r = e^{-\tau^2 (1-\tau)^2/32}$ and $m = \lceil \alpha \ln n \rceil$: "
        r"$\sum_{\ell \ge m} r^\ell = \frac{r}{r - 1} r^m \le \alpha/n^4$."
    ),
    parts=[
        relation(
            "the sum",
            Equal(series, lambda v: ratio(v) ** (shortest(v) + 1) / (ratio(v) - 1)),
            grid(n=[10], tau=[0.5]),
            {},
            corrected=Equal(series, lambda v: ratio(v) ** shortest(v) / (1 - ratio(v))),
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"$\sum_{\ell \ge m} r^\ell = \frac{r^m}{1 - r} \le \alpha/n^4$.",
        "The factor r/(r − 1) is negative; it should be 1/(1 − r).",
        Severity.MISPRINT,
        "0 < τ < 1 and n ≥ 10",
        Verdict.PROVED,
        use=Use("Eq. (16) needs only the bound α/n⁴, which is proved again", "geometric-sum", True),
        proof=[SERIES, SMALL],
    ),
)

"""Lemma 21: a Poisson process has about the expected number of points."""

import math

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import mp, poisson, spread

CASES = grid(
    n=by_profile([10, 11, 100, 10**4], [*range(12, 70), 10**6, 10**8]), length=[0.01, 0.3, 1]
)


def tail(v: Case, width: float = 2) -> Real:
    return poisson(v.n * v.length).away(v.n * v.length, width * spread(v.n))


def chernoff(v: Case, sign: int) -> Real:
    return 2 * mp.exp(sign * 4 * v.n * math.log(v.n) / (2 * (v.n * v.length + 2 * spread(v.n))))


TAIL = AtMost(tail, lambda v: 2 / v.n)

LEMMA = Claim(
    id="poisson-concentration",
    title="Concentration of a Poisson process",
    label="lem:concentratinPPP",
    restated_by=["eq:numpoints"],
    number="Lemma 21",
    line=1797,
    statement=(
        r"For $n \ge 10$, the number of points in $[a, b]$ is $2\sqrt{n \ln n}$ or more away from "
        r"$n(b - a)$ with probability at most $2/n$."
    ),
    rests_on=["chernoff-sign"],
    parts=[
        relation(
            "the Poisson tail",
            TAIL,
            CASES,
            {"√(n ln n) for 2√(n ln n)": AtMost(lambda v: tail(v, 1), TAIL.right)},
            probability=True,
        )
    ],
    expected=Verdict.SUPPORTED,
)

SIGN = Claim(
    id="chernoff-sign",
    title="The Chernoff bound that proves Lemma 21",
    label="app:poisson",
    line=1805,
    statement=(
        r"The tail is at most $2 \exp\left( \frac{4 n \ln n}{2 (n |b - a| + 2\sqrt{n \ln n})} "
        r"\right)$, which is at most $2/n$."
    ),
    parts=[
        relation(
            "Chernoff's bound",
            AtMost(lambda v: chernoff(v, +1), TAIL.right),
            CASES,
            {"2/n²": AtMost(lambda v: chernoff(v, -1), lambda v: 2 / v.n**2)},
            corrected=AtMost(lambda v: chernoff(v, -1), TAIL.right),
        ),
        relation(
            "the Poisson tail",
            TAIL.below(lambda v: chernoff(v, -1)),
            CASES,
            {"twice the exponent": TAIL.below(lambda v: chernoff(v, -2))},
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The tail is at most $2 \exp\left( -\frac{4 n \ln n}{2 (n |b - a| + 2\sqrt{n \ln n})} "
        r"\right) \le 2/n$.",
        "Give the exponent a minus sign.",
        Severity.MISPRINT,
    ),
)

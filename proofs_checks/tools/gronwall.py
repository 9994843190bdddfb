"""Lemma 23: the discrete Grönwall inequality."""

from fractions import Fraction

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import mp


def largest(v: Case) -> Real:
    """The recurrence with equality. As a > 0, every admissible sequence stays strictly below it."""
    x = Fraction(v.c)
    for _ in range(v.m):
        x += v.a * x + v.b
    return mp.convert(x)


def bound(v: Case, growth: float = 1) -> Real:
    return mp.convert(v.c + v.b * min(v.m, 1 / v.a)) * mp.exp(growth * v.m * mp.convert(v.a))


GRONWALL = AtMost(largest, bound)

CLAIM = Claim(
    id="gronwall",
    title="The discrete Grönwall lemma",
    label="gronwall",
    number="Lemma 23",
    line=1903,
    statement=(
        r"If $a > 0$, $b, c \ge 0$ and $x_j < c + \sum_{i<j} (a x_i + b)$ for $j \le m$, then "
        r"$x_m < (c + b \min(m, 1/a))\, e^{am}$."
    ),
    parts=[
        relation(
            "the largest x_m",
            GRONWALL,
            grid(
                a=[Fraction(1, 1000), Fraction(1, 10), Fraction(1), Fraction(20)],
                b=[0, 1, 50],
                c=[0, 1],
                m=by_profile([0, 1, 2, 10], [3, 9, 11, 100, 1001]),
            ),
            {
                "exponent 1% lower": GRONWALL.below(lambda v: bound(v, 0.99)),
                "no term in b": GRONWALL.below(lambda v: v.c * mp.exp(v.m * mp.convert(v.a))),
            },
        )
    ],
    expected=Verdict.SUPPORTED,
)

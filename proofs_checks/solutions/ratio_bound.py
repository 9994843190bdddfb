"""CLOSEST's asymptotic competitive ratio is at least 0.9317 for every c, and its least value."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from flint import arb, ctx
from scipy.optimize import minimize_scalar

import geomatch
from geomatch.precise.continuum import matched_fraction, offline_fraction
from geomatch.precise.digits import ball
from proofs_checks.claim import Check, Claim, Part, Verdict
from proofs_checks.context import Context
from proofs_checks.findings import Counterexample, Evidence, Kind, Outcome, refutation

BOUND, LEAST = "0.9317", ("0.9317802073773", "0.9317802073774")
STATEMENT = (
    rf"For every $c > 0$, $(1 - \int f(x, 1)\,dx) \frac{{c + 1/2}}{{c}} \ge {BOUND}$. "
    rf"Its least value lies in $[{LEAST[0]}, {LEAST[1]}]$."
)

SMALL, LARGE = Fraction(1, 32), Fraction(32)
BITS = 96
NARROWEST = Fraction(1, 10**12)


@cache
def matched(c: Fraction) -> arb:
    return ball(matched_fraction(c, Fraction(1)))


def ratio(c: Fraction) -> arb:
    return matched(c) / ball(offline_fraction(c))


def worst_c() -> Fraction:
    """Only a guess, which says where to look: nothing rests on it."""
    found = minimize_scalar(lambda c: float(geomatch.competitive_ratio(c)), bracket=(1, 4, 16))
    return Fraction(f"{found.x:.7f}")


def floor_below(end: Fraction) -> arb:
    """On (0, end]: b ≤ 1 gives −ln ∫f ≥ 2c − 2c², and 1 − e^−E ≥ E − E²/2."""
    c = arb(0).union(ball(end))
    return (1 - c) * (1 - c + c * c) * (1 + 2 * c)


def floor_between(low: Fraction, high: Fraction) -> arb:
    """The matched fraction is concave in c, so it lies above its chord α + βc."""
    slope = (matched(high) - matched(low)) / ball(high - low)
    intercept = matched(low) - slope * ball(low)
    # (α + βc)(c + ½)/c is convex, so it lies above its tangent at the middle.
    middle, half_width = ball((low + high) / 2), ball((high - low) / 2)
    value = (intercept + slope * middle) * (middle + 0.5) / middle
    return value - abs(slope - intercept / (2 * middle**2)) * half_width


def floors(bound: arb) -> Iterator[arb]:
    """Lower bounds on the ratio over pieces that cover (0, ∞), refined to reach ``bound``."""
    yield floor_below(SMALL)
    yield matched(LARGE)  # it increases with c, and the offline fraction is below 1
    pending = [(SMALL, LARGE)]
    while pending:
        low, high = pending.pop()
        floor = floor_between(low, high)
        if floor >= bound or high - low < NARROWEST:
            yield floor
        else:
            pending += [(low, (low + high) / 2), ((low + high) / 2, high)]


def certify_floor(bound: str, context: Context) -> Evidence:
    with ctx.workprec(BITS):
        if ratio(c := worst_c()) < arb(bound):
            summary = f"at c = {float(c)} the ratio is {ratio(c).str(16)}, below {bound}"
            return refutation(Kind.CERTIFIED, Counterexample(summary, {"c": float(c)}))
        pieces, least = 0, arb(1)
        for floor in floors(arb(bound)):
            if not floor >= arb(bound):
                return Evidence(Kind.CERTIFIED, Outcome.UNDECIDED, "a piece stays below the bound")
            pieces, least = pieces + 1, least.min(floor)
        return Evidence(
            Kind.CERTIFIED,
            Outcome.PROVES,
            f"in ball arithmetic the ratio is at least {bound} on each of {pieces} pieces that "
            "cover (0, ∞), the two unbounded ends included",
            {"pieces": pieces, "enclosure": [least.str(16), ratio(c).str(16)]},
        )


def certify_attained(bound: str, context: Context) -> Evidence:
    """That the ratio comes down to ``bound``."""
    with ctx.workprec(BITS):
        if ratio(c := worst_c()) <= arb(bound):
            summary = f"at c = {float(c)} the ratio is {ratio(c).str(16)}"
            return Evidence(
                Kind.CERTIFIED, Outcome.PROVES, summary, {"enclosure": ratio(c).str(20)}
            )
        if all(floor > arb(bound) for floor in floors(arb(bound))):
            return refutation(Kind.CERTIFIED, Counterexample(f"the ratio stays above {bound}"))
    return Evidence(Kind.CERTIFIED, Outcome.UNDECIDED, "the bound is too near the least value")


CLAIM = Claim(
    id="ratio-bound",
    title=f"CLOSEST's competitive ratio is at least {BOUND}",
    statement=STATEMENT,
    assumptions=[
        "This concerns the ratio of the limits in Theorems 2 and 1.",
        "b is a mixture of decaying exponentials with b(0) = 1. So 0 < b ≤ 1, Taylor sums enclose "
        "it, and the matched fraction is increasing and concave in c.",
    ],
    rests_on=["f-closed-form"],
    parts=[
        Part("bound", BOUND, [Check(certify_floor, {"0.9318": "0.9318"})]),
        Part("least value, below", LEAST[0], [Check(certify_floor, {"1e-13 more": LEAST[1]})]),
        Part("least value, above", LEAST[1], [Check(certify_attained, {"1e-13 less": LEAST[0]})]),
    ],
    expected=Verdict.SUPPORTED,
)

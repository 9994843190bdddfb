"""Theorem D: CLOSEST's asymptotic competitive ratio has one minimum, and that is above 0.9317."""

from fractions import Fraction
from functools import cache

import sympy
from flint import ctx

from geomatch.precise.continuum import competitive_ratio
from geomatch.precise.digits import ball
from proofs_checks.beyond.solutions import exponent
from proofs_checks.beyond.solutions.exponent import EXPLICIT, EXPONENT, IN_BALLS, IN_FLOATS, SHAPE
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver

BOUND, LEAST = "0.9317", ("0.9317802073773", "0.9317802073774")
BEFORE, AFTER = "8.172721236795", "8.172721236797"
WORST_C = float(BEFORE) / 2

DEFINITION = r"The ratio is $r(R) = (1 - e^{-\Phi(R)}) (1 + 1/R)$."
RATIO = EXPONENT + DEFINITION
SIGNS = EXPONENT + (
    r"Let $E(R) = 1 + R\, (R + 1)\, p(R)$ and $H(R) = 2\, p(R) - (R + 1) (p(R)^2 + s(R))$."
)
R, phi, p, s = sympy.symbols("R phi p s", positive=True)

DERIVATIVES = (SIGNS + DEFINITION).machine(
    "derivatives",
    r"$\partial_R r(R) = (E(R)\, e^{-\Phi(R)} - 1)/R^2$, which has the sign of $\ln E - \Phi$. "
    r"That starts at $0$, and $\partial_R (\ln(E(R)) - \Phi(R)) = R\, H(R)/E(R)$.",
    # Only two derivatives enter, so a parabola stands for every Φ.
    by_sympy(
        {
            "R": R,
            "Phi": lambda x: phi + p * (x - R) - s * (x - R) ** 2 / 2,
            "p": lambda x: p - s * (x - R),
            "s": lambda x: s,
        }
    ),
    {r"2\, p(R)": "p(R)"},
)

NEAR_ZERO = SIGNS.machine(
    "near-zero", r"If $R \le 0.1$, then $H(R) < 0$.", by_solver(), {"0.1": "0.5"}, uses=[SHAPE]
)

UP_TO_ONE = SIGNS.machine(
    "up-to-one",
    r"If $0.1 \le R \le 1$, then $H(R) < 0$.",
    by_balls(IN_BALLS),
    {r"\le 1$": r"\le 6$"},
    uses=[EXPLICIT, SHAPE],
)

UP_TO_SEVEN = SIGNS.machine(
    "up-to-seven",
    r"If $1 \le R \le 7$, then $E(R) < e^{\Phi(R)}$.",
    by_balls(IN_BALLS),
    {"7": "8.2"},
    uses=[EXPLICIT, SHAPE],
)

FAR_TAIL = EXPONENT.cited(
    "far-tail",
    r"If $R \ge 7$, then $\frac12 \le R\, p(R) \le 0.56$ and $R^2 s(R) \le 0.56$.",
    on_instances(grid(R=[7.0, 40.0]), IN_FLOATS),
    {r"\frac12": "0.52"},
    uses=[EXPLICIT, exponent.NEAR_A_HALF],
    because="The integral is monotone, and that of 1/x² beyond R is 1/R.",
)

PAST_SEVEN = SIGNS.machine(
    "past-seven",
    r"If $R \ge 7$, then $H(R) > 0$.",
    by_solver(),
    {"> 0$.": "> 0.1$."},
    uses=[FAR_TAIL],
)

BRACKET = SIGNS.machine(
    "bracket",
    rf"$E({BEFORE}) < e^{{\Phi({BEFORE})}}$ and $E({AFTER}) > e^{{\Phi({AFTER})}}$.",
    by_balls(IN_BALLS),
    {f"E({AFTER}) >": f"E({AFTER}) <"},
    uses=[EXPLICIT],
)

VALUE = RATIO.machine(
    "least-value",
    rf"If ${BEFORE} \le R_* \le {AFTER}$, then ${LEAST[0]} \le r(R_*) \le {LEAST[1]}$.",
    by_balls(IN_BALLS),
    {LEAST[0]: "0.93178020737736", LEAST[1]: "0.93178020737734"},
    uses=[EXPLICIT, SHAPE],
)


@cache
def minimiser() -> Fraction:
    """By Newton's method on the library's ratio, which comes from another series."""
    at, step = Fraction(8), Fraction(1, 10**12)
    with ctx.workprec(256):
        for _ in range(7):
            low, middle, high = (ball(competitive_ratio((at + it) / 2)) for it in (-step, 0, step))
            shift = float((high - low) / (2 * (high + low - 2 * middle)) * ball(step))
            at -= Fraction(shift)
    return at


ONE_MINIMUM = RATIO.cited(
    "one-minimum",
    rf"The ratio strictly decreases up to one point $R_*$, and strictly increases after it. So "
    rf"$r(R) \ge r(R_*)$, and ${BEFORE} < R_* < {AFTER}$.",
    on_instances(grid(R=[0.01, 8.0, 8.3, 100.0]), {**IN_FLOATS, "R_*": lambda _: minimiser()}),
    {BEFORE: "8.1727212367965"},
    uses=[DERIVATIVES, NEAR_ZERO, UP_TO_ONE, UP_TO_SEVEN, PAST_SEVEN, BRACKET],
    because="The mean value theorem and Bolzano's theorem. ln E − Φ falls from 0 up to R = 1, is "
    "negative up to 7, and strictly increases from there, so it changes its sign once, in the "
    "bracket.",
)

CONCLUSION = RATIO.machine(
    "theorem-d",
    rf"There $c$ is $R_*/2$, with $4.086360618397 < R_*/2 < 4.086360618399$, and ${LEAST[0]} \le "
    rf"r(R_*) \le {LEAST[1]}$. For every $R$, $r(R) \ge {BOUND}$.",
    by_solver(),
    {f"{BOUND}$": "0.9318$"},
    uses=[ONE_MINIMUM, VALUE],
)

CLAIM = Claim(
    id="ratio-bound",
    title=f"Theorem D: CLOSEST's competitive ratio has one minimum, above {BOUND}",
    statement=rf"Write $R$ for $2c$, and $e^{{-\Phi(R)}}$ for the share that CLOSEST leaves "
    rf"unmatched. {DEFINITION} It strictly decreases up to one point $R_*$, and strictly increases "
    rf"after it. " + CONCLUSION.statement,
    assumptions=["This concerns the ratio of the limits in Theorems 2 and 1."],
    rests_on=["f-closed-form"],
    proof=[CONCLUSION],
    expected=Verdict.PROVED,
)

"""Give a written proof of our Theorem D: CLOSEST's limiting competitive ratio has one minimum in c,
above 0.9317.

The proof rests on at least one step that is only argued in words and tested.
"""

from fractions import Fraction
from functools import cache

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
from proofs_checks.step import Grounds

BOUND, LEAST = "0.9317", ("0.9317802073773", "0.9317802073774")
BEFORE, AFTER = "8.172721236795", "8.172721236797"
WORST_C = float(BEFORE) / 2

DEFINITION = r"Let $r(w) = (1 - e^{-\Phi(w)}) (1 + 1/w)$."
RATIO = EXPONENT + DEFINITION
SIGNS = EXPONENT + (
    r"Let $E(w) = 1 + w\, (w + 1)\, p(w)$ and $H(w) = 2\, p(w) - (w + 1) (p(w)^2 + s(w))$."
)
ON_FLOATS = on_instances(grid(R=[0.01, 0.1, 0.5, 1, 3, 6, 7, 8.172721236796, 40]), IN_FLOATS)
IN_THE_SERIES: Grounds = {
    "uses": [EXPLICIT, SHAPE],
    "needs": f"{exponent.IS_A_SERIES} {exponent.IS_MONOTONE}",
    "tested_by": ON_FLOATS,
}
"""The premises shared by the proof steps that use interval arithmetic on the Taylor series of Φ.

Here exp(−Φ(2c)) is the share of vertices that stay free. Its series is summed only at the ends of
each interval, so the steps need the series and the monotonicity of Φ, Φ′ and Φ″.
"""

DERIVATIVES = (SIGNS + DEFINITION).machine(
    "derivatives",
    r"If $R > 0$, then $\partial_R r(R) = (E(R)\, e^{-\Phi(R)} - 1)/R^2$ and $\partial_R "
    r"(\ln(E(R)) - \Phi(R)) = R\, H(R)/E(R)$.",
    by_sympy(),
    {r"2\, p(w)": "p(w)"},
    uses=[exponent.DERIVATIVES, SHAPE],
    tested_by=on_instances(grid(R=[0.5, 2]), IN_FLOATS),
)

NEAR_ZERO = SIGNS.machine(
    "near-zero", r"If $0 < R \le 0.1$, then $H(R) < 0$.", by_solver(), {"0.1": "0.5"}, uses=[SHAPE]
)

UP_TO_ONE = SIGNS.machine(
    "up-to-one",
    r"If $0.1 \le R \le 1$, then $H(R) < 0$.",
    by_balls(IN_BALLS),
    {r"\le 1$": r"\le 6$"},
    **IN_THE_SERIES,
)

UP_TO_SEVEN = SIGNS.machine(
    "up-to-seven",
    r"If $1 \le R \le 7$, then $E(R) < e^{\Phi(R)}$.",
    by_balls(IN_BALLS),
    {"7": "8.2"},
    **IN_THE_SERIES,
)

FAR_TAIL = EXPONENT.argued(
    "far-tail",
    r"If $R \ge 7$, then $\frac12 \le R\, p(R) \le 0.56$ and $R^2 s(R) \le 0.56$.",
    ON_FLOATS,
    {r"\frac12": "0.52", r"R \ge 7": r"R \ge 1"},
    uses=[EXPLICIT, exponent.NEAR_A_HALF],
    because="By “explicit” and “near-a-half”, s(x) lies between 0.5/x² and 0.56/x². Integrate "
    "that beyond R.",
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
    **IN_THE_SERIES,
)

VALUE = RATIO.machine(
    "least-value",
    rf"If ${BEFORE} \le R \le {AFTER}$, then ${LEAST[0]} \le r(R) \le {LEAST[1]}$.",
    by_balls(IN_BALLS),
    {LEAST[0]: "0.93178020737736", LEAST[1]: "0.93178020737734"},
    **IN_THE_SERIES,
)


@cache
def minimiser() -> Fraction:
    """Return the value of 2c at which the competitive ratio (the size of the online matching over
    that of a maximum matching) is least, by Newton's method.

    The ratio comes from the library, which uses a different series than the proof that this value
    tests.
    """
    at, step = Fraction(8), Fraction(1, 10**12)
    with ctx.workprec(256):
        for _ in range(7):
            low, middle, high = (
                ball(competitive_ratio((at + offset) / 2)) for offset in (-step, 0, step)
            )
            shift = float((high - low) / (2 * (high + low - 2 * middle)) * ball(step))
            at -= Fraction(shift)
    return at


LEAST_AT = RATIO + r"The function $r$ is least at $R_*$."
ONE_VALLEY = (
    r"If $0 < R < R' \le R_*$, then $r(R) > r(R')$. If $R_* \le R < R'$, then $r(R) < r(R')$."
)
AROUND_THE_MINIMUM = on_instances(
    grid(R=[0.01, 4, 8, 8.3, 100], **{"R'": [1, 8.1, 9, 200]}),
    {**IN_FLOATS, "R_*": lambda _: minimiser()},
)

ONE_MINIMUM = LEAST_AT.argued(
    "one-minimum",
    rf"{ONE_VALLEY} If $R > 0$, then $r(R) \ge r(R_*)$. Also ${BEFORE} < R_* < {AFTER}$.",
    AROUND_THE_MINIMUM,
    {BEFORE: "8.1727212367965"},
    uses=[DERIVATIVES, NEAR_ZERO, UP_TO_ONE, UP_TO_SEVEN, PAST_SEVEN, BRACKET],
    because="By “derivatives”, r′ has the sign of ln E − Φ, which starts at 0 and has the slope R "
    "H/E. So by the mean value theorem that difference falls up to R = 1, by “near-zero” and "
    "“up-to-one”. It is negative up to 7 by “up-to-seven”, and strictly increases from there by "
    "“past-seven”. By Bolzano's theorem it changes its sign once, between the two points of "
    "“bracket”.",
)

CONCLUSION = LEAST_AT.machine(
    "theorem-d",
    rf"$4.086360618397 < R_*/2 < 4.086360618399$ and ${LEAST[0]} \le r(R_*) \le {LEAST[1]}$. If "
    rf"$R > 0$, then $r(R) \ge {BOUND}$. {ONE_VALLEY}",
    by_solver(at=[{"R": "R_*"}]),
    {f"{BOUND}$": "0.9318$"},
    uses=[ONE_MINIMUM, VALUE],
    tested_by=AROUND_THE_MINIMUM,
)

CLAIM = Claim(
    id="ratio-bound",
    title=f"Theorem D: the limit of the competitive ratio has one minimum, above {BOUND}",
    assumptions=[
        "The statement is about f. At R = 2c, r(R) is the limit in Theorem 2 over that in Theorem "
        "1, so it is CLOSEST's competitive ratio as far as Theorem 2 holds."
    ],
    rests_on=["f-closed-form"],
    proof=[CONCLUSION],
    expected=Verdict.SUPPORTED,
)

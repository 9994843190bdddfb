"""Give a written proof that 1 minus CLOSEST's competitive ratio falls like c² as c → 0, and like
1/√c as c → ∞.

The proof rests on at least one step that is only argued in words and tested.
"""

from fractions import Fraction

from flint import ctx

from geomatch.precise.continuum import competitive_ratio
from geomatch.precise.digits import ball
from proofs_checks.beyond.solutions import exponent
from proofs_checks.beyond.solutions.exponent import BESSEL, EXPLICIT, EXPONENT, IN_FLOATS
from proofs_checks.beyond.solutions.ratio_bound import RATIO
from proofs_checks.claim import Claim, Tested, Text, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.rates import rate
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

AT_ZERO = r"\lim_{x \to 0^+} (1 - r(2x))/x^2"


def near_zero(v: Case) -> float:
    """Return (1 − competitive ratio)/c² at c = 10⁻¹², as a stand-in for its limit as c → 0.

    At so small a c, the difference from the limit is below the check's tolerance.
    """
    with ctx.workprec(256):
        return float((1 - ball(competitive_ratio(Fraction(1, 10**12)))) * 10**24)


AT_THE_ENDS = on_instances(
    grid(R=[7, 10**6]),
    {**IN_FLOATS, r"\lim_{x \to 0^+} (1 - (1 - e^{-\Phi(2x)}) (1 + 1/(2x)))/x^2": near_zero},
)

BEGINNING = Setting(
    r"Let $F(y) = y - y^2/2 + y^3/4 + \omega y^4$ and $r(w) = (1 - e^{-F(w)}) (1 + 1/w)$."
).machine("beginning", rf"${AT_ZERO} = \frac13$.", by_sympy(), {r"\frac13": r"\frac14"})

SMALL = RATIO.argued(
    "small-c",
    rf"${AT_ZERO} = \frac13$.",
    AT_THE_ENDS,
    {r"\frac13": "0.33334"},
    uses=[EXPLICIT, BEGINNING],
    because="The series in “explicit” is the F of “beginning”, up to a bounded multiple of the "
    "fourth power, and the limit there does not depend on that multiple.",
)

LOGARITHM = r"Let $L(v) = (\ln v + \gamma_{\mathrm E} + 1)/2$."
CONSTANT = r"Let $K = e^{-(1 + \gamma_{\mathrm E})/2}/\sqrt 2$."

REMAINDER = (EXPONENT + BESSEL + LOGARITHM).argued(
    "remainder",
    r"If $R > 0$, then $\Phi(R) = L(R) - \int_R^\infty (x - R) (q(x) - 1/2)/x^2\,dx$.",
    on_instances(grid(R=[3]), IN_FLOATS, tolerance=1e-8),
    {"E} + 1": "E} + 1.00001"},
    uses=[EXPLICIT],
    because="By “explicit”, Φ(R) is the integral of min(x, R) q/x², and q = (1 − exp(−x)) − (1 − "
    "u)/2. Here u is the mean of exp(−ax), where a = 4 sin²φ has a logarithm of mean 0. The "
    "integral of (1 − exp(−ax))/x up to R is ln(aR) + γ, plus that of exp(−ax)/x beyond R. "
    "Averaging over a leaves the formula.",
)

WEIGHT = Setting(r"Let $R > 0$.").machine(
    "weight",
    r"$\int_R^\infty \frac{x - R}{4 x^{5/2}}\,dx = \frac{1}{3 \sqrt R}$.",
    by_sympy(),
    {r"3 \sqrt R": r"4 \sqrt R"},
)

BETWEEN = (EXPONENT + LOGARITHM).argued(
    "between",
    r"If $R \ge 7$, then $0 \le L(R) - \Phi(R) \le \frac{1}{3 \sqrt R}$.",
    AT_THE_ENDS,
    {r"3 \sqrt R": r"5.4 \sqrt R"},
    uses=[REMAINDER, exponent.NEAR_A_HALF, WEIGHT],
    because="By “near-a-half”, the integrand in “remainder” lies between 0 and that in “weight”.",
)

LEADING = Setting(f"{LOGARITHM} {CONSTANT}").machine(
    "leading-term", r"If $R > 0$, then $e^{-L(R)} = K \sqrt{2/R}$.", by_sympy(), {"2/R": "1/R"}
)

DIGITS = Setting(CONSTANT).machine(
    "digits", r"$0.32136 \le K \le 0.32137$.", by_balls(), {"0.32136": "0.321364"}
)

ENDS = (RATIO + LOGARITHM + CONSTANT).machine(
    "both-ends",
    rf"${AT_ZERO} = \frac13$ and $0.32136 \le K \le 0.32137$. If $R \ge 7$, then $K \sqrt{{2/R}} = "
    r"e^{-L(R)} \le e^{-\Phi(R)} \le \exp(\frac{1}{3 \sqrt R} - L(R))$.",
    by_solver(),
    {r"3 \sqrt R": r"3.1 \sqrt R"},
    uses=[SMALL, BETWEEN, LEADING, DIGITS],
    tested_by=AT_THE_ENDS,
)

CLAIM = Claim(
    id="ratio-ends",
    title="The competitive ratio as c → 0 and c → ∞",
    wording="For large $c$ this gives the first two terms of the ratio. Then $r(2c) - 1 + "
    r"K/\sqrt c = O(1/c)$.",
    assumptions=[
        "At R = 2c, r(R) is the limit in Theorem 2 over that in Theorem 1. γ_E is Euler's constant."
    ],
    rests_on=["f-closed-form"],
    parts=[
        Tested(
            "the next term",
            rate(
                "the error of the two terms", "c", lambda _: [10, 10**4, 10**6], grid(), IN_FLOATS
            ),
            {"O(1/c)": "O(1/c^2)"},
            reads=Text.WORDING,
        )
    ],
    proof=[ENDS],
    expected=Verdict.SUPPORTED,
)

"""The competitive ratio tends to 1 at both ends: quickly for small c, slowly for large."""

from proofs_checks.beyond.solutions import exponent
from proofs_checks.beyond.solutions.exponent import BESSEL, EXPLICIT, EXPONENT, IN_FLOATS, SERIES
from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.balls import by_balls
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

BEGINNING = SERIES.replace(r"\infty", "3")

SMALL = Setting(
    rf"The series of $\Phi$ begins as $F(R) = {BEGINNING} + \omega R^4$, whatever $\omega$ is. Let "
    r"$r(R) = (1 - e^{-F(R)}) (1 + 1/R)$."
).machine(
    "small-c",
    r"$\lim_{c \to 0} (1 - r(2c))/c^2 = \frac13$.",
    by_sympy(),
    {r"\frac13": r"\frac14"},
    uses=[EXPLICIT],
)

LOGARITHM = r"Let $L(R) = (\ln R + \gamma + 1)/2$, with Euler's constant $\gamma$."
CONSTANT = r"Let $K = e^{-(1 + \gamma)/2}/\sqrt 2$."

REMAINDER = (EXPONENT + BESSEL + LOGARITHM).argued(
    "remainder",
    r"$\Phi(R) = L(R) - \int_R^\infty (x - R) (q(x) - 1/2)/x^2\,dx$.",
    on_instances(grid(R=[3.0]), IN_FLOATS, tolerance=1e-8),
    {r"\gamma + 1": r"\gamma + 1.00001"},
    uses=[EXPLICIT],
    because="Φ(R) is the integral of min(x, R) q/x², and q = (1 − exp(−x)) − (1 − u)/2. Here u is "
    "the mean of exp(−ax), where a = 4 sin²φ has a logarithm of mean 0. The integral of (1 − "
    "exp(−ax))/x up to R is ln(aR) + γ, plus that of exp(−ax)/x beyond R. Averaging over a leaves "
    "the formula.",
)

WEIGHT = Setting(r"Let $R > 0$.").machine(
    "weight",
    r"$\int_R^\infty \frac{x - R}{4 x^{5/2}}\,dx = \frac{1}{3 \sqrt R}$.",
    by_sympy(),
    {r"3 \sqrt R": r"4 \sqrt R"},
)

BETWEEN = (EXPONENT + LOGARITHM).cited(
    "between",
    r"If $R \ge 7$, then $0 \le L(R) - \Phi(R) \le \frac{1}{3 \sqrt R}$.",
    on_instances(grid(R=[7.0, 1e6]), IN_FLOATS),
    {r"3 \sqrt R": r"5.4 \sqrt R"},
    uses=[REMAINDER, exponent.NEAR_A_HALF, WEIGHT],
    because="The integral is monotone.",
)

UNMATCHED = (EXPONENT + LOGARITHM).machine(
    "unmatched",
    r"If $R \ge 7$, then $e^{-L(R)} \le e^{-\Phi(R)} \le \exp(\frac{1}{3 \sqrt R} - L(R))$.",
    by_solver(),
    {r"3 \sqrt R": r"3.1 \sqrt R"},
    uses=[BETWEEN],
)

LEADING = Setting(rf"Let $c > 0$. {LOGARITHM} {CONSTANT}").machine(
    "leading-term", r"$e^{-L(2c)} = K/\sqrt c$.", by_sympy(), {r"K/\sqrt c": "K/c"}
)

DIGITS = Setting(CONSTANT).machine(
    "digits", r"$0.32136 \le K \le 0.32137$.", by_balls(), {"0.32136": "0.321364"}
)

CLAIM = Claim(
    id="ratio-ends",
    title="The competitive ratio as c → 0 and c → ∞",
    statement=rf"Write $R$ for $2c$. The ratio $r(R)$ has {SMALL.statement} CLOSEST leaves the "
    rf"share $e^{{-\Phi(R)}}$ unmatched. {LOGARITHM} {UNMATCHED.statement} {CONSTANT} Here "
    rf"{LEADING.statement[:-1]} and {DIGITS.statement} So for large $c$ the ratio is $1 - K/\sqrt "
    rf"c + O(1/c)$.",
    rests_on=["f-closed-form"],
    proof=[SMALL, UNMATCHED, LEADING, DIGITS],
    expected=Verdict.SUPPORTED,
)

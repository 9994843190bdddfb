"""State and check the paper's Lemma 20: the right side Φ of the equations for the gap counts,
truncated at a longest gap, is Lipschitz on its domain.
"""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.vectors import on_vectors
from proofs_checks.paper.fluid.truncation import OF_THE_TAIL, PHI, TAIL
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT, by_norms
from proofs_checks.step import Setting
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM

TAILS = Setting(f"{TAIL} Let $c > 0$.").argued(
    "tails",
    r"$0 \le \tilde r \le 2c r$.",
    on_instances(grid(k=[1], c=[1.0], tau=[0, 0.5, 1], K=[1, 5]), OF_THE_TAIL),
    {"2c r": "1.99c r"},
    because="The weights lie in [0, 2c], so it is enough that f_k is non-negative. Where the mass "
    "is positive, the system's right side is locally Lipschitz in ℓ₁, and for f ≥ 0 it is at least "
    "−4c f. So the solution stays in the positive cone (Nagumo's theorem, in Brezis's form for "
    "Banach spaces), and its mass, which falls at the rate 2c at most, stays positive.",
)

DOMAIN = r"$\frac12 e^{-4c} \le \sum a \le 2$ and $\frac12 e^{-4c} \le \sum b \le 2$"
TO_THE_EDGES = on_vectors(
    joined(grid(k=[1], c=[1.0], tau=[1], K=[1, 40]), grid(k=[1], c=[0.05], tau=[0], K=[40])),
    [r"\frac12 e^{-4c}", r"0.51 e^{-4c}", "2"],
    OF_THE_TAIL,
)

BOUNDS = Setting(
    f"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} {TAIL} Let $c > 0$, $M = 2c$ and {PHI}. Let {DOMAIN}."
).machine(
    "lipschitz",
    r"$\|\Phi(a) - \Phi(b)\|_1 \le 14 c \|a - b\|_1$. Also $\|\Phi(a)\|_1 \le 16 c$.",
    by_norms(),
    {"14 c": "3 c", "16 c": "c/2"},
    uses=[TAILS],
    tested_by=TO_THE_EDGES,
)

LEMMA = Claim(
    id="lipschitz",
    title="The truncated system is Lipschitz",
    label="lem:lipshcitz",
    number="Lemma 20",
    line=1435,
    also_at=[1360, 1366],
    assumptions=[
        "Φ is compared at one time τ, as in the paper's proof. The lemma gives no value for the "
        "Lipschitz constant L_c; 14c will do.",
        "The paper's weight is min(ℓ/k, 2c), and its sequences end at the cut.",
        "The paper bounds each entry of Φ, and misprints their range as ℓ ≤ k n^(−1/8). The bound "
        "on the norm covers every ℓ.",
        "The paper also asks for a_ℓ ≤ 1. Our proof does not need that, so it covers the positive "
        "part of every point of the corrected domain.",
        CORRECTED_SYSTEM,
    ],
    rests_on=["denominator-lipschitz"],
    proof=[BOUNDS],
    expected=Verdict.SUPPORTED,
)

RECIPROCAL = Setting(f"{FUNCTIONS} {NON_NEGATIVE} {TAIL} Let $c > 0$, {DOMAIN}.").machine(
    "reciprocal",
    r"$\left| \frac{1}{r + \sum a} - \frac{1}{r + \sum b} \right| \le 4 e^{8c} \|a - b\|_1$.",
    by_norms(),
    {"4 e^{8c}": "3.9 e^{8c}"},
    uses=[TAILS],
    tested_by=TO_THE_EDGES,
)

DENOMINATOR = Claim(
    id="denominator-lipschitz",
    title="The reciprocal of the mass is Lipschitz on D",
    label="eq:bounddenominator",
    line=1458,
    assumptions=[CORRECTED_SYSTEM],
    proof=[RECIPROCAL],
    expected=Verdict.SUPPORTED,
)

"""Define what the claims in the proof of Lemma 6 share: the right side A of the differential
equation for the gap density f, and the set L_c of densities on which A is studied.
"""

from collections.abc import Mapping

from proofs_checks.claim import Use
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.stated import enough
from proofs_checks.evidence.vectors import on_vectors
from proofs_checks.proving.norms import FUNCTIONS, NON_NEGATIVE, WEIGHT, by_norms
from proofs_checks.step import Setting, Step

RATE = r"$A(u) = -m u - \frac{\int m u}{\int u} u + \frac{(m u) \ast u}{\int u}$"
DOMAIN = r"Let $c > 0$, $e^{-4c} \le \|a\|_1 \le 1$ and $e^{-4c} \le \|b\|_1 \le 1$."
IN_THE_DOMAIN = Setting(f"{FUNCTIONS} {NON_NEGATIVE} {DOMAIN}")
WEIGHED = Setting(f"{FUNCTIONS} {NON_NEGATIVE} {WEIGHT} {DOMAIN} Let $M = 2c$.")
WITH_A = WEIGHED + f"Let {RATE}."

NAMES = "The paper's f₁ and f₂ are written a and b."
PAPERS_WEIGHT = "The paper's weight m is min(x, 2c)."
TO_THE_EDGES = on_vectors(grid(c=[1, 0.01]), ["e^{-4c}", "1.01 e^{-4c}", "0.99", "1"])


def derived(name: str, setting: Setting, statement: str, controls: dict[str, str]) -> list[Step]:
    """Return a one-step machine proof of ``statement``, an inequality between L₁ norms of gap
    densities.

    The step is also tested numerically, on extreme members of the set L_c of densities that the
    paper's Lemma 6 allows.
    """
    return [setting.machine(name, statement, by_norms(), controls, tested_by=TO_THE_EDGES)]


def by_the_papers_route(controls: Mapping[str, str]) -> Use:
    """Return the check that the paper's Eq. (37), with all our corrections, still shows that the
    equation for the gap density is Lipschitz. Its five terms must bound the difference, and add up
    to the corrected constant.
    """
    return enough(
        "Grönwall's lemma needs A to be Lipschitz. With the other corrections, the five terms of "
        "Eq. (37) give lip_c = 2c (1 + 4 exp(4c) + 2 exp(8c))",
        rf"{WITH_A.text} Let $d = \|a - b\|_1$. Then $\|A(a) - A(b)\|_1 \le \|m a - m b\|_1 + "
        r"e^{8c} d\, (\int m a) (\int a) + e^{4c} \|(\int m a)\, a - (\int m b)\, b\|_1 + e^{8c} "
        r"d\, (\int (m a) \ast a) + e^{4c} \|(m a) \ast a - (m b) \ast b\|_1 \le 2c\, (1 + 4 "
        r"e^{4c} + 2 e^{8c})\, d$.",
        TO_THE_EDGES,
        controls,
    )

"""Refute and correct the last step in the proof of Proposition 2, which adds up the error bounds of
Lemmas 14 to 17.
"""

from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.proving.expressions import by_sympy

CLAIM = erratum(
    "rounding-sum",
    "Proposition 2 as the sum of four lemmas",
    525,
    printed=r"The bounds of Lemmas 14 to 17 on the size add up to that of Proposition 2, and so do "
    r"their probabilities of failure. Then $2\sqrt{n \ln n} + \frac{20n}{k} + (\frac nk + 4\sqrt{n "
    r"\ln n}) + (2\sqrt n + 4c) \le \frac{21n}{k} + 6\sqrt{n \ln n} + 4c$. Also $\frac2n + "
    r"(e^{-2n/k^2} + \frac2n) + \frac4n + e^{-\sqrt n/(4c)} \le \frac8n + e^{-\sqrt n/(4c)} + "
    r"e^{-2n/k^2}$.",
    fix={r"\ln n} + 4c": r"\ln n} + 2\sqrt n + 4c", "/(4c)": "/(4c + 1)"},
    change="Add the 2√n of Lemma 17 to the bound of Proposition 2. In its probability write "
    "4c + 1 for 4c, as in the corrected Lemma 17.",
    severity=Severity.MISPRINT,
    holds_for="all n ≥ 10, k ≥ 1 and c > 0",
    method=on_instances(
        grid(n=[100, 10], k=[100, 1], c=[1]), subject="the sum of the four lemmas' bounds"
    ),
    controls={
        r"\ln n} + 2\sqrt n": r"\ln n} + 1.99\sqrt n",
        r"\frac8n + e^{-\sqrt n/(4c + 1)}": r"\frac8n + e^{-\sqrt n/(4c)}",
    },
    use=enough(
        "the proof of Theorem 2 needs the bound, divided by n, to tend to 21/k, and the "
        "probabilities to vanish",
        r"Let $k > 0$ and $c > 0$. Then $\lim_{n \to \infty} (21n/k + 6 \sqrt{n \ln n} + 2 \sqrt n "
        r"+ 4c)/n = 21/k$ and $\lim_{n \to \infty} (8/n + e^{-\sqrt n/(4c + 1)} + e^{-2n/k^2}) = "
        "0$.",
        by_sympy(),
        {r"2 \sqrt n": "2n"},
    ),
    reading=[
        "Only the deduction in Section 4.2 is refuted. Proposition 2 itself has room to spare in "
        "every simulation."
    ],
    also_at=[523, 914],
    rests_on=["poissonization", "rounding-step", "discarding", "gluing"],
)

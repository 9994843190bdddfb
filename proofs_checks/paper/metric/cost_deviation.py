"""Refute and correct a step in the proof of Lemma 7: the deviation δ of the cost is too small for
McDiarmid's inequality to give the stated probability.
"""

from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.proving.expressions import by_sympy

DEVIATION = erratum(
    "cost-deviation",
    "The deviation that McDiarmid's inequality needs",
    1545,
    printed=r"Let $P = \frac{4\alpha + 1}{n^2}$ and $\delta = \left( \sqrt{\frac{8\, (k + 1) \ln "
    r"n}{n}} + \frac{8 (4\alpha + 1) (k + 1)}{n^2} \right) (\alpha \ln n)^2$. Then $2 \exp\left( "
    r"-\frac{n \left( \delta - P \cdot 8 n\, (k + 1) (\alpha \ln n)^2 \right)^2}{32\, (k + 1) "
    r"(\alpha \ln n)^4} \right) \le \frac{2}{n^2}$.",
    fix={r"\frac{8\,": r"\frac{64\,", r"8 n\,": r"8\,"},
    change="Write 64 for the first 8 in δ, here and in Lemma 7. With 8, the tail is about "
    "2n^(−1/4) and not 2/n². Also drop the spare factor n from the allowance for the event E_I, so "
    "that the second term of δ cancels it.",
    severity=Severity.FAULTY_STEP,
    holds_for="all n ≥ 2 and k ≥ 1",
    subject="the exponential term",
    method=on_instances(
        grid(n=[10**12, 10**9, 10**4, 2], k=[8, 1], alpha=[2048]), subject="the exponential term"
    ),
    controls={"64": "63", r"\cdot 8\,": r"\cdot 8 n\,"},
    use=enough(
        "the proof of Theorem 3 takes k = n^(1/8), and needs δ to vanish",
        r"Let $\alpha > 0$. Then $\lim_{n \to \infty} \left( \sqrt{\frac{64\, (n^{1/8} + 1) \ln "
        r"n}{n}} + \frac{8 (4\alpha + 1) (n^{1/8} + 1)}{n^2} \right) (\alpha \ln n)^2 = 0$.",
        by_sympy(),
        {r"\ln n}{n}}": r"}{n^{1/8} (\ln n)^4}}"},
    ),
    reading=["P is the paper's bound on the probability that E_I fails. At τ = ½, α is 2048."],
    also_at=[772, 1548],
)

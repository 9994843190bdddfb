"""State and prove the paper's Lemma 21: a Poisson process has about the expected number of points
in an interval.
"""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import poisson
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

POISSON = Setting(
    r"The number $N$ of points in an interval is a Poisson variable with the mean $m$."
)

CHERNOFF = POISSON.cited(
    "chernoff",
    r"If $m \ge 0$ and $\lambda > 0$, then $\mathbb P(|N - m| \ge \lambda) \le 2 \exp\left( "
    r"-\frac{\lambda^2}{2 (m + \lambda)} \right)$.",
    on_instances(grid(m=[0.1, 10, 10**4], lam=[1, 9, 600]), {"N": lambda v: poisson(v.m)}),
    {r"2 (m + \lambda)": r"m + \lambda"},
    cites="Chernoff's bound for a Poisson variable",
    because="It needs nothing but the law of N.",
)

EXPONENT = Setting(r"Let $n \ge 10$, $0 \le m \le n$ and $\lambda = 2\sqrt{n \ln n}$.").machine(
    "exponent",
    r"$\lambda > 0$ and $\frac{\lambda^2}{2 (m + \lambda)} \ge \ln n$.",
    by_solver(r"\ln 10"),
    {r"n \ge 10": r"n \ge 8"},
)

TAIL = (POISSON + r"Let $n \ge 10$ and $0 \le m \le n$.").machine(
    "tail",
    r"$\mathbb P(|N - m| \ge 2\sqrt{n \ln n}) \le 2/n$.",
    by_solver(r"e^{-\ln n}"),
    {"2/n": "1/n"},
    uses=[CHERNOFF, EXPONENT],
    auxiliary=r"Let $\lambda = 2\sqrt{n \ln n}$.",
)

LEMMA = Claim(
    id="poisson-concentration",
    title="Concentration of a Poisson process",
    label="lem:concentratinPPP",
    restated_by=["eq:numpoints"],
    number="Lemma 21",
    line=1797,
    assumptions=[
        "The paper's process has the intensity n, so its interval [a, b] has m = n (b − a)."
    ],
    former_ids=["chernoff-sign"],
    proof=[TAIL],
    expected=Verdict.PROVED,
)

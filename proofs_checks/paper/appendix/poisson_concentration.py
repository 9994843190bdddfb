"""Lemma 21: a Poisson process has about the expected number of points."""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import poisson
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

COUNT = Setting(
    r"Let $n \ge 10$, and let $N$ be the number of points in an interval. It is a Poisson variable "
    r"whose mean is $0 \le m \le n$."
)

CHERNOFF = COUNT.cited(
    "chernoff",
    r"If $\lambda > 0$, then $\mathbb P(|N - m| \ge \lambda) \le 2 \exp\left( "
    r"-\frac{\lambda^2}{2 (m + \lambda)} \right)$.",
    on_instances(
        grid(n=[10**4], m=[0.1, 10, 10**4], lam=[1, 9, 600]),
        {r"\mathbb P(|N - m| \ge)": lambda v, distance: poisson(v.m).away(v.m, distance)},
    ),
    {r"2 (m + \lambda)": r"m + \lambda"},
    because="Chernoff's bound for a Poisson variable, which needs nothing more.",
)

EXPONENT = COUNT.machine(
    "exponent",
    r"If $\lambda = 2\sqrt{n \ln n}$, then $\lambda > 0$ and $\frac{\lambda^2}{2 (m + \lambda)} "
    r"\ge \ln n$.",
    by_solver(r"\ln 10"),
    {r"n \ge 10": r"n \ge 8"},
)

TAIL = COUNT.machine(
    "tail",
    r"If $\lambda = 2\sqrt{n \ln n}$, then $\mathbb P(|N - m| \ge \lambda) \le 2 \exp\left( "
    r"-\frac{\lambda^2}{2 (m + \lambda)} \right) \le 2/n$.",
    by_solver(r"e^{-\ln n}"),
    {"2/n": "1/n"},
    uses=[CHERNOFF, EXPONENT],
)


LEMMA = Claim(
    id="poisson-concentration",
    title="Concentration of a Poisson process",
    label="lem:concentratinPPP",
    restated_by=["eq:numpoints"],
    number="Lemma 21",
    line=1797,
    statement=(
        r"For $n \ge 10$, the number of points in $[a, b]$ is $2\sqrt{n \ln n}$ or more away from "
        r"$n(b - a)$ with probability at most $2/n$."
    ),
    former_ids=["chernoff-sign"],
    proof=[TAIL],
    expected=Verdict.PROVED,
)

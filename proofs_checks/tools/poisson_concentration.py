"""Lemma 21: a Poisson process has about the expected number of points."""

import math

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import mp, poisson, spread
from proofs_checks.proving.instances import on_instances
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


def chernoff(v: Case, sign: int) -> Real:
    return 2 * mp.exp(sign * 4 * v.n * math.log(v.n) / (2 * (v.n * v.length + 2 * spread(v.n))))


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
    rests_on=["chernoff-sign"],
    proof=[TAIL],
    expected=Verdict.PROVED,
)

SIGN = Claim(
    id="chernoff-sign",
    title="The Chernoff bound that proves Lemma 21",
    label="app:poisson",
    line=1805,
    statement=(
        r"The tail is at most $2 \exp\left( \frac{4 n \ln n}{2 (n |b - a| + 2\sqrt{n \ln n})} "
        r"\right)$, which is at most $2/n$."
    ),
    parts=[
        relation(
            "Chernoff's bound",
            AtMost(lambda v: chernoff(v, +1), lambda v: 2 / v.n),
            grid(n=[10], length=[0.01]),
            {},
            corrected=AtMost(lambda v: chernoff(v, -1), lambda v: 2 / v.n),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"The tail is at most $2 \exp\left( -\frac{4 n \ln n}{2 (n |b - a| + 2\sqrt{n \ln n})} "
        r"\right) \le 2/n$.",
        "Give the exponent a minus sign.",
        Severity.MISPRINT,
        Verdict.PROVED,
        proof=[TAIL],
    ),
)

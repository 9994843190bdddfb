"""The proof of Lemma 13: no long interval has too few offline vertices."""

from math import log

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.evidence.tails import mp
from proofs_checks.paper.rounding.intervals import (
    LARGE,
    LONG,
    OFFLINE,
    crowded,
    fits,
    shortest,
    worst_length,
)
from proofs_checks.proving.smt import by_solver

SPARSE = r"\tau (1 + \frac{1 - \tau}{2}) \ell + 16 \ln n + 6"


def sparse(v: Case, ell: int) -> float:
    return crowded(v, ell) + 16 * log(v.n) + 6


SIMPLER = LONG.machine(
    "threshold",
    rf"${SPARSE} \le (\tau + \frac{{\tau (1-\tau)}}{{2}} + (1-\tau)^2) \ell$.",
    by_solver(r"\ln 10"),
    {r"+ (1-\tau)^2)": r"+ (1-\tau)^2/10)"},
)

THRESHOLD = Claim(
    id="offline-threshold",
    title="A simpler threshold for sparse intervals",
    label="eq:boundinterUI",
    line=988,
    statement=(
        rf"For $\ell \ge \alpha \ln n$, having at most ${SPARSE}$ vertices is no more likely than "
        r"having at most $(\tau + \frac{\tau(1-\tau)}{2} + (1-\tau)^2) \ell$."
    ),
    proof=[SIMPLER],
    expected=Verdict.PROVED,
)


def lower_tail(side: str, exponent: float = 1) -> AtMost:
    def scaled_tail(v: Case, ell: int) -> object:
        decay = exponent * (v.tau * (1 - v.tau)) ** 2 / 32
        return OFFLINE[side](v, ell).at_most(sparse(v, ell)) * mp.exp(decay * ell)

    return AtMost(
        lambda v: worst_length(v, lambda ell: scaled_tail(v, ell), shortest(v)), lambda v: 1, fits
    )


def sparse_interval(name: str, side: str, symbol: str, label: str, line: int) -> Claim:
    return Claim(
        id=f"offline-{name}",
        title=f"A long interval rarely has few vertices of {side}",
        label=label,
        line=line,
        statement=(
            rf"An interval of $\ell \ge \alpha \ln n$ cells holds at most ${SPARSE}$ vertices of "
            rf"${symbol}$ with probability at most $e^{{-\tau^2 (1-\tau)^2 \ell/32}}$."
        ),
        rests_on=["offline-threshold", *["poisson-exponent"] * (side == "U")],
        parts=[
            relation(
                "the exact tail over its bound",
                lower_tail(side),
                LARGE,
                {"50 times the exponent": lower_tail(side, 50)},
            )
        ],
        expected=Verdict.SUPPORTED,
    )


UNIFORM = sparse_interval("uniform", "X", r"\mathcal X", "eq:boundXI", 1001)
POISSON = sparse_interval("poisson", "U", r"\mathcal U", "eq:boundUI", 1011)
ROUNDED = sparse_interval("rounded", "Ũ", r"\tilde{\mathcal U}_k", "eq:boundtildeUI", 1024)

"""Lemma 25: how many gaps are left."""

from fractions import Fraction
from functools import cache

from geomatch import matched_fraction
from geomatch.density.grid import Grid
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough
from proofs_checks.paper.fluid.totals import (
    INTEGRATED,
    RATES,
    READING,
    SOLUTIONS,
    START,
    by_solution,
)
from proofs_checks.step import Setting
from proofs_checks.systems import integrated


@cache
def mass(c: float, tau: float, k: int | None = None) -> float:
    """Of f, or of f_k, from the library's closed forms."""
    return float(Grid(c, k).mass(tau) if k else 1 - matched_fraction(c, tau))


MASSES: Meanings = {
    r"\int f": lambda v: mass(v.c, v.tau),
    r"\sum f_k": lambda v: mass(v.c, v.tau, v.k),
    "p_": integrated.occupied,
}
WIDTHS, TIMES = [0.1, 0.001, 1.0, 10.0], [0, 0.01, 0.5, 1]
MEASURED = by_solution(
    INTEGRATED
    | {
        "f": on_instances(grid(c=WIDTHS, tau=TIMES), MASSES),
        "f_": on_instances(grid(c=WIDTHS, k=[1, 4, 64], tau=TIMES), MASSES),
    }
)

BOUNDED = Setting(rf"{SOLUTIONS} Let $s = k p_k$ and $\tau \le 1$.").argued(
    "bounded",
    r"$k p_k e^{-2c\tau} \le \sum f_k \le k p_k$, $e^{-4c} \le \int f \le 1$ and $\int g = 1 - "
    r"\tau$. If $\tau < s$, then $\sum g_k = s - \tau$.",
    MEASURED,
    {r"\sum g_k = s": r"\sum g_k = 1"},
    uses=[START, RATES],
    because="By “start” the masses are 1 at first, and k p_k on the grid. The solutions are taken "
    "to be non-negative, with finite moments up to the third, so the derivative in τ goes under "
    "each total. By “rates” the masses of f and f_k then fall, at a relative rate of at most 2c, "
    "and Grönwall's inequality gives their bounds. For g and g_k, the mass z and the length 1 "
    "solve the two equations of “rates”. While z > 0 the coefficients are continuous, so there is "
    "no other solution.",
)

CLAIM = Claim(
    id="mass-bounds",
    title="The masses of f, f_k, g and g_k",
    label="lem:boundL_1norm",
    number="Lemma 25",
    line=1942,
    statement=(
        rf"{SOLUTIONS} Let $s = 1$ and $\tau \le 1$. Then $e^{{-4c}} \le \sum f_k \le 1$, "
        r"$e^{-4c} \le \int f \le 1$, $\sum g_k = 1 - \tau$ and $\int g = 1 - \tau$."
    ),
    assumptions=READING,
    rests_on=["total-length"],
    parts=[
        Tested(
            "mass of f_k",
            MEASURED,
            {r"\le k p_k": r"\le 0.99 k p_k", r"-2c\tau": r"-c\tau"},
            about=r"\sum f_k",
            is_erratum=True,
        ),
        Tested(
            "mass of f",
            MEASURED,
            {r"\int f \le 1": r"\int f \le 0.99", "-4c": "-c"},
            about=r"\int f",
            slack=2.1,
        ),
        Tested(
            "mass of g_k",
            MEASURED,
            {r"\sum g_k = s": r"\sum g_k = 10^{-25} + s"},
            about=r"\sum g_k",
            is_erratum=True,
        ),
        Tested("mass of g", MEASURED, {r"\int g = 1": r"\int g = 10^{-25} + 1"}, about=r"\int g"),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The grid starts with the mass k p_k < 1. So k p_k e^(−2cτ) ≤ Σf_k ≤ k p_k, and the "
        "corrected g_k has Σg_k = k p_k − τ.",
        Severity.FALSE_STATEMENT,
        "all c and k ≥ 1; τ ≤ 1 for f and f_k, and τ < k p_k for g_k",
        use=enough(
            "Lemma 6 needs the mass of f_k to stay above exp(−4c), for the large k that Theorem 2 "
            "takes",
            r"If $4ck \ge 1$ and $0 \le \tau \le 1$, then $k\, (1 - e^{-1/k})\, e^{-2c\tau} \ge "
            r"e^{-4c}$.",
            on_instances(
                grid(c=[Fraction(1, 4000), Fraction(1, 4), 10], k=[1, 500, 1000, 10**6], tau=[0, 1])
            ),
            {"4ck": "8ck"},
        ),
        proof=[BOUNDED],
    ),
    effort=8,
    shares="integrations",
)

"""Refute and correct the paper's Lemma 25, which bounds the total mass of each gap density, that
is, the number of gaps divided by n.
"""

from fractions import Fraction
from functools import cache

from geomatch import matched_fraction
from geomatch.cells import Cells
from geomatch.density.grid import Grid
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough
from proofs_checks.paper.fluid.totals import (
    CELLS_OF_G_K,
    IN_CELLS,
    INTEGRATED,
    READING,
    SOLUTIONS,
    by_solution,
    measuring,
)
from proofs_checks.paper.fluid.totals_proof import (
    CHANCE,
    GRID_START,
    GRONWALL,
    IN_THE_LIMIT,
    ON_THE_GRID,
    RATES,
    START,
)
from proofs_checks.proving.reading import shown
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems import integrated
from proofs_checks.systems.float_grid import f_k


@cache
def mass(c: float, tau: float, k: int | None = None) -> float:
    """Return the total mass of the gap density at the time τ, from the library's closed forms: that
    of f_k on the grid if k is given, and that of f in the continuum if not.
    """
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
        "f": measuring("f", grid(c=WIDTHS, tau=TIMES), MASSES),
        "f_": measuring("f_k", grid(c=WIDTHS, k=[1, 4, 64], tau=TIMES), MASSES),
    }
)

FALLING = Setting(
    r"The solution $f$ or $f_k$ has the mass $N$ at a time $\tau$, and had the mass $N_0$ at "
    r"first. The derivative of $N$ in $\tau$ is $N'$. Let $c > 0$ and $0 \le \tau \le 1$."
)
ON_F_K = on_instances(
    grid(k=[1, 8], c=[0.1, 1], tau=[0, 0.5, 1]),
    {
        "N": lambda v: mass(v.c, v.tau, v.k),
        "N_0": lambda v: mass(v.c, 0, v.k),
        "N'": lambda v: -Cells(v.k, v.c).weigh(f_k(v.k, v.c)(v.tau)).sum(),
    },
    tolerance=1e-7,  # the integration of f_k leaves out a tail of up to this mass
)

MASS_RATE = FALLING.argued(
    "mass-rate",
    r"$-2c N \le N' \le 0$.",
    ON_F_K,
    {"-2c N": "-1.99c N"},
    uses=[RATES],
    because="The solutions are taken to be non-negative, with finite moments, so the derivative "
    "in τ goes under the total. By “rates” it is minus the total of the solution times "
    "min(x, 2c), a weight between 0 and 2c.",
)

FROM_BELOW = FALLING.cited(
    "from-below",
    r"$N \ge N_0 e^{-2c\tau}$.",
    ON_F_K,
    {r"-2c\tau": r"-1.99c\tau"},
    uses=[MASS_RATE],
    needs=r"$N' \ge -2c N$.",
    cites=GRONWALL,
    because="It is applied to −N, with the constant coefficient −2c.",
)

OF_F_K = r"$k p_k e^{-2c\tau} \le \sum f_k \le k p_k \le 1$"

BOUNDED = SOLUTIONS.argued(
    "bounded",
    rf"{OF_F_K} and $e^{{-2c\tau}} \le \int f \le 1$.",
    MEASURED,
    {r"\int f \le 1": r"\int f \le 0.99", r"\le k p_k \le": r"\le 0.99 k p_k \le"},
    uses=[START, GRID_START, CHANCE, MASS_RATE, FROM_BELOW],
    because="The mass of f is 1 at first, by “start”. That of f_k is k p_k by “grid-start”, which "
    "is at most 1 by “chance”. By “mass-rate” neither grows, and “from-below” gives the lower "
    "bounds.",
)

MASS_BOUNDS = SOLUTIONS.machine(
    "lemma-25",
    rf"{OF_F_K} and $e^{{-4c}} \le \int f \le 1$. If $\tau < 1$, then $\sum g_k \le 1 - \tau$ and "
    r"$\int g = 1 - \tau$.",
    by_solver(),
    {r"\sum g_k \le": r"\sum g_k ="},
    uses=[BOUNDED, ON_THE_GRID, IN_THE_LIMIT],
    tested_by=MEASURED,
)

CLAIM = Claim(
    id="mass-bounds",
    title="The masses of f, f_k, g and g_k",
    label="lem:boundL_1norm",
    number="Lemma 25",
    line=1942,
    also_at=[1960, 2007],
    statement=shown(
        SOLUTIONS.text,
        r"$e^{-4c} \le \sum f_k \le 1$ and $e^{-4c} \le \int f \le 1$. Also $\sum g_k = 1 - \tau$ "
        r"and $\int g = 1 - \tau$.",
    ),
    assumptions=READING,
    rests_on=["total-length"],
    parts=[
        Tested(
            "mass of g_k",
            MEASURED,
            {r"\sum g_k \le 1": r"\sum g_k \le 0.99"},
            about=r"\sum g_k",
            is_erratum=True,
        ),
        Tested(
            "mass of f_k",
            MEASURED,
            {r"\le k p_k \le": r"\le 0.99 k p_k \le", r"-2c\tau": r"-c\tau"},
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
        Tested("mass of g", MEASURED, {r"\int g = 1": r"\int g = 10^{-25} + 1"}, about=r"\int g"),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "On the grid the mass starts from k p_k, which is below 1. So the lower bound for f_k "
        "should be k p_k exp(−2cτ), and for g_k only Σg_k ≤ 1 − τ holds. For g and g_k, take "
        "τ < 1. In the proof of Lemma 6 one may assume k ≥ 1/(4c), and then the printed lower "
        "bound exp(−4c) follows.",
        Severity.FALSE_STATEMENT,
        "all c > 0 and k ≥ 1; τ ≤ 1 for f and f_k, and τ < 1 for g and g_k",
        use=enough(
            "Lemma 6 needs the mass of f_k to stay above exp(−4c), for k ≥ 1/(4c); Lemma 9 needs "
            "g_k to keep the distance min(1, 1/η) from the bound on the mass in D₂; and Lemma 10 "
            "needs the mass of its step function to be at most 1",
            rf"{IN_CELLS} If $4ck \ge 1$, then $k\, (1 - e^{{-1/k}})\, e^{{-2c\tau}} \ge "
            r"e^{-4c}$. "
            r"If $\tau < 1$, then $\sum_{\ell=1}^{k\eta} g_k(\ell, \tau) + \min(1, 1/\eta) \le 2$ "
            r"and $\sum_{\ell=1}^{k\eta} g_k(\ell, \tau) \le 1$.",
            on_instances(
                joined(
                    grid(k=[1, 32], c=[0.25], eta=[1, 8], tau=[0, 0.5, 0.9]),
                    grid(k=[1, 500, 1000, 10**6], c=[Fraction(1, 4000), 0.25, 10], tau=[1]),
                ),
                CELLS_OF_G_K,
            ),
            {
                "4ck": "8ck",
                r"\min(1, 1/\eta)": "1.1",
                r"\tau) \le 1": r"\tau) \le 0.9",
            },
        ),
        proof=[MASS_BOUNDS],
    ),
    effort=8,
    shares="integrations",
)

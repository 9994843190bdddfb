"""Hold the steps that are shared by the proofs of the corrected Lemmas 24 and 25, on the total
length and the total mass of the gap densities.

For the densities g and g_k of metric matching, the mass and the length have to be bounded together,
on the gaps up to a fixed length x₀.
"""

import numpy as np

from geomatch.cells import Cells
from geomatch.equations import metric_rate
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.operator_domain import RATE
from proofs_checks.paper.fluid.totals import MEASURED, SOLUTIONS, first_cells
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

CELL = Setting(r"Let $k \ge 1$ and $p = 1 - e^{-1/k}$.")

START = Setting().machine(
    "start",
    r"$\int_0^\infty e^{-x}\,dx = 1$ and $\int_0^\infty x e^{-x}\,dx = 1$.",
    by_sympy(),
    {"x e^": "x^2 e^"},
)

CHANCE = CELL.machine("chance", r"$k p \le 1$.", by_solver(), {r"\le 1": r"\le 0.99"})

GRID_START = CELL.cited(
    "grid-start",
    r"$\sum_{j=0}^\infty k p^2 e^{-j/k} = k p$ and $\sum_{j=0}^\infty (j + 1) p^2 e^{-j/k} = 1$.",
    on_instances(grid(k=[1, 2])),
    {"= k p": "= 1"},
    needs="$0 < p < 1$.",
    cites="The geometric law has the total 1 and the mean 1/p",
    because="The chance of the value j + 1 is p (1 − p)^j, and 1 − p = exp(−1/k).",
)

LENGTHS = np.arange(1, 7) / 3

RATES = Setting(
    r"A density $a$ on the lengths $x$ has a positive mass and three finite moments. The right "
    r"side of the equation for $f$ or $f_k$ is $A$, with the weight $m$. That for $g$ or "
    rf"$g_k$ is $\Gamma$, with the denominator $z$. Let {RATE} and "
    r"$\Gamma(u) = -x u + \frac{(x u) \ast u - u}{z}$."
).argued(
    "rates",
    r"$\int A(a) = -\int m a$ and $\int x\, (a + A(a)) = \int x a$. Also $z \int "
    r"\Gamma(a) = (\int a - z) \int x a - \int a$ and $z \int x \Gamma(a) = (\int a - z) \int x\, "
    r"(x a) + (\int x a - 1) \int x a$.",
    on_instances(
        grid(z=[0.3, 2], masses=[(1, 0, 0), (0.1, 0.7, 0.4)]),
        {
            "a": lambda v: Vector(np.append(v.masses, [0.0] * 3)),
            "x": lambda v: Vector(LENGTHS),
            "m": lambda v: Vector(np.minimum(LENGTHS, 0.8)),
        },
    ),
    {r"-\int m a": r"-0.99 \int m a", r"x a - 1": r"x a - 0.99"},
    because="By Fubini's theorem, the mass of a convolution is the product of the two masses, and "
    "its length is each factor's length times the other's mass.",
)


def moment(v: Case, order: int, *, of_derivative: bool = False) -> float:
    """Return the sum of (ℓ/k)^order g_k(ℓ, τ) over ℓ ≤ k x₀, where g_k is the density of the gaps
    of ℓ grid cells between unmatched vertices.

    With ``of_derivative``, return that sum's derivative in the time τ.
    """
    cells, masses = Cells(v.k), first_cells(v.k, v.k * v.x_0, float(v.tau))
    values = metric_rate(cells, masses, 1 - v.tau) if of_derivative else masses
    return float(cells.lengths(values) ** order @ values)


MOMENTS: Meanings = {
    "N": lambda v: moment(v, 0),
    "S": lambda v: moment(v, 1),
    "Q": lambda v: moment(v, 2),
    "N'": lambda v: moment(v, 0, of_derivative=True),
    "S'": lambda v: moment(v, 1, of_derivative=True),
    r"\nu": lambda v: v.N / (1 - v.tau),
    r"\nu'": lambda v: v("N'") / (1 - v.tau) + v.N / (1 - v.tau) ** 2,
}
ON_SHORT_GAPS = on_instances(grid(k=[1, 16], x_0=[1, 12], tau=[0, 0.1, 0.9]), MOMENTS)

TRUNCATED = Setting(
    r"In the solution $g$ or $g_k$ at a time $\tau$, the gaps up to a fixed length $x_0$ have the "
    r"moments $N$, $S$ and $Q$, of the orders zero, one and two. The quotient of $N$ by $1 - \tau$ "
    r"is $\nu$. The derivatives of $N$, $S$ and $\nu$ in $\tau$ are $N'$, $S'$ and $\nu'$. Let $0 "
    r"\le \tau < 1$."
)

RESTRICTED = TRUNCATED.argued(
    "restricted",
    r"$Q \ge 0$, $N = (1 - \tau)\, \nu$, $(1 - \tau)\, \nu' = N' + \nu$, $N' \le -S + \frac{S N - "
    r"N}{1 - \tau}$ and $S' \le -Q + \frac{Q N + S^2 - S}{1 - \tau}$.",
    ON_SHORT_GAPS,
    {"S N - N": "0.99 S N - N", "S^2 - S": "0.9 S^2 - S"},
    uses=[RATES],
    because="The solution is non-negative, since its gain term is. Cut it off at x₀, and apply "
    "“rates” to what is left. That counts the gain of the gaps beyond x₀ too, so it can only be "
    "too large. The third formula is the product rule.",
)

FIRST = TRUNCATED.argued(
    "first",
    r"If $\tau = 0$, then $\nu \le 1$ and $S \le 1$.",
    ON_SHORT_GAPS,
    {r"\nu \le 1": r"\nu \le 0.95", r"S \le 1": r"S \le 0.99"},
    uses=[START, GRID_START, CHANCE],
    because="Over all lengths, g starts with the mass 1 and the length 1 by “start”, and g_k with "
    "k p_k and 1 by “grid-start”. By “chance”, k p_k ≤ 1.",
)

MASS_RATE = r"$\nu' \le \frac{S}{1 - \tau} (\nu - 1)$"
LENGTH_RATE = r"$S' \le \frac{S}{1 - \tau} (S - 1)$"

LINEAR = TRUNCATED.machine(
    "linear",
    rf"{MASS_RATE}. If $\nu \le 1$, then {LENGTH_RATE}.",
    by_solver(),
    {r"If $\nu \le 1$": r"If $\nu \le 2$", r"(\nu - 1)": r"(\nu - 1.01)"},
    uses=[RESTRICTED],
    tested_by=ON_SHORT_GAPS,
)

GRONWALL = "Grönwall's inequality, in its differential form"

SHORT_MASS = TRUNCATED.cited(
    "short-mass",
    r"$\nu \le 1$.",
    ON_SHORT_GAPS,
    {r"\nu \le 1": r"\nu \le 0.95"},
    uses=[LINEAR, FIRST],
    needs=rf"{MASS_RATE}. If $\tau = 0$, then $\nu \le 1$.",
    cites=GRONWALL,
    because="It is applied to ν − 1, with the continuous coefficient S/(1 − τ).",
)

SHORT_LENGTH = TRUNCATED.cited(
    "short-length",
    r"$S \le 1$.",
    ON_SHORT_GAPS,
    {r"S \le 1": r"S \le 0.99"},
    uses=[LINEAR, FIRST, SHORT_MASS],
    needs=rf"{LENGTH_RATE}. If $\tau = 0$, then $S \le 1$.",
    cites=GRONWALL,
    because="It is applied to S − 1, with the continuous coefficient S/(1 − τ).",
)

ON_THE_GRID = SOLUTIONS.argued(
    "grid-totals",
    r"If $\tau < 1$, then $\sum g_k \le 1 - \tau$ and $\sum x g_k \le 1$.",
    MEASURED,
    {r"\le 1 - \tau": r"\le 0.99 - \tau", r"x g_k \le 1": r"x g_k \le 0.99"},
    uses=[SHORT_MASS, SHORT_LENGTH],
    because="The bounds of “short-mass” and “short-length” do not depend on x₀. Let it grow.",
)

IN_THE_LIMIT = SOLUTIONS.argued(
    "limit-totals",
    r"If $\tau < 1$, then $\int g = 1 - \tau$ and $\int x g = 1$.",
    MEASURED,
    {r"\tau < 1": r"\tau \le 1", "x g = 1": "x g = 1 + 10^{-25}"},
    uses=[SHORT_MASS, SHORT_LENGTH, RATES, START],
    because="Given “short-mass” and “short-length”, each higher moment of the gaps up to x₀ obeys "
    "a linear differential inequality, so it is bounded up to the time τ, whatever x₀ is. Hence "
    "“rates” holds for the whole of g. It gives linear equations for ν − 1 and then for S − 1, "
    "and both start from 0 by “start”.",
)

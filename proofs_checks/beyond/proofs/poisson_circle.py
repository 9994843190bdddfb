"""Proof steps on the chance that CLOSEST leaves a vertex free, among Poisson points on a circle.

That chance solves a closed linear equation, and so nears its limit as the circle grows.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np
from flint import fmpq, fmpq_poly
from numpy.polynomial import Polynomial

from geomatch import closest
from geomatch.arguments import Floats
from geomatch.precise import survival
from proofs_checks.beyond.proofs import shielding, survivor
from proofs_checks.beyond.solutions import busy_period, f_closed_form
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.statistical import mean_interval
from proofs_checks.evidence.tails import poisson
from proofs_checks.evidence.uncertain import Interval, estimated
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.small_runs import FAR, graphs, replicas

CIRCLE = busy_period.DENSITY + (
    "On a circle, the offline vertices are a Poisson process of unit rate, arrivals come at unit "
    "rate in length and in time, and the radius is $c$. One more vertex $o$ is free, on a circle "
    "of length $l$ at the time $s$, with the probability $A(l, s)$. The circle has the length "
    r"$L$, and the time is $\tau$. Let $c > 0$, $L > 0$ and $\tau \ge 0$."
)
HALF = Fraction(1, 2)
MOST_POINTS, LONGEST = 13, 2


@cache
def _mixture(tau: Fraction) -> list[Polynomial]:
    """Return the polynomial pieces of A(L), the chance of staying free on a circle of length L.

    The points are Poisson, the radius is ½ and the time is τ. Then e^{(1+τ)L} A(L) is the sum, over
    the integers 0 ≤ m < L, of the m-th polynomial at L − m.
    """
    table = survival.table(MOST_POINTS, MOST_POINTS, Fraction(LONGEST), whole=True)
    total = fmpq_poly()
    for (n, t), transform in table.transforms.items():
        weight = tau**t / (math.factorial(n) * math.factorial(t))
        total += fmpq_poly(transform) * fmpq(*weight.as_integer_ratio())
    powers = range(table.stride - 1)
    return [
        Polynomial([float(total[shift * table.stride + p + 1] / math.factorial(p)) for p in powers])
        for shift in range(LONGEST)
    ]


def stays_free(_: Case, length: float, tau: float) -> float:
    """Return the chance that a vertex is free at the time τ, among Poisson points on a circle.

    The radius is ½. The value is a Poisson mixture of the exact recursion for fixed numbers of
    points.
    """
    length, tau = float(length), float(tau)
    pieces = enumerate(_mixture(Fraction(tau)))
    total = sum(float(piece(length - shift)) for shift, piece in pieces if shift < length)
    return total * math.exp(-length * (1 + tau))


@cache
def runs(length: float, tau: float, context: Context) -> dict[str, Floats]:
    """Simulate CLOSEST with the radius ½ on Poisson points of a circle, and return three arrays.

    "size" is the matching's size, and "short" the total by which the gaps fall short of the length
    1. "alone" says whether one extra vertex, added for this purpose only, is the only one left
    free.
    """
    found = []
    for offline, online in graphs(length, length * tau, replicas(context), context, poisson=True):
        radius = 0.5 / length
        with_o = closest(np.append(0, offline), online, radius, circle=True)
        plain = closest(offline, online, radius, circle=True)
        free = sorted(
            set(offline.tolist()) - {offline[partner] for partner in plain.partner if partner >= 0}
        )
        gaps = (
            after - before
            for before, after in zip(
                free, [*free[1:], *(place + 1 for place in free[:1])], strict=True
            )
        )
        short = sum(max(0, 1 - gap * length) for gap in gaps)
        found.append((with_o.size == len(offline) and 0 not in with_o.partner, plain.size, short))
    return dict(zip(("alone", "size", "short"), np.array(found, dtype=float).T, strict=True))


def simulated(name: str, most: float) -> Callable[[Case], Interval]:
    """Return a function that maps a test case to a confidence interval for the mean of a statistic
    of online matching, simulated on Poisson points of a circle.

    ``name`` selects the statistic among the outputs of ``runs``, and ``most`` is an upper bound on
    its values.
    """
    return lambda v: estimated(
        *mean_interval(runs(float(v.L), float(v.tau), v.context)[name], 0, most)
    )


LONG = grid(c=[HALF], L=[Fraction(3, 2)], tau=[HALF])

POISSON_WEIGHTS = (busy_period.DENSITY + r"Let $x > 0$ and $\tau > 0$.").machine(
    "poisson-weights",
    r"$\sum_{j=0}^{\infty} e^{-x} \frac{x^j}{j!}\, e^{-\tau x} \frac{(\tau x)^j}{j!} \frac{1}{j + "
    r"1} = b(x, \tau)$.",
    by_sympy(),
    {"j + 1": "j + 2"},
)

ALONE = CIRCLE.argued(
    "alone",
    r"If $L \le 2c$, then $\mathbb P(\text{o alone is free}) = b(L, \tau)$.",
    on_instances(
        grid(c=[HALF], L=[Fraction(1)], tau=[HALF]),
        {r"\mathbb P(\text{o alone is free})": simulated("alone", 1)},
    ),
    {r"= b(L": r"= 1.2\, b(L"},
    uses=[survivor.CLAIM, POISSON_WEIGHTS],
    because="While o is free every arrival is matched. So there must be as many arrivals as other "
    "vertices, j say, and then by “survivor” o is the one left with the probability 1/(j + 1). "
    "The sum over j is that of “poisson-weights”.",
)

SAVED = r"\int_0^{2c} (2c - x)\, b(x, \tau)\, A(L - x, \tau)\,dx"
MOST = FAR / 3
WITHOUT_IT = r"Without $o$, the size of CLOSEST's matching on that circle is $\nu$."

SIZE = (CIRCLE + WITHOUT_IT).cited(
    "mecke",
    r"$\mathbb E[\nu] = L\, (1 - A(L, \tau))$.",
    on_instances(LONG, {r"\mathbb E[\nu]": simulated("size", MOST), "A": stays_free}),
    {"(1 - A": "(1.1 - A"},
    cites="Mecke's formula",
    because="The size is the number of offline vertices that are not free, and the circle looks "
    "alike from every place.",
)

PAIRS = (CIRCLE + r"Without $o$, the gaps fall short of twice the radius by $Z$ in all.").argued(
    "short-gaps",
    rf"If $L > 2c$, then $\mathbb E[Z] = L {SAVED}$.",
    on_instances(LONG, {r"\mathbb E[Z]": simulated("short", MOST), "A": stays_free}),
    {"(2c - x)": "(3c - x)"},
    uses=[shielding.CLAIM, ALONE],
    because="Use Mecke's formula for pairs. By “shielding”, two added vertices at the distance x "
    "bound a gap if the end of the long arc is free and that of the short arc is alone free, "
    "whose chance is in “alone”. The arcs are independent.",
)

RATE = Setting(r"Let $c > 0$ and $x \ge 0$.").machine(
    "gap-rate", r"$2 \min(x/2, c) = 2c - (2c - x)_+$.", by_solver(), {"(2c - x)": "(c - x)"}
)

EQUATION = CIRCLE.argued(
    "dynkin",
    rf"If $L > 2c$, then $\partial_\tau A(L, \tau) = -2c\, A(L, \tau) + {SAVED}$ and $A(L, 0) = "
    "1$.",
    on_instances(LONG, {"A": stays_free}, tolerance=1e-7),
    {"-2c": "-2.001c"},
    uses=[SIZE, PAIRS, RATE],
    because="Use Dynkin's formula for the number of free vertices. It equals the number of gaps, "
    "and has the mean L A by “mecke”. A gap x receives matched arrivals at the rate in "
    "“gap-rate”, and the sum of these rates has its mean from “short-gaps”.",
)

ONE_MORE = Setting(
    r"Let $c > 0$, $\tau > 0$, $j \in \mathbb N$ and $p(i, u) = e^{-2c u} (2c u)^i / i!$."
).machine(
    "one-more",
    r"$\partial_\tau p(j + 1, \tau) = 2c\, (p(j, \tau) - p(j + 1, \tau))$.",
    by_sympy(),
    {"= 2c": "= c"},
)

MASS = (
    r"The variable $Y$ is Poisson with the mean $\Lambda$. Let $\Lambda = 2c\tau$ and "
    rf"$\Omega = {f_closed_form.MASS}$."
)

ITERATED = (CIRCLE + MASS).argued(
    "iterated",
    r"If $k \in \mathbb N$ and $2ck < L$, then $|A(L, \tau) - \Omega| \le \mathbb P(Y \ge k)$.",
    on_instances(
        grid(c=[HALF], L=[Fraction(5, 4)], tau=[HALF], k=[1]),
        {"A": stays_free, "Y": lambda v: poisson(v.Lambda)},
    ),
    {r"Y \ge k": r"Y \ge k + 4"},
    uses=[EQUATION, busy_period.TOTAL, ONE_MORE],
    because="Ω, taken as constant in L, solves the linear equation in “dynkin” from the same "
    "start. By “mass-of-b” the weight (2c − x) b has a mass of at most 2c, so Ω lies in (0, 1], "
    "which settles k = 0. For the next k, solve the equation for A − Ω by variation of constants: "
    "its size is at most the integral of 2c exp(−2c (τ − s)) times the bound for k at the time s. "
    "By “one-more”, that integral moves each term of the Poisson tail up by one.",
)

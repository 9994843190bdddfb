"""The claim that gives the grid's gap density f_k, over its sum, in closed form up to 2ck cells."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from geomatch.multiprecision import Real, working_precision
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import Value
from proofs_checks.systems import integrated
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM

STATEMENT = (
    r"At a time $\tau$, the cell $\ell$ has the share $h$ of the mass of $f_k$. A cell is occupied "
    r"with the chance $p_k$. Let $a = \ell/k$. If $a \le 2c$, then $h = \sum_{j=1}^{\ell} "
    r"e^{-a\tau} \frac{(a\tau)^{j-1}}{j!} \binom{\ell - 1}{j - 1} p_k^j (1 - p_k)^{\ell - j}$."
)

MP = working_precision(60)


@cache
def polynomial(ell: int, k: int) -> Any:
    """Return the coefficients of the polynomial P for which e^{−ℓτ/k} P(τ/k) is the share of the
    gaps between unmatched vertices that are ℓ cells long at the time τ.

    They come from solving the differential equations for one length after another, and so are
    independent of the closed form that they test. The exponential accounts for the loss of gaps, so
    P′ comes from the merging of shorter gaps alone.
    """
    start = -MP.expm1(-MP.one / k) * MP.exp(MP.mpf(1 - ell) / k)
    merges = sum(j * np.convolve(polynomial(j, k), polynomial(ell - j, k)) for j in range(1, ell))
    return np.append(start, merges / np.arange(1, ell, dtype=object))


def causal_share(v: Case) -> Real:
    time = MP.convert(v.tau) / v.k
    return MP.polyval(list(polynomial(v.ell, v.k)[::-1]), time) * MP.exp(-v.ell * time)


def cells(context: Context) -> Iterator[Case]:
    """Yield a test case for each gap of up to ⌈2ck⌉ cells, in each numerical solution on the grid.

    The longest can exceed 2c, and so lie just outside the range of the closed form.
    """
    for solution in integrated.f_k(context):
        for ell in range(1, math.ceil(2 * solution.where["c"] * solution.where["k"]) + 1):
            yield SimpleNamespace(**solution.where, ell=ell, _solution=solution)


def integrated_share(v: Case) -> Value:
    return v._solution.value(lambda f: f(v.ell) / f.mass, integrated.digits(v.context))


CONTROLS = {r"(a\tau)": r"(1.01 a\tau)", r"\binom{\ell - 1}": r"\binom{\ell}"}

CLAIM = Claim(
    id="grid-closed-form",
    title="f_k up to ℓ = 2ck in closed form",
    statement=STATEMENT,
    assumptions=[CORRECTED_SYSTEM],
    rests_on=["causal-equation"],
    parts=[
        Tested(
            "the causal system",
            on_instances(
                grid(
                    c=[15],
                    k=[1, 7],
                    tau=[Fraction(1, 7), 1],
                    ell=lambda context: range(1, context.pick(6, 14, 30) + 1),
                ),
                {"h": causal_share, "p_": integrated.occupied},
                tolerance=1e-50,
            ),
            CONTROLS,
        ),
        Tested(
            "the integrated f_k",
            on_instances(cells, {"h": integrated_share, "p_": integrated.occupied}),
            CONTROLS,
        ),
    ],
    expected=Verdict.SUPPORTED,
    effort=3,
    shares="integrations",
)

"""Define the formulas of the paper's Section 4.4, which truncates the equations for the gap counts
at the gap length n^(1/8) in order to apply Wormald's theorem.
"""

from functools import cache

from geomatch.cells import Cells
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.systems.float_grid import f_k

TAIL = (
    r"Beyond the cut at the cell $K$, $f_k$ has the mass $r$ and the weight $\tilde r$ at the "
    r"time $\tau$."
)
CORRECTED_TAIL = "The tails r and r̃ start after the cell k n^(1/8), as corrected."
CUT = r"$K = k n^{1/8}$"
PHI = r"$\Phi(u) = \frac{(m u) \ast u - (\tilde r + \sum m u) u}{r + \sum u} - m u$"
IN_THE_DOMAIN = r"$\frac12 e^{-4c} \le \sum a \le 2$"


@cache
def tails(k: int, c: float, tau: float, cut: int) -> tuple[float, float]:
    """Return the paper's r and r̃, which measure what its equations lose by ignoring the gaps that
    are longer than ``cut`` cells.

    r is the sum of the gap density f_k(ℓ, τ) over those lengths ℓ, and r̃ is the same sum weighted
    by min(ℓ/k, 2c).
    """
    f = f_k(k, c)(tau)
    return float(f[cut:].sum()), float(Cells(k, c).weigh(f)[cut:].sum())


OF_THE_TAIL: Meanings = {
    "r": lambda v: tails(v.k, v.c, v.tau, int(v.K))[0],
    r"\tilde r": lambda v: tails(v.k, v.c, v.tau, int(v.K))[1],
}

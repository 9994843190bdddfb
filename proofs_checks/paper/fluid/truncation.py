"""The system cut off at x = n^{1/8} that Section 4.4 hands to Wormald's theorem."""

from functools import cache

from geomatch.cells import Cells
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.systems.float_grid import f_k

TAIL = (
    r"From the cut at the cell $K$ on, $f_k$ has the mass $r$ and the weight $\tilde r$ at the "
    r"time $\tau$."
)
CUT = r"$K = k n^{1/8}$"
PHI = r"$\Phi(u) = \frac{(m u) \ast u - (\tilde r + \sum m u) u}{r + \sum u} - m u$"


@cache
def tails(k: int, c: float, tau: float, cell: int) -> tuple[float, float]:
    """r and r̃: the mass and the weight of f_k from this cell on."""
    f, start = f_k(k, c)(tau), max(cell - 1, 0)
    return float(f[start:].sum()), float(Cells(k, c).weigh(f)[start:].sum())


OF_THE_TAIL: Meanings = {
    "r": lambda v: tails(v.k, v.c, v.tau, int(v.K))[0],
    r"\tilde r": lambda v: tails(v.k, v.c, v.tau, int(v.K))[1],
}

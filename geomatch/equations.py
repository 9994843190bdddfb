"""The paper's equations for the gaps, written once.

They act on a density in any representation that can weigh, sum and convolve it. So the symbolic
checks and every numerical integration start from these same lines.
"""

from typing import Any, Protocol

Density = Any
Scalar = Any


class Space(Protocol):
    """A representation of densities on the half-line, or on the grid ℓ/k."""

    def weigh(self, density: Density) -> Density:
        """The product with min(x, 2c)."""

    def total(self, density: Density) -> Scalar:
        """The integral, or the sum over the grid."""

    def convolve(self, first: Density, second: Density) -> Density: ...


def cardinality_rate(space: Space, f: Density) -> Density:
    """∂f/∂τ (Theorem 2). On the grid, ∂f_k/∂τ with the misprint of Proposition 3 corrected."""
    weighted = space.weigh(f)
    mass = space.total(f)
    return space.convolve(weighted, f) / mass - weighted - f * (space.total(weighted) / mass)


def metric_rate(space: Space, g: Density, free: Scalar) -> Density:
    """∂g/∂τ (Lemma 10), with c = ∞ and ``free`` = 1 − τ.

    On the grid, Lemma 9 prints ``free`` = 1 − τ too; the share of free vertices is k p_k − τ.
    """
    weighted = space.weigh(g)
    return (space.convolve(weighted, g) - g) / free - weighted

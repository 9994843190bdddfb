"""The right sides of the paper's differential equations for the density of gaps between free
vertices.

They act on a density in any representation that can weigh, sum and convolve it. So the symbolic
checks and every numerical integration share this one transcription.
"""

from typing import Any, Protocol

Density = Any
Scalar = Any


class Space(Protocol):
    """The interface through which the paper's differential equations act on a density of gap
    lengths: multiply it by min(x, 2c), integrate it, and convolve it with another.

    Each way of storing a density, for real lengths x or on a grid, implements these operations.
    """

    def weigh(self, density: Density) -> Density:
        """Return the density times min(x, 2c), the rate at which a gap of length x receives a
        match.
        """

    def total(self, density: Density) -> Scalar:
        """Return the integral of the density over all gap lengths, or on a grid its sum."""

    def convolve(self, first: Density, second: Density) -> Density: ...


def cardinality_rate(space: Space, f: Density) -> Density:
    """Return ∂f/∂τ, the rate of change of the gap density under the radius c/n (Theorem 2).

    On a grid, return ∂f_k/∂τ with the misprint of Proposition 3 corrected.
    """
    weighted = space.weigh(f)
    mass = space.total(f)
    return space.convolve(weighted, f) / mass - weighted - f * (space.total(weighted) / mass)


def metric_rate(space: Space, g: Density, free: Scalar) -> Density:
    """Return ∂g/∂τ, the rate of change of the gap density when there is no radius (Lemma 10).

    ``space`` must have c = ∞, and ``free`` is the share of free vertices, 1 − τ. On a grid, Lemma 9
    prints 1 − τ too, but the true share is k (1 − exp(−1/k)) − τ.
    """
    weighted = space.weigh(g)
    return (space.convolve(weighted, g) - g) / free - weighted

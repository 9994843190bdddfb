"""Ways to write a gap density as finitely many numbers, so that its equation becomes ODEs."""

from abc import ABC, abstractmethod
from functools import reduce

import numpy as np

from geomatch.multiprecision import Exact, Precision, Real
from geomatch.ode.vectors import Vector, cauchy_product, delayed, vector


class Representation(ABC):
    """A way to store a density of gap lengths as a vector, with the operations that its equation
    needs.
    """

    mp: Precision
    initial: Vector
    """The vector that represents the gap density at the time τ = 0."""
    scales: Vector
    """The weights by which the ODE integrator measures its error. A gap density is stored as a
    vector of coefficients, and each weight is how far an error of 1 in one coefficient can change
    the density's value.
    """
    masses: Vector
    """The weights that give ∫ f(x) dx for a gap density f, by a dot product with the vector of
    coefficients in which f is stored.
    """
    lengths: Vector
    """The weights that give ∫ x f(x) dx, the total length of the gaps, by a dot product with the
    vector of coefficients in which the gap density f is stored.
    """

    @abstractmethod
    def weigh(self, density: Vector) -> Vector: ...

    @abstractmethod
    def convolve(self, first: Vector, second: Vector) -> Vector: ...

    @abstractmethod
    def value(self, density: Vector, x: Exact) -> Real: ...

    def total(self, density: Vector) -> Real:
        return self.mp.fdot(self.masses, density)

    def length(self, density: Vector) -> Real:
        return self.mp.fdot(self.lengths, density)


class GridCells(Representation):
    """Stores a density on the grid as its values at the gap lengths of 1, 2, …, ``cells`` cells.

    A gap forms only from shorter ones, so leaving out longer gaps does not affect the convolution.
    """

    def __init__(self, mp: Precision, k: int, cap: Real, cells: int) -> None:
        self.mp = mp
        self.p_k = -mp.expm1(-mp.one / k)
        self.lengths = vector(mp.mpf(cell) / k for cell in range(1, cells + 1))
        self.initial = vector(k * self.p_k**2 * mp.exp(mp.one / k - x) for x in self.lengths)
        self.masses = self.scales = vector([mp.one] * cells)
        self._weights = vector(min(x, cap) for x in self.lengths)

    def total(self, density: Vector) -> Real:
        return self.mp.fsum(density)

    def weigh(self, density: Vector) -> Vector:
        return density * self._weights

    def convolve(self, first: Vector, second: Vector) -> Vector:
        return delayed(self.mp, cauchy_product(self.mp, first, second))

    def value(self, density: Vector, x: Exact) -> Real:
        if x not in range(1, len(density) + 1):
            raise ValueError(
                f"the gap length in cells must be an integer in [1, {len(density)}], got {x}; "
                "integrate with a larger cells= to reach longer gaps"
            )
        return density[int(x) - 1]


class Taylor(Representation):
    """Stores a density on [0, reach] as its derivatives at x = 0.

    The reach must be at most 2c, so that the equation's weight min(x, 2c) is x throughout.
    """

    def __init__(self, mp: Precision, reach: Real, terms: int) -> None:
        self.mp, self.reach = mp, reach
        self.initial = vector(mp.mpf(-1) ** j for j in range(terms))
        self.scales = vector(reach**j / mp.factorial(j) for j in range(terms))
        self.masses = vector(scale * reach / (j + 1) for j, scale in enumerate(self.scales))
        self.lengths = vector(scale * reach**2 / (j + 2) for j, scale in enumerate(self.scales))
        self._orders = vector(range(terms))

    def weigh(self, density: Vector) -> Vector:
        return delayed(self.mp, density) * self._orders

    def convolve(self, first: Vector, second: Vector) -> Vector:
        # x^i/i! ∗ x^j/j! = x^(i+j+1)/(i+j+1)!
        return delayed(self.mp, cauchy_product(self.mp, first, second))

    def value(self, density: Vector, x: Exact) -> Real:
        place = self.mp.convert(x)
        if not 0 <= place <= self.reach:
            raise ValueError(
                f"x must be in [0, {self.mp.nstr(self.reach)}], the range of gap lengths over "
                f"which the density was computed, got {x}"
            )
        return self.mp.polyval(list((density * self.scales)[::-1]), place / self.reach)


class Kinked(Representation):
    """Stores a density on [0, 2c · pieces] as a sum of Taylor series, the i-th starting at x = 2ci.

    One series would not do, since the density has a kink at each multiple of 2c.
    """

    def __init__(self, mp: Precision, cap: Real, pieces: int, terms: int) -> None:
        self.mp, self.cap = mp, cap
        self.layers = [Taylor(mp, (pieces - i) * cap, terms) for i in range(pieces)]
        self.initial = np.append(self.layers[0].initial, [mp.zero] * (terms * (pieces - 1)))
        self.scales = np.concatenate([layer.scales for layer in self.layers])
        self.masses = np.concatenate([layer.masses for layer in self.layers])
        self.lengths = np.concatenate(
            [layer.lengths + layer.masses * (i * cap) for i, layer in enumerate(self.layers)]
        )
        # The j-th derivative grows like 4^j. Dividing that out keeps the products accurate when
        # ``weigh`` moves the centre of a series to x = 2c.
        self._growth = vector(mp.mpf(4) ** j for j in range(terms))
        self._shift = Taylor(mp, 4 * cap, terms).scales

    def weigh(self, density: Vector) -> Vector:
        # min(x, 2c) = x − (x − 2c)₊ on the first series, and 2c on the later ones.
        first, *later = np.split(density, len(self.layers))
        at_cap = cauchy_product(self.mp, (first / self._growth)[::-1], self._shift)[::-1]
        weighted = [self.layers[0].weigh(first), *(series * self.cap for series in later)]
        weighted[1] = weighted[1] - self.layers[0].weigh(at_cap * self._growth)
        return np.concatenate(weighted)

    def convolve(self, first: Vector, second: Vector) -> Vector:
        ones, others = np.split(first, len(self.layers)), np.split(second, len(self.layers))
        return np.concatenate(
            [
                reduce(np.add, (layer.convolve(ones[j], others[i - j]) for j in range(i + 1)))
                for i, layer in enumerate(self.layers)
            ]
        )

    def value(self, density: Vector, x: Exact) -> Real:
        place, parts = self.mp.convert(x), np.split(density, len(self.layers))
        return self.mp.fsum(
            layer.value(series, min(place - i * self.cap, layer.reach) if i else place)
            for i, (layer, series) in enumerate(zip(self.layers, parts, strict=True))
            if i == 0 or place > i * self.cap
        )


class Laguerre(Representation):
    """Stores a density on x ≥ 0 as its coefficients in the Laguerre functions e^{−βx} L_j(2βx).

    It serves only c = ∞, where the equation's weight min(x, 2c) is x.
    """

    def __init__(self, mp: Precision, beta: Real, terms: int) -> None:
        self.mp, self.beta = mp, beta
        ratio = (1 - beta) / (1 + beta)
        self.initial = vector(2 * beta / (1 + beta) * ratio**j for j in range(terms))
        self.scales = vector([mp.one] * terms)
        self.masses = vector((-1) ** j / beta for j in range(terms))
        self.lengths = vector((-1) ** j * (2 * j + 1) / beta**2 for j in range(terms))
        self._steps = vector((j + 1) / (2 * beta) for j in range(terms))

    def weigh(self, density: Vector) -> Vector:
        # The three-term recurrence of the Laguerre polynomials, as a difference of fluxes.
        flux = (density - np.append(density[1:], self.mp.zero)) * self._steps
        return np.asarray(flux - delayed(self.mp, flux))

    def convolve(self, first: Vector, second: Vector) -> Vector:
        product = cauchy_product(self.mp, first, second)
        return np.asarray((product - delayed(self.mp, product)) * self._steps[0])

    def value(self, density: Vector, x: Exact) -> Real:
        if not x >= 0:
            raise ValueError(f"x must be at least 0, got {x}")
        place = self.beta * self.mp.convert(x)
        polynomials = [self.mp.one, 1 - 2 * place]
        for j in range(1, len(density) - 1):
            following = (2 * j + 1 - 2 * place) * polynomials[j] - j * polynomials[j - 1]
            polynomials.append(following / (j + 1))
        return self.mp.exp(-place) * self.mp.fdot(zip(density, polynomials, strict=False))


class WithTail(Representation):
    """Stores the density of the gaps between unmatched vertices in two parts: the short gaps in
    full, as ``head`` stores them, and all longer gaps only by their count and total length.

    The short gaps must reach the length x = 2c or further. Every longer gap then receives matches
    at the same rate min(x, 2c) = 2c, so those two totals are all that the differential equation
    needs of them, and nothing is truncated.
    """

    def __init__(self, head: Representation, cap: Real, tail_mass: Real, tail_length: Real) -> None:
        self.mp, self.head, self.cap = head.mp, head, cap
        zero, one = self.mp.zero, self.mp.one
        self.initial = np.append(head.initial, [tail_mass, tail_length])
        self.scales = np.append(head.scales, [one, one])
        self.masses = np.append(head.masses, [one, zero])
        self.lengths = np.append(head.lengths, [zero, one])

    def total(self, density: Vector) -> Real:
        return self.head.total(density[:-2]) + density[-2]

    def weigh(self, density: Vector) -> Vector:
        return np.append(self.head.weigh(density[:-2]), density[-2:] * self.cap)

    def convolve(self, first: Vector, second: Vector) -> Vector:
        head = self.head.convolve(first[:-2], second[:-2])
        first_mass, second_mass = self.total(first), self.total(second)
        mass = first_mass * second_mass
        length = self.length(first) * second_mass + first_mass * self.length(second)
        return np.append(head, [mass - self.head.total(head), length - self.head.length(head)])

    def value(self, density: Vector, x: Exact) -> Real:
        return self.head.value(density[:-2], x)

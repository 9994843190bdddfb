"""The claim that the library's gap densities satisfy their differential equations, to 1e-7."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from geomatch import gap_density, grid_density
from geomatch.arguments import Floats
from geomatch.quadrature import gauss_panels
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.numbers import CaseView
from proofs_checks.evidence.uncertain import Interval, refined
from proofs_checks.proving.reading import Method

STATEMENT = (
    r"The library's gap_density or grid_density is $f$, and its weight $m$ is $\min(x, M)$. Both "
    r"are taken at a length $x$ and a time $\tau$. Each integral is found by quadrature, and the "
    r"derivative by differences. Let $M = 2c$ and $G = \frac{(m f) \ast f}{\int f}$. Then $\left| "
    r"\partial_\tau f + m f + \frac{\int m f}{\int f} f - G \right| \le 10^{-7} G$."
)

INF = math.inf


@dataclass(frozen=True)
class Case:
    """The parameters at which the library's gap density is tested against its differential
    equation: the radius parameter c, the time τ, the gap length x and, if the vertices lie on a
    grid of nk cells, k.
    """

    c: float
    tau: float
    x: float
    k: int | None = None


@dataclass(frozen=True)
class Reference:
    """The library's gap density, with its time multiplied by ``speed``.

    A speed other than 1 is a deliberate bug, which the check must reject.
    """

    speed: float = 1.0

    def __call__(self, case: Case, x: Floats, tau: float) -> Floats:
        return _density(case, x.tobytes(), self.speed * tau)


@cache
def _density(case: Case, places: bytes, tau: float) -> Floats:
    x = np.frombuffer(places)
    if case.k:
        return np.asarray(grid_density(np.rint(x * case.k), tau, case.k, case.c))
    return np.asarray(gap_density(x, tau, case.c))


def cases(context: Context) -> list[Case]:
    few = [Case(INF, 0.5, 3), Case(0.3, 0.3, 1.5, k=2)]
    more = [
        *[Case(0.01, 0.9, 0.05), Case(1, 0.6, 17.5), Case(10, 0.97, 45), Case(1000, 0.99, 2500)],
        *[Case(INF, 0.9, 300), Case(1.3, 0.95, 21, k=3), Case(INF, 0.5, 9, k=4)],
    ]
    most = [Case(c, tau, c * x) for c in (0.05, 3, 100) for tau in (0.9, 0.99) for x in (1, 5, 17)]
    return list(context.pick(few, few + more, few + more + most))


def rule(case: Case, end: float, order: int, *, mirrored: bool = False) -> tuple[Floats, Floats]:
    """Return the nodes and weights of a quadrature rule for gap lengths in (0, end).

    The panels start narrow after each of the first multiples of 2c, where the density has kinks.
    ``mirrored`` adds their mirror images, for a convolution. On a grid the rule is the plain sum.
    """
    if case.k:
        nodes = np.arange(1, round(end * case.k)) / case.k
        return nodes, np.ones(len(nodes))
    starts = [0.0] if math.isinf(case.c) else 2 * case.c * np.arange(9)
    edges = np.add.outer(starts, np.append(0, 2.0 ** np.arange(-1, 20))).ravel()
    edges = np.concatenate([edges, end - edges]) if mirrored else edges
    return gauss_panels(np.unique(np.clip(np.append(edges, end), 0, end)), order)


class EquationTerms(NamedTuple):
    """The numbers in the equation for the gap density f, at one length x and one time.

    With m = min(x, 2c), they are f, ∂f/∂τ, ∫f, ∫m f and the convolution (m f) ∗ f.
    """

    value: float
    derivative: float
    mass: float
    weight: float
    merges: float


@cache
def terms(reference: Reference, case: Case, cap: float, order: int) -> EquationTerms:
    reach = min(case.c, 1 / (1 - case.tau) ** 2)
    everywhere, weights = rule(case, 300 * (1 + reach), order)
    below, below_weights = rule(case, case.x, order, mirrored=True)
    places = np.concatenate([everywhere, below, case.x - below, [case.x]])
    sizes = np.cumsum([len(everywhere), len(below), len(below)])
    f, one, other, [here] = np.split(reference(case, places, case.tau), sizes)

    step, point = (1 - case.tau) / 100, np.array([float(case.x)])
    near = [reference(case, point, case.tau + j * step)[0] for j in (-3, -2, -1, 1, 2, 3)]
    return EquationTerms(
        value=here,
        derivative=np.dot([-1, 9, -45, 45, -9, 1], near) / (60 * step),
        mass=float(weights @ f),
        weight=float(weights @ (np.minimum(everywhere, cap) * f)),
        merges=float(below_weights @ (np.minimum(below, cap) * one * other)),
    )


def residuals(reference: Reference) -> Method:
    def term(name: str, v: CaseView) -> Interval:
        coarse, fine = (getattr(terms(reference, v.case, v.M, order), name) for order in (11, 14))
        return refined(coarse, fine, digits=16)

    meanings: Meanings = {
        "f": partial(term, "value"),
        r"\partial_\tau f": partial(term, "derivative"),
        r"\int f": partial(term, "mass"),
        r"\int m f": partial(term, "weight"),
        r"(m f) \ast f": partial(term, "merges"),
        "m": lambda v: min(v.x, v.M),
    }
    return on_instances(cases, meanings, subject="the residual", tolerance=1e-16)


CLAIM = Claim(
    id="reference-residuals",
    title="The reference densities satisfy the equations",
    statement=STATEMENT,
    assumptions=[
        "On the grid, the equations are those of Proposition 3, with ℓ′ for the misprinted ℓ "
        "inside the first sum."
    ],
    parts=[
        Tested(
            "residual",
            residuals(Reference()),
            model_controls={"time runs 0.01% fast": residuals(Reference(1.0001))},
            slack=10,
        )
    ],
    expected=Verdict.SUPPORTED,
    effort=10,
)

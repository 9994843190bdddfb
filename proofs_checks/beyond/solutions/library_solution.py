"""Test statements about a solution of the gap equations, with the library's f or g as the solution.

The library's closed forms stand in for the abstract solution that a proof step speaks of.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from geomatch import gap_density, matched_fraction
from geomatch.quadrature import gauss_panels
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.findings import Evidence, Kind, Outcome
from proofs_checks.proving.formulas import Node
from proofs_checks.proving.reading import Conclusion, Method, Said, Sentence


@cache
def density(x: float, tau: float, c: float = math.inf) -> float:
    return float(gap_density(x, tau, c))


def mass(v: Case, tau: float) -> float:
    return 1 - float(matched_fraction(float(v.c), float(tau)))


@cache
def tabulated(tau: float, c: float) -> tuple[np.ndarray, np.ndarray]:
    """Tabulate the density f(x, τ) of the gaps between unmatched vertices, for integrals against
    it.

    Return the gap lengths x that are the nodes of a quadrature rule, and f times the rule's weight
    at each.
    """
    places, weights = gauss_panels(
        np.append(2 * c * np.arange(6), 12 * c + np.array([0, 3, 8, 20, 50])), 10
    )
    return places, weights * np.asarray(gap_density(places, tau, c))


def weighted_mass(v: Case, tau: float) -> float:
    places, masses = tabulated(float(tau), float(v.c))
    return float(np.minimum(places, 2 * float(v.c)) @ masses)


IN_FLOATS: Meanings = {
    "f": lambda v, x, tau: density(float(x), float(tau), float(v.c)),
    "g": lambda v, x, tau: density(float(x), float(tau)),
    "N": mass,
    "W": weighted_mass,
}
PLACES = grid(c=[0.5], x=[0, 0.7], tau=[0, 0.5])


@cache
def _solves(setting: tuple[Node, ...], context: Context) -> bool:
    """Spot-check a proof step's "for all" hypotheses, such as that a density solves its
    differential equation, on the library's gap density. Return whether they hold at a few test
    points.
    """
    universal = [formula for formula in setting if formula.operation == "forall"]
    equations = Sentence((), tuple(Conclusion(formula, "", 1) for formula in universal))
    said = Said((), tuple(formula for formula in setting if formula not in universal), (equations,))
    return on_instances(PLACES, IN_FLOATS)(said, context).outcome is Outcome.SUPPORTS


def on_the_solution(method: Method) -> Method:
    """Wrap a check of a statement that assumes f or g to solve its equation for all x and τ.

    The wrapper tests those "for all" hypotheses once, on the library's density, and runs the check
    without them. So the check's own values, such as an integration to 30 digits, are needed at only
    a few times.
    """

    def run(said: Said, context: Context) -> Evidence:
        if not _solves(said.setting, context):
            reason = "the library's gap density does not solve the equation that is assumed"
            return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, reason)
        rest = tuple(formula for formula in said.setting if formula.operation != "forall")
        return method(replace(said, setting=rest), context)

    return run


ON_THE_SOLUTION = on_the_solution(on_instances(PLACES, IN_FLOATS))

"""Test a text whose setting says that a density solves an equation, on the library's solution."""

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
    """Places on the half-line, and the mass of f that a rule of quadrature gives to each."""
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
    universal = [each for each in setting if each.operation == "forall"]
    equations = Sentence((), tuple(Conclusion(each, "", 1) for each in universal))
    said = Said((), tuple(each for each in setting if each not in universal), (equations,))
    return on_instances(PLACES, IN_FLOATS)(said, context).outcome is Outcome.SUPPORTS


def on_the_solution(method: Method) -> Method:
    """Confirm once that the library's f or g meets each ∀ of the setting, and then leave those out.

    The method's own meanings, such as an integration to 30 digits, then need only a few times.
    """

    def run(said: Said, context: Context) -> Evidence:
        if not _solves(said.setting, context):
            reason = "the library's solution does not solve the equation that is shown"
            return Evidence(Kind.NUMERIC, Outcome.UNDECIDED, reason)
        rest = tuple(each for each in said.setting if each.operation != "forall")
        return method(replace(said, setting=rest), context)

    return run


ON_THE_SOLUTION = on_the_solution(on_instances(PLACES, IN_FLOATS))

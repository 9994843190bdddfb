"""Measure the total mass and the total gap length of the paper's four gap densities (f, f_k, g and
g_k), for the checks of Lemmas 24 and 25.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache

from geomatch.arguments import Floats
from geomatch.cells import Cells
from geomatch.multiprecision import Real
from geomatch.ode import Solution
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, Cases, by_profile, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.uncertain import UndefinedError, UnsettledError, Value
from proofs_checks.findings import Evidence, Outcome
from proofs_checks.proving.formulas import Node, UnreadableError, all_names, node
from proofs_checks.proving.reading import Method, Said
from proofs_checks.step import Setting
from proofs_checks.systems import integrated
from proofs_checks.systems.float_grid import g_k

SOLUTIONS = Setting(
    r"The solutions $f$, $f_k$, $g$ and $g_k$ are taken at a time $\tau$. Each total runs over all "
    r"lengths $x$, which on the grid are $\ell/k$. A cell is occupied with the chance $p_k$. Let "
    r"$c > 0$ and $0 \le \tau \le 1$."
)
READING = [
    "f_k solves the system that this lemma's proof uses, with ℓ′ inside the sum where "
    "Proposition 3 prints ℓ. The printed system does not conserve length.",
    "g_k solves the equation of Lemma 9 as printed.",
    "At τ = 1, where its equation is singular, g is its limit 0.",
]

G_K_CASES = joined(
    grid(k=by_profile([1], [2]), tau=[0.5, 0, 0.01]),
    grid(k=[1], tau=[0.9, 1]),
    grid(k=[64], tau=[0, 0.1]),
)
"""The values of k and τ at which the mass and the length of the grid density g_k are tested. On the
coarse grids both are far from the bounds of Lemmas 24 and 25, and on the fine grid they are close.
"""
EXTENTS = {1: (250, 0.9), 2: (200, 0.5), 64: (60, 0.1)}
"""The range over which to solve the equation for the gap density g_k, for each grid fineness k: the
gap length beyond which g_k is negligible, and the latest time τ that a test needs.
"""


def whole_g_k(v: Case) -> Floats:
    """Return the masses of the grid density g_k at the case's time, in enough cells to hold all but
    a negligible tail.

    Raise ``UndefinedError`` for τ ≥ 1, and ``UnsettledError`` if the last cells are not negligible.
    """
    if v.tau >= 1:
        raise UndefinedError(
            "the equation for the gap density g_k divides by 1 − τ, so it is solved only for τ < 1"
        )
    longest, end = EXTENTS[v.k]
    masses = g_k(v.k, longest * v.k, end)(float(v.tau))
    if abs(Cells(v.k).weigh(masses)[-v.k :].sum()) > 1e-11:
        raise UnsettledError(
            "the gap density g_k cannot be totalled, because it is not yet negligible at the "
            "longest gap length that was computed"
        )
    return masses


@cache
def first_cells(k: int, cells: int, tau: float) -> Floats:
    """Return the masses of the grid density g_k in its first ``cells`` cells, at a time τ ≤ 0.9.
    The cut causes no error, since the equation for a cell does not involve later cells.
    """
    return g_k(k, cells, 0.9)(tau)


def of_g(v: Case, read: Callable[[Solution], Real]) -> Value:
    """Return the number or the total length of the gaps, as ``read`` selects, from the test case's
    numerical solution for the gap density g (matching with no limit on the radius).

    At τ = 1 no vertex is left and the result is 0. For a later time, raise ``UndefinedError``.
    """
    if v.tau > 1:
        raise UndefinedError(
            "the gap density g does not exist after the time τ = 1, when every vertex is matched"
        )
    return 0 if v.tau == 1 else v._solution.value(read, integrated.digits(v.context))


def of_its_solution(v: Case, read: Callable[[Solution], Real]) -> Value:
    """Return an interval around the number or the total length of the gaps, as ``read`` selects,
    from the test case's numerical solution for a gap density.
    """
    return v._solution.value(read, integrated.digits(v.context))


def _totals(
    sign: str, name: str, cases: Cases, measure: Callable[[Case, Callable[[Solution], Real]], Value]
) -> Method:
    meanings: Meanings = {
        rf"{sign} {name}": lambda v: measure(v, lambda solution: solution.mass),
        rf"{sign} x {name}": lambda v: measure(v, lambda solution: solution.length),
    }
    return measuring(name, cases, meanings)


def measuring(name: str, cases: Cases, meanings: Meanings) -> Method:
    """Return a check of statements about the mass or the total length of the gap density called
    ``name``. A case with no c takes c = 1, since the densities of metric matching do not depend on
    c.
    """
    known: Meanings = {**meanings, "p_": integrated.occupied, "c": lambda v: 1}

    def run(said: Said, context: Context) -> Evidence:
        total = "total length" if "x" in all_names(*said.sentences[0].formulas) else "mass"
        method = on_instances(cases, known, subject=f"the {total} of {name}")
        return method(said.changed(_total_first), context)

    return run


def _total_first(formula: Node) -> Node:
    """Rewrite each "bound ≤ total" in a formula as "total ≥ bound", because the text of a
    counterexample takes the left side for the measured quantity.
    """
    match formula:
        case Node("and", parts):
            return node("and", *map(_total_first, parts))
        case Node("le", (bound, Node("total", _) as total)):
            return node("ge", total, bound)
    return formula


INTEGRATED = {
    "f": _totals(r"\int", "f", integrated.cases(integrated.f), of_its_solution),
    "f_": _totals(r"\sum", "f_k", integrated.cases(integrated.f_k), of_its_solution),
    "g": _totals(
        r"\int", "g", joined(integrated.cases(integrated.g), grid(tau=[1, Fraction(21, 20)])), of_g
    ),
    "g_": measuring(
        "g_k",
        G_K_CASES,
        {
            r"\sum g_k": lambda v: whole_g_k(v).sum(),
            r"\sum x g_k": lambda v: Cells(v.k).weigh(whole_g_k(v)).sum(),
        },
    ),
}


def by_solution(methods: Mapping[str, Method]) -> Method:
    """Return a check for a statement about several of the paper's gap densities (f, f_k, g and
    g_k).

    ``methods`` maps each density's name to the check for it. Each conclusion of the statement must
    mention exactly one density, and is handed to that density's check.
    """

    def run(said: Said, context: Context) -> Evidence:
        found = []
        for conclusion in said.conclusions:
            names = all_names(conclusion.formula).intersection(methods)
            if len(names) != 1:
                raise UnreadableError(
                    f"the conclusion ${conclusion.latex}$ must mention exactly one of the gap "
                    "densities f, f_k, g and g_k, since each density has a separate test"
                )
            found.append(methods[min(names)](said.only(conclusion.__eq__), context))
            if found[-1].outcome is not Outcome.SUPPORTS:
                return found[-1]
        if not found[1:]:
            return found[0]
        return replace(
            found[0], summary="; ".join(evidence.summary for evidence in found), details={}
        )

    return run


MEASURED = by_solution(INTEGRATED)

IN_CELLS = r"The sequence $g_k$ solves the equation of Lemma 9."
CELLS_OF_G_K: Meanings = {
    "g_": lambda v, k, ell, tau: first_cells(k, k * v.eta, float(tau))[ell - 1]
}
"""Maps the symbol g_k(ℓ, τ) in a statement to a function that computes it: the density of the gaps
of ℓ grid cells, when the radius is unlimited. It covers only the short gaps, with ℓ ≤ kη.
"""

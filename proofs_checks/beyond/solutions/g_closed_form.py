"""Prove that the gap density g is 1 − τ times an M/M/1 queue's busy-period density at load τ."""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

from proofs_checks.beyond.solutions import busy_period
from proofs_checks.beyond.solutions.library_solution import (
    IN_FLOATS,
    ON_THE_SOLUTION,
    on_the_solution,
)
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import Interval, refined
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems import integrated

EQUATION = (
    r"\partial_\tau g(x, \tau) = -\left( x + \frac{1}{1 - \tau} \right) g(x, \tau) + \frac{1}{1 - "
    r"\tau} \int_0^x z\, g(z, \tau)\, g(x - z, \tau)\,dz"
)
SOLUTION = Setting(
    "The density $g$ is continuously differentiable in time, as a map into the integrable "
    r"functions on any bounded range. Let $\forall x\colon x \ge 0 \Rightarrow g(x, 0) = e^{-x}$ "
    rf"and $\forall x\colon \forall \tau\colon x \ge 0 \land 0 < \tau < 1 \Rightarrow {EQUATION}$."
)
CANDIDATE = r"Let $G(y, u) = (1 - u)\, b(y, u)$."
SOLVING = (
    rf"If $x \ge 0$ and $0 < \tau < 1$, then ${EQUATION.replace('g(', 'G(')}$ and $G(x, 0) = "
    "e^{-x}$."
)
CLOSED = r"If $x \ge 0$ and $0 \le \tau < 1$, then $g(x, \tau) = (1 - \tau)\, b(x, \tau)$."

SOLVES = (busy_period.DENSITY + CANDIDATE).machine(
    "solves", SOLVING, by_sympy(), {r"(1 - u)\, b": "b"}, uses=[busy_period.BATEMAN]
)

UNIQUE = (SOLUTION + busy_period.DENSITY + CANDIDATE).cited(
    "unique",
    CLOSED,
    on_the_solution(on_instances(grid(x=[0, 0.5, 3], tau=[0, 0.25]), IN_FLOATS)),
    {r"(1 - \tau)\, b": r"(1 - 1.001 \tau)\, b"},
    uses=[SOLVES, busy_period.LIPSCHITZ],
    needs=[SOLVING, busy_period.NEEDED_BY_PICARD],
    cites="The Picard–Lindelöf theorem, on uniqueness in a Banach space",
    because="The space is that of the integrable functions up to any M. There g and G solve one "
    "closed equation from one start. Its right side is continuous in τ < 1, and Lipschitz on "
    "bounded sets.",
)

CLOSED_FORM = (SOLUTION + busy_period.DENSITY).machine(
    "closed-form",
    f"{CLOSED} {busy_period.WITH_BESSEL}",
    by_solver(),
    {r"(1 - \tau)\, b": "b"},
    uses=[UNIQUE, busy_period.BESSEL_FORM],
    tested_by=ON_THE_SOLUTION,
)


def integrations(context: Context) -> Iterator[Case]:
    for solution, x in integrated.g_at_points(context):
        yield SimpleNamespace(**solution.where, x=x, _solution=solution)


def integrated_density(v: Case, x: Fraction, tau: Fraction) -> Interval:
    return refined(v._solution.coarse(x), v._solution.fine(x), integrated.digits(v.context))


CLAIM = Claim(
    id="g-closed-form",
    title="g in closed form, with a Bessel function",
    assumptions=["The hypotheses are the paper's equation for g.", busy_period.CLIFFORD],
    parts=[
        Tested(
            "the integrated g",
            on_the_solution(on_instances(integrations, {"g": integrated_density})),
            {"(u y^2)": r"((1 + 10^{-22})\, u y^2)"},
            about="g",
        ),
    ],
    proof=[CLOSED_FORM],
    expected=Verdict.PROVED,
    effort=10,
    shares="integrations",
)

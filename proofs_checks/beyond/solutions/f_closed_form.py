"""Prove closed forms for the gap density f up to the length 2c, and for the matched fraction."""

from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

from proofs_checks.beyond.solutions import busy_period, causal_equation
from proofs_checks.beyond.solutions.library_solution import (
    IN_FLOATS,
    ON_THE_SOLUTION,
    on_the_solution,
)
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.uncertain import Interval, refined
from proofs_checks.findings import Evidence
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.reading import Said
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems import integrated

SOLUTION = causal_equation.SOLUTION + busy_period.DENSITY
RATE = r"-2c + \int_0^{2c} (2c - z)\, b(z, s)\,dz"
MASS = rf"\exp\left( \int_0^\tau \left( {RATE} \right)\,ds \right)"
BELOW_THE_KINK = r"If $0 \le x \le 2c$ and $\tau \ge 0$, then $f(x, \tau) = N(\tau)\, b(x, \tau)$."
WHOLE_MASS = rf"If $\tau \ge 0$, then $N(\tau) = {MASS}$."
DECAY = (
    r"If $\tau > 0$, then $\partial_\tau N(\tau) = \left( -2c + \int_0^{2c} (2c - z)\, b(z, "
    r"\tau)\,dz \right) N(\tau)$."
)

SHORT_GAPS = (SOLUTION + causal_equation.NORMALISED).cited(
    "short-gaps",
    BELOW_THE_KINK,
    on_the_solution(on_instances(grid(c=[0.5], x=[0, 1, 1.5], tau=[0, 0.5]), IN_FLOATS)),
    {r"N(\tau)\, b": "b", r"\le 2c$": r"\le 3c$"},
    uses=[causal_equation.CLAIM, busy_period.SOLVES, busy_period.LIPSCHITZ],
    needs=[
        rf"If $0 \le x \le 2c$ and $\tau > 0$, then {causal_equation.EQUATION}, "
        + causal_equation.EQUATION.replace("p(", "b(")
        + " and $p(x, 0) = b(x, 0)$.",
        busy_period.NEEDED_BY_PICARD,
    ],
    cites="The Picard–Lindelöf theorem, on uniqueness in a Banach space",
    because="The space is that of the integrable functions up to 2c. There p and b solve one "
    "closed equation from one start, and its right side is Lipschitz on bounded sets.",
)

WEIGHT = SOLUTION.cited(
    "weight",
    r"If $\tau > 0$, then $W(\tau) = 2c\, N(\tau) - \int_0^{2c} (2c - z)\, f(z, \tau)\,dz$.",
    ON_THE_SOLUTION,
    {"(2c - z)": "(c - z)"},
    needs=r"$m(z) = 2c - (2c - z)_+$.",
    cites="Linearity of the integral",
    because="The weight m is 2c, less a term that vanishes past 2c.",
)

MASS_RATE = SOLUTION.machine(
    "decay",
    DECAY,
    by_sympy(),
    {"(2c - z)": "(c - z)"},
    uses=[causal_equation.CLAIM, WEIGHT, SHORT_GAPS],
    tested_by=ON_THE_SOLUTION,
)

TOTAL = SOLUTION.cited(
    "mass",
    WHOLE_MASS,
    ON_THE_SOLUTION,
    {r"\int_0^{2c}": r"\int_0^{c}"},
    uses=[MASS_RATE, causal_equation.CLAIM],
    needs=f"{DECAY} Also $N(0) = 1$.",
    cites="The solution of a linear differential equation of the first order",
    because="Its coefficient is an integral of an entire function over a bounded range, and so "
    "continuous.",
)

CLOSED_FORM = SOLUTION.machine(
    "closed-form",
    f"{BELOW_THE_KINK} {WHOLE_MASS}",
    by_solver(),
    {"(2c - z)": "(c - z)"},
    uses=[SHORT_GAPS, TOTAL],
    tested_by=ON_THE_SOLUTION,
)


def integrations(context: Context) -> Iterator[Case]:
    for solution in integrated.f(context):
        for x in (0, Fraction(2, 3) * solution.where["c"], 2 * solution.where["c"]):
            yield SimpleNamespace(**solution.where, x=x, _solution=solution)


def integrated_density(v: Case, x: Fraction, tau: Fraction) -> Interval:
    return refined(v._solution.coarse(x), v._solution.fine(x), integrated.digits(v.context))


def integrated_mass(v: Case, tau: Fraction) -> Interval:
    return refined(v._solution.coarse.mass, v._solution.fine.mass, integrated.digits(v.context))


def to_many_digits(said: Said, context: Context) -> Evidence:
    """Test a statement about the gap density f against its equation, integrated to 30+ digits."""
    meanings: Meanings = {"f": integrated_density, "N": integrated_mass}
    return on_instances(integrations, meanings, tolerance=10.0 ** -integrated.digits(context))(
        said, context
    )


CLAIM = Claim(
    id="f-closed-form",
    title="The matched fraction, and f up to 2c, in closed form",
    assumptions=["The hypotheses are the paper's equation for f.", busy_period.CLIFFORD],
    rests_on=["causal-equation", "g-closed-form"],
    parts=[
        Tested(
            "the integrated f",
            on_the_solution(to_many_digits),
            {"(u y^2)": r"((1 + 10^{-22})\, u y^2)", "(2c - z)": r"(2c - (1 + 10^{-22})\, z)"},
        )
    ],
    proof=[CLOSED_FORM],
    expected=Verdict.PROVED,
    effort=18,
    shares="integrations",
)

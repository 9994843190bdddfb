"""State and prove the paper's Lemma 11: a quarter of the second moment of the gap density g,
integrated over time, is the limit of CLOSEST's cost.
"""

import numpy as np

from geomatch import gap_density
from geomatch.quadrature import gauss_panels
from proofs_checks.beyond.solutions import busy_period, g_closed_form
from proofs_checks.beyond.solutions.library_solution import on_the_solution
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import Case, Cases, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.uncertain import Interval, refined
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.reading import Method
from proofs_checks.systems import integrated

SECOND_MOMENT = r"\int_0^\infty \frac{x^2}{4} g(x, t)\,dx"
OVER_TIME = rf"\int_0^\tau {SECOND_MOMENT}\,dt"


def quarter_moment(v: Case) -> float:
    """Return the integral of x² g(x, t)/4 over all gap lengths x, by quadrature of the library's
    gap density g.
    """
    places, weights = gauss_panels(np.append(0, 2.0 ** np.arange(-1, 14)))
    return float(weights @ (places**2 / 4 * gap_density(places, float(v.t))))


def in_floats(cases: Cases) -> Method:
    return on_the_solution(on_instances(cases, {SECOND_MOMENT: quarter_moment}))


TABULATED = busy_period.DENSITY.cited(
    "lipschitz-hankel",
    r"If $0 \le t < 1$, then $\int_0^\infty z^2 b(z, t)\,dz = \frac{2}{((1 + t)^2 - 4t)^{3/2}}$.",
    on_instances(grid(t=[0, 0.1, 0.5])),
    {"{2}": "{2.001}"},
    needs=r"If $0 \le t < 1$, then $(1 + t)^2 > 4t$.",
    cites="The Lipschitz–Hankel integral",
    because="The Laplace transform of z I₁(az) at p > a is a/(p² − a²)^(3/2). Here p = 1 + t and "
    "a = 2√t.",
)

MOMENT = g_closed_form.SOLUTION.machine(
    "moment",
    rf"If $0 \le t < 1$, then ${SECOND_MOMENT} = \frac{{1}}{{2\, (1 - t)^2}}$.",
    by_sympy(),
    {r"{2\,": r"{2.001\,"},
    uses=[g_closed_form.CLAIM, TABULATED],
    tested_by=in_floats(grid(t=[0, 0.1, 0.6])),
)

TOTAL = g_closed_form.SOLUTION.machine(
    "total",
    rf"If $0 \le \tau < 1$, then ${OVER_TIME} = \frac12 \left( \frac{{1}}{{1 - \tau}} - 1 "
    r"\right)$.",
    by_sympy(),
    {r"\frac12": r"\frac13", r"- 1 \right": r"\right"},
    uses=[MOMENT],
    tested_by=in_floats(grid(tau=[0, 0.1, 0.6])),
)


def integrated_cost(v: Case) -> Interval:
    return refined(v._solution.coarse.cost, v._solution.fine.cost, integrated.digits(v.context))


CLAIM = Claim(
    id="cost-integral",
    title="The second moment of g gives the cost",
    label="lem:computelength",
    number="Lemma 11",
    line=826,
    assumptions=["The hypotheses are the paper's equation for g, and τ < 1."],
    rests_on=["total-length", "mass-bounds"],
    parts=[
        Tested(
            "the integrated g",
            on_the_solution(
                on_instances(integrated.cases(integrated.g), {OVER_TIME: integrated_cost})
            ),
            {r"\frac12": r"\frac{1 + 10^{-25}}{2}"},
        )
    ],
    proof=[TOTAL],
    expected=Verdict.PROVED,
    effort=6,
    shares="integrations",
)

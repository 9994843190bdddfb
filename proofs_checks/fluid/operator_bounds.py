"""The proof of Lemma 6: the right side A of the equation for f is Lipschitz."""

from collections.abc import Callable
from math import exp

from geomatch.arguments import Floats
from geomatch.cells import Cells
from geomatch.equations import cardinality_rate
from proofs_checks.claim import Claim, Correction, Severity, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.systems.boxes import K, apart, distance, pairs, reciprocal_change

DOMAIN = r"For $f_1, f_2 \ge 0$ with masses in $[e^{-4c}, 1]$"
IN_THE_DOMAIN = pairs(
    grid(c=by_profile([1.0, 0.05], [0.001, 0.3, 3.0])), lambda v: (exp(-4 * v.c), 1)
)
BOXES = "Pairs of box-shaped densities at the edges of the domain, on a grid of step 1/8."


def lipschitz(
    operator: Callable[[Cells, Floats], Floats], constant: Callable[[float], float]
) -> AtMost:
    def change(v: Case) -> float:
        return distance(*(operator(Cells(K, v.c), each.masses) for each in (v.first, v.second)))

    return AtMost(change, lambda v: constant(v.c) * apart(v))


def reciprocal(exponent: float) -> AtMost:
    return AtMost(reciprocal_change, lambda v: exp(exponent * v.c) * apart(v))


RECIPROCAL = Claim(
    id="reciprocal-mass",
    title="The reciprocal of the mass is Lipschitz",
    label="eq:boundf1f2denom",
    line=2037,
    statement=rf"{DOMAIN}: $|1/\int f_1 - 1/\int f_2| \le e^{{4c}} \|f_1 - f_2\|_1$.",
    reach=BOXES,
    parts=[
        relation(
            "the change in 1/∫f",
            reciprocal(4),
            IN_THE_DOMAIN,
            {"e^7.9c": reciprocal(7.9)},
            reciprocal(8),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"With $e^{8c}$ for $e^{4c}$.",
        "Both masses can be as small as e^(−4c), so the constant is e^(8c).",
        Severity.FAULTY_STEP,
    ),
)

GAIN = lipschitz(lambda cells, f: cells.convolve(cells.weigh(f), f), lambda c: 4 * c)

CONVOLUTION = Claim(
    id="convolution-lipschitz",
    title="The gain term is Lipschitz",
    label="eq:boundconvprod",
    line=2044,
    statement=rf"{DOMAIN}: $\|(m f_1) * f_1 - (m f_2) * f_2\|_1 \le 4c \|f_1 - f_2\|_1$.",
    reach=BOXES,
    parts=[relation("the change in (m f) ∗ f", GAIN, IN_THE_DOMAIN, {"2c for 4c": GAIN.over(2)})],
    expected=Verdict.SUPPORTED,
)

LOSS = lipschitz(lambda cells, f: 2 * cells.c * f.sum() * f, lambda c: 4 * c)

PRODUCT = Claim(
    id="loss-lipschitz",
    title="The loss term is Lipschitz",
    label="eq:f1f2boundsecondterm",
    line=2050,
    statement=rf"{DOMAIN}: $\|2c f_1 \int f_1 - 2c f_2 \int f_2\|_1 \le 4c \|f_1 - f_2\|_1$.",
    reach=BOXES,
    parts=[relation("the change in 2c f ∫f", LOSS, IN_THE_DOMAIN, {"2c for 4c": LOSS.over(2)})],
    expected=Verdict.SUPPORTED,
)

WHOLE = lipschitz(cardinality_rate, lambda c: 2 * (c + (4 * c + 1) * exp(4 * c)))

OPERATOR = Claim(
    id="operator-lipschitz",
    title="The equation for f is Lipschitz",
    label="eq:boundALip",
    line=2060,
    statement=rf"{DOMAIN}: $\|A f_1 - A f_2\|_1 \le 2 (c + (4c + 1) e^{{4c}}) \|f_1 - f_2\|_1$.",
    reach=BOXES,
    rests_on=["reciprocal-mass", "convolution-lipschitz", "loss-lipschitz"],
    parts=[
        relation(
            "the change in A",
            WHOLE,
            IN_THE_DOMAIN,
            {"3c": lipschitz(cardinality_rate, lambda c: 3 * c)},
        )
    ],
    expected=Verdict.SUPPORTED,
)

"""The proof of Lemma 6: the right side A of the equation for f is Lipschitz."""

from math import exp

from geomatch.equations import cardinality_rate
from proofs_checks.claim import Claim, Correction, Severity, Use, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.relations import AtMost, relation
from proofs_checks.proving import norms
from proofs_checks.proving.norms import Norms, Operator, by_norms, constant
from proofs_checks.step import Setting, Step

DOMAIN = r"For $f_1, f_2 \ge 0$ with masses in $[e^{-4c}, 1]$"
IN_THE_DOMAIN = Setting(
    r"Let $c > 0$, and let $a$ and $b$ be non-negative functions with $e^{-4c} \le \|a\|_1 \le 1$ "
    r"and $e^{-4c} \le \|b\|_1 \le 1$."
)


def lipschitz(meaning: str, operator: Operator, bound: str, too_small: str) -> list[Step]:
    statement = rf"Write $A(a)$ for {meaning}. Then $\|A(a) - A(b)\|_1 \le {bound} \|a - b\|_1$."
    method, near_miss = by_norms("A", operator), {rf"\le {bound}": rf"\le {too_small}"}
    return [IN_THE_DOMAIN.machine("lipschitz", statement, method, near_miss, uses=[norms.RULES])]


def reciprocal(exponent: float) -> AtMost:
    """For densities of one shape, whose distance is that of their masses."""
    return AtMost(
        lambda v: 1 / v.first_mass - 1 / v.second_mass,
        lambda v: exp(exponent * v.c) * (v.second_mass - v.first_mass),
        given=lambda v: exp(-4 * v.c) <= v.first_mass < v.second_mass <= 1,
    )


RECIPROCAL = Claim(
    id="reciprocal-mass",
    title="The reciprocal of the mass is Lipschitz",
    label="eq:boundf1f2denom",
    line=2037,
    also_at=[2028],
    statement=rf"{DOMAIN}: $|1/\int f_1 - 1/\int f_2| \le e^{{4c}} \|f_1 - f_2\|_1$.",
    parts=[
        relation(
            "the change in 1/∫f",
            reciprocal(4),
            grid(c=[1], first_mass=[0.02], second_mass=[0.03]),
            {},
            reciprocal(8),
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        r"With $e^{8c}$ for $e^{4c}$.",
        "Both masses can be as small as e^(−4c), so the constant is e^(8c).",
        Severity.FAULTY_STEP,
        "all c > 0",
        Verdict.PROVED,
        use=Use(
            "Eq. (37) would change with this constant, but is proved as printed by another route",
            "operator-lipschitz",
            True,
        ),
        proof=lipschitz(r"$1/\int a$", lambda a, _: constant(1) / a, "e^{8c}", "e^{7c}"),
    ),
)

CONVOLUTION = Claim(
    id="convolution-lipschitz",
    title="The gain term is Lipschitz",
    label="eq:boundconvprod",
    line=2044,
    statement=rf"{DOMAIN}: $\|(m f_1) * f_1 - (m f_2) * f_2\|_1 \le 4c \|f_1 - f_2\|_1$.",
    proof=lipschitz("$(m a) * a$", lambda a, terms: Norms(terms("2c")).weigh(a) * a, "4c", "2c"),
    expected=Verdict.PROVED,
)

PRODUCT = Claim(
    id="loss-lipschitz",
    title="The loss term is Lipschitz",
    label="eq:f1f2boundsecondterm",
    line=2050,
    statement=rf"{DOMAIN}: $\|2c f_1 \int f_1 - 2c f_2 \int f_2\|_1 \le 4c \|f_1 - f_2\|_1$.",
    proof=lipschitz(r"$2c a \int a$", lambda a, terms: constant(terms("2c")) * a * a, "4c", "2c"),
    expected=Verdict.PROVED,
)

OPERATOR = Claim(
    id="operator-lipschitz",
    title="The equation for f is Lipschitz",
    label="eq:boundALip",
    line=2060,
    statement=rf"{DOMAIN}: $\|A f_1 - A f_2\|_1 \le 2 (c + (4c + 1) e^{{4c}}) \|f_1 - f_2\|_1$.",
    rests_on=["reciprocal-mass", "convolution-lipschitz", "loss-lipschitz"],
    proof=lipschitz(
        "the right side of the equation for $f$",
        lambda a, terms: cardinality_rate(Norms(terms("2c")), a),
        "2 (c + (4c + 1) e^{4c})",
        "3c",
    ),
    expected=Verdict.PROVED,
)

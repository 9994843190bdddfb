"""Refute and correct the paper's Lemma 24, which says that each equation for the gap density
conserves the total length of the gaps.
"""

import numpy as np

from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.totals import CELLS_OF_G_K, IN_CELLS, MEASURED, READING, SOLUTIONS
from proofs_checks.paper.fluid.totals_proof import (
    GRID_START,
    IN_THE_LIMIT,
    ON_THE_GRID,
    RATES,
    START,
)
from proofs_checks.proving.reading import shown
from proofs_checks.proving.smt import by_solver
from proofs_checks.systems.float_grid import f_k

OF_F = r"$\sum x f_k = 1$ and $\int x f = 1$."

CONSERVED = SOLUTIONS.argued(
    "conserved",
    OF_F,
    MEASURED,
    {"x f = 1": "x f = 1 + 10^{-25}"},
    uses=[START, GRID_START, RATES],
    because="Each length is 1 at first, by “start” and “grid-start”. The solutions are taken to be "
    "non-negative, with finite moments, so the derivative in τ goes under each total. By “rates” "
    "that derivative is 0.",
)

LENGTHS = SOLUTIONS.machine(
    "lemma-24",
    rf"{OF_F} If $\tau < 1$, then $\sum x g_k \le 1$ and $\int x g = 1$.",
    by_solver(),
    {r"g_k \le 1": "g_k = 1"},
    uses=[CONSERVED, ON_THE_GRID, IN_THE_LIMIT],
    tested_by=MEASURED,
)


def length(name: str, printed: str, corrected: str, *, is_erratum: bool = True) -> Tested:
    """Return the test that one gap density has the total length 1. ``printed`` and ``corrected``
    are the LaTeX for that total in the paper and in our correction.
    """
    off = {f"{corrected} = 1": f"{corrected} = 1 + 10^{{-25}}"}
    return Tested(name, MEASURED, off, about=[printed, corrected], is_erratum=is_erratum)


CLAIM = Claim(
    id="total-length",
    title="The gaps' total length is invariant",
    label="lem:total_length",
    number="Lemma 24",
    line=1920,
    also_at=[1939],
    statement=shown(
        SOLUTIONS.text,
        r"$\sum x f_k = 1$ and $\int f = 1$. Also $\sum x g_k = 1$ and $\int g = 1$.",
    ),
    assumptions=[
        *READING,
        "For f and f_k the integration carries the mass and the length beyond 2c as two more "
        "unknowns. For g and g_k it resolves the whole tail.",
    ],
    rests_on=["length-derivative"],
    parts=[
        Tested(
            "length of g_k",
            MEASURED,
            {r"g_k \le 1": r"g_k \le 0.99"},
            about=r"\sum x g_k",
            is_erratum=True,
        ),
        length("∫f", r"\int f", r"\int x f"),
        length("length of f_k", r"\sum x f_k", r"\sum x f_k", is_erratum=False),
        length("∫g", r"\int g", r"\int x g"),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "For g_k, claim only that the total length is at most 1. Its equation assumes the mass "
        "1 − τ, but it starts from k p_k < 1, and so it loses length. The two integrals also lack "
        "their factor x, and g and g_k need τ < 1.",
        Severity.FALSE_STATEMENT,
        "τ ≤ 1 for f and f_k, and τ < 1 for g and g_k",
        use=enough(
            "Lemma 9 needs g_k to keep the distance min(1, 1/η) from the bound on the length in "
            "D₂, and Lemma 10 needs its step function to have a length and values of at most 1",
            rf"{IN_CELLS} Then $\sum_{{\ell=1}}^{{k\eta}} \frac{{\ell}}{{k}} g_k(\ell, \tau) + "
            r"\eta \min(1, 1/\eta) \le 2$, $\sum_{\ell=1}^{k\eta} \frac{\ell - 1/2}{k} "
            r"g_k(\ell, \tau) \le 1$ and $\forall \ell\colon \ell \ge 1 \land \ell \le k\eta "
            r"\Rightarrow 1 \ge k\, g_k(\ell, \tau)$.",
            on_instances(grid(k=[1, 32], eta=[1, 8], tau=[0, 0.5, 0.9]), CELLS_OF_G_K),
            {
                r"\min(1, 1/\eta)": r"\min(1, 1.1/\eta)",
                r"\tau) \le 1": r"\tau) \le 0.9",
                r"1 \ge k": r"0.9 \ge k",
            },
        ),
        proof=[LENGTHS],
    ),
    effort=12,
    shares="integrations",
)


def padded(v: Case) -> Vector:
    """Return the masses of the grid density f_k, followed by as many zeros, so that a convolution
    of two such vectors is not cut short.
    """
    masses = f_k(v.k, v.c)(v.tau)
    return Vector(np.append(masses, 0 * masses))


SEQUENCES: Meanings = {
    "f_k": padded,
    r"\ell": lambda v: Vector(Cells(1).lengths(padded(v).values)),
    "m": lambda v: Vector(Cells(v.k, v.c).weigh(np.ones_like(padded(v).values))),
}
ON_F_K = on_instances(
    grid(k=[2, 1, 8], c=[1], tau=[0.5, 0]), SEQUENCES, subject="the length of the gain term"
)
GAIN = (
    r"The solution $f_k$ at a time $\tau$ is a sequence in $\ell$, and the weight $m$ is the "
    r"smaller of $\ell/k$ and $2c$. Each sum runs over all $\ell$."
)

DERIVATIVE = erratum(
    "length-derivative",
    "The total gap length in the gain term",
    1931,
    printed=rf"{GAIN} Then $\sum \frac{{\ell}}{{k}} ((m f_k) \ast f_k) = \sum ((m f_k) \ast (\ell "
    r"f_k)) + \sum ((\ell m f_k) \ast f_k)$.",
    fix={r"(\ell f_k)": r"(\frac{\ell}{k} f_k)", r"(\ell m": r"(\frac{\ell}{k} m"},
    change="Write (ℓ − ℓ′)/k for ℓ − ℓ′, and ℓ′/k for ℓ′, in the two double sums. The next line "
    "has both factors 1/k.",
    severity=Severity.MISPRINT,
    holds_for="all k ≥ 1, c > 0 and τ ≤ 1",
    subject="the length of the gain term",
    method=ON_F_K,
    controls={r"(\frac{\ell}{k} m": r"(\ell m"},
    use=enough(
        "the next line turns the two double sums into products, which cancel the two loss terms",
        rf"{GAIN} Then $\sum ((m f_k) \ast (\frac{{\ell}}{{k}} f_k)) + \sum ((\frac{{\ell}}{{k}} m "
        r"f_k) \ast f_k) = (\sum m f_k) (\sum \frac{\ell}{k} f_k) + (\sum \frac{\ell}{k} m f_k) "
        r"(\sum f_k)$.",
        ON_F_K,
        {r"\ast (\frac{\ell}{k} f_k)": r"\ast (\ell f_k)"},
    ),
    reading=["The factor 1/Σf_k, which all three terms share, is left out."],
    also_at=[1932],
)

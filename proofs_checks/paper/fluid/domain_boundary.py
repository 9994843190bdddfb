"""The proof of Proposition 3: how near f_k comes to the boundary of the domain D."""

import numpy as np

from geomatch.arguments import Floats
from geomatch.cells import Cells
from proofs_checks.claim import Claim, Correction, Severity, Tested, Verdict
from proofs_checks.evidence.cases import Case, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.truncation import CUT, PHI
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM, f_k


def up_to_the_cut(v: Case) -> Floats:
    return np.asarray(f_k(v.k, v.c)(v.tau)[: int(v.K)])


def signed(v: Case) -> Floats:
    """A negative entry can all but cancel a positive one."""
    return np.array([v.first, 0, 0, 0, 0, 0, 0, v.last], float)


STILL_BOUNDED = enough(
    "Theorem 4 needs Lemma 20 on the new domain. The positive part of a point lies in the old one, "
    "and taking it increases no distance",
    r"A sequence $a$ has the positive part $a_+$, and the weight $m$ is $\min(\ell/k, 2c)$. Let "
    rf"$r = 0$, $\tilde r = 0$ and {PHI}. If $\sum a \ge \frac12 e^{{-4c}}$ and $\|a\|_1 \le 2$, "
    r"then $\|\Phi(a_+)\|_1 \le 16c$.",
    on_instances(
        grid(k=[4], c=[1.0, 0.05], first=[-0.99, 0.5, 0], last=[1, 0.5]),
        {
            "a": lambda v: Vector(signed(v)),
            "a_+": lambda v: Vector(signed(v).clip(0)),
            "m": lambda v: Vector(Cells(v.k, v.c).weigh(np.ones(8))),
        },
    ),
    {r"\Phi(a_+)": r"\Phi(a)"},
)

SETTING = r"Up to the cut at the cell $K$, the entries of $f_k$ at a time $\tau$ have the sum $S$"
LARGE_N = rf"Let {CUT}, $k \ge 4$ and $n^{{-1/8}} \le \frac18 e^{{-4c}}$."

CLAIM = Claim(
    id="domain-boundary",
    title="The solution stays away from the domain's boundary",
    label="sec:proof01matchingDEM",
    line=1519,
    also_at=[1366, 1518],
    statement=(
        rf"{SETTING} and the least value $d$. The margin $3 e^{{L_c}} \lambda(n)$, by which $f_k$ "
        rf"is to stay inside $\mathcal D$, is at least $\mu$. {LARGE_N} Let $\mu = 9k n^{{-3/8}} "
        r"\sqrt{12 \ln n}$ and $\mu \le \frac14 e^{-4c}$. Then $d \ge \mu$ and $\frac12 e^{-4c} + "
        r"\mu \le S \le 2 - \mu$."
    ),
    assumptions=[
        CORRECTED_SYSTEM,
        "The distance d to the last face falls exponentially in n^(1/8) and λ(n) only as a power, "
        "so a larger n does not help.",
    ],
    parts=[
        Tested(
            "the margin needed",
            on_instances(
                grid(k=[4, 1], c=[0.05, 0.001, 0.2], tau=[0, 1], n=[20**8, 40**8, 9**8, 1]),
                {"S": lambda v: up_to_the_cut(v).sum(), "d": lambda v: up_to_the_cut(v).min()},
            ),
            {r"k \ge 4": r"k \ge 1"},
            is_erratum=True,
            slack=4,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        rf"{SETTING}. The domain $\mathcal D$ bounds only $\sum a$ from below and $\|a\|_1$ from "
        rf"above, and $\Phi$ is applied to the positive part of $a$. {LARGE_N} Let $\mu = \frac14 "
        r"e^{-4c}$. Then $\frac12 e^{-4c} + \mu \le S \le 2 - \mu$.",
        "f_k comes too near the faces a_ℓ = 0. Drop them, bound Σ|a| instead, and apply Φ to the "
        "positive part of a.",
        Severity.FAULTY_STEP,
        "k ≥ 4, τ ≤ 1, and the large n of the paper's two conditions",
        use=STILL_BOUNDED,
    ),
)

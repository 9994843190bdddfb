"""Refute and correct a step in the proof of Proposition 3, which needs the grid density f_k to stay
away from the boundary of the domain on which Wormald's theorem is applied.
"""

import numpy as np

from geomatch.cells import Cells
from geomatch.multiprecision import Real
from proofs_checks.claim import Severity
from proofs_checks.evidence.cases import Case, Power, grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.meanings import Meanings
from proofs_checks.evidence.stated import enough, erratum
from proofs_checks.evidence.tails import mp
from proofs_checks.evidence.uncertain import Interval, enclosed
from proofs_checks.evidence.vectors import Vector
from proofs_checks.paper.fluid.mass_bounds import mass
from proofs_checks.paper.fluid.truncation import CUT, OF_THE_TAIL, PHI, TAIL
from proofs_checks.systems.float_grid import CORRECTED_SYSTEM

CELLS = 8
ENDS = [(-0.99, 1), (-0.01, 1), (0, 1), (0.01, 1), (1.5, 0), (1.5, -0.5), (0, 2)]
"""Pairs (first entry, last entry) that define test vectors of gap densities, for checking that the
paper's equations stay Lipschitz on our corrected domain, which allows negative entries.

In some pairs a negative entry nearly cancels a positive one, so that the sum is close to 0.
"""


def point(ends: tuple[float, float], lowest: float = -np.inf) -> Vector:
    """Return a test vector of gap densities, indexed by the gap length in cells, that is 0 except
    at the lengths 1 and ``CELLS``, where it has the two values ``ends``.

    Entries below ``lowest`` are raised to it. The vector has 2 · ``CELLS`` entries, so that its
    convolution with itself is not cut short.
    """
    values = np.zeros(2 * CELLS)
    values[[0, CELLS - 1]] = ends
    return Vector(values.clip(lowest))


STILL_LIPSCHITZ = enough(
    "Theorem 4 needs Lemma 20 on the new domain. Replacing negative entries by 0 maps that domain "
    "into itself and increases no distance, so Φ stays Lipschitz and bounded",
    r"The sequences $a$ and $b$ have the positive parts $a_+$ and $b_+$, and the weight $m$ is "
    rf"$\min(\ell/k, 2c)$. {TAIL} Let {PHI}, $\sum a \ge \frac12 e^{{-4c}}$, $\|a\|_1 \le 2$, "
    r"$\sum b \ge \frac12 e^{-4c}$ and $\|b\|_1 \le 2$. Then $\frac12 e^{-4c} \le \sum a_+ \le 2$, "
    r"$\|\Phi(a_+) - \Phi(b_+)\|_1 \le 14c \|a_+ - b_+\|_1 \le 14c \|a - b\|_1$ and "
    r"$\|\Phi(a_+)\|_1 \le 16c$.",
    on_instances(
        joined(
            grid(k=[4], c=[1.0], tau=[0], K=[200], ends_of_a=ENDS, ends_of_b=ENDS),
            grid(k=[4], c=[0.05], tau=[1], K=[CELLS], ends_of_a=ENDS, ends_of_b=ENDS),
        ),
        {
            **OF_THE_TAIL,
            "a": lambda v: point(v.ends_of_a),
            "b": lambda v: point(v.ends_of_b),
            "a_+": lambda v: point(v.ends_of_a, lowest=0),
            "b_+": lambda v: point(v.ends_of_b, lowest=0),
            "m": lambda v: Vector(Cells(v.k, v.c).weigh(np.ones(2 * CELLS))),
        },
    ),
    {r"\|\Phi(a_+)\|": r"\|\Phi(a)\|", r"\Phi(a_+) - \Phi(b_+)": r"\Phi(a) - \Phi(b)"},
)


def lipschitz_constant(c: float) -> Real:
    """Return the Lipschitz constant L_c of the truncated equations for the gaps, as the sum of the
    three bounds in the paper's proof of Lemma 20.
    """
    return 2 * c * (3 + 4 * mp.exp(4 * c) + 48 * mp.exp(8 * c))


def deviation(v: Case, n: int) -> Real:
    """Return λ(n), the size of the deviation with which the proof of Proposition 3 applies
    Wormald's theorem. The constant δ₁ in it is the one that the paper's proof of Lemma 19 reaches.
    """
    size, constant = mp.mpf(n), lipschitz_constant(v.c)
    delta = 28 * mp.exp(4 * v.c) + (2 * v.c + 1) * 8 * mp.exp(8 * v.c)
    initial = 3 * v.k * size**-0.25 * mp.sqrt(12 * mp.log(size))
    trend = (delta + 16 * v.c * constant * v.k * size**-0.75) * min(1, 1 / constant)
    return max(initial, trend) * size**-0.125


def cut_length(v: Case) -> Real:
    """Return K/k, the gap length at which the paper truncates its equations for the gaps between
    unmatched vertices. K is that length in grid cells, and the result is in units of 1/n.
    """
    return mp.mpf(float(v.K)) / v.k


def mass_up_to_the_cut(v: Case) -> Real | Interval:
    """Return the sum of the gap density f_k over the gap lengths of 1 to K grid cells, where K is
    the length at which the paper truncates its equations.

    At τ = 0 this is exact. Later, K is too large for an array, so the result is an interval: the
    sum over all lengths, less at most the bound of the paper's Eq. (27) on the part beyond K.
    """
    if not v.tau:
        return v.k * mp.expm1(-mp.one / v.k) * mp.expm1(-cut_length(v))
    whole = mass(v.c, v.tau, v.k)
    return enclosed(whole - 1e-9 - 1 / cut_length(v), whole + 1e-9)


def least_entry(v: Case) -> Real | Interval:
    """Return the least value of the gap density f_k over the gap lengths of 1 to K grid cells,
    where K is the length at which the paper truncates its equations.

    At τ = 0 that is exactly the value at K. Later the result is the interval [0, 1/K], since K
    values with a sum of at most 1 cannot all exceed 1/K.
    """
    cut = cut_length(v)
    if v.tau:
        return enclosed(0, 1 / (v.k * cut))
    return v.k * mp.expm1(-mp.one / v.k) ** 2 * mp.exp(mp.one / v.k - cut)


MEANINGS: Meanings = {
    "S": mass_up_to_the_cut,
    "d": least_entry,
    "L_c": lambda v: lipschitz_constant(v.c),
    r"\lambda": deviation,
}
LARGE_N = joined(
    grid(c=[0.05], k=[4], tau=[0, 1], n=[Power.of(10, 48)]),
    # For a small c, the statement's 3 exp(L_c) λ(n) is about 120/n^(1/8). So some of these n meet
    # the hypothesis on it, and some just fail to.
    grid(c=[0.001], k=[4, 2, 1], tau=[0, 1], n=[Power.of(cut, 8) for cut in (500, 450, 300, 9)]),
    grid(c=[0.2], k=[4, 64], tau=[1], n=[Power.of(cut * 10**44, 8) for cut in (10, 3, 2, 1)]),
)

CLAIM = erratum(
    "domain-boundary",
    "The solution stays away from the domain's boundary",
    1519,
    printed=r"Up to the cut at the cell $K$, the entries of $f_k$ at a time $\tau$ have the sum "
    r"$S$ and the least value $d$. The minimum below is their distance from the boundary of "
    r"$\mathcal D$. The constant $L_c$ is that of Lemma 20, and $\lambda(n)$ is that of the proof "
    rf"of Proposition 3. Let {CUT}, $k \ge 4$, $n^{{-1/8}} \le \frac18 e^{{-4c}}$ and $3 e^{{L_c}} "
    r"\lambda(n) \le \frac14 e^{-4c}$. Then $\min(S - \frac12 e^{-4c}, 2 - S, d) \ge 3 e^{L_c} "
    r"\lambda(n)$.",
    fix={"2 - S, d)": "2 - S)"},
    change="The last entries of f_k are exponentially small, so f_k comes too near the faces "
    "a_ℓ = 0 of D. Define D by Σ a_ℓ ≥ ½ exp(−4c) and Σ |a_ℓ| ≤ 2 alone, and let Φ first replace "
    "each negative entry by 0.",
    severity=Severity.FAULTY_STEP,
    holds_for="k ≥ 4, τ ≤ 1, and every n that meets the paper's two conditions",
    method=on_instances(LARGE_N, MEANINGS, subject="the distance of f_k from the boundary of D"),
    controls={r"k \ge 4": r"k \ge 1", r"\le \frac14": r"\le \frac12"},
    subject="the distance from the boundary",
    slack=2,
    use=STILL_LIPSCHITZ,
    reading=[
        CORRECTED_SYSTEM,
        "The constants are those that the paper's proofs reach: L_c = 2c (3 + 4 exp(4c) + "
        "48 exp(8c)), and δ₁ = 28 exp(4c) + (2c + 1) w₂ with w₂ = 8 exp(8c).",
        "Other constants or a larger n do not help: the least entry d falls exponentially in "
        "n^(1/8), and λ(n) only as a power of n.",
        "The faces a_ℓ = 1 are left out of the minimum, which can only make it larger.",
    ],
    label="sec:proof01matchingDEM",
    also_at=[1364, 1366, 1441, 1512, 1518],
    rests_on=["tail-mass"],
)

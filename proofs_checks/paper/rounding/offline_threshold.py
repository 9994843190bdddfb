"""Check the equations in the proof of Lemma 13 which say that a long interval rarely holds too few
offline vertices.
"""

from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.evidence.cases import grid, joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.tails import poisson
from proofs_checks.paper.rounding.intervals import (
    ALPHA,
    CROWDED,
    FINE_GRID,
    LARGE,
    OFFLINE,
    with_grids,
    with_lengths,
)
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

SPARSE = rf"{CROWDED} \ell + 16 \ln n + 6"
SIMPLER = r"(\tau + \frac{\tau (1-\tau)}{2} + (1-\tau)^2) \ell"

COUNT = Setting(r"An interval of $\ell$ cells holds a random number $N$ of offline vertices.")
LONG = Setting(rf"Let $n \ge 10$, $0 < \tau < 1$, ${ALPHA}$ and $\ell \ge \alpha \ln n$.")

LARGER = LONG.machine(
    "threshold",
    rf"${SPARSE} \le {SIMPLER}$.",
    by_solver(r"\ln 10"),
    {r"+ (1-\tau)^2)": r"+ (1-\tau)^2/10)"},
)

MONOTONE = COUNT.cited(
    "monotone",
    r"If $a \le b$, then $\mathbb P(N \le a) \le \mathbb P(N \le b)$.",
    on_instances(grid(ell=[3], a=[0, 2, 2.5], b=[0, 2, 5]), {"N": lambda v: poisson(v.ell)}),
    {r"a \le b": r"a \le b + 2"},
    cites="the monotonicity of a distribution function",
    because="It holds for any random number.",
)

LIKELIER = (COUNT + LONG).machine(
    "likelier",
    rf"$\mathbb P(N \le {SPARSE}) \le \mathbb P(N \le {SIMPLER})$.",
    by_solver(),
    {r"+ (1-\tau)^2)": r"+ (1-\tau)^2/10)"},
    uses=[LARGER, MONOTONE],
    auxiliary=rf"Let $a = {SPARSE}$ and $b = {SIMPLER}$.",
    tested_by=on_instances(
        lambda context: with_lengths(LARGE(context)), {"N": lambda v: OFFLINE["X"](v, v.ell)}
    ),
)

THRESHOLD = Claim(
    id="offline-threshold",
    title="A simpler threshold for sparse intervals",
    label="eq:boundinterUI",
    line=988,
    proof=[LIKELIER],
    expected=Verdict.PROVED,
)


COARSEST_GRID = grid(n=[10**5], tau=[0.5], k=[1])
"""A test case that breaks the hypothesis k ≥ 2/(τ(1 − τ)) of the paper's Eq. (21), and shows that
the equation fails without it.

In this case the shortest interval has 23,579 cells, and holds too few vertices with the probability
0.62.
"""


def sparse_interval(name: str, side: str, symbol: str, label: str, line: int, slack: int) -> Claim:
    """Return the claim that a long interval rarely holds few offline vertices. ``side`` says which
    vertices: the uniform ones X, the Poisson ones U, or the rounded ones Ũ.
    """
    cases, on_k, controls = LARGE, "", {"/32": "/0.64"}
    if side == "Ũ":
        cases, on_k = joined(COARSEST_GRID, with_grids), f", ${FINE_GRID}$"
        controls[FINE_GRID] = r"k \ge 1"
    return Claim(
        id=f"offline-{name}",
        title=f"A long interval rarely has few vertices of {side}",
        label=label,
        line=line,
        statement=(
            r"The segment is cut into $n$ equal cells, and an interval of $\ell$ cells holds $N$ "
            rf"vertices of ${symbol}$. Let $n \ge 10$, ${ALPHA}${on_k} and $\ell \ge \alpha \ln "
            rf"n$. Then $\mathbb P(N \le {SPARSE}) \le e^{{-\tau^2 (1-\tau)^2 \ell/32}}$."
        ),
        rests_on=["offline-threshold", "poisson-exponent"]
        if side == "U"
        else ["offline-threshold"],
        parts=[
            Tested(
                "the exact tail",
                on_instances(
                    lambda context: with_lengths(cases(context)),
                    {"N": lambda v: OFFLINE[side](v, v.ell)},
                    subject="the exact tail",
                ),
                controls,
                slack=slack,
            )
        ],
        expected=Verdict.SUPPORTED,
    )


UNIFORM = sparse_interval("uniform", "X", r"\mathcal X", "eq:boundXI", 1001, slack=10)
POISSON = sparse_interval("poisson", "U", r"\mathcal U", "eq:boundUI", 1011, slack=10)
ROUNDED = sparse_interval("rounded", "Ũ", r"\tilde{\mathcal U}_k", "eq:boundtildeUI", 1024, slack=4)

"""Check the equations in the proof of Lemma 13 which say that, with high probability, no interval
holds too many arrivals.
"""

from geomatch.multiprecision import Real
from proofs_checks.claim import Claim, Correction, Severity, Tested, Text, Verdict
from proofs_checks.evidence.cases import Case, by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.evidence.stated import enough, fixed
from proofs_checks.evidence.tails import mp
from proofs_checks.paper.rounding.intervals import (
    ALPHA,
    CELLS,
    CROWDED,
    LARGE,
    SAMPLED,
    arrivals,
    densest_interval,
    fullest_cell,
    largest_excess,
    with_lengths,
)
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

PER_CELL = Claim(
    id="arrivals-per-cell",
    title="No cell of length 1/n has many arrivals",
    label="eq:endintery_t",
    line=958,
    statement=(
        rf"{CELLS} The fullest cell holds $M$ of them. Let $n \ge 10$. Then $\mathbb P(M \ge 1 + "
        r"4 \ln n) \le 1/n^2$."
    ),
    parts=[
        Tested(
            "the chance of a full cell",
            on_instances(
                grid(
                    n=by_profile([10, 20, 10**4, 1, 2], [*range(30, 200, 10), 10**8]),
                    tau=[0.1, 0.5, 0.9, 1],
                ),
                {"M": fullest_cell},
            ),
            {r"4 \ln n": r"\ln n/2"},
            slack=3,
        )
    ],
    expected=Verdict.SUPPORTED,
)

INTERVAL = Claim(
    id="arrivals-per-interval",
    title="No long interval of whole cells has many arrivals",
    label="eq:boundy_tI",
    line=963,
    statement=(
        rf"{CELLS} An interval of $\ell$ cells holds $Y$ of them, and $R$ is the most that any "
        rf"interval of $m$ whole cells or more holds per cell. Let $n \ge 10$, ${ALPHA}$, $m = "
        rf"\alpha \ln n$ and $r = {CROWDED}$. If $\ell \ge m$, then $\mathbb P(Y \ge r \ell) \le "
        r"e^{-(1-\tau)^2 \tau \ell/12}$. Also $\mathbb P(R \ge r) \le \alpha/n^2$."
    ),
    assumptions=[
        "The paper's LaTeX source gives Eqs. (14) and (16) the same label. Both are checked."
    ],
    reach=SAMPLED,
    rests_on=["geometric-sum"],
    parts=[
        Tested(
            "the binomial tail",
            on_instances(
                lambda context: with_lengths(LARGE(context)), {"Y": lambda v: arrivals(v, v.ell)}
            ),
            {"/12": "/6"},
            about="Y",
            slack=2,
        ),
        Tested(
            "the chance for some interval",
            on_instances(LARGE, {"R": densest_interval}),
            {r"R \ge r": r"R \ge \tau + (r - \tau)/10"},
            about="R",
            slack=2,
        ),
    ],
    expected=Verdict.SUPPORTED,
)

ANY_INTERVAL = Claim(
    id="arrivals-any-interval",
    title="No long interval has many arrivals",
    label="eq:boundy_tallI",
    line=982,
    statement=(
        rf"{CELLS} Over all intervals that are at least as long as $m$ cells, $D$ is the largest "
        r"excess of the arrivals over $r$ times the number of whole cells in the interval. Let "
        rf"$n \ge 10$, ${ALPHA}$, $m = \alpha \ln n + 2$ and $r = {CROWDED}$. Then $\mathbb P(D "
        r"\ge 8 \ln n + 2) \le (\alpha + 1)/n^2$."
    ),
    reach=SAMPLED,
    rests_on=["arrivals-per-cell", "arrivals-per-interval"],
    parts=[
        Tested(
            "the chance for some interval",
            on_instances(LARGE, {"D": largest_excess}),
            {r"\tau}{2}": r"\tau}{40}"},
            slack=20,
        )
    ],
    expected=Verdict.SUPPORTED,
)

SERIES = Setting().cited(
    "series",
    r"If $x > 0$ and $m \in \mathbb Z$, then $\sum_{\ell=m}^\infty e^{-\ell x} = "
    r"\frac{e^{-m x}}{1 - e^{-x}}$.",
    on_instances(grid(x=[1, 3], m=[0, 5])),
    {r"{e^{-m x}}": r"{e^{-m x - x}}"},
    cites="the sum of a geometric series",
    because="Its ratio is exp(−x), which is below 1.",
)

RATIO = rf"Let $n \ge 10$, $0 < \tau < 1$, ${ALPHA}$, $x = \tau^2 (1-\tau)^2/32$"
LONG = Setting(rf"{RATIO}, $m \in \mathbb Z$ and $m \ge \alpha \ln n$.")
TAIL = r"\sum_{\ell=m}^\infty e^{-\ell x}"
FACTOR, PRINTED_FACTOR = r"\frac{1}{1 - e^{-x}}", r"\frac{e^{-x}}{e^{-x} - 1}"


def by_doubling(v: Case) -> Real:
    """Return the sum of exp(−ℓx) over all ℓ ≥ m, without the closed form that is under test.

    The series converges too slowly to add term by term, so this uses the product 1 + r + r² + … =
    (1 + r)(1 + r²)(1 + r⁴)…
    """
    ratio = mp.exp(-float(v.x))
    return ratio**v.m * mp.fprod(1 + ratio**2**j for j in range(40))


SMALL = LONG.machine(
    "small",
    r"$\frac{e^{-m x}}{1 - e^{-x}} \le \alpha/n^4$.",
    by_solver("e^x", r"e^{-4 \ln n}"),
    {r"\alpha/n^4": r"\alpha/(5 n^4)"},
)

SUM = LONG.machine(
    "sum",
    rf"${TAIL} = {FACTOR} e^{{-m x}} \le \alpha/n^4$.",
    by_solver(),
    {r"\frac{1}": r"\frac{e^{-x}}"},
    uses=[SERIES, SMALL],
    tested_by=on_instances(
        grid(n=[10, 1000], tau=[0.5, 0.1], m=[1, 4716, 14_148, 36_387, 200_000]),
        {TAIL: by_doubling},
    ),
)

GEOMETRIC = Claim(
    id="geometric-sum",
    title="The geometric sum over the lengths of intervals",
    label="eq:unionboundell",
    line=968,
    also_at=[971],
    assumptions=["The paper takes m = ⌈α ln n⌉, and so does the counterexample."],
    statement=fixed(SUM.text, {FACTOR: PRINTED_FACTOR}),
    parts=[
        Tested(
            "the sum",
            on_instances(
                grid(n=[10], tau=[0.5], m=[4716]), {TAIL: by_doubling}, subject="the sum over ℓ"
            ),
            is_erratum=True,
            reads=Text.PRINTED,
        )
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The factor exp(−x)/(exp(−x) − 1) is negative. Write 1/(1 − exp(−x)) for it, in Eq. (15) "
        "and in the sentence after it, where x = τ²(1 − τ)²/32.",
        Severity.MISPRINT,
        "0 < τ < 1 and n ≥ 10",
        Verdict.PROVED,
        use=enough(
            "Eq. (16) adds the corrected sum over the n starts of an interval. The total must lie "
            "above the probability of a crowded interval, and below α/n²",
            rf"{CELLS} The most that any interval of $m$ whole cells or more holds per cell is "
            rf"$R$. {RATIO} and $m = \lceil \alpha \ln n \rceil$. Then $\mathbb P(R \ge {CROWDED}) "
            rf"\le n\, {FACTOR} e^{{-m x}} \le \alpha/n^2$.",
            on_instances(LARGE, {"R": densest_interval}),
            {FACTOR: PRINTED_FACTOR, r"\alpha/n^2": r"\alpha/n^4"},
        ),
        proof=[SUM],
    ),
)

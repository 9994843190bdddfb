"""Give a written proof of the paper's Eq. (2) for large n: the share of SMALL-FIRST's iterations
that make a match concentrates. The proof joins the corrected tail bound to bounds on the number of
iterations.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Iterator

import z3

from proofs_checks.claim import Claim, Correction, Severity, Tested, Use, Verdict
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.appendix import poisson_concentration
from proofs_checks.paper.offline import walk_runs, walk_tail
from proofs_checks.paper.offline.walk_tail_proof import PARAMETERS, RUNS, SHARE, TAIL
from proofs_checks.proving.kernel import Theorem, Theory, variable
from proofs_checks.proving.sequences import INT, one
from proofs_checks.proving.smt import by_solver, in_kernel
from proofs_checks.proving.terms import SolverTerms
from proofs_checks.step import Setting

BETWEEN = Setting().machine(
    "between",
    r"If $n \ge 6775$, then $n - 2\sqrt{n \ln n} \ge \frac{5n}{6}$ and $2n + 4\sqrt{n \ln n} \le "
    "4n$.",
    by_solver(r"\ln 6775"),
    {r"\frac{5n}{6}": r"\frac{14n}{15}"},
)

LENGTH = Claim(
    id="walk-length",
    title="The walk takes at least n/2 steps",
    label="sec:proofoffline",
    line=873,
    also_at=[875, 876],
    statement=r"If $n \ge 10$, then $n - 2\sqrt{n \ln n} \ge \frac{n}{2}$ and $2n + 4\sqrt{n \ln "
    r"n} \le 4n$.",
    parts=[
        Tested(
            "the lower bound on τ_n",
            on_instances(
                grid(n=[10, 67, 6775, 10**9]), subject="the lower bound n − 2√(n ln n) on τ_n"
            ),
            about=r"n - 2\sqrt{n \ln n}",
            is_erratum=True,
        ),
        Tested(
            "the upper bound on τ_n",
            on_instances(grid(n=[10, 6775, 10**9])),
            {r"\le 4n": r"\le 2.1n"},
            about=r"2n + 4\sqrt{n \ln n}",
        ),
    ],
    expected=Verdict.REFUTED,
    correction=Correction(
        "",
        "The bound n/2 fails for n from 10 to 67. Write 5n/6 for n/2, here and in the sum that "
        "follows, and take n ≥ 6775 in place of n ≥ 10. The corrected tail bound needs both.",
        Severity.EDGE_CASE,
        "n ≥ 6775",
        Verdict.PROVED,
        use=Use(
            "the sum that gives Eq. (2) must start late enough for the corrected tail bound",
            "walk-share-range",
            suffices=True,
        ),
        proof=[BETWEEN],
    ),
)

STOP = r"With its stopping condition, it would stop after $\tau_n$ iterations."
POINTS = (
    f"{poisson_concentration.POISSON.text} Here it is that of the first process in the unit "
    "segment, and $N'$, which has the same law, is that of the second. Each iteration passes the "
    "next point of one process or of both. The stopping condition is that all these points of one "
    "process are passed."
)
STOPPING = Setting(RUNS) + STOP + PARAMETERS
MEAN = "The unit segment holds $m$ points of a process on average. Let $m = n$."
STOPPING_WITH_MEAN = STOPPING + MEAN
COUNTING = STOPPING_WITH_MEAN + POINTS
LARGE = r"$n \ge 6775$ and $n \ln n \ge 48\, (c + 2)^2$"
DELTA = r"\sqrt{\frac{12 \ln n}{n}}"
DEVIATES = rf"\mathbb P\left( \left| \mu_{{\tau_n}} - {SHARE} \right| \ge {DELTA} \right)"
EQUATION_2 = rf"${DEVIATES} \le \frac{{16\, (c + 2)}}{{n}}$."
SPREAD = r"2\sqrt{n \ln n}"
OUTSIDE = r"\mathbb P(\tau_n < \frac{5n}{6} \lor \tau_n > 4n)"

ON_STOPS = on_instances(grid(n=[6775], c=[1]), walk_runs.AT_THE_STOP)
ON_SINGLE_STOPS = on_instances(walk_runs.single_stops, {r"\tau_n": lambda v: v._steps})


def script(theory: Theory, terms: SolverTerms) -> Iterator[Theorem]:
    """Yield the facts which prove that SMALL-FIRST makes at least as many iterations as the smaller
    side has points, and at most as many as both sides have. The proof is by induction on the points
    passed.
    """
    time, stop = variable("t"), z3.Int("stop")
    totals = [z3.Int(f"points_{side}") for side in "uv"]
    passed = [variable(f"passed_{side}") for side in "uv"]
    moves = [z3.Function(f"moves_{side}", INT, z3.BoolSort())(time) for side in "uv"]
    counts = theory.assume("of points in an interval", *(total >= 0 for total in totals))
    moving = theory.assume("passes the next point of one process or of both", z3.Or(moves))
    running = z3.And(*(count < total for count, total in zip(passed, totals, strict=True)))
    rules = {
        count: (z3.IntVal(0), count + one(z3.And(running, moved)))
        for count, moved in zip(passed, moves, strict=True)
    }
    rules[variable("steps")] = (z3.IntVal(0), variable("steps") + one(running))
    (first, second, steps), start, then = theory.define(time, rules)
    invariant = z3.And(
        steps(time) <= first(time) + second(time),
        *(first(time) <= steps(time), second(time) <= steps(time)),
        *(first(time) <= totals[0], second(time) <= totals[1]),
    )
    holds = theory.induction("the counts", invariant, time, start, then, moving, counts)
    terms.bind(**{"N": totals[0], "N'": totals[1], "tau_": lambda _: steps(stop)})
    yield holds(t=stop)
    yield theory.assume(
        "all these points of one process are passed",
        stop >= 0,
        z3.Or(first(stop) == totals[0], second(stop) == totals[1]),
    )


ITERATIONS = COUNTING.machine(
    "iterations",
    r"$\min(N, N') \le \tau_n \le N + N'$.",
    in_kernel(script),
    {r"\min(N, N')": "N", "N + N'": r"\max(N, N')"},
    because="By induction on the iterations: each passes at least one point, and at most one of "
    "each process.",
    tested_by=ON_SINGLE_STOPS,
)

UNUSUAL = (
    rf"If $n \ge 6775$, then $(\tau_n \ge \frac{{5n}}{{6}} \land \tau_n \le 4n) \lor |N - m| \ge "
    rf"{SPREAD} \lor |N' - m| \ge {SPREAD}$."
)

EARLY_OR_LATE = COUNTING.cited(
    "early-or-late",
    rf"If $n \ge 6775$, then ${OUTSIDE} \le 2\, \mathbb P(|N - m| \ge {SPREAD})$.",
    ON_STOPS,
    {r"\frac{5n}{6}": r"\frac{3n}{2}"},
    uses=[ITERATIONS, LENGTH],
    needs=UNUSUAL,
    cites="Boole's inequality",
    because="The number of iterations leaves this range only if N or N′ is that far from its mean.",
)

IN_RANGE = r"$k \in \mathbb N$, $k \ge \frac{5n}{6}$"
AT_DELTA = rf"Let $\delta = {DELTA}$."

SMALL_DELTA = Setting(rf"Let $n \ge 6775$. {AT_DELTA}").machine(
    "small-delta",
    r"$0 < \delta \le \frac18$.",
    by_solver(r"\ln 6775"),
    {"6775": "6774"},
)

LONG_ENOUGH = Setting(rf"Let $c > 0$, {LARGE}. {AT_DELTA}").machine(
    "long-enough",
    r"If $k \ge \frac{5n}{6}$, then $\delta k \ge 20\, (c + 2)$ and $\delta^2 k/5 \ge 2 \ln n$.",
    by_solver(),
    {r"20\,": r"21\,", r"\ge 2 \ln n": r"\ge 2.1 \ln n"},
)

TERMS = (STOPPING + AT_DELTA).machine(
    "terms",
    rf"If {IN_RANGE}, {LARGE}, then ${TAIL} \le 4/n^2$.",
    by_solver(r"e^{-2 \ln n}"),
    {"4/n^2": "3/n^2"},
    uses=[walk_tail.CLAIM, SMALL_DELTA, LONG_ENOUGH],
    tested_by=on_instances(grid(n=[6775], c=[1], k=[5646]), {r"\mu_": walk_runs.long_share}),
)

SUMMED = STOPPING.argued(
    "summed",
    rf"If {LARGE}, then ${DEVIATES} \le {OUTSIDE} + 4n \cdot 4/n^2$.",
    ON_STOPS,
    {r"12 \ln n": "0.02"},
    uses=[TERMS],
    because="Either τ_n is outside the range, or μ_k deviates for one of the at most 4n whole "
    "numbers k in it. Boole's inequality adds up the bounds that “terms” gives for those.",
)

BOUND = STOPPING_WITH_MEAN.machine(
    "equation-2",
    f"If {LARGE}, then {EQUATION_2}",
    by_solver(),
    {r"16\, (c + 2)": r"9\, (c + 2)"},
    uses=[SUMMED, EARLY_OR_LATE, poisson_concentration.LEMMA],
    auxiliary=POINTS,
    tested_by=ON_STOPS,
)

CLAIM = Claim(
    id="walk-share-range",
    title="Eq. (2) for large n, with its printed constants",
    label="sec:proofoffline",
    line=875,
    assumptions=[
        "This is the sum that ends the proof of Eq. (2), with the corrections of walk-tail and "
        "walk-length, which restrict n."
    ],
    rests_on=["stationary-density", "walk-tail", "walk-length", "poisson-concentration"],
    proof=[BOUND],
    expected=Verdict.SUPPORTED,
    effort=2,
)

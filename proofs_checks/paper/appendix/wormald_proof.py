"""Give a written proof of the corrected Theorem 4 (Wormald's theorem in the L1 norm), by a union
bound over the signs of the coordinates, the Azuma–Hoeffding inequality and the discrete Grönwall
inequality.

The proof rests on at least one step that is only argued in words and tested.
"""

from proofs_checks.evidence.cases import joined
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.appendix import gronwall, wormald_runs
from proofs_checks.paper.appendix.wormald_processes import on_processes, one_axis
from proofs_checks.paper.appendix.wormald_runs import IN_ALL_REPLICAS, IN_ONE_RUN, SOME_RUNS, cases
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

CONDITIONS = (
    r"A process $Y$ of $a$ variables meets the trend condition with $\delta$, the jump condition "
    r"with $\beta$ and the initial condition with $\lambda$. On its domain, the trend $F$ has the "
    r"Lipschitz constant $L$ in the L1 norm, and coordinates bounded by $R$."
)
DEVIATION = (
    r"The differential equation of $F$ has the solution $y$, and $E$ is the largest L1 distance "
    r"between $Y(i)$ and $n\, y(i/n)$ for $i$ up to $\sigma n$. The time horizon is $T$."
)
DOMAIN = (
    r"The domain is the product of the times up to $T$ and a bounded set $\mathcal D$. Before the "
    r"time $\sigma$, the point $y(t)$ lies in $\mathcal D$, at an L1 distance of at least $d$ from "
    "its boundary."
)
THRESHOLD = r"3 e^{LT} \lambda n"
RANGES = (
    r"Let $n \ge 1$, $a \ge 1$, $T > 0$, $0 \le \sigma \le T$, $L > 0$, $R \ge 0$, $\beta > 0$ "
    r"and $\delta \ge 0$."
)
ERROR = r"\delta + L\, (1 + R a)/n"
LARGE_ENOUGH = rf"\lambda \ge ({ERROR}) \min(T, 1/L)"
EXPONENTIAL = r"e^{-n \lambda^2/(2 T \beta^2)}"
FAILURE = f"2^a {EXPONENTIAL}"

MARGINS = rf"Let $d \ge 3 e^{{LT}} \lambda$ and ${LARGE_ENOUGH}$."
THEOREM = Setting(CONDITIONS) + DEVIATION + RANGES + DOMAIN + MARGINS
NOISE = (
    r"The martingale $M$ adds up the steps of $Y$, each less its conditional mean, until $Y/n$ "
    r"leaves $\mathcal D$ and for at most $Tn$ steps. The largest L1 norm that it reaches is $W$."
)
SIGNED = (
    r"For some fixed signs, the largest value that the signed sum of the coordinates of $M$ "
    "reaches is $S$."
)
DISTANCES = (
    r"The L1 distance between $Y(i)$ and $n\, y(i/n)$ is $x_i$. The first $i$ up to $\sigma n$ at "
    rf"which it reaches ${THRESHOLD}$ is $J$, or the last if there is none."
)
SOLUTION = (
    r"From the time $t$ to the time $t + u$ the solution moves by $A(t, u)$ in the L1 norm, and "
    r"ends at the L1 distance $B(t, u)$ from $y(t) + u\, F(t, y(t))$."
)
NOISY = THEOREM + NOISE
FOLLOWED = NOISY + DISTANCES
SOLVED = THEOREM + SOLUTION

LOUD = cases(1, 1.01, a=[1, 2], L=[0.001], R=[0.002], delta=[0], lam=[0.02, 0.2])
ON_REPLICAS = on_instances(LOUD, IN_ALL_REPLICAS)
ON_RUNS = on_instances(
    joined(
        cases(
            0.15, 1.1, a=[2], L=[0.3], R=[0.45], delta=[0.024], lam=[0.03], run=SOME_RUNS, j=[100]
        ),
        cases(1, 1.01, a=[1], L=[0.001], R=[0.002], delta=[0], lam=[0.02], run=SOME_RUNS, j=[1]),
        cases(0, 1, a=[1], L=[0.3], R=[0.6], delta=[0.02], lam=[0.03], run=[0], j=[0, 9, 100]),
    ),
    IN_ONE_RUN,
)
ON_THE_SOLUTION = on_instances(
    cases(0, 1, a=[1, 2], L=[0.3], R=[0.6], delta=[0], lam=[0.03], t=[0, 0.9], u=[0.01, 0.1]),
    {"A": lambda v, *_: wormald_runs.moved(v), "B": lambda v, *_: wormald_runs.euler_error(v)},
)

POSITIVE = THEOREM.machine(
    "positive",
    r"$\lambda > 0$.",
    by_solver(),
    {r"\lambda > 0": r"\lambda > \delta"},
)

AZUMA = (NOISY + SIGNED).argued(
    "azuma",
    rf"$\mathbb P(S \ge \lambda n) \le {EXPONENTIAL}$.",
    ON_REPLICAS,
    {r"(2 T \beta^2)": r"(T \beta^2/2)"},
    uses=[POSITIVE],
    because="By the jump condition, a signed sum of a step of Y lies between −β and β. So each of "
    "the at most Tn increments of the signed sum of M lies in an interval of the length 2β that "
    "the past determines. As λ > 0 by “positive”, the maximal Azuma–Hoeffding inequality applies.",
)

UNION = NOISY.argued(
    "union",
    rf"$\mathbb P(W \ge \lambda n) \le {FAILURE}$.",
    ON_REPLICAS,
    {"2^a": "2^{a - 3}"},
    uses=[AZUMA],
    because="The L1 norm of a vector is the largest of its 2^a signed sums, so one of those "
    "reaches λn if W does. Boole's inequality adds up the bounds that “azuma” gives for them.",
)

IN_TIME = r"$t \ge 0$, $u \ge 0$ and $t + u \le \sigma$"

SPEED = SOLVED.cited(
    "speed",
    rf"If {IN_TIME}, then $A(t, u) \le R a u$.",
    ON_THE_SOLUTION,
    {"R a u": "R a u/2"},
    cites="The mean value inequality",
    because="Each of the a coordinates of the derivative of y is bounded by R.",
)

EULER = SOLVED.argued(
    "euler",
    rf"If {IN_TIME}, then $B(t, u) \le L\, (1 + R a)\, u^2$.",
    ON_THE_SOLUTION,
    {r"\, u^2": r"\, u^2/4"},
    uses=[SPEED],
    because="F is Lipschitz in the time and in y. So by “speed”, the derivative of y less its "
    "tangent at t has a norm of at most L (u + R a u). The mean value inequality gives the bound.",
)

RECURRENCE = FOLLOWED.argued(
    "recurrence",
    r"If $W < \lambda n$, then $\forall j\colon j \in \mathbb N \land j \le J \Rightarrow x_j < "
    rf"2 \lambda n + \sum_{{i=0}}^{{j-1}} (\frac{{L}}{{n}} x_i + ({ERROR}))$.",
    ON_RUNS,
    {r"2 \lambda n +": r"\lambda n +", r"+ (\delta +": "+ (0 +"},
    uses=[EULER],
    because="Before J, the point Y(i)/n is less than d from y(i/n), and so lies in the domain. Up "
    "to J, therefore, Y(j) − n y(j/n) is the error at the start, plus M(j), plus a sum over i < j. "
    "The first has a norm of at most λn, and the second less than λn. Each term of the sum is the "
    "conditional mean of a step of Y, less the step of n y. It has three parts: the mean less F at "
    "Y(i)/n, at most δ by the trend condition; F at Y(i)/n less F at y(i/n), at most L x_i/n; and "
    "F at y(i/n) less the step of n y, at most L (1 + R a)/n by “euler” with u = 1/n.",
)

FIRST_TIME = FOLLOWED.argued(
    "first-time",
    rf"$J \in \mathbb N$ and $J \le \sigma n$. If $E \ge {THRESHOLD}$, then $x_J \ge {THRESHOLD}$.",
    ON_RUNS,
    {r"x_J \ge 3": r"x_J \ge 6", r"J \le \sigma n": r"J < \sigma n"},
    because="This is the definition of J, since E is the largest x_i up to σn.",
)

GROWTH = r"(2 \lambda n + b \min(m, \frac{1}{L/n}))\, e^{\frac{L}{n} m}"

BELOW_THRESHOLD = Setting(
    r"Let $n \ge 1$, $T > 0$, $L > 0$, $b \ge 0$ and $\lambda \ge b \min(T, 1/L)$."
).machine(
    "below-threshold",
    rf"If $0 \le m \le T n$, then ${GROWTH} \le {THRESHOLD}$.",
    by_solver(),
    {r"\le 3": r"\le 2.9"},
)

STAYS_CLOSE = rf"If $W < \lambda n$, then $E < {THRESHOLD}$."

CLOSE = FOLLOWED.machine(
    "close",
    STAYS_CLOSE,
    by_solver(at=[{"a": r"\frac{L}{n}", "b": ERROR, "c": r"2 \lambda n", "m": "J"}]),
    {"E < 3": "E < 2"},
    uses=[RECURRENCE, FIRST_TIME, gronwall.CLAIM, BELOW_THRESHOLD],
    tested_by=ON_RUNS,
)

STRAYS = rf"\mathbb P(E \ge {THRESHOLD})"

CONTAINED = NOISY.cited(
    "contained",
    rf"${STRAYS} \le \mathbb P(W \ge \lambda n)$.",
    ON_REPLICAS,
    {r"W \ge \lambda n": r"W \ge 5 \lambda n"},
    uses=[CLOSE],
    auxiliary=DISTANCES,
    needs=STAYS_CLOSE,
    cites="Monotonicity of probability",
    because="The first event implies the second.",
)

BOUND = THEOREM.machine(
    "theorem-4",
    rf"${STRAYS} \le {FAILURE}$.",
    by_solver(),
    {"2^a": "2^{a - 1}"},
    uses=[CONTAINED, UNION],
    auxiliary=NOISE,
    tested_by=on_processes(one_axis(10**4), one_axis(10**6)),
)

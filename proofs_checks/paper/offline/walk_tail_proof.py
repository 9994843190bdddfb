"""Give a written proof of the corrected tail bound for the share of SMALL-FIRST's iterations that
make a match.

The number of matches, less its mean under the stationary law, is a martingale plus a term that
depends only on the first and last values of the algorithm's walk ψ. Bernstein's inequality bounds
the martingale, and Lemma 2 the other term. The function h is the one that ``beyond.proofs.walk``
defines.

The proof rests on at least one step that is only argued in words and tested.
"""

from proofs_checks.beyond.proofs import walk
from proofs_checks.evidence.cases import grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.offline import stationary_density, walk_runs
from proofs_checks.paper.offline.stationary_density import DENSITIES
from proofs_checks.paper.offline.walk_runs import generating_function, step_mean
from proofs_checks.proving.expressions import by_sympy
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting

RUNS = (
    "SMALL-FIRST-GENERATIVE runs on two Poisson processes of the intensity $n$, with the radius "
    r"$r$, and ignores its stopping condition. The share $\mu_t$ of its first $t$ iterations make "
    "a match."
)
PARAMETERS = r"Let $c > 0$, $n \ge 1$ and $r = c/n$."
ENDLESS = Setting(RUNS) + PARAMETERS
MOVE = r"A step from the value $w$ changes $\psi$ by $X(w)$."
CHANGE = r"It changes $h(\psi)/(c + 1)$ by $D(w)$."
VALUES = r"In the iteration $t$, the value of $\psi$ is $\psi_t$."
MARTINGALE = (
    r"The changes of $h(\psi)/(c + 1)$ in the first $t$ steps, each less its mean given the steps "
    "before it, add up to $Z_t$."
)
MOVING = walk.WALK + MOVE
CHANGING = MOVING + CHANGE + walk.HUBER
IN_THE_PROOF = Setting(walk.PROCESSES) + VALUES + walk.HUBER + MARTINGALE
FOLLOWED = ENDLESS + IN_THE_PROOF
HUBER = Setting(f"Let $c > 0$. {walk.HUBER}")
STATIONARY = Setting(f"Let $c > 0$, {DENSITIES}.")

SHARE = r"\frac{2c}{2c + 2}"
TAIL = rf"\mathbb P(|\mu_k - {SHARE}| \ge \delta)"
DRIFT = r"\mathbb E[D(x)]"
RISING, FALLING = (rf"\mathbb E[e^{{{sign}\lambda (D(x) - {DRIFT})}}]" for sign in ("", "-"))

ON_MOVES = on_instances(
    grid(n=[3], c=[1], x=[-1, 0.5, 1.5], z=[-1.5, 0, 1]),
    {"X": walk_runs.moves},
)
ON_CHANGES = on_instances(
    grid(n=[3], c=[1], x=[-2, -1, 0, 0.5, 1, 1.5]), {DRIFT: walk_runs.simulated_change}
)
BY_QUADRATURE = on_instances(
    grid(n=[3], c=[0.1, 1, 100], x=[-2, 0, 90], q=[2, 3, 6], lam=[0.05, 0.8]),
    {
        r"\mathbb E[|X(x)|^q]": step_mean(lambda v, moved, _: abs(moved) ** v.q),
        r"\mathbb E[|D(x)|^q]": step_mean(lambda v, _, change: abs(change) ** v.q),
        RISING: generating_function(1),
        FALLING: generating_function(-1),
    },
)
ON_PATHS = on_instances(
    grid(n=[200], c=[0.1, 5], k=[1, 99], lam=[0.15], z=[10, 30], s=[0.5, 3]),
    walk_runs.IN_ALL_REPLICAS,
)
ON_SINGLE_PATHS = on_instances(
    grid(n=[200], c=[0.1, 5], k=[1, 7], run=range(4), s=[2]),
    walk_runs.IN_ONE_RUN,
)

THREE_MOVES = "By the rule of SMALL-FIRST, ψ moves by −η, by ξ, or by ξ − η."
NEXT = rf"(c + 1)\, {DRIFT} + h(x)"

MEAN_CHANGE = CHANGING.cited(
    "mean-change",
    rf"If $x \ge c$, then ${NEXT} + c = {walk.DOWN}$. If $x \le -c$, then ${NEXT} + c = "
    rf"{walk.UP}$. If $|x| < c$, then ${NEXT} + 2c = {walk.EITHER}$.",
    ON_CHANGES,
    {"h(x) + 2c": "h(x) + 1.9c", "r = c/n": "r = 1.1c/n"},
    uses=[walk.MEMORYLESS, walk.LAPLACE],
    needs=f"{walk.EXPONENTIAL} {walk.TWO_SIDED}",
    cites="The law of the unconscious statistician",
    because=THREE_MOVES,
)

COMPENSATOR = CHANGING.machine(
    "compensator",
    rf"${DRIFT} = \mathbf 1_{{|x| < c}} - {SHARE}$.",
    by_solver(),
    {"{2c + 2}": "{2c + 1}"},
    uses=[MEAN_CHANGE, walk.POISSON_EQUATION],
    tested_by=ON_CHANGES,
)

DECOMPOSITION = FOLLOWED.argued(
    "decomposition",
    rf"If $k \in \mathbb N$ and $k \ge 1$, then $k\, (\mu_k - {SHARE}) = "
    r"\frac{h(\psi_{k + 1}) - h(\psi_1)}{c + 1} - Z_k$.",
    ON_SINGLE_PATHS,
    {"{2c + 2}": "{2c + 2.01}", "- Z_k": "+ Z_k"},
    uses=[COMPENSATOR],
    because="The changes of h(ψ)/(c + 1) telescope. An iteration makes a match exactly if "
    "|ψ| < c, so by “compensator” their conditional means add up to the left side.",
)

EXPONENTIAL_SIZE = r"If $z \ge 0$, then $\mathbb P(|X(x)| > z) = e^{-z}$."

STEP_SIZE = MOVING.argued(
    "step-size",
    EXPONENTIAL_SIZE,
    ON_MOVES,
    {"e^{-z}": "e^{-1.05 z}"},
    uses=[walk.MEMORYLESS, walk.LAPLACE],
    because=f"{THREE_MOVES} By “memoryless”, ξ and η have this tail, and by “laplace” the two "
    "tails of ξ − η add up to it.",
)

ORDER = r"$q \in \mathbb N$ and $q \ge 2$"

SIZE_MOMENTS = MOVING.cited(
    "size-moments",
    rf"If {ORDER}, then $\mathbb E[|X(x)|^q] = q!$.",
    BY_QUADRATURE,
    {"q!": "(q - 1)!"},
    uses=[STEP_SIZE],
    needs=EXPONENTIAL_SIZE,
    cites="The moments of the exponential law",
    because="The size of a step is exponential with the mean 1.",
)

CONVEXITY = Setting("Let $c > 0$.").cited(
    "convexity",
    rf"If $u \ge 0$, {ORDER}, then $\left( \frac{{c u + 1}}{{c + 1}} \right)^q \le "
    r"\frac{c u^q + 1}{c + 1}$.",
    on_instances(grid(c=[0.1, 1, 100], u=[0, 0.5, 1, 7], q=[2, 3, 6])),
    {"c u^q + 1": "c u^q + 0.99"},
    cites="Jensen's inequality",
    because="The q-th power is convex, and the left side is its value at a weighted mean of u "
    "and 1.",
)

BELOW_THE_MEAN = Setting("Let $c > 0$.").machine(
    "below-the-mean",
    rf"If $u \ge 0$, $0 \le d \le c u + 1$, {ORDER}, then $\left( \frac{{d}}{{c + 1}} \right)^q "
    r"\le \frac{c u^q + 1}{c + 1}$.",
    by_solver(),
    {"c u^q + 1": "c u^q"},
    uses=[CONVEXITY],
)

POWER_BOUND = (
    rf"If {ORDER}, then $\left( \frac{{|h(x) - h(z)|}}{{c + 1}} \right)^q \le "
    r"\frac{c\, |x - z|^q + 1}{c + 1}$."
)

POWERS = HUBER.machine(
    "powers",
    POWER_BOUND,
    by_solver(at=[{"u": "|x - z|"}]),
    {"|^q + 1": "|^q"},
    uses=[walk.INCREMENTS, BELOW_THE_MEAN],
    auxiliary="Let $d = |h(x) - h(z)|$.",
)

CHANGE_MOMENTS = CHANGING.cited(
    "change-moments",
    rf"If {ORDER}, then $\mathbb E[|D(x)|^q] \le \frac{{c\, \mathbb E[|X(x)|^q] + 1}}{{c + 1}}$.",
    BY_QUADRATURE,
    {r"\frac{c\,": r"\frac{0.7 c\,"},
    uses=[POWERS],
    needs=POWER_BOUND,
    cites="Monotonicity of expectation",
    because="The bound holds for every outcome, with the next value of ψ as z.",
)

BERNSTEIN_CONDITION = rf"If {ORDER}, then $\mathbb E[|D(x)|^q] \le q!$."

MOMENTS = CHANGING.machine(
    "moments",
    BERNSTEIN_CONDITION,
    by_solver(),
    {"q!": "q!/2"},
    uses=[CHANGE_MOMENTS, SIZE_MOMENTS],
    tested_by=BY_QUADRATURE,
)

SUB_GAMMA = (
    rf"If $0 < \lambda < 1$, then $\max({RISING}, {FALLING}) \le "
    r"\exp\left( \frac{\lambda^2}{1 - \lambda} \right)$."
)

GENERATING_FUNCTION = CHANGING.cited(
    "generating-function",
    SUB_GAMMA,
    BY_QUADRATURE,
    {r"{\lambda^2}": r"{0.7 \lambda^2}"},
    uses=[MOMENTS],
    needs=BERNSTEIN_CONDITION,
    cites="Bernstein's bound on a moment generating function",
    because="It is applied to D and to −D, with the variance factor 2 and the scale 1. In Birgé "
    "and Massart's form, it asks for the moments about 0 and not about the mean.",
)

CHERNOFF = FOLLOWED.cited(
    "chernoff",
    r"If $k \in \mathbb N$ and $0 < \lambda < 1$, then $\mathbb P(|Z_k| \ge z) \le 2 \exp\left( "
    r"\frac{k \lambda^2}{1 - \lambda} - \lambda z \right)$.",
    ON_PATHS,
    {r"- \lambda z": r"- 4 \lambda z"},
    uses=[GENERATING_FUNCTION],
    auxiliary=f"{MOVE} {CHANGE}",
    needs=SUB_GAMMA,
    cites="Chernoff's bound for a martingale",
    because="The bound on the generating function holds for each increment of Z, whatever the "
    "steps before it were.",
)

BERNSTEIN = FOLLOWED.machine(
    "bernstein",
    r"If $k \in \mathbb N$, $k \ge 1$ and $z > 0$, then $\mathbb P(|Z_k| \ge z) \le 2 \exp\left( "
    r"-\frac{z^2}{4k + 2z} \right)$.",
    by_solver(at=[{r"\lambda": r"\frac{z}{2k + z}"}]),
    {"4k + 2z": "k/2"},
    uses=[CHERNOFF],
    tested_by=ON_PATHS,
)

KERNEL = (MOVING + f"Let {DENSITIES}.").argued(
    "kernel",
    r"$\mathbb P(x + X(x) \le z) = \int_{-\infty}^{z} \Pi(x, u)\,du$.",
    ON_MOVES,
    {"e^{-|w - y|}/2": "e^{-2 |w - y|}", "r = c/n": "r = 1.1c/n"},
    uses=[walk.MEMORYLESS, walk.LAPLACE],
    because=f"{THREE_MOVES} By “memoryless” and “laplace”, their densities are the three terms of "
    "Π. So Lemma 2 is about this walk.",
)

START = STATIONARY.machine(
    "start", r"$e^{-|x|}/2 \le (c + 1)\, \pi(x)$.", by_solver(), {"(c + 1)": "(c + 0.99)"}
)

OUTER_MASS = STATIONARY.machine(
    "outer-mass",
    r"If $s > 0$, then $\int_{-\infty}^{-c - s} \pi(u)\,du + \int_{c + s}^{\infty} \pi(u)\,du = "
    r"\frac{e^{-s}}{c + 1}$.",
    by_sympy(cuts=["-c", "c"]),
    {"{c + 1}": "{c + 2}"},
)

FAR_OUT = FOLLOWED.argued(
    "far-out",
    r"If $k \in \mathbb N$, $k \ge 1$ and $s > 0$, then $\mathbb P(|\psi_k| \ge c + s) \le "
    "e^{-s}$.",
    ON_PATHS,
    {"e^{-s}": "0.8 e^{-s}"},
    uses=[walk.LAPLACE, START, KERNEL, stationary_density.CLAIM, OUTER_MASS],
    because="The first value of ψ has the law in “laplace”, whose density is at most (c + 1) π by "
    "“start”. By “kernel” each step applies Π to the density, and by “stationary-density” that "
    "keeps this bound. So the probability is at most c + 1 times the mass in “outer-mass”.",
)

BOUNDED_TERM = HUBER.machine(
    "bounded-term",
    r"If $s > 0$, $|x| < c + s$ and $|u| < c + s$, then $\left| \frac{h(x) - h(u)}{c + 1} \right| "
    r"\le s + c/2 + 1$.",
    by_solver(),
    {"c/2 + 1$": "c/3 + 1$"},
)

NEARLY_Z = FOLLOWED.machine(
    "nearly-a-martingale",
    r"If $k \in \mathbb N$, $k \ge 1$, $s > 0$, $|\psi_1| < c + s$ and $|\psi_{k + 1}| < c + s$, "
    rf"then $|k\, (\mu_k - {SHARE}) + Z_k| \le s + c/2 + 1$.",
    by_solver(at=[{"x": r"\psi_{k + 1}", "u": r"\psi_1"}]),
    {r"\le s + c/2 + 1": r"\le s + c/3 + 1"},
    uses=[DECOMPOSITION, BOUNDED_TERM],
    tested_by=ON_SINGLE_PATHS,
)

ROOM = r"$k \in \mathbb N$, $k \ge 1$, $s > 0$ and $\delta k \ge z + s + c/2 + 1$"
FIRST, LAST = (rf"|\psi_{time}| \ge c + s" for time in ("1", "{k + 1}"))
ONE_OF_THREE = (
    rf"If {ROOM}, then $|\mu_k - {SHARE}| < \delta \lor |Z_k| \ge z \lor {FIRST} \lor {LAST}$."
)

THREE_EVENTS = FOLLOWED.machine(
    "three-events",
    ONE_OF_THREE,
    by_solver(),
    {r"\lor |Z_k| \ge z ": ""},
    uses=[NEARLY_Z],
    tested_by=on_instances(
        grid(n=[200], c=[0.1, 1], k=[12], run=range(16), z=[0.5], s=[0.4], delta=[0.2]),
        walk_runs.IN_ONE_RUN,
    ),
)

UNION = FOLLOWED.cited(
    "union",
    rf"If {ROOM}, then ${TAIL} \le \mathbb P(|Z_k| \ge z) + \mathbb P({FIRST}) + "
    rf"\mathbb P({LAST})$.",
    on_instances(
        grid(n=[200], c=[1], k=[99], z=[2, 4], s=[4], delta=[0.08, 0.1]),
        walk_runs.IN_ALL_REPLICAS,
    ),
    {r"\mathbb P(|Z_k| \ge z) + ": ""},
    uses=[THREE_EVENTS],
    needs=ONE_OF_THREE,
    cites="Boole's inequality",
    because="A deviation of δ or more implies one of these three events.",
)

RANGE = r"$k \in \mathbb N$, $0 < \delta \le \frac18$ and $\delta k \ge 20\, (c + 2)$"
SPLIT = r"Let $z = \frac{19}{20} \delta k$ and $s = \delta^2 k/5$."

CHOICE = Setting(f"Let $c > 0$. {SPLIT}").machine(
    "choice",
    rf"If {RANGE}, then $k \ge 1$, $z > 0$, $s > 0$, $\delta k \ge z + s + c/2 + 1$ and "
    r"$\frac{z^2}{4k + 2z} \ge s$.",
    by_solver(),
    {r"\frac18": r"\frac17", r"20\,": r"19\,"},
)

BOUND = ENDLESS.machine(
    "tail",
    rf"If {RANGE}, then ${TAIL} \le 4\, e^{{-\delta^2 k/5}}$.",
    by_solver(at=[{"k": "1"}, {"k": "k + 1"}]),
    {r"\le 4\,": r"\le 3\,"},
    uses=[UNION, BERNSTEIN, FAR_OUT, CHOICE],
    auxiliary=f"{IN_THE_PROOF.text} {SPLIT}",
    tested_by=on_instances(
        grid(n=[1400], c=[1], k=[480, 690], delta=[0.125]), walk_runs.IN_ALL_REPLICAS
    ),
)

"""The proof of Lemma 4: the exact drift, and how far it is from the paper's A."""

from collections.abc import Iterator
from types import SimpleNamespace

from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.gaps import exchangeability, gap_pairs
from proofs_checks.paper.gaps.drift import drift_of_the_process, loss_of_the_process, state_of
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import distinct_laws

STATE = Setting(
    r"The circle has $K \in \mathbb N$ cells, and $F(a)$ gaps have the length $a$. Fix $\ell \in "
    r"\mathbb N$ with $\ell \le K$, and let $m(a)$ be $\min(2c, a/k)/n$. Put "
    r"$N = \sum_{a=0}^{K} F(a)$, $S = \sum_{a=0}^{K} m(a) F(a)$, "
    r"$G = \sum_{a=0}^{\ell} m(a) F(a) F(\ell - a)$ and "
    r"$H = \sum_{a=0}^{\ell} m(a) F(a) \mathbf 1_{2a = \ell}$. Write "
    r"$P(a, b) = F(a) (F(b) - \mathbf 1_{a = b})$, and "
    r"$U = \sum_{a=0}^{K} (m(\ell) + m(a)) (F(a) - \mathbf 1_{a = \ell})$ and "
    r"$V = \sum_{a=0}^{\ell} (m(a) + m(\ell - a)) P(a, \ell - a)$."
)


def up_to_j(term: str, end: str = "j-1") -> str:
    return rf"(\sum_{{a=0}}^{{{end}}} {term})"


N, S = up_to_j("F(a)"), up_to_j("m(a) F(a)")
MERGES, HALVES = r"m(a) F(a) F(\ell - a)", r"m(a) F(a) \mathbf 1_{2a = \ell}"
G, H = up_to_j(MERGES), up_to_j(HALVES)


def lengths(context: Context) -> Iterator[Case]:
    for history in distinct_laws(context.pick(4, 5, 7)):
        state, lost = state_of(history), loss_of_the_process(history)
        drift = drift_of_the_process(history)
        for ell in state.lengths:
            flows = {"L": lost[ell], "Delta": drift.get(ell, 0)}
            yield SimpleNamespace(K=history.cells, ell=ell, gaps=state, **flows)


FLOWS = STATE.argued(
    "flows",
    r"Let $L$ be the expected loss of gaps of length $\ell$, and $\Delta$ the drift. Then $N \ge 2 "
    r"\Rightarrow (N - 1) L = F(\ell)\, U \land 2 (N - 1) (\Delta + L) = V$, and $N = 1 "
    r"\Rightarrow \Delta = -m(\ell) F(\ell)$.",
    on_instances(
        lengths,
        {"F": lambda v, a: v.gaps.count(a), "m": lambda v, a: v.gaps.reach(a)},
        every="lengths on small circles, against the law of the process",
    ),
    {"2 (N - 1)": "2 N"},
    uses=[exchangeability.CATCHMENT, gap_pairs.CLAIM],
    because="A vertex between the gaps a and b is matched with the probability (m(a) + m(b))/2. "
    "Both are then lost, and a + b is gained. By Lemma 3 there are P(a, b)/(N − 1) such vertices "
    "on average, and a gap ℓ can lie on either side. A lone vertex takes its one gap with it.",
)

LOST = STATE.machine(
    "lost",
    r"$U = (N - 2)\, m(\ell) + S$.",
    by_induction(
        "F m",
        up_to_j(r"(m(\ell) + m(a)) (F(a) - \mathbf 1_{a = \ell})")
        + rf" = ({N} - 2 \mathbf 1_{{\ell < j}})\, m(\ell) + {S}",
        "K + 1",
    ),
    {"N - 2": "N - 1"},
)


def gain(end: str) -> str:
    return f"({up_to_j(MERGES, end)} - {up_to_j(HALVES, end)})"


GAINED = STATE.machine(
    "gained",
    "$V = 2 (G - H)$.",
    by_induction(
        "F m",
        r"j \le \ell + 1 \Rightarrow "
        + up_to_j(r"(m(a) + m(\ell - a)) P(a, \ell - a)")
        + " = {} + {} - {}".format(*map(gain, ["j-1", r"\ell", r"\ell - j"])),
        r"\ell + 1",
    ),
    {"(G - H)": "G"},
    because="The second half of the sum is the first, read backwards.",
)

COUNTS = STATE + (
    r"For every $i$: $F(i) = 0 \lor F(i) \ge 1$, $m(i) \ge 0$, and $0 \le i \le K \Rightarrow F(i) "
    r"\le N$. As $m(a)$ is at most the share $a/K$ of the circle, $S \le 1$."
)

SIZES = COUNTS.machine(
    "sizes",
    r"$0 \le m(\ell) F(\ell) \le S$, $0 \le H \le S$, $0 \le G \le S N$, $F(\ell) \le N$, $m(\ell) "
    r"\ge 0$ and $F(\ell) = 0 \lor F(\ell) \ge 1$.",
    by_induction(
        "F m",
        rf"0 \le {N} \land 0 \le {S} \land (j \le \ell + 1 \Rightarrow 0 \le {H} \le {S} \land 0 "
        rf"\le {G} \le {S} N) \land (j > \ell \Rightarrow m(\ell) F(\ell) \le {S} \land "
        + up_to_j("m(a) F(a)", r"\ell")
        + rf" \le {S})",
        "K + 1",
        r"\ell + 1",
        also=[r"\ell", r"\ell - j"],
    ),
    {r"G \le S N": r"G \le S"},
)

PARTS = r"$X = G - S F(\ell)$ and $Y = m(\ell) F(\ell) - H$"
ERROR = (
    r"(N \ge 2 \Rightarrow N (N - 1) (\Delta - A) = X + N Y) \land (N = 1 \Rightarrow \Delta - A = "
    r"-X)"
)

EXACT = STATE.machine(
    "error",
    rf"If $N A = G - (N m(\ell) + S) F(\ell)$, {PARTS}, then ${ERROR}$.",
    by_solver(),
    {"- H": "+ H"},
    uses=[FLOWS, LOST, GAINED],
)

SMALL = COUNTS.machine(
    "small",
    rf"If {PARTS}, then $|X| \le N$ and $|Y| \le 1$.",
    by_solver(),
    {r"\le N": r"\le 1"},
    uses=[SIZES],
)

FOUR = COUNTS.machine(
    "four",
    rf"If $N = 1 \lor N \ge 2$, $|X| \le N$, $|Y| \le 1$ and ${ERROR}$, then $|\Delta - A| \le "
    rf"4/N$.",
    by_solver(),
    {"4/N": "3/N"},
)

MEAN_FIELD = COUNTS.machine(
    "mean-field",
    rf"If $N = 1 \lor N \ge 2$, $N A = G - (N m(\ell) + S) F(\ell)$, {PARTS}, then $|\Delta - A| "
    r"\le 4/N \le 6/N$.",
    by_solver(),
    {"4/N": "1/N"},
    uses=[EXACT, SMALL, FOUR],
)

METRIC = COUNTS.machine(
    "metric",
    r"In metric matching every arrival is matched while a vertex is free, so $N$ is "
    r"$|\tilde{\mathcal U}_k| - t$. If $S = 1$, $N = 1 \lor N \ge 2$, $N A = G - (N m(\ell) + 1) "
    rf"F(\ell)$, {PARTS}, then $|\Delta - A| \le 6/N$.",
    by_solver(),
    {r"m(\ell) + 1": r"m(\ell) + 2"},
    uses=[MEAN_FIELD],
)

LOSS = COUNTS.machine(
    "loss",
    r"If $N \ge 2$, then $\left| L - \left( m(\ell) + \frac{S}{N} \right) F(\ell) \right| \le "
    r"\frac{3}{N}$.",
    by_solver(),
    {r"+ \frac{S}{N}": r"- \frac{S}{N}"},
    uses=[FLOWS, LOST, SIZES],
)

REPLACEMENT = COUNTS.machine(
    "replacement",
    r"If $N \ge 2$, then $\left| F(\ell) \frac{S - m(\ell)}{N - 1} - F(\ell) \frac{S}{N} \right| "
    r"\le \frac{F(\ell) S}{N (N - 1)} + \frac{m(\ell) F(\ell)}{N}$.",
    by_solver(),
    {r"+ \frac{m(\ell) F(\ell)}{N}": ""},
    uses=[SIZES],
)

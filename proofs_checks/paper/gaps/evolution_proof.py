"""Give a written proof of the corrected Lemma 4: derive the exact expected change in the gap counts
over one arrival, and bound its distance from the paper's approximation A.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections.abc import Hashable, Iterator

from proofs_checks.evidence.meanings import Meanings
from proofs_checks.paper.gaps import exchangeability, gap_pairs, gap_sums
from proofs_checks.paper.gaps.checks import COUNTED, on_every_history
from proofs_checks.paper.gaps.drift import (
    MEANINGS,
    ON_A_FEW_STATES,
    drift_of_the_process,
    loss_of_the_process,
    state_of,
)
from proofs_checks.paper.gaps.gap_sums import CELLS, LENGTHS, NUMBER, WHOLE, G, H, S, U, V
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import History

STATE = COUNTED + (
    r"The length $\ell$ fits on the circle, and $K$ is the largest of it and of the gaps' lengths."
)
REACH = r"$m(a) = \min(2c, a/k)/n$"
LOSING = STATE + (
    r"Given the counts so far, the next arrival removes $L$ gaps of $\ell$ cells on average."
)
DRIFTING = STATE + (
    r"Given the counts so far, the next arrival changes $F(\ell)$ by $\Delta$ on average."
)
A = r"$A = G/n_t - (m(\ell) + S/n_t) F(\ell)$"
FIRST = DRIFTING + f"Let {REACH}, {S}, {G} and {A}."
BOTH = DRIFTING + f"At first $n_0$ vertices were free. Let {REACH}, {S}, {G} and {A}."

FIRST_FORM = r"If $n_t \ge 1$, then $|A - \Delta| \le 6/n_t$."
METRIC_FORM = r"$|G/n_t - (\frac{\ell}{nk} + 1/n_t) F(\ell) - \Delta| \le 6/n_t$"


def drifts(history: History) -> Iterator[dict[str, Hashable]]:
    state, drift = state_of(history), drift_of_the_process(history)
    for ell in sorted({*state.lengths, *drift}):
        yield {"ell": ell, "gaps": state, "Delta": drift.get(ell, 0)}


def losses(history: History) -> Iterator[dict[str, Hashable]]:
    state, lost = state_of(history), loss_of_the_process(history)
    for ell in state.lengths:
        yield {"ell": ell, "gaps": state, "L": lost[ell]}


def free_vertices(history: History) -> Iterator[dict[str, Hashable]]:
    yield {"_first": len(history.gaps[0]), "_now": len(history.gaps[-1]), "_radius": history.radius}


FREE: Meanings = {"n_0": lambda v: v._first, "n_t": lambda v: v._now}

COUNTS = STATE.argued(
    "counts",
    rf"If $n_t \ge 1$, then $n > 0$, $k > 0$, $c > 0$, {LENGTHS}, $K \le nk$, $n_t = 1 \lor n_t "
    rf"\ge 2$, ${WHOLE}$, ${gap_sums.AT_MOST_ALL}$, ${NUMBER} = n_t$ and ${CELLS} = nk$.",
    ON_A_FEW_STATES,
    {"= n_t$": "= n_t - 1$"},
    because="These restate the definitions: one gap follows each free vertex, and the gaps fill "
    "the circle.",
)

CATCHES = (
    "By “catchment”, a vertex between the gaps a and b is matched with the probability (m(a) + "
    "m(b))/2. By “gap-pairs” there are F(a) (F(b) − 1{a = b})/(n_t − 1) such vertices on average."
)

LOSS_FLOW = (LOSING + f"Let {REACH} and {U}.").argued(
    "loss-flow",
    r"If $n_t \ge 2$, then $(n_t - 1) L = F(\ell)\, U$.",
    on_every_history("lengths", losses, MEANINGS, most_cells=(3, 4, 7), with_time=False),
    {"(n_t - 1)": "n_t"},
    uses=[exchangeability.CATCHMENT, gap_pairs.CLAIM],
    because=f"{CATCHES} Both gaps are then lost, and a gap ℓ can lie on either side.",
)

FLOWS = (DRIFTING + f"Let {REACH}, {U} and {V}.").argued(
    "flows",
    r"If $n_t \ge 2$, then $(n_t - 1) \Delta = V/2 - F(\ell)\, U$. If $n_t = 1$, then $\Delta = "
    r"-m(\ell) F(\ell)$.",
    on_every_history("lengths", drifts, MEANINGS, most_cells=(5, 7, 9), with_time=False),
    {"(n_t - 1)": "n_t"},
    uses=[exchangeability.CATCHMENT, gap_pairs.CLAIM],
    because=f"{CATCHES} Both gaps are then lost, and a + b is gained. A gap ℓ can lie on either "
    "side. A lone vertex takes its one gap with it.",
)

WEIGHED = STATE + f"Let {REACH} and {S}."

COVERED = WEIGHED.machine(
    "covered",
    r"If $n_t \ge 1$, then $0 \le m(\ell) F(\ell) \le S \le 1$ and $0 \le F(\ell) \le n_t$.",
    by_solver(at=[{"i": r"\ell"}]),
    {r"S \le 1": "S < 1"},
    uses=[COUNTS, gap_sums.ONE_TERM, gap_sums.AT_MOST_THE_CIRCLE],
    tested_by=ON_A_FEW_STATES,
)

PARTS = r"$X = G - S F(\ell)$ and $Y = m(\ell) F(\ell) - H$"
ERROR = (
    r"(n_t \ge 2 \Rightarrow n_t (n_t - 1) (\Delta - A) = X + n_t Y) \land (n_t = 1 \Rightarrow "
    r"\Delta - A = -X)"
)

EXACT = (FIRST + f"Let {H}, {PARTS}.").machine(
    "error",
    rf"If $n_t \ge 1$, then ${ERROR}$.",
    by_solver(),
    {"- H": "+ H"},
    uses=[COUNTS, FLOWS, gap_sums.LOST, gap_sums.GAINED],
    auxiliary=f"Let {U} and {V}.",
    tested_by=ON_A_FEW_STATES,
)

SMALL = (WEIGHED + f"Let {G}, {H}, {PARTS}.").machine(
    "small",
    r"If $n_t \ge 1$, then $|X| \le n_t$ and $|Y| \le 1$.",
    by_solver(),
    {r"|X| \le n_t": r"|X| \le 1/2"},
    uses=[COUNTS, COVERED, gap_sums.SIZES],
    tested_by=ON_A_FEW_STATES,
)

MEAN_FIELD = FIRST.machine(
    "mean-field",
    FIRST_FORM,
    by_solver(),
    {"6/n_t": "1/n_t"},
    uses=[COUNTS, EXACT, SMALL],
    auxiliary=f"Let {H}, {PARTS}.",
    tested_by=ON_A_FEW_STATES,
)

NO_RADIUS = WEIGHED.machine(
    "no-radius",
    r"If $n_t \ge 1$ and $2c \ge n$, then $S = 1$ and $m(\ell) = \frac{\ell}{nk}$.",
    by_solver(),
    {r"2c \ge n": r"4c \ge n"},
    uses=[COUNTS, gap_sums.WHOLE_CIRCLE],
    tested_by=ON_A_FEW_STATES,
)

ALL_MATCHED = (COUNTED + "At first $n_0$ vertices were free.").argued(
    "all-matched",
    r"If $n_t \ge 1$ and $2c \ge n$, then $n_t = n_0 - t$.",
    on_every_history("counts", free_vertices, FREE, most_cells=(4, 6, 7)),
    {"n_0 - t": "n - t"},
    because="No two points of the circle are further apart than the radius. So almost surely each "
    "arrival is matched while a vertex is free.",
)

BOTH_FORMS = BOTH.machine(
    "both-forms",
    rf"{FIRST_FORM} If $n_t \ge 1$ and $2c \ge n$, then $n_t = n_0 - t$ and {METRIC_FORM}.",
    by_solver(),
    {"+ 1/n_t": "+ 2/n_t"},
    uses=[COUNTS, MEAN_FIELD, NO_RADIUS, ALL_MATCHED],
    tested_by=ON_A_FEW_STATES,
)

LOSS = (LOSING + f"Let {REACH} and {S}.").machine(
    "loss",
    r"If $n_t \ge 2$, then $|L - (m(\ell) + S/n_t) F(\ell)| \le 3/n_t$.",
    by_solver(),
    {"+ S/n_t": "- S/n_t"},
    uses=[COUNTS, LOSS_FLOW, gap_sums.LOST, COVERED],
    auxiliary=f"Let {U}.",
    tested_by=ON_A_FEW_STATES,
)

REPLACEMENT = Setting(
    r"There are $n_t$ free vertices, and $F(a)$ gaps of $a$ cells for each $a$ up to $K$. Let $n > "
    rf"0$, $k > 0$, $c > 0$, {LENGTHS}, ${WHOLE}$, {REACH} and {S}."
).machine(
    "replacement",
    r"If $n_t \ge 2$, then $\left| F(\ell) \frac{S - m(\ell)}{n_t - 1} - F(\ell) \frac{S}{n_t} "
    r"\right| \le \frac{F(\ell) S}{n_t (n_t - 1)} + \frac{m(\ell) F(\ell)}{n_t}$.",
    by_solver(at=[{"i": r"\ell"}]),
    {r"+ \frac{m(\ell) F(\ell)}{n_t}": ""},
    uses=[gap_sums.ONE_TERM],
    tested_by=ON_A_FEW_STATES,
)

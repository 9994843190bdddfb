"""The steps under the corrected Lemma 18: how one arrival changes the law of the list of gaps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from types import SimpleNamespace

from geomatch.gaps import gap_lengths
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import PARTS, Free, Gaps, arrival, distinct_laws

CATCHMENT = Setting(
    r"A free vertex lies at $0$, and its free neighbours at $-a < 0$ and $b > 0$. The radius is "
    r"$r$."
).machine(
    "catchment",
    r"An arrival $y$ takes it, ties aside, exactly when $|y| < r \land |y| < |y + a| \land |y| < "
    r"|b - y| \Leftrightarrow -\min(r, a/2) < y < \min(r, b/2)$.",
    by_solver(),
    {"b/2": "b"},
)

LISTS = Setting(
    r"List the gaps, in cells, from a uniformly chosen free vertex. Let $w$ be the probability of "
    r"the history and of a list, and $w'$ that after one more arrival. With $K$ cells and a radius "
    r"of $r$ cells, let $\mu_a = \min(r, a/2)/K$."
)


def listed(law: Iterable[tuple[Free, Fraction]], cells: int) -> dict[Gaps, Fraction]:
    found: dict[Gaps, Fraction] = defaultdict(Fraction)
    for free, chance in law:
        gaps = gap_lengths(free, cells)
        for start in range(len(gaps)):
            found[gaps[start:] + gaps[:start]] += chance / len(gaps)
    return found


def transitions(context: Context) -> Iterator[Case]:
    for history in distinct_laws(context.pick(4, 6, 7)):
        cells, radius, free = history.cells, history.radius, len(history.gaps[-1])
        before = listed(((each, Fraction(weight)) for each, weight in history.law), cells)
        following = (
            (each, Fraction(weight * arc, PARTS * cells))
            for start, weight in history.law
            for each, arc in arrival(start, cells, radius).items()
        )
        for gaps, chance in listed(following, cells).items():
            yield SimpleNamespace(
                K=cells, r=Fraction(radius, PARTS), N=free, list=gaps, before=before, after=chance
            )


def split(v: Case, index: int, part: int) -> Fraction:
    gaps = (*v.list[: index - 1], part, v.list[index - 1] - part, *v.list[index:])
    return Fraction(v.before.get(gaps, 0))


TRANSITION = LISTS.argued(
    "transition",
    r"Suppose that $N$ vertices were free, and that the list $h$ now has $m$ gaps. Write $w(i, a)$ "
    r"for $w$ at $h$ with $h_i$ split into $a$ and $h_i - a$. Then $m = N - 1 \Rightarrow w' = "
    r"\frac{N}{N - 1} \sum_{i=1}^{m} \sum_{a=1}^{h_i - 1} (\mu_a + \mu_{h_i - a})\, w(i, a)$, and "
    r"$m = N \Rightarrow w' = (1 - 2 \sum_{i=1}^{m} \mu_{h_i})\, w$.",
    on_instances(
        transitions,
        {
            "m": lambda v: len(v.list),
            "h_": lambda v, index: v.list[index - 1],
            "w'": lambda v: v.after,
            "w": lambda v, *where: split(v, *where) if where else v.before[v.list],
        },
        every="lists of gaps on small circles, against the law of the process",
    ),
    {r"\frac{N}{N - 1}": ""},
    uses=[CATCHMENT],
    because="Total probability, over the gap that holds the matched vertex and its "
    "place there. The "
    "arrival takes that vertex with the probability μ_a + μ_(h_i − a). The start is uniform among "
    "N − 1 vertices where it was among N. An arrival that is not matched leaves the list as it is.",
)

ANY = (
    r"Let $\phi$ be any function, $m \in \mathbb N$ and $p \in \mathbb N$. For lists $g$ and $h$, "
    r"let $G_j = \sum_{l=0}^{j-1} \phi(g_l)$ and $H_j = \sum_{l=0}^{j-1} \phi(h_l)$."
)
CHANGE = r"- \phi(h_p) + \phi(a) + \phi(h_p - a)"

SPLIT = Setting(ANY).machine(
    "split",
    r"Split the entry $p < m$ of $h$, so that $g_p = a$, $g_{p+1} = h_p - a$ and, for every $i$, "
    r"$i < p \Rightarrow g_i = h_i$ and $i > p \Rightarrow g_{i+1} = h_i$. Then "
    rf"$G_{{m+1}} = H_m {CHANGE}$.",
    by_induction(
        "phi g h",
        rf"(j \le p \Rightarrow G_j = H_j) \land (j > p \Rightarrow G_{{j+1}} = H_j {CHANGE})",
        "m",
    ),
    {r"- \phi(h_p) +": "+"},
    because="With an indicator for φ, this gives the multiset of the split list.",
)

SWAP = Setting(ANY).machine(
    "swap",
    r"Swap two neighbours in $h$, so that $p + 1 < m$, $g_p = h_{p+1}$, $g_{p+1} = h_p$ and, for "
    r"every $i$, $i < p \lor i > p + 1 \Rightarrow g_i = h_i$. Then $G_m = H_m$.",
    by_induction("phi g h", r"G_j = H_j + \mathbf 1_{j = p + 1} (\phi(h_{p+1}) - \phi(h_p))", "m"),
    {"p + 1 < m": "p < m"},
)

"""Give a written proof of the steps that the corrected Lemma 18 (all orders of the gaps are equally
likely) rests on. They say how one arrival changes the law of the list of gaps.

The proof rests on at least one step that is only argued in words and tested.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from types import SimpleNamespace

from geomatch.gaps import gap_lengths
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.exhaustive import entry
from proofs_checks.evidence.instances import on_instances
from proofs_checks.proving.induction import by_induction
from proofs_checks.proving.smt import by_solver
from proofs_checks.step import Setting
from proofs_checks.systems.gap_process import PARTS, Free, Gaps, arrival, distinct_laws

CATCHMENT = Setting(
    r"A free vertex lies at the origin, and its free neighbours at $-a$ and $b$. Ties aside, an "
    r"arrival at $y$ takes the nearest of them within the radius $r$. Let $a > 0$ and $b > 0$."
).machine(
    "catchment",
    r"$|y| < r \land |y| < |y + a| \land |y| < |b - y| \Leftrightarrow -\min(r, a/2) < y < \min(r, "
    r"b/2)$.",
    by_solver(),
    {"b/2": "b"},
)

LISTS = Setting(
    r"On a circle of $K$ cells, CLOSEST has a radius of $r$ cells and $N$ free vertices. List the "
    r"gaps from a uniformly chosen free vertex. The history so far, one more arrival and then the "
    r"list $h$ of $m$ gaps have the probability $w'$. Before that arrival, the history and $h$ "
    r"have the probability $w$, which becomes $W(i, a)$ if $h_i$ is split into $a$ and $h_i - a$. "
    r"Let $\mu(a) = \min(r, a/2)/K$."
)


def listed(law: Iterable[tuple[Free, Fraction]], cells: int) -> dict[Gaps, Fraction]:
    """Return the probability of each list of gaps, when the gaps are listed around the circle from
    a uniformly chosen unmatched vertex. ``law`` gives each set of unmatched vertices with its
    probability.
    """
    found: dict[Gaps, Fraction] = defaultdict(Fraction)
    for free, chance in law:
        gaps = gap_lengths(free, cells)
        for start in range(len(gaps)):
            found[gaps[start:] + gaps[:start]] += chance / len(gaps)
    return found


def transitions(context: Context) -> Iterator[Case]:
    """Yield a test case for each ordered list of the gaps between unmatched vertices that one more
    arrival can leave on a small circle.

    The case holds that list's probability, and the probabilities of all lists before the arrival,
    up to a common factor.
    """
    for history in distinct_laws(context.pick(4, 6, 7)):
        cells, radius, free = history.cells, history.radius, len(history.gaps[-1])
        before = listed(((vertices, Fraction(weight)) for vertices, weight in history.law), cells)
        following = (
            (vertices, Fraction(weight * arc, PARTS * cells))
            for start, weight in history.law
            for vertices, arc in arrival(start, cells, radius).items()
        )
        for gaps, chance in listed(following, cells).items():
            yield SimpleNamespace(
                K=cells, r=Fraction(radius, PARTS), N=free, list=gaps, _before=before, _after=chance
            )


def split(v: Case, index: int, part: int) -> Fraction:
    """Return the unnormalised probability that, before the last arrival, the gaps between unmatched
    vertices were those of the test case but with the gap number ``index`` split in two.

    The first of the two pieces has ``part`` cells. Matching the vertex between them gives the
    case's own list of gaps.
    """
    gaps = (*v.list[: index - 1], part, v.list[index - 1] - part, *v.list[index:])
    return Fraction(v._before.get(gaps, 0))


TRANSITION = LISTS.argued(
    "transition",
    r"If $m = N - 1$, then $w' = \frac{N}{N - 1} \sum_{i=1}^{m} \sum_{a=1}^{h_i - 1} (\mu(a) + "
    r"\mu(h_i - a))\, W(i, a)$. If $m = N$, then $w' = (1 - 2 \sum_{i=1}^{m} \mu(h_i))\, w$.",
    on_instances(
        transitions,
        {
            "m": lambda v: len(v.list),
            "h_": lambda v, index: entry(v.list, index),
            "w'": lambda v: v._after,
            "w": lambda v: v._before[v.list],
            "W": split,
        },
        every="lists of gaps on small circles, against the law of the process",
    ),
    {r"\frac{N}{N - 1}": ""},
    uses=[CATCHMENT],
    because="Total probability, over the gap that holds the matched vertex and its place there. By "
    "“catchment”, the arrival takes that vertex with the probability μ(a) + μ(h_i − a). The start "
    "is uniform among N − 1 vertices where it was among N. An arrival that is not matched leaves "
    "the list as it is. The first formula is the corrected last display of the paper's induction: "
    "the history fixes the two gaps that merge, so only their two orders have W(i, a) > 0.",
)

TWO_LISTS = Setting(
    r"The function $\phi$ and the lists $g$ and $h$ are arbitrary. Let $m \in \mathbb N$, $p \in "
    r"\mathbb N$, $G(j) = \sum_{l=0}^{j-1} \phi(g_l)$ and $H(j) = \sum_{l=0}^{j-1} \phi(h_l)$."
)
CHANGE = r"- \phi(h_p) + \phi(a) + \phi(h_p - a)"

SPLIT = TWO_LISTS.machine(
    "split",
    r"If $p < m$, $g_p = a$, $g_{p+1} = h_p - a$ and $\forall i\colon (i < p \Rightarrow g_i = "
    rf"h_i) \land (i > p \Rightarrow g_{{i+1}} = h_i)$, then $G(m + 1) = H(m) {CHANGE}$.",
    by_induction(
        "phi g h",
        rf"(j \le p \Rightarrow G(j) = H(j)) \land (j > p \Rightarrow G(j + 1) = H(j) {CHANGE})",
        "m",
    ),
    {r"- \phi(h_p) +": "+"},
    because="The list g is h with one entry split. With an indicator for φ, this gives its "
    "multiset.",
)

SWAP = TWO_LISTS.machine(
    "swap",
    r"If $p + 1 < m$, $g_p = h_{p+1}$, $g_{p+1} = h_p$ and $\forall i\colon i < p \lor i > p + 1 "
    r"\Rightarrow g_i = h_i$, then $G(m) = H(m)$.",
    by_induction(
        "phi g h", r"G(j) = H(j) + \mathbf 1_{j = p + 1} (\phi(h_{p+1}) - \phi(h_p))", "m"
    ),
    {"p + 1 < m": "p < m"},
    because="The list g is h with two neighbours swapped.",
)

"""State and check the paper's Lemma 14: making the number of offline vertices Poisson barely
changes the size or the cost of CLOSEST's matching.
"""

from functools import cache
from itertools import combinations, product
from types import SimpleNamespace

from geomatch import closest
from proofs_checks.claim import Claim, Tested, Verdict
from proofs_checks.context import Context
from proofs_checks.evidence.cases import Case
from proofs_checks.evidence.instances import on_instances
from proofs_checks.paper.rounding.intervals import ALPHA
from proofs_checks.paper.rounding.steps import (
    ALONG_THE_ROOT,
    COST_CHANGE,
    METRIC_REACH,
    SIZE_CHANGE,
    After,
    cost_parts,
    setting,
    simulated_sizes,
)

STEP = After.NOTHING, After.POISSONIZATION

CLAIM = Claim(
    id="poissonization",
    title="Poissonization changes little",
    label="lem:poissonization",
    number="Lemma 14",
    line=1037,
    statement=(
        rf"{setting('Poissonization')} Then $\mathbb P({SIZE_CHANGE} > 2\sqrt{{n \ln n}}) \le "
        rf"2/n$. If ${ALPHA}$, then $\mathbb P({COST_CHANGE} > 8\sqrt{{\ln n / n}}\, (\alpha \ln "
        r"n)^2) \le 2/n + (4\alpha + 1)/n^2$."
    ),
    reach=METRIC_REACH,
    rests_on=[
        "add-vertex",
        "two-runs",
        "poisson-concentration",
        "interval-counts",
        "added-vertex-cost",
        "closed-gap",
    ],
    parts=[
        Tested(
            "the change in size",
            simulated_sizes(*STEP),
            {r"2\sqrt{n \ln n}": r"\sqrt n/14"},
            about=r"\mu",
            slack=50,
        ),
        *cost_parts(*STEP, ALONG_THE_ROOT),
    ],
    expected=Verdict.SUPPORTED,
    effort=4,
    shares="rounded graphs",
)


@cache
def additions(context: Context) -> list[Case]:
    """Return test cases that record how CLOSEST's total edge length changes when one offline vertex
    is added between two that stay unmatched. Every such instance on a short line is tried.
    """
    cells, arrivals = context.pick((5, 2), (7, 3), (8, 4))
    found: dict[tuple[int, ...], Case] = {}
    for count in range(arrivals + 1):
        for offline, online in product(
            combinations(range(cells), count + 2), product(range(cells), repeat=count)
        ):
            run = closest(offline, online)
            low, high = (point for index, point in enumerate(offline) if index not in run.partner)
            inside = sum(low <= y <= high for y in online)
            for added in range(low + 1, high):
                change = round(closest([*offline, added], online).cost - run.cost)
                witness = SimpleNamespace(offline=offline, online=online, added=added, _count=0)
                vars(witness).update(L=high - low, A=inside, D=change)
                found.setdefault((high - low, inside, change), witness)._count += 1
    return list(found.values())


ONE_VERTEX = Claim(
    id="added-vertex-cost",
    title="What one added vertex does to the cost",
    label="sec:proofroundingproc",
    line=1050,
    statement=(
        r"Two consecutive vertices stay free at the distance $L$, and the closed interval between "
        r"them holds $A$ arrivals. Adding an offline vertex between the two changes CLOSEST's cost "
        r"by $D$. Then $|D| \le L A$."
    ),
    parts=[
        Tested(
            "the cost of one added vertex",
            on_instances(additions, every="additions on a short line"),
            {"L A": "L A/4"},
        )
    ],
    expected=Verdict.SUPPORTED,
)

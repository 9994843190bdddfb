"""Give a written proof that if CLOSEST leaves one vertex of a circle free, each is equally likely
to be that one.

There is one arrival fewer than vertices, and no radius limits the edges.

The proof rests on at least one step that is only argued in words and tested.
"""

from proofs_checks.claim import Claim, Verdict
from proofs_checks.evidence.cases import by_profile, grid
from proofs_checks.evidence.instances import on_instances
from proofs_checks.step import Setting
from proofs_checks.systems.exact_circle import exact_mean

CIRCLE = Setting(
    r"A circle holds one given vertex and $j$ uniform offline vertices. There are $j$ uniform "
    "arrivals, and no radius limits CLOSEST."
)

LEFT = CIRCLE.argued(
    "left-free",
    r"$\mathbb P(\text{the given vertex stays free}) = \frac{1}{j + 1}$.",
    on_instances(
        grid(j=by_profile([0, 1, 2, 3], [4], [5])),
        {
            r"\mathbb P(\text{the given vertex stays free})": lambda v: exact_mean(
                lambda free, _: 0 in free, 0, v.j + 1, v.j
            )
        },
    ),
    {"j + 1": "j + 1.001"},
    because="Every arrival is matched, so exactly one vertex is left. Turning the whole picture by "
    "a uniform angle changes no match. It makes the j + 1 vertices independent and uniform, and so "
    "exchangeable.",
)

CLAIM = Claim(
    id="survivor",
    title="The last free vertex is uniform",
    proof=[LEFT],
    expected=Verdict.SUPPORTED,
)

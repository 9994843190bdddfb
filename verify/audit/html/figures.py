"""Choose and caption the figures of the HTML report, and turn each into an SVG image to embed."""

import base64
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure

from proofs_checks.claim import Verdict
from verify.audit.html import plots
from verify.audit.runner import Verification
from verify.drawing import own_style

STYLE = {
    "svg.hashsalt": "geomatch",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}

Draw = Callable[..., None]


FIGURES: dict[str, tuple[Draw, str]] = {
    "maximum-matching": (
        plots.offline,
        "The size of a maximum matching divided by n, against c, on five random graphs with "
        "n = 100 at each c. The curve is the limit in Theorem 1.",
    ),
    "ratio-bound": (
        plots.ratio,
        "The competitive ratio of CLOSEST against c. The triangle marks the minimum of its limit.",
    ),
    "online-matching": (
        plots.size,
        "The size of CLOSEST's matching after τn arrivals, divided by n, at c = 1. Each panel has "
        "ten random graphs, and the limit in Theorem 2.",
    ),
    "online-cost": (
        plots.cost,
        "The total length of CLOSEST's edges after τn arrivals. Each panel has ten random graphs, "
        "and the limit in Theorem 3.",
    ),
    "expected-size": (
        plots.mean_size,
        "The exact mean size of CLOSEST's matching on the circle after n arrivals, divided by n, "
        "and its limit as n grows.",
    ),
    "expected-cost": (
        plots.mean_cost,
        "The exact mean of the total length of CLOSEST's edges on the circle after τn arrivals, "
        "and its limit as n grows.",
    ),
    "gap-equation": (
        plots.gaps,
        "The density f of the gaps between free vertices at c = τ = 1, which has a corner at "
        "x = 2c, and a histogram of simulated gaps. A gap at x has the length x/n.",
    ),
    "stationary-density": (
        plots.walk,
        "The stationary density π of the random walk ψ in Lemma 2, at c = 1, and a histogram of "
        "one simulated walk.",
    ),
    "grid-to-continuum": (
        plots.convergence,
        "Left: the solution of the discrete equation, scaled by k, approaches f as k grows, at "
        "c = τ = 1. Right: the difference between their total masses, as the check of Lemma 6 "
        "measured it.",
    ),
}
"""For the id of each claim that has a figure, the function that draws it and its caption."""


@dataclass(frozen=True)
class Picture:
    claim_id: str
    caption: str
    address: str | None
    """The image as a data URL, or None if the figure was not drawn because its claim did not come
    out as expected or the checker failed on some claim.
    """


def as_svg(draw: Callable[[Figure], None]) -> bytes:
    with own_style(STYLE):
        figure, svg = Figure(figsize=(5.4, 3.3), layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def pictures(verification: Verification) -> Iterator[Picture]:
    results = {claim.id: result for claim, result in verification.results}
    # The figures run library code in this process. Whatever killed a worker must not kill it too.
    crashed = verification.verdicts[Verdict.ERROR] > 0
    for name, (draw, caption) in FIGURES.items():
        if result := results.get(name):
            svg = (
                None
                if crashed or not result.passed
                else as_svg(partial(draw, context=verification.context, result=result))
            )
            address = svg and "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
            yield Picture(name, caption, address or None)

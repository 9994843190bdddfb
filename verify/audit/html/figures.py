"""The figures of a page: which claim has which, and each as an embedded SVG."""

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
        "The maximum matching by c (Theorem 1), with five graphs of 100 vertices at each c.",
    ),
    "ratio-bound": (plots.ratio, "The competitive ratio of CLOSEST by c, with its minimum."),
    "online-matching": (
        plots.size,
        "CLOSEST's size by τ at c = 1 (Theorem 2), on ten graphs of each size.",
    ),
    "online-cost": (plots.cost, "CLOSEST's cost by τ (Theorem 3), on ten graphs of each size."),
    "expected-size": (
        plots.mean_size,
        "CLOSEST's exact mean size on the circle after n arrivals, over n, against its limit.",
    ),
    "expected-cost": (
        plots.mean_cost,
        "CLOSEST's exact mean cost on the circle after τn arrivals, against its limit.",
    ),
    "gap-equation": (
        plots.gaps,
        "The density of gaps at c = τ = 1, with its kink at x = 2c, against the histogram that "
        "the claim tested.",
    ),
    "stationary-density": (
        plots.walk,
        "The stationary density at c = 1 (Lemma 2), against one walk.",
    ),
    "grid-to-continuum": (
        plots.convergence,
        "The grid’s density converging to f at c = τ = 1, and the difference in mass that Lemma "
        "6's check measured.",
    ),
}


@dataclass(frozen=True)
class Picture:
    claim_id: str
    caption: str
    address: str | None
    """None when the claim did not come out as expected, so that its data cannot be trusted."""


def as_svg(draw: Callable[[Figure], None]) -> bytes:
    with own_style(STYLE):
        figure, svg = Figure(figsize=(5.4, 3.3), layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def pictures(run: Verification) -> Iterator[Picture]:
    results = {claim.id: result for claim, result in run.results}
    crashed = run.verdicts[Verdict.ERROR] > 0  # what killed a worker must not kill the report
    for name, (draw, caption) in FIGURES.items():
        if result := results.get(name):
            svg = (
                None
                if crashed or not result.passed
                else as_svg(partial(draw, context=run.context, result=result))
            )
            address = svg and "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
            yield Picture(name, caption, address or None)
